using EdgeAgent.Core.Monitoring.Edits;
using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Growth;
using EdgeAgent.Core.Monitoring.Observing;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>One learned surface: it runs the model, and draws the cycles, the forecast and the events from it.</summary>
internal sealed class SurfaceMonitor
{
    // It takes up to about this many blocks to notice that a sensor has frozen.
    private const int BlocksToNoticeFreeze = 8;

    private static readonly Tuning Tuning = Tuning.Default;

    private readonly EventSink events;
    private readonly BreakawayHistory breakaways;
    private readonly SurfaceText text;
    private readonly Ring recentFouling = new(BlocksToNoticeFreeze);
    private double lostDuty = double.NaN;

    /// <summary>The baseline's priors must be final, as they decide the model's states.</summary>
    public SurfaceMonitor(CleanBaseline baseline, EventSink events, BreakawayHistory breakaways)
    {
        (Baseline, this.events, this.breakaways) = (baseline, events, breakaways);
        Model = new SurfaceModel(baseline);
        Figures = new SurfaceFigures(baseline, Model);
        Balance = new ImbalanceAlarm(baseline, Model);
        Sudden = new SuddenLoss(baseline, Model);
        Judge = new LossJudge(baseline, Model);
        Watch = new CycleWatch(baseline, Model);
        Forecaster = new Forecaster(baseline);
        text = new SurfaceText(this);
    }

    public CleanBaseline Baseline { get; }

    public SurfaceModel Model { get; }

    public SurfaceFigures Figures { get; }

    public ImbalanceAlarm Balance { get; }

    public SuddenLoss Sudden { get; }

    public LossJudge Judge { get; }

    public CycleWatch Watch { get; }

    public CycleBook Cycles { get; } = new();

    public Forecaster Forecaster { get; }

    public StepMemory Recent { get; } = new(StepMemory.OfSurface);

    /// <summary>Called when a cleaning has been measured.</summary>
    public Action? Cleaned { get; set; }

    public bool IsAlarmed => Judge.IsFouling || Judge.IsCleaningDue;

    /// <summary>In W.</summary>
    public ref double LostDuty => ref lostDuty;

    private ExchangerSpec Spec => Baseline.Spec;

    public Forecast ForecastAt(double time, double trainShare)
    {
        Forecaster.PriceAt(trainShare);
        if (Judge.IsCleaningDue)
            return Verdicts.IsClearlyBack(Figures.Cleanliness, Spec) ? new(Outlook.TooEarly) : Forecast.Due;
        if (Balance.IsActive)
            return new(Outlook.Withheld);
        return Model.Apart > 0 ? new(Outlook.NoTrend) : Forecaster.At(time);
    }

    public ZoneHealth HealthAt(double time, double trainShare) =>
        new(Baseline.Zone, Baseline.ReferenceUa / Model.Clean * Figures.Cleanliness, Figures.CleanlinessBand, ForecastAt(time, trainShare).Days);

    /// <inheritdoc cref="SurfaceModel.Begin"/>
    public void Begin(double now, double seconds, Uncertain start, double constantVariance)
    {
        Model.Begin(now, seconds, start, constantVariance);
        var first = new FoulingPoint(now + seconds, start.Value, Model.Clean);
        Watch.Resume(first, first, lostSoFar: 0, blocks: 0, blocksInLast: 0);
    }

    /// <summary>Takes a block of the learning period. It finds the cycles, but raises nothing. False if the block has no UA.</summary>
    public bool Rehearse(in Block block, Steps steps) => Take(block, steps, block.Duration, live: false, reportBreakaways: false);

    public void EndRehearsal()
    {
        Figures.BetterLevel = 0;
        Sudden.Clear();
        // A learning period without fouling is no part of the growth.
        if (Cycles.Ended.Count == 0 && Baseline.DegradedWhileLearning == 0)
            Forecaster.Clear();
    }

