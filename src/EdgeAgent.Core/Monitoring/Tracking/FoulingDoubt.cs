namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Every doubt about a tracked fouling resistance, as standard deviations in its unit. They are worked out once a
/// block.
/// </summary>
internal sealed class FoulingDoubt(CleanBaseline baseline, BalanceWatch balance, LevelTracker tracker)
{
    private const double UsualMemoryBlocks = 600;
    private const double RecentMemoryBlocks = 24;

    // At rest the tracker's doubt is its usual one, but no less than these shares of its present one and of the wander.
    private const double LeastShareAtRest = 0.5;
    private const double WanderShareAtRest = 0.85;

    // Instruments drift by about this much, within their class, over some months.
    private const double DriftShare = 0.008;
    private const double DriftK = 0.06;
    private const double DriftSeconds = 60 * 86400;

    // Wind and filters move the ratio of a ventilation unit's two flows by this much, from hour to hour.
    private const double AirBalanceDoubt = 0.01;

    // Thermometers that disagree by more than their class allows are not steady either: by this share of the excess.
    private const double DriftPerOffset = 0.15;

    // A rounding error is spread evenly over one step: 1/√12. About half of it stays when the process hardly moves.
    private const double RoundingPerStep = 0.29 / 2;

    // The doubts from conditions, drift and balance are set on the safe side, for the alarms. The errors in
    // simulated field plants are about this share of them, and the band is meant to hold nine times in ten.
    private const double LikelyShare = 0.6;

    private Moments usualDeviation, perKelvin, noiseVariance;
    private double stepK, now, fullDrift, perBalance;
    private bool hasStandIn;

    /// <summary>Whether the heat balance stood in for a failed thermometer in the last block.</summary>
    public bool HasStandIn => hasStandIn;

    /// <summary>What can change from one day to the next.</summary>
    public double Passing { get; private set; }

    /// <summary>
    /// The same as it would be if nothing were happening. The tracker's own doubt rises whenever the pace changes,
    /// and that must not hold back the alarm for the very change.
    /// </summary>
    public double PassingAtRest { get; private set; }

    /// <summary>From running at other conditions than those at which the clean level was set.</summary>
    public double Standing { get; private set; }

    /// <summary>The same without the viscosities, whose slow drift a forecast takes as part of the trend.</summary>
    public double StandingInFlows { get; private set; }

    /// <summary>From the instruments' drift since the clean level was set, and from a heat balance that is assumed.</summary>
    public double Drift { get; private set; }

    /// <summary>All that does not pass: the baseline's errors, and the drift.</summary>
    public double Lasting { get; private set; }

    /// <summary>All that could make a clean surface look fouled.</summary>
    public double Total { get; private set; }

    /// <summary>Half-width of the 90 % interval.</summary>
    public double Margin { get; private set; }

    /// <summary>The part of <see cref="Drift"/> from a heat balance that is assumed. It comes and goes.</summary>
    public double Assumed => perBalance
        * (hasStandIn ? balance.ExpectedDoubt : baseline.Spec.Instrumentation == Instrumentation.AirToAir ? AirBalanceDoubt : 0);

    /// <summary>Takes a block that the tracker has used.</summary>
    /// <param name="comparison">For how much the thermometers matter.</param>
    /// <param name="noise">The variance of its noise.</param>
    /// <param name="steps">The instruments' resolution.</param>
    /// <param name="whole">The whole resistance.</param>
    /// <param name="standsIn">Whether the heat balance stood in for a failed thermometer.</param>
    public void Add(in Comparison comparison, double noise, Steps steps, double whole, bool standsIn)
    {
        (perBalance, hasStandIn) = (comparison.PerBalance, standsIn);
        usualDeviation.Add(
            Math.Max(Math.Sqrt(tracker.Variance) / whole, WanderShareAtRest * tracker.Wander), UsualMemoryBlocks);
        perKelvin.Add(comparison.PerKelvin, RecentMemoryBlocks);
        noiseVariance.Add(noise, RecentMemoryBlocks);
        stepK = steps.Kelvin;
    }

    /// <param name="time">Now.</param>
    /// <param name="restsOn">The conditions under which the level was measured.</param>
    /// <param name="whole">The whole resistance at the usual conditions.</param>
    /// <param name="clean">The clean surface's part of it.</param>
    /// <param name="unsteadiness">The plant's slow wander, as a share of the whole.</param>
    public void Measure(double time, in Terms restsOn, double whole, double clean, double unsteadiness)
    {
        var (model, level) = (baseline.Ua, baseline.Level);
        var flowsOnly = restsOn;
        flowsOnly[Term.HotViscosity] = model.Anchor[Term.HotViscosity];
        flowsOnly[Term.ColdViscosity] = model.Anchor[Term.ColdViscosity];
        Standing = Math.Sqrt(model.Variance(restsOn, model.Anchor));
        StandingInFlows = Math.Sqrt(model.Variance(flowsOnly, model.Anchor));

        double driftK =
            DriftK + DriftPerOffset * Math.Max(0, Math.Abs(baseline.ApproachOffset) - 2 * Prior.SensorOffsetK);
        now = time;
        fullDrift = Statistics.InQuadrature(DriftShare * whole, driftK * perKelvin.Mean, hasStandIn ? 0 : DriftShare * perBalance);
        Drift = DriftSince(level.Time);

        // Rounding that the process moves through shows as noise and wander, and is counted there.
        double seen = Statistics.Square(tracker.Wander * whole) + noiseVariance.Mean / 4;
        double rounding = Math.Sqrt(Math.Max(0, Statistics.Square(RoundingPerStep * stepK * perKelvin.Mean) - seen));
        double tracking = Math.Sqrt(tracker.Variance), unsteady = unsteadiness * whole;
        double atRest = Math.Min(Math.Max(whole * usualDeviation.Mean, LeastShareAtRest * tracking), tracking);
        Passing = Statistics.InQuadrature(Math.Max(tracking, unsteady), rounding);
        PassingAtRest = Statistics.InQuadrature(Math.Max(atRest, unsteady), rounding);
        Lasting = Statistics.InQuadrature(Standing, level.Doubt, Drift);
        Total = Statistics.InQuadrature(Passing, Lasting);
        // The plant was as unsteady when the clean level was set.
        double ofLevel = Statistics.InQuadrature(level.Doubt, unsteady, level.Latitude * whole / clean);
        Margin = Statistics.Z90 * Statistics.InQuadrature(
            Passing, Statistics.InQuadrature(ofLevel, baseline.ScaleDoubt * tracker.Level), LikelyShare * Statistics.InQuadrature(Standing, Drift, balance.Doubt));
    }

    public double DriftSince(double then) => Statistics.InQuadrature(
        Math.Clamp((now - then) / DriftSeconds, 0, 1) * fullDrift, Assumed);

    public void Describe(StateArchive archive)
    {
        usualDeviation.Describe(archive.Field(ref stepK));
        perKelvin.Describe(archive);
        noiseVariance.Describe(archive);
        archive.Field(ref perBalance).Field(ref hasStandIn);
    }
}
