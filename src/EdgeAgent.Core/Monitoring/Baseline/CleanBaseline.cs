namespace EdgeAgent.Core.Monitoring;

/// <summary>One block against the clean surface. Resistances are without unit: multiples of 1/UA at the learned centre.</summary>
internal struct Comparison
{
    /// <summary>The fouling resistance.</summary>
    public double Fouling;

    /// <summary>The clean surface's own resistance at this block's conditions.</summary>
    public double Clean;

    /// <summary>How much more the fouling weighs in this block's context than at the centre.</summary>
    public double Weight;

    /// <summary>The change of resistance for an error of 1 K in each thermometer.</summary>
    public double PerKelvin;

    /// <summary>The same per unit of ln(hot duty / cold duty), where a temperature comes from the balance; otherwise 0.</summary>
    public double PerBalance;

    /// <summary>
    /// Whether the approach is wide enough, beside the sensors' error, for UA to have an upper bound.
    /// </summary>
    public bool IsResolved;

    public Evidence Evidence;
}

/// <summary>The clean surface: its UA and its standing heat-balance error at any conditions.</summary>
internal sealed class CleanBaseline(ExchangerSpec spec, Zone zone)
{
    // Thermometer noise and all other noise weigh the same where 1 K moves UA by a tenth.
    private const double KelvinPerNoise = 10;

    // Closer than this, in K or in steps of the thermometers, the LMTD is continued as a straight line, which noise
    // cannot bias.
    private const double StraightBelowK = 0.5;
    private const double StraightBelowSteps = 1.5;

    private const double ClosestApproachK = 0.01;
    private const double ClosestAnchorK = 0.05;
    private const double LeastResistance = 0.05;

    // The wall remains at any flow, wherever the terms may point.
    private const double LeastCleanShare = 0.25;

    // UA has an upper bound once the approach is this many deviations of the sensors' offset.
    private const double ResolvedSigmas = 2.5;

    // The two meters' noise is 3 times that of the mean of their duties, which a stand-in was learned without.
    private const double BalancePerNoise = 3;

    // A context moves the measured resistance partly through the films, and partly as a bypass or the air's own warming
    // does. For a fan this share is the films'; for a load it is more, and for a bypass less.
    private const double SurfaceShareOfContext = 0.6;

    // No context hides more of the fouling than this leaves.
    private const double LeastFoulingWeight = 0.4;

    // How far the size of a loss may be out, as a share of it, where the air's flow or a desuperheater's part is assumed.
    private const double AirScaleDoubt = 0.12, DesuperheaterScaleDoubt = 0.2;

    private readonly double blockSeconds = BlockAverager.SecondsFor(spec), surfaceShare = spec.SurfaceShare();
    private Centre centre;
    private TypicalDuty typical;
    private CleanLevel level;
    private Pinch anchorPinch;
    private double referenceUa = 1, anchorOffset, recovery;
    private bool hasBalance, pinchedAtHotOutlet;

    /// <summary>Models the resistance.</summary>
    public LearnedModel Ua { get; } = new(Prior.ForUa(spec, zone));

    /// <summary>Models ln(hot duty / cold duty).</summary>
    public LearnedModel Balance { get; } = new(Prior.ForBalance(spec));

    public ExchangerSpec Spec => spec;

    public Zone Zone => zone;

    public ref Centre Centre => ref centre;

    public ref TypicalDuty Typical => ref typical;

    public ref CleanLevel Level => ref level;

    /// <summary>UA at the learned centre, in W/K when duty is measured.</summary>
    public ref double ReferenceUa => ref referenceUa;

    public ref bool HasBalance => ref hasBalance;

    /// <inheritdoc cref="OperatingPoint.Desuperheating"/>
    public ref double Recovery => ref recovery;

