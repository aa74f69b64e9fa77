using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Monitoring.Observing;

/// <summary>
/// The conditions that may move a surface's UA, each as a logarithm. The numbers are stored, so they never change.
/// </summary>
internal static class Driver
{
    public const int HotFlow = 0, ColdFlow = 1, HotViscosity = 2, ColdViscosity = 3;

    /// <summary>The duty, where a side changes phase. Without a meter, the other side's temperature change.</summary>
    public const int Load = 4;

    /// <summary>The inlets' difference. It explains nothing itself, but moves with a true change of load.</summary>
    public const int Span = 5;

    /// <summary>The user's three conditions. They may be zero or below, so they are no logarithms.</summary>
    public const int FirstContext = 7, Contexts = 3;

    public const int Count = 10;
}

/// <summary>The baseline's terms, each with one coefficient. The numbers are stored, so they never change.</summary>
internal static class Term
{
    /// <summary>These coefficients are d ln UA / d ln driver, for the clean surface at the learned centre.</summary>
    public const int HotFlow = 0, ColdFlow = 1, HotViscosity = 2, ColdViscosity = 3, Load = 4;

    /// <summary>How far a film's exponent is from the textbook's, times that film's coefficient above.</summary>
    public const int HotFlowBend = 5, ColdFlowBend = 6, LoadBend = 7;

    /// <summary>
    /// The terms from here to <see cref="FirstContext"/> are errors of measuring the surface, and scale with its whole
    /// resistance. The others are the surface's own.
    /// </summary>
    public const int FirstError = 8;

    /// <summary>The sensors' fixed error in the approach, in K.</summary>
    public const int ApproachOffset = 8;

    /// <summary>The same in each side's temperature change. Only the balance uses them: in UA, the flows' terms take them up.</summary>
    public const int DropOffset = 9, RiseOffset = 10;

    /// <summary>
    /// Four temperatures' changes over a block (stored heat, sensor lag and long pipes), then the two flows'.
    /// </summary>
    public const int FirstLag = 11, FirstFlowLag = 15;

    /// <summary>
    /// Nothing is known of the effect of one of the user's conditions. So it has its first three powers, and its
    /// products with each flow's film and with the fouling.
    /// </summary>
    public const int FirstContext = 17, PerContext = 6;

    /// <summary>Places among a context's terms.</summary>
    public const int WithHotFlow = 3, WithColdFlow = 4, WithFouling = 5;

    /// <summary>The product of the two flows' terms. Films in series have none, but a bypass or poor distribution does.</summary>
    public const int BothFlows = FirstContext + PerContext * Driver.Contexts;

    /// <summary>
    /// What was learned of a flow or the load says little of what lies beyond. Each has a term below its learned range,
    /// and one above it.
    /// </summary>
    public const int FirstBeyond = BothFlows + 1, PerFilm = 2;

    public const int Count = FirstBeyond + 3 * PerFilm;

    /// <summary>What the surface's own terms explain.</summary>
    public static double OfSurface(in Terms coefficients, in Terms terms) =>
        Vectors.Dot(coefficients[..FirstError], terms[..FirstError]) + Vectors.Dot(coefficients[FirstContext..], terms[FirstContext..]);

    public static double OfContext(in Terms coefficients, in Terms terms) =>
        Vectors.Dot(coefficients[FirstContext..BothFlows], terms[FirstContext..BothFlows]);

    public static double OfOffsets(in Terms coefficients, in Terms terms) =>
        Vectors.Dot(coefficients[DropOffset..FirstLag], terms[DropOffset..FirstLag]);

    public static double OfLags(in Terms coefficients, in Terms terms) =>
        Vectors.Dot(coefficients[FirstLag..FirstContext], terms[FirstLag..FirstContext]);

    /// <summary>
    /// Copies the terms that follow from more than the conditions: the errors of measuring, and the products with the fouling.
    /// </summary>
    public static void CopyUnplayed(in Terms from, ref Terms to)
    {
        from[FirstError..FirstContext].CopyTo(to[FirstError..]);
        for (int term = FirstContext + WithFouling; term < BothFlows; term += PerContext)
            to[term] = from[term];
    }
}

/// <summary>One number for each <see cref="Term"/>.</summary>
[InlineArray(Term.Count)]
internal struct Terms
{
    private double first;
}

/// <summary>One number for each <see cref="Driver"/>.</summary>
[InlineArray(Driver.Count)]
internal struct Drivers
{
    private double first;
}
