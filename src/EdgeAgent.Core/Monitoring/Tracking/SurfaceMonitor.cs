namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// One learned surface: it tracks the fouling, cuts it into cycles, forecasts it, and raises the events.
/// </summary>
internal sealed class SurfaceMonitor
{
    // No block counts in the forecast for more than this many of its deviations from the tracked level.
    private const double MostSigmasInForecast = 4;

    private const double LeastFoulingSigmas = 3;

    // The usual conditions will not be quite today's when the limit is reached: they move by this share of their
    // swings.
    private const double LastingShareOfSwings = 0.2;

    // A step that comes with a move of a context, and is within this share of its effect, may be only that.
    private const double MisfitOfContext = 0.25;

    private readonly EventSink events;
    private readonly BreakawayHistory breakaways;
    private readonly RecoveryDetector recoveries = new();
    private readonly SurfaceText text;
    private double lostDuty = double.NaN;
    private bool hadStandIn;

    public SurfaceMonitor(CleanBaseline baseline, EventSink events, BreakawayHistory breakaways)
    {
        (Baseline, this.events, this.breakaways) = (baseline, events, breakaways);
        Balance = new BalanceWatch(baseline, events);
        Track = new FoulingTrack(baseline, Balance);
        Judge = new LossJudge(baseline, Balance, Track);
        Watch = new CycleWatch(Spec.NoticeLoss);
        Forecaster = new Forecaster(baseline);
        text = new SurfaceText(baseline, Balance, Track);
    }

    public CleanBaseline Baseline { get; }

    public BalanceWatch Balance { get; }

    public FoulingTrack Track { get; }

    public LossJudge Judge { get; }

    public CycleWatch Watch { get; }

    public CycleBook Cycles { get; } = new();

    public Forecaster Forecaster { get; }

    public bool IsAlarmed => Judge.IsFouling || Judge.IsCleaningDue;

    /// <summary>Whether the conditions are so unfamiliar that a loss worth noticing could hide in the doubt.</summary>
    public bool IsUnfamiliar => Track.Doubt.Standing > Math.Max(Spec.NoticeLoss * Track.Whole, 2 * Track.Doubt.Passing);

    public double LostDuty => lostDuty;

    /// <summary>In K/W.</summary>
    public Estimate Resistance =>
        new Estimate(Track.Level, Track.Level - Track.Doubt.Margin, Track.Level + Track.Doubt.Margin)
            .Times(1 / Baseline.ReferenceUa);

    private ExchangerSpec Spec => Baseline.Spec;

    /// <summary>
    /// With less resistance than this the surface may be clean, and has neither a trend nor anything to shed.
    /// </summary>
    private double LeastFouling =>
        Math.Max(Judge.Notice / 2,
            LeastFoulingSigmas * Statistics.InQuadrature(Track.Doubt.Passing, Track.Doubt.StandingInFlows));

    public Forecast ForecastAt(double time) =>
        Judge.IsCleaningDue ? Verdicts.IsClearlyBack(Track.Cleanliness, Spec) ? new(Outlook.TooEarly) : Forecast.Due
        : Balance.IsActive ? new(Outlook.Withheld)
        : Forecaster.At(time);

    public ZoneHealth HealthAt(double time) =>
        new(Baseline.Zone, Baseline.ReferenceUa / Track.Clean * Track.Cleanliness, Track.CleanlinessBand,
            ForecastAt(time).Days);

    /// <summary>
    /// Runs through the blocks that the baseline was made from. It finds their cycles, but raises nothing.
    /// </summary>
    public void Rehearse(BaselineFit fit, Steps steps)
    {
        var (first, level) = (fit.Blocks[0], fit.FoulingAtStart);
        Baseline.TryObserve(first.Mean, first.Change, out var observation);
        Track.Begin(first, observation, steps, level, fit.OutlierRate);
        var start = new FoulingPoint(first.Time, level, Track.UsualClean, Track.Doubt.Passing);
        Watch.Resume(start, start, lostSoFar: 0, blocks: 0);
        recoveries.Start(Math.Max(2 * Baseline.Level.Doubt, Baseline.Ua.Noise / 4));
        foreach (var block in fit.Blocks)
            Take(block, steps, live: false, reportBreakaways: false);
        Judge.Reconsider();
        // A learning period without fouling is no part of the growth.
        if (Cycles.Ended.Count == 0 && Baseline.Level.DegradedWhileLearning == 0)
            Forecaster.Clear();
    }