    /// <summary>The standard deviation of the fouling resistance, as a share of it, from what had to be assumed.</summary>
    public double ScaleDoubt =>
        recovery > 0 && zone == Zone.Condensing ? DesuperheaterScaleDoubt
        : spec.Instrumentation is Instrumentation.AirInletOnly or Instrumentation.AirToAir ? AirScaleDoubt
        : 0;

    /// <summary>Which end is usually the closer.</summary>
    public ref bool PinchedAtHotOutlet => ref pinchedAtHotOutlet;

    /// <summary>ln(hot duty / cold duty) at the learned conditions.</summary>
    public double StandingBalance => hasBalance ? Balance.Constant + Balance.Explained(Balance.Anchor) : 0;

    /// <summary>By how much the approach reads too wide, in K.</summary>
    public double ApproachOffset => Ua.Coefficients[Term.ApproachOffset];

    /// <summary>The clean resistance at the conditions where the level was set.</summary>
    private double AnchorResistance =>
        Ua.Constant + Term.OfSurface(Ua.Coefficients, Ua.Anchor);

    public bool TryObserve(in OperatingPoint mean, in Movement change, out Observation observation) =>
        Observation.TryCreate(spec, zone, mean with { Desuperheating = recovery }, change, StandingBalance, out observation);

    /// <param name="at">The block.</param>
    /// <param name="expectedFouling">What is known from the blocks before. Weights follow from it, and not from this block's own noise.</param>
    /// <param name="steps">The instruments' resolution.</param>
    /// <param name="seconds">The block's length.</param>
    public Comparison Compare(in Observation at, double expectedFouling, Steps steps, double seconds)
    {
        var result = new Comparison();
        ref var terms = ref result.Evidence.Terms;
        terms = centre.TermsOf(at);
        terms[Term.DropOffset] *= at.DropShare;
        terms[Term.RiseOffset] *= at.RiseShare;
        double weight = WeighFouling(ref terms, expectedFouling);
        double constant = Ua.Constant;
        double clean = Math.Max(LeastCleanShare * constant, constant + Term.OfSurface(Ua.Coefficients, terms));
        double expected = Math.Max(LeastResistance, clean + expectedFouling);
        result.Clean = surfaceShare * CleanSurface(clean, terms, weight, expectedFouling);

        double errors = Math.Clamp(Term.OfErrors(Ua.Coefficients, terms), -1, 1);
        double perLmtd = Math.Exp(errors) * referenceUa * at.Correction / at.Duty, expectedLmtd = expected / perLmtd;
        double approach = Math.Max(at.Pinch.ApproachFor(expectedLmtd), ClosestApproachK);
        double sensitivity = at.Pinch.SensitivityAt(approach, expectedLmtd);
        result.Fouling = perLmtd * MeasuredLmtd(at.Pinch, approach, expectedLmtd, steps) - clean;
        result.PerBalance = expected * at.PerBalance;

        double fromDuty = Statistics.InQuadrature(terms[Term.DropOffset], terms[Term.RiseOffset]);
        double perKelvin = Math.Sqrt(2 * (sensitivity * sensitivity + fromDuty * fromDuty));
        result.PerKelvin = expected * perKelvin;
        result.IsResolved =
            approach > ResolvedSigmas * Statistics.InQuadrature(Ua.DeviationOf(Term.ApproachOffset), steps.Kelvin / 4);
        terms[Term.ApproachOffset] = -sensitivity;
        foreach (ref double term in terms[Term.FirstError..Term.FirstContext])
            term *= -expected;
        result.Evidence.Value = result.Fouling + constant + Ua.Explained(terms);
        if (weight != 1)
            result.Fouling = expectedFouling + (result.Fouling - expectedFouling) / weight;
        result.Weight = weight;
        result.Evidence.Variance = expected * expected * VarianceOf(perKelvin, seconds);
        result.Evidence.Drivers = at.Drivers;
        result.Evidence.Drivers[Driver.Approach] = Math.Log(approach);
        for (int driver = Driver.FirstContext; driver < Driver.Count; driver++)
            result.Evidence.Drivers[driver] = centre.ContextAt(at, driver);
        if (at.HasStandIn)
            result.Evidence.Variance *= 1 + Statistics.Square(BalancePerNoise * at.PerBalance);
        return result;
    }

