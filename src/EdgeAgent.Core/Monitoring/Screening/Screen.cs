namespace EdgeAgent.Core.Monitoring;

/// <summary>The first stage: decides whether a sample can be used, says why not, and keeps the running time.</summary>
public sealed class Screen
{
    // In K. Below these, ordinary sensor errors of 0.1 K outweigh the fouling we look for.
    private const double SmallestSpan = 2, SmallestChange = 0.5, SmallestApproach = 0.2;
    private const double GapIntervals = 10;

    // No error of calibration or heat capacity makes one duty this many times the other; a wrong unit does.
    private const double GrossImbalance = 8;

    private readonly ExchangerSpec spec;
    private readonly SignalScreen signals;
    private readonly RunGauge runs;
    private readonly StepGauge steps;
    private readonly SignalSet required, loads;
    private Sample sample;
    private OperatingPoint point;
    private HeatTransfer transfer = new();
    private double lastTime = double.NaN, usualInterval;
    private bool stopped;

    public Screen(ExchangerSpec spec) : this(spec, new EventSink(_ => { })) { }

    internal Screen(ExchangerSpec spec, EventSink events)
    {
        this.spec = spec;
        signals = new SignalScreen(spec, events);
        required = spec.Required;
        loads = spec.Signals.Within(SignalSet.Of(Signal.HotFlow, Signal.ColdFlow, Signal.Duty));
        runs = new RunGauge(hasMeter: !loads.IsEmpty);
        steps = new StepGauge(spec);
    }

    /// <summary>The last sample, with its qualities judged and its flows in kg/s.</summary>
    public ref readonly Sample Sample => ref sample;

    public ref readonly OperatingPoint Point => ref point;

    /// <summary>The last sample's own steady-state values, unfiltered.</summary>
    public ref readonly HeatTransfer Transfer => ref transfer;

    public Pause Pause { get; private set; } = Pause.BadSignal;

    /// <summary>The seconds that the last sample stands for. A gap in the data counts as one usual interval.</summary>
    public double Interval { get; private set; }

    /// <summary>Whether data was missing for many intervals before the last sample.</summary>
    public bool AfterGap { get; private set; }

    public SignalSet Failed => signals.Failed;

    /// <inheritdoc cref="SignalScreen.FrozenSource"/>
    public SignalSet FrozenSource => signals.FrozenSource;

    /// <summary>Whether the exchanger was running when that could last be told.</summary>
    internal bool IsRunning => !stopped;

    /// <summary>Whether the last sample showed that the load seen before it was no true scale.</summary>
    internal bool GaveUpScale { get; private set; }

    /// <summary>Once there is a learned heat balance, duties that disagree are for it to judge.</summary>
    internal bool PassesAnyImbalance { get; set; }

    /// <inheritdoc cref="SignalScreen.FoundFrozen"/>
    internal bool FoundFrozen => signals.FoundFrozen;

    internal Steps Steps => steps.Steps;

    public void Apply(in Sample raw)
    {
        MeasureInterval(raw.Time);
        sample = raw;
        signals.Apply(ref sample, running: !stopped, afterGap: AfterGap);
        GaveUpScale = false;
        Pause = Judge();
        // Without a required temperature, only a meter can say that it has started.
        bool canTell = Pause != Pause.BadSignal || transfer.Lmtd > 0 || point.HotFlow > 0 || point.ColdFlow > 0
            || point.MeteredDuty > 0;
        stopped = canTell ? Pause == Pause.Stopped : stopped;
        if (Pause is Pause.None or Pause.CloseApproach)
            steps.Add(raw);
    }

    /// <summary>Whether a point's load is too low to be called running, by what has been seen so far.</summary>
    internal bool IsIdle(in OperatingPoint at) => runs.IsIdle(at);

    /// <inheritdoc cref="LoadGate.Believe"/>
    internal void BelieveScales() => runs.Believe();

    internal void Describe(StateArchive archive)
    {
        archive.Field(ref lastTime).Field(ref usualInterval).Field(ref stopped);
        Pause = (Pause)archive.Exchange((int)Pause);
        runs.Describe(archive);
        steps.Describe(archive.Section("steps"));
        DescribeSignals(archive);
    }

    internal void DescribeSignals(StateArchive archive) => signals.Describe(archive.Section("signals"));