    /// <param name="block">The next block.</param>
    /// <param name="steps">The instruments' resolution.</param>
    /// <param name="ranFor">The seconds of it that are known to have been running time.</param>
    /// <param name="reportBreakaways">False while the transient tracker, which is much quicker, reports them.</param>
    public void Update(in Block block, Steps steps, double ranFor, bool reportBreakaways)
    {
        bool wasTaken = Take(block, steps, ranFor, live: true, reportBreakaways);
        if (!wasTaken || Watch.IsRecovering || Watch.IsClaimed || !Figures.IsBelievable)
            return;
        var (fouling, due) = Judge.Update(Model.Deposit);
        if (fouling)
            events.Raise(EventKind.Fouling, text.Fouling());
        if (due)
            events.Raise(EventKind.CleaningDue, text.CleaningDue());
    }

    /// <summary>The operator says that it has been cleaned. The next blocks measure how well.</summary>
    /// <returns>What there is to say of the run before.</returns>
    public string MarkCleaned(double time)
    {
        string runBefore = Watch.IsJustCleaned || Watch.IsClaimed ? "" : SurfaceText.RunBefore(Watch.Present with { End = time });
        Watch.Claim(time);
        Model.Unsettle(Math.Max(Model.Fouling.Value, Judge.Notice));
        Judge.Clear();
        Sudden.Clear();
        recentFouling.Clear();
        Recent.Clear();
        return runBefore;
    }

    /// <summary>Cleanings that leave it well above the learned level show that it was dirty when it learned.</summary>
    public void FindBetterLevel()
    {
        double restored = Cycles.MeanRestored(Watch.Start.Cleanliness);
        bool isWellAbove = restored > 1 + Math.Max(Spec.NoticeLoss, Tuning.CleaningGain.IfFouled);
        Figures.BetterLevel = isWellAbove ? Model.UsualClean.Mean * (1 / restored - 1) : 0;
    }

    /// <summary>Goes back to the fouling from before a sensor froze. The blocks since then were wrong.</summary>
    public void Withdraw()
    {
        if (recentFouling.IsFull)
            Model.Withdraw(recentFouling[BlocksToNoticeFreeze - 1]);
        recentFouling.Clear();
    }

    /// <summary>Goes back to the fouling of so many blocks ago, when an instrument stepped.</summary>
    public void UndoStep(int age)
    {
        // A sudden loss that came with the step was the instrument's.
        if (Sudden.IsActive && Recent.Level(StepMemory.Fouling, age) < Model.Fouling.Value - Model.Apart / 2)
            Sudden.Clear();
        Model.UndoStep(Recent.Level(StepMemory.Fouling, age));
        Forecaster.Step(events.Now);
        recentFouling.Clear();
        Recent.Clear();
    }

    /// <summary>All but the baseline, which must be restored before the monitor is made.</summary>
    public void Describe(StateArchive archive)
    {
        Figures.BetterLevel = archive.Field(ref lostDuty).Exchange(Figures.BetterLevel);
        recentFouling.Describe(archive.Section("recent"));
        Recent.Describe(archive.Section("steps"));
        Model.Describe(archive.Section("model"));
        Balance.Describe(archive.Section("imbalance"));
        Sudden.Describe(archive.Section("sudden"));
        Judge.Describe(archive);
        Watch.Describe(archive.Section("watch"));
        Cycles.Describe(archive.Section("cycles"));
        Forecaster.Describe(archive.Section("forecast"));
    }

    private bool Take(in Block block, Steps steps, double ranFor, bool live, bool reportBreakaways)
    {
        if (!Model.Update(block, steps))
            return false;
        recentFouling.Add(Model.Fouling.Value);
        Recent.Add([Model.OwnFouling, Model.OwnBalance, Model.Fouling.Value]);
        if (Balance.Update(steps, block.Duration, mayRaise: live) is { } imbalance)
            events.Raise(EventKind.Imbalance, imbalance);
        bool balanceHolds = Baseline.HasBalance && !Balance.IsActive && !Model.HasStandIn;
        if (Sudden.Update(block.Time, balanceHolds) && live)
            events.Raise(EventKind.SuddenLoss, text.SuddenLoss());
        lostDuty = Spec.DutyMeasures == 0
            ? double.NaN
            : Baseline.LostDuty(TypicalDuty.Of(Model.Latest), Model.Clean, Math.Max(0, Model.Fouling.Value));
        Watch.Add(new(block.Time, Model.Deposit.Value, Model.UsualClean.Mean), lostDuty * ranFor);
        TakeCycles(live);
        if (live && Watch is { Confirmed: { } lesser, Ended: null })
            ReportLesser(lesser, reportBreakaways);
        FeedForecast(block.Time, live);
        return true;
    }