    /// <param name="block">The next block.</param>
    /// <param name="steps">The instruments' resolution.</param>
    /// <param name="reportBreakaways">False while the transient tracker, which is much quicker, reports them.</param>
    public void Update(in Block block, Steps steps, bool reportBreakaways)
    {
        if (!Take(block, steps, live: true, reportBreakaways) || Watch.IsRecovering)
            return;
        var (fouling, due) = Judge.Update(Watch.Age);
        if (fouling)
            events.Raise(EventKind.Fouling, text.Fouling());
        if (due)
            events.Raise(EventKind.CleaningDue, text.CleaningDue());
    }

    /// <summary>
    /// A step that another detector found: neither the forecast nor the doubt must read it as anything else.
    /// </summary>
    public void NoteStep(double time)
    {
        Forecaster.Step(time);
        Track.Unsteadiness.Excuse();
    }

    /// <summary>The operator says it is clean. If it is not, the data will show that again.</summary>
    /// <returns>What there is to say of the cycle that this ends.</returns>
    public string MarkCleaned(double time)
    {
        var ended = Watch.End(new(time, 0, Track.UsualClean, Track.Doubt.Total));
        if (ended != null)
            Close(ended.Value);
        Track.Restart(0, Spec.NoticeLoss / 2);
        Judge.Clear();
        BeginCycle();
        return ended == null ? "" : SurfaceText.RunBefore(ended.Value);
    }