    /// <summary>
    /// Notes the approach at which the clean level was measured: the one that is as sensitive as the anchor's terms
    /// say.
    /// </summary>
    public void NoteAnchor(double widening)
    {
        const int halvings = 30;
        const double widestK = 1000;
        double sensitivity = Ua.Anchor[Term.ApproachOffset] / AnchorResistance, low = ClosestApproachK, high = widestK;
        anchorPinch = new(0, widening, pinchedAtHotOutlet);
        for (int i = 0; i < halvings; i++)
        {
            double middle = Math.Sqrt(low * high);
            (low, high) = anchorPinch.SensitivityAt(middle, anchorPinch.LmtdAt(middle)) > sensitivity
                ? (middle, high)
                : (low, middle);
        }
        (anchorPinch, anchorOffset) = (anchorPinch with { Approach = low }, ApproachOffset);
    }

    /// <summary>
    /// Keeps the clean level true to what was measured as the approach's offset is learned. The model moves it along a
    /// straight line, but near a close approach the LMTD bends sharply.
    /// </summary>
    public void FollowOffset()
    {
        double moved = ApproachOffset - anchorOffset;
        if (moved == 0 || anchorPinch.Approach == 0)
            return;
        var terms = Ua.Anchor;
        double before = AnchorResistance + terms[Term.ApproachOffset] * moved;
        double approach = Math.Max(anchorPinch.Approach - moved, ClosestAnchorK), lmtd = anchorPinch.LmtdAt(approach);
        double resistance = before * lmtd / anchorPinch.LmtdAt(anchorPinch.Approach);
        terms[Term.ApproachOffset] = resistance * anchorPinch.SensitivityAt(approach, lmtd);
        Ua.SetAnchor(terms, resistance + Term.OfErrors(Ua.Coefficients, terms));
        (anchorPinch, anchorOffset) = (anchorPinch with { Approach = approach }, ApproachOffset);
    }

    /// <summary>Sets the priors that depend on what the learning period showed, once the centre and the recovery are known.</summary>
    public void SuitPriors()
    {
        if (recovery > 0 && zone == Zone.Condensing)
        {
            Ua.Expect(Term.Load, Prior.DesuperheatedLoad);
            Ua.Expect(Term.ColdFlow, Prior.DesuperheatedFlow);
            Ua.Expect(Term.ApproachOffset, Prior.DesuperheatedOffset);
        }
        foreach (var signal in spec.Signals.Within(Instrumentations.Contexts))
        {
            int context = signal - Signal.Context1;
            if (centre.HasNoScale(Driver.FirstContext + context))
                Ua.Expect(Term.FirstContext + Term.PerContext * context, Prior.UnscaledContext);
        }
    }

    public Evidence BalanceOf(in Observation at, double seconds)
    {
        var terms = centre.TermsOf(at);
        double perKelvin = Statistics.InQuadrature(terms[Term.DropOffset], terms[Term.RiseOffset]);
        return new()
        {
            Value = at.Balance,
            Variance = VarianceOf(perKelvin, seconds),
            Terms = terms,
            Drivers = at.Drivers,
        };
    }

    /// <summary>The duty in W that a fouling resistance costs at some inlets and flows.</summary>
    public double LostDuty(in TypicalDuty at, double clean, double fouling) => spec.Signals.Has(Signal.Ua)
        ? double.NaN
        : DutyAt(at, clean / surfaceShare) - DutyAt(at, clean / surfaceShare + fouling);

    public double TypicalLostDuty(double fouling) => LostDuty(typical, surfaceShare * Ua.Constant, fouling);