    private void TakeCycles(bool live)
    {
        if (Watch.Ended is { } ended)
        {
            Cycles.Add(ended);
            Forecaster.Remember(ended);
            Judge.Clear();
            Cleaned?.Invoke();
        }
        if (Watch.StartMoved)
        {
            Forecaster.Clear();
            FindBetterLevel();
        }
        if (live && Watch is { Ended: { } cycle, Confirmed: { } cleaning })
            events.Raise(EventKind.Cleaning, text.Cleaning(cycle, cleaning));
    }

    private void ReportLesser(in Recovery recovery, bool reportBreakaways)
    {
        if (Balance.IsActive)
            return;
        if (!recovery.AcrossStop && reportBreakaways)
            breakaways.Raise(recovery.Gain / recovery.Before.Cleanliness, text.Breakaway(recovery));
        // Any restart shifts UA a little. A larger step that ended no cycle was a cleaning that left most of the deposit.
        if (recovery.AcrossStop && recovery.Gain > 2 * Spec.NoticeLoss && Judge.IsFouling)
            events.Raise(EventKind.Cleaning, text.PartCleaning(recovery));
    }

    private void FeedForecast(double time, bool live)
    {
        if (Model.Decided is { Jump.Kind: JumpKind.Step or JumpKind.InstrumentStep } step && !Watch.StartMoved)
            Forecaster.Step(step.Jump.Time + Model.UsualSeconds / 2);
        if (Balance.IsActive || Model.Apart > 0 || Model.AwaitsStep || Model.LastResistance.IsWild)
            return;
        if (Forecaster.Add(time, Model.OwnFouling + Model.Guesswork) && live)
            Reforecast(time);
    }

    private void Reforecast(double time)
    {
        // The usual conditions will not be quite today's when the limit is reached: they move by this share of their swings.
        const double lastingShareOfSwings = 0.2;
        var cycle = Watch.Present;
        var economics = Spec is { EnergyPrice: > 0, CleaningCost: > 0, DutyMeasures: > 0, Instrumentation: not Instrumentation.GivenUa }
            ? new CycleEconomics(Spec.CleaningCost.Value / Spec.EnergyPrice.Value, cycle.LostEnergy, time - cycle.Start)
            : (CycleEconomics?)null;
        double swing = Judge.Limit * Model.UsualClean.Deviation / Model.UsualClean.Mean;
        // Where cleanings have set the clean level, it is known only as well as the fouling is.
        double ofClean = Math.Max(Model.CleanDeviation, Cycles.Ended.Count > 0 ? Model.Fouling.Deviation : 0);
        double doubt = Statistics.InQuadrature(ofClean, lastingShareOfSwings * swing);
        // The blocks' own fouling also shows the plant's swings. Where the model puts their rise down to those, there is no trend.
        bool hasGrown = Model.Deposit.Value - Math.Min(0, Watch.Start.Fouling) > Judge.Notice / 4;
        double smallestRise = hasGrown ? Math.Max(Judge.Notice / 2, Tuning.WildSigmas * Model.Hiding) : double.PositiveInfinity;
        Forecaster.Refit(time, new(Judge.Limit * (1 - Model.Guesswork / Model.UsualClean.Mean), doubt, swing), smallestRise, economics,
            Baseline.Rating is { } rating ? new((rating.ServiceResistance - rating.Clean) * Baseline.ReferenceUa, ofClean, 0) : null);
    }
}