    /// <inheritdoc cref="SignalScreen.ForgetHabits"/>
    internal void ForgetHabits(SignalSet moved) => signals.ForgetHabits(moved);

    private void MeasureInterval(double time)
    {
        double elapsed = time > lastTime ? time - lastTime : 0;
        lastTime = time;
        AfterGap = usualInterval > 0 && elapsed > GapIntervals * usualInterval;
        Interval = AfterGap ? usualInterval : elapsed;
        if (elapsed > 0)
            usualInterval = usualInterval == 0 ? elapsed : usualInterval + 0.2 * (Math.Min(elapsed, GapIntervals * usualInterval) - usualInterval);
    }

    private Pause Judge()
    {
        transfer = new();
        point = ReadPoint();
        foreach (var signal in required)
        {
            if (sample.QualityOf(signal) != Quality.Good)
                return !loads.IsEmpty && IsIdle(point) ? Pause.Stopped : Pause.BadSignal;
        }
        // Only a configured cascade can be NaN here, and the heater's zones cannot be split without it.
        if (double.IsNaN(point.DrainFlow + point.DrainIn))
            return Pause.BadSignal;
        transfer = HeatTransfer.Of(spec, point);
        var problem = ProblemOfTemperatures();
        bool passesHeat = problem is Pause.None or Pause.CloseApproach;
        bool disagrees = transfer.HotDuty > GrossImbalance * transfer.ColdDuty
            || transfer.ColdDuty > GrossImbalance * transfer.HotDuty;
        if (passesHeat && !disagrees)
            GaveUpScale = runs.Observe(point, transfer.Duty, Interval);
        bool idle = IsIdle(point);
        if (runs.IsOneSided(idle, transfer, Interval))
            return Pause.DutiesDisagree;
        if (idle || (!passesHeat && runs.PassesNoHeat(point)))
            return Pause.Stopped;
        if (!passesHeat)
            return problem;
        if (!loads.IsEmpty && double.IsNaN(transfer.Duty))
            return Pause.BadSignal;
        return disagrees && !PassesAnyImbalance ? Pause.DutiesDisagree : problem;
    }

    private Pause ProblemOfTemperatures()
    {
        bool canPinch = Pinch.IsPossibleIn(spec.Arrangement);
        bool crossesALittle = transfer.Problem == Pause.TemperatureCross && canPinch
            && Pinch.Of(spec.Arrangement, point).IsWithinError;
        if (transfer.Problem != Pause.None && !crossesALittle)
            return transfer.Problem;
        double change = spec.Arrangement == Arrangement.Condensing ? point.ColdRise
            : spec.Arrangement == Arrangement.Boiling ? point.HotDrop : Math.Min(point.HotDrop, point.ColdRise);
        if (point.HotIn - point.ColdIn < SmallestSpan || change < SmallestChange)
            return Pause.SmallDifference;
        if (transfer.Approach >= SmallestApproach)
            return Pause.None;
        return canPinch ? Pause.CloseApproach : Pause.SmallDifference;
    }

    private OperatingPoint ReadPoint()
    {
        var read = new OperatingPoint(
            sample[Signal.HotIn], sample[Signal.HotOut], sample[Signal.ColdIn], sample[Signal.ColdOut],
            sample[Signal.HotFlow], sample[Signal.ColdFlow], sample[Signal.Duty]);
        if (spec.Arrangement == Arrangement.Boiling)
        {
            double boiling = required.Has(Signal.ColdPressure) ? If97.SaturationTemperature(sample[Signal.ColdPressure]) : read.ColdOut;
            return read with { ColdIn = boiling, ColdOut = boiling };
        }
        if (!spec.HotCondenses)
            return read;
        double saturation = required.Has(Signal.HotPressure) ? If97.SaturationTemperature(sample[Signal.HotPressure]) : read.HotIn;
        if (spec.Arrangement == Arrangement.Condensing)
            return read with { HotIn = saturation, HotOut = saturation };
        bool cascades = spec.Signals.Has(Signal.DrainFlow);
        return read with
        {
            HotIn = saturation,
            SteamIn = read.HotIn,
            DrainFlow = cascades ? sample[Signal.DrainFlow] : 0,
            DrainIn = cascades ? sample[Signal.DrainIn] : 0,
        };
    }
}