    /// <summary>Takes over what a released monitor knew of this cycle.</summary>
    public void Resume(double wander, double lostDutyNow)
    {
        recoveries.Start(wander);
        lostDuty = lostDutyNow;
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref lostDuty).Field(ref hadStandIn);
        Baseline.Describe(archive.Section("baseline"));
        Balance.Describe(archive.Section("balance"));
        Track.Describe(archive.Section("track"));
        Judge.Describe(archive);
        Watch.Describe(archive.Section("cycle"));
        Cycles.Describe(archive.Section("cycles"));
        recoveries.Describe(archive.Section("recoveries"));
        Forecaster.Describe(archive.Section("forecast"));
    }

    private bool Take(in Block block, Steps steps, bool live, bool reportBreakaways)
    {
        if (!Baseline.TryObserve(block.Mean, block.Change, out var observation))
            return false;
        Track.CycleBlocks = Math.Max(Watch.PaceBlocks, Cycles.Ended.Count == 0 ? Baseline.Level.BlocksLearned : 0);
        bool expectsCleaning = Watch.CleaningsLoomLarge && Forecaster.ExpectsCleaning(block.Time - Watch.Present.Start);
        // A cleaning in place changes the flows and temperatures too, and they would get the credit for it.
        bool learns = live && !expectsCleaning && !Watch.IsRecovering && !observation.HasStandIn;
        if (observation.HasStandIn != hadStandIn)
        {
            hadStandIn = observation.HasStandIn;
            recoveries.Clear();
            NoteStep(block.Time);
        }
        text.Pinch = observation.Pinch;
        Watch.Shift(Track.Update(block, observation, new(Track.Tracker.Level, steps, live, learns), expectsCleaning));
        lostDuty = Spec.DutyMeasures == 0
            ? double.NaN
            : Baseline.LostDuty(TypicalDuty.Of(observation), Track.Clean, Math.Max(0, Track.Level));
        // The level then falls for other reasons than wander: with the choice of suspect, or as a wash begins.
        if (Balance.IsActive || expectsCleaning)
            Track.Unsteadiness.Excuse();
        FindCleanings(block, live, expectsCleaning);
        if (Track.Tracker.HeldOff)
            return true;
        // A slow wash looks like a string of small steps, and is not told from them until it has gone on.
        if (!Watch.IsRecovering && !expectsCleaning)
            FindBreakaways(block, live, reportBreakaways);
        else
            recoveries.Clear();
        double reach = MostSigmasInForecast * Track.Deviation;
        double value = Math.Clamp(Track.Value, Track.Tracker.Level - reach, Track.Tracker.Level + reach);
        if (!Balance.IsActive && Forecaster.Add(block.Time, value) && live)
            Reforecast(block.Time);
        return true;
    }

    private void FindCleanings(in Block block, bool live, bool isExpected)
    {
        double doubt = Statistics.InQuadrature(
            Track.Doubt.PassingAtRest, Track.Doubt.Drift / 2, Track.Doubt.Standing, Balance.Doubt);
        double time = Track.Tracker.MayHaveFallen ? Watch.Present.End : block.Time;
        var now = new FoulingPoint(time, Track.Level, Track.UsualClean, doubt) { Unsettled = Track.Doubt.Passing };
        if (Watch.Add(now, block, lostDuty, Track.BlocksToConfirm, isExpected) is { } ended)
        {
            Close(ended);
            Judge.Clear();
            if (live)
                events.Raise(EventKind.Cleaning, text.Cleaning(ended, now.Cleanliness, Watch.WasStopped));
        }
        if (Watch.StartMoved)
            BeginCycle();
    }

    private void FindBreakaways(in Block block, bool live, bool report)
    {
        double doubt = 2 * (Track.Doubt.StandingInFlows + Balance.Doubt + (hadStandIn ? Track.Doubt.Drift : 0))
            + MisfitOfContext * Track.ContextEffect;
        var point =
            new RecoveryPoint(block.Time, Track.Value, Track.Tracker.Level, Track.Deviation, doubt, block.AfterStop);
        if (recoveries.Add(point, Spec.NoticeLoss, LeastFouling) is not { } recovery || Balance.IsActive)
            return;
        double gain = (Track.Clean + recovery.Before) / (Track.Clean + recovery.After) - 1;
        if (report && !recovery.AcrossStop)
            breakaways.Raise(gain, text.Breakaway(recovery));
        // Any restart shifts UA a little. A larger step that ended no cycle was a cleaning that left most of the
        // deposit.
        bool mostIsLeft = recovery.After > (1 - CycleWatch.LeastShareStopped) * recovery.Before;
        if (live && recovery.AcrossStop && gain > 2 * Spec.NoticeLoss && mostIsLeft && Judge.IsFouling)
            events.Raise(EventKind.Cleaning, text.PartCleaning(recovery));
        if (report || recovery.AcrossStop)
            NoteStep(recovery.Time);
    }

    private void Close(in Cycle ended)
    {
        Cycles.Add(ended);
        Forecaster.Remember(ended);
    }

    private void BeginCycle()
    {
        Forecaster.Clear();
        recoveries.Clear();
        Track.Unsteadiness.Excuse();
    }

    private void Reforecast(double time)
    {
        var cycle = Watch.Present;
        var economics = Spec is { EnergyPrice: > 0, CleaningCost: > 0, DutyMeasures: > 0, Instrumentation: not Instrumentation.GivenUa }
            ? new CycleEconomics(
            Spec.CleaningCost.Value / Spec.EnergyPrice.Value + cycle.LostEnergy, time - cycle.Start)
            : (CycleEconomics?)null;
        double limitDoubt = LastingShareOfSwings * Track.UsualCleanDeviation * Judge.Limit;
        double levelDoubt = Statistics.InQuadrature(
            Track.Doubt.StandingInFlows, Baseline.Level.Latitude / (1 - Spec.CleaningLimit), limitDoubt);
        Forecaster.Refit(time, new(Judge.Limit, levelDoubt, Judge.Limit * Track.UsualCleanDeviation / Track.UsualClean),
            LeastFouling, economics);
    }
}
