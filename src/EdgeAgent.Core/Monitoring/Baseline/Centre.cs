namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// The middle of the learned conditions, about which the terms are written. Resistances are in series:
/// R/R₀ = 1 + Σ (s/n)·((x/x₀)^−n − 1), where x is a flow or the load and s is d ln UA / d ln x at the centre.
/// </summary>
internal struct Centre
{
    /// <summary>h ∝ flowⁿ: between Dittus-Boelter's 0.8 and the 0.6 of plate correlations.</summary>
    public const double FlowExponent = 0.7;

    // h ∝ loadⁿ: 0.7 in nucleate boiling, and less, or even −⅓, in condensers.
    private const double LoadExponent = 0.5;

    // h ∝ μ^−m, from Nu ∝ Re^0.7·Pr^⅓.
    private const double ViscosityExponent = 0.37;

    public Drivers Drivers;

    /// <summary>The smaller capacity rate, in W/K.</summary>
    public double Capacity;

    public static Centre Of(IReadOnlyList<Observation> seen)
    {
        double Median(Func<Observation, double> of) => Statistics.Median(seen.Select(of));
        var centre = new Centre { Capacity = Median(o => Math.Min(o.HotCapacity, o.ColdCapacity)) };
        for (int driver = 0; driver < Driver.Count; driver++)
            centre.Drivers[driver] = Median(o => o.Drivers[driver]);
        return centre;
    }

    /// <summary>What each coefficient is multiplied by, but for the approach's offset.</summary>
    public readonly Terms TermsOf(in Observation at)
    {
        Terms terms = default;
        double hotFilm = SetFilm(ref terms, Term.HotFlow, Term.HotFlowBend, at.Drivers[Driver.HotFlow]);
        double coldFilm = SetFilm(ref terms, Term.ColdFlow, Term.ColdFlowBend, at.Drivers[Driver.ColdFlow]);
        SetFilm(ref terms, Term.Load, Term.LoadBend, at.Drivers[Driver.Load]);
        terms[Term.HotViscosity] = hotFilm * Thinning(at, Driver.HotViscosity);
        terms[Term.ColdViscosity] = coldFilm * Thinning(at, Driver.ColdViscosity);
        terms[Term.DropOffset] = at.Drop > 0 ? 1 / at.Drop : 0;
        terms[Term.RiseOffset] = at.Rise > 0 ? 1 / at.Rise : 0;
        // Stored heat matters in proportion to the duty.
        double perKelvin = Capacity / at.Duty;
        terms[Term.FirstLag] = perKelvin * at.Change.HotIn;
        terms[Term.FirstLag + 1] = perKelvin * at.Change.HotOut;
        terms[Term.FirstLag + 2] = perKelvin * at.Change.ColdIn;
        terms[Term.FirstLag + 3] = perKelvin * at.Change.ColdOut;
        terms[Term.FirstFlowLag] = at.Change.HotFlow;
        terms[Term.FirstFlowLag + 1] = at.Change.ColdFlow;
        return terms;
    }

    /// <summary>Sets a film's term and its derivative by the exponent, and returns (x/x₀)^−n.</summary>
    public readonly double SetFilm(ref Terms terms, int term, int bend, double logValue)
    {
        double n = term == Term.Load ? LoadExponent : FlowExponent, moved = logValue - Drivers[Term.Drivers[term]];
        double power = Math.Exp(-n * moved);
        terms[term] = (power - 1) / n;
        terms[bend] = -(moved * power + terms[term]) / n;
        return power;
    }

    public void Describe(StateArchive archive) => archive.Field(ref Capacity).Fields(Drivers);

    private readonly double Thinning(in Observation at, int driver) =>
        (1 - Math.Exp(ViscosityExponent * (at.Drivers[driver] - Drivers[driver]))) / ViscosityExponent;
}
