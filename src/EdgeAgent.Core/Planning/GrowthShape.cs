namespace EdgeAgent.Core.Planning;

/// <summary>How the fouling rate changes through a cycle, as a multiple of some rate.</summary>
/// <param name="Decay">The rate falls as e^(−decay·age), which is Kern and Seaton's law; below 0 it speeds up.</param>
/// <param name="Induction">The age by which the rate has risen from nothing to its full value.</param>
/// <param name="Saturation">The rate falls by this share with the deposit itself. That differs from decay only after a treatment.</param>
/// <remarks>Ages and deposits are shares of the largest that has been seen.</remarks>
internal readonly record struct GrowthShape(double Decay = 0, double Induction = 0, double Saturation = 0)
{
    /// <summary>With their prior weights. Steady growth is the commonest, and a falling rate the next.</summary>
    public static (GrowthShape Shape, double Prior)[] ByAge { get; } =
    [
        (new(), 4), (new(0.3), 1), (new(0.6), 1), (new(1), 1), (new(1.5), 1), (new(2.2), 1), (new(3.2), 1), (new(5), 0.5),
        (new(-0.4), 1), (new(-1), 0.5), (new(-2), 0.5), (new(Induction: 0.15), 1), (new(Induction: 0.4), 0.5),
    ];

    public static (GrowthShape Shape, double Prior)[] ByDeposit { get; } =
        [(new(Saturation: 0.3), 1), (new(Saturation: 0.5), 1), (new(Saturation: 0.65), 1), (new(Saturation: 0.8), 1), (new(Saturation: 0.92), 1)];

    /// <summary>A rate that speeds up is not taken to go on doing so beyond the ages seen.</summary>
    public double RateAt(double age, double deposit = 0) =>
        Math.Exp(-Decay * (Decay < 0 ? Math.Min(age, 1) : age)) * (age < Induction ? age / Induction : 1) * (1 - Saturation * Math.Clamp(deposit, 0, 1));

    /// <summary>The mean rate between two ages, by Simpson's rule.</summary>
    public double RateBetween(double from, double to, double deposit = 0) =>
        (RateAt(from, deposit) + 4 * RateAt((from + to) / 2, deposit) + RateAt(to, deposit)) / 6;
}