    public void Describe(StateArchive archive)
    {
        archive.Field(ref referenceUa).Field(ref hasBalance).Field(ref pinchedAtHotOutlet).Field(ref anchorOffset);
        anchorPinch =
            new(archive.Exchange(anchorPinch.Approach), archive.Exchange(anchorPinch.Widening), pinchedAtHotOutlet);
        archive.Section("desuperheater").Field(ref recovery);
        centre.Describe(archive.Section("centre"));
        typical.Describe(archive.Section("typical"));
        level.Describe(archive.Section("level"));
        if (archive.IsRestoring)
            SuitPriors();
        Ua.Describe(archive.Section("ua"));
        if (hasBalance)
            Balance.Describe(archive.Section("balance"));
    }

    /// <summary>Sets the contexts' products with the fouling, and returns how much more the fouling weighs here than at the centre.</summary>
    private double WeighFouling(ref Terms terms, double fouling)
    {
        double weight = 1;
        for (int first = Term.FirstContext; first < Term.Count; first += Term.PerContext)
        {
            terms[first + Term.WithFouling] = terms[first] * fouling;
            weight += terms[first] * Ua.Coefficients[first + Term.WithFouling];
        }
        return Math.Max(weight, LeastFoulingWeight);
    }

    // The clean surface's own resistance, in the unit in which the fouling is tracked.
    private double CleanSurface(double clean, in Terms terms, double weight, double fouling)
    {
        double ofContext = Term.OfContext(Ua.Coefficients, terms);
        if (ofContext == 0)
            return clean;
        double least = LeastCleanShare * Ua.Constant;
        double without = Math.Max(least, clean - ofContext), with = Math.Max(least, clean - (weight - 1) * fouling) / weight;
        return without * Math.Pow(with / without, SurfaceShareOfContext);
    }

    private double DutyAt(in TypicalDuty at, double resistance)
    {
        double least = Math.Min(at.HotCapacity, at.ColdCapacity), ratio = least / Math.Max(at.HotCapacity, at.ColdCapacity);
        double ua = referenceUa / resistance;
        return at.Span * (double.IsInfinity(least) ? ua : least * HeatExchange.Effectiveness(spec.Arrangement, ua / least, ratio, spec.Shells));
    }

    private double VarianceOf(double perKelvin, double seconds) =>
        (1 + Statistics.Square(KelvinPerNoise * perKelvin)) * Math.Max(1, blockSeconds / seconds);

    /// <summary>
    /// The LMTD from the measured approach, which may be below zero; its error there is taken as a small step from the
    /// expected one.
    /// </summary>
    private double MeasuredLmtd(in Pinch pinch, double expectedApproach, double expectedLmtd, Steps steps)
    {
        double approach = pinch.Approach - ApproachOffset;
        double knee = Math.Max(StraightBelowK, StraightBelowSteps * steps.Kelvin);
        if (approach >= knee && expectedApproach >= knee)
            return pinch.LmtdAt(approach);
        double atKnee = pinch.LmtdAt(knee), slope = atKnee * pinch.SensitivityAt(knee, atKnee);
        double lmtd = approach >= knee ? pinch.LmtdAt(approach) : atKnee + slope * (approach - knee);
        if (expectedApproach >= knee)
            return lmtd;
        double expectedSlope = expectedLmtd * pinch.SensitivityAt(expectedApproach, expectedLmtd);
        return expectedLmtd + expectedSlope * ((lmtd - atKnee) / slope + knee - expectedApproach);
    }
}

/// <summary>Capacity rates in W/K and the inlet difference in K: all that the duty depends on, besides UA.</summary>
internal record struct TypicalDuty(double HotCapacity, double ColdCapacity, double Span)
{
    public static TypicalDuty Of(in Observation at) => new(at.HotCapacity, at.ColdCapacity, at.Span);

    public void Describe(StateArchive a) =>
        this = new(a.Exchange(HotCapacity), a.Exchange(ColdCapacity), a.Exchange(Span));
}
