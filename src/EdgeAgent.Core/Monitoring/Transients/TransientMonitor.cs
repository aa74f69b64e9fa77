using EdgeAgent.Core.Monitoring.Findings;
using EdgeAgent.Core.Monitoring.Leaks;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Transients;

/// <summary>Finds breakaways and a falling cold volume, sample by sample, with whatever probes there are.</summary>
internal sealed class TransientMonitor
{
    // Times are in residence times of the cold side.
    private const double JumpSpacing = 0.1, ExcitedFor = 2, SettleFor = 6, StaleAfter = 300, LongestInterval = 0.5, ExcitationNeeded = 8;
    private const int JumpOnsets = 28;
    private const double JumpSigmas = 5.4, SmallestJump = 0.005, SmallestNoiseK = 0.002;

    private readonly ExchangerSpec spec;
    private readonly EventSink events;
    private readonly BreakawayHistory breakaways;
    private readonly Action<double> onJump;
    private readonly CascadeLayout layout;
    private readonly CascadeFilter filter;
    private readonly FaultTest jumps;
    private readonly CellLeakTest leaks;
    private readonly VolumeWatch volume;
    private readonly NoiseGauge[] gauges;
    private readonly Misfit misfit;
    private readonly string? unsuitable;
    private CascadeInputs previous;
    private Excitation excitation;

    private double residence, settledAt, nextJump, watched, excitedFor, lastExcited = double.NegativeInfinity, now;
    private double lastJump = double.NegativeInfinity;
    private bool initialised, continuous, calibrated, tooSlow;

    public TransientMonitor(ExchangerSpec spec, EventSink events, BreakawayHistory breakaways, Action<double> onJump)
    {
        (this.spec, this.events, this.breakaways, this.onJump) = (spec, events, breakaways, onJump);
        layout = new CascadeLayout(spec);
        filter = new CascadeFilter(layout);
        jumps = new FaultTest(filter, layout, JumpOnsets * layout.Cells, plausibleSize: 0.05 * layout.Cells);
        gauges = new NoiseGauge[4 + layout.Thermometers.Length];
        misfit = new Misfit(layout.Thermometers.Length);
        leaks = new CellLeakTest(filter, layout, misfit);
        volume = new VolumeWatch(layout.CoCurrent);
        unsuitable = spec.HotCondenses || spec.Arrangement == Arrangement.Boiling ? "the volume cannot be followed where a side changes phase"
            : !spec.HasBothFlows ? "following the volume needs both flows"
            : spec.Instrumentation != Instrumentation.Complete ? "following the volume needs all four temperatures"
            : spec.Totals.Has(Signal.HotFlow) || spec.Totals.Has(Signal.ColdFlow) ? "following the volume needs the flows as rates, not counters"
            : null;
    }

    public bool IsTracking => initialised && !tooSlow;

    /// <summary>In m³; NaN until the inlets have moved enough to show it. Unless the cells fit, it starts from the configured volume.</summary>
    public double ColdVolume => spec.Cold.Volume!.Value * (tooSlow ? double.NaN
        : initialised && (leaks.IsLeaking || (misfit.IsExact && !volume.IsLeaking && excitedFor > ExcitationNeeded)) ? Math.Exp(filter[layout.ColdVolume])
        : 1 + volume.Change);

    /// <inheritdoc cref="Health.DetectableLeak"/>
    public double DetectableLeak => Hindrance != null ? double.NaN : double.MinNumber(volume.Detectable, CellsAreWatching ? leaks.Detectable : double.NaN);

    public LeakCheck LeakCheck => IsLeaking ? LeakCheck.Leaking
        : DetectableLeak > 0 ? LeakCheck.Watching
        : Obstacle != null ? LeakCheck.NotObservable : LeakCheck.Learning;

    public string? Obstacle => Hindrance ?? (DetectableLeak > 0 ? null : volume.Obstacle);

    public bool IsLeaking => leaks.IsLeaking || volume.IsLeaking;

    private bool CellsAreWatching => initialised && calibrated && now - lastExcited <= StaleAfter * residence;

    private string? Hindrance => unsuitable ?? (tooSlow ? "the samples are too far apart for the time the fluid takes to pass"
        : residence == 0 ? "the exchanger has not run yet"
        : now - Math.Max(lastExcited, volume.LastMoved) > StaleAfter * residence ? "the volume shows only while the inlets move, and they are steady" : null);

    /// <param name="screen">The sample.</param>
    /// <param name="learning">Whether the exchanger is still taken to be sound.</param>
    /// <param name="cleanliness">NaN if unknown.</param>
    public void Update(Screen screen, bool learning, double cleanliness)
    {
        ref readonly var point = ref screen.Point;
        now = screen.Sample.Time;
        if (unsuitable != null || screen.Interval <= 0)
            return;
        if (screen.Pause is Pause.BadSignal or Pause.Stopped || screen.AfterGap || point.StandIn != null || double.IsNaN(point.HotFlow + point.ColdFlow))
        {
            Restart();
            return;
        }
        FluidProperties hot = spec.Hot.Fluid.At(point.HotMean), cold = spec.Cold.Fluid.At(point.ColdMean);
        var inputs = new CascadeInputs(point.HotIn, point.ColdIn, point.HotFlow * hot.HeatCapacity, point.ColdFlow * cold.HeatCapacity);
        var noise = Gauge(screen, inputs);
        double coldCapacity = spec.Cold.Volume!.Value * cold.Density * cold.HeatCapacity;
        double hotCapacity = (spec.Hot.Volume ?? spec.Cold.Volume.Value) * hot.Density * hot.HeatCapacity;
        residence = coldCapacity / inputs.ColdRate;
        tooSlow = screen.Interval > LongestInterval * residence;
        if (tooSlow || !gauges[0].IsReady)
        {
            Restart();
            return;
        }
        bool wasLeaking = IsLeaking;
        // A loss that the cells have found must not be learned as sound.
        if (volume.IsLearned || !leaks.IsLeaking)
            volume.Update(screen, inputs, (hotCapacity, coldCapacity), (noise.HotIn + noise.ColdIn) / 2, learning, cleanliness);
        leaks.OtherwiseDetectable = volume.Detectable;
        if (continuous)
        {
            Step(screen, inputs, noise, learning);
        }
        else if (screen.Pause == Pause.None && (initialised || TryInitialise(screen, inputs, hotCapacity, coldCapacity)))
        {
            filter.Resume(point);
            excitation.Restart(inputs);
            Unsettle();
            continuous = true;
        }
        previous = inputs;
        if (IsLeaking && !wasLeaking)
            ReportLeak();
    }

    /// <summary>The next sample does not follow from the last, as after a stop or a cleaning.</summary>
    public void Restart()
    {
        continuous = false;
        volume.Interrupt();
    }

    public void Describe(StateArchive archive)
    {
        leaks.IsLeaking = archive.Field(ref initialised).Exchange(leaks.IsLeaking);
        leaks.SoundVolume = archive.Field(ref calibrated).Field(ref watched).Field(ref excitedFor).Field(ref lastExcited).Exchange(leaks.SoundVolume);
        leaks.Describe(archive.Field(ref residence).Field(ref now));
        volume.Describe(archive.Section("volume"));
        misfit.Describe(archive.Section("misfit"));
        for (int i = 0; i < gauges.Length; i++)
            gauges[i].Describe(archive.Section($"noise{i}"));
        filter.Describe(archive.Section("filter"));
    }

    private CascadeInputs Gauge(Screen screen, in CascadeInputs inputs)
    {
        gauges[0].Add(inputs.HotIn, SmallestNoiseK);
        gauges[1].Add(inputs.ColdIn, SmallestNoiseK);
        gauges[2].Add(inputs.HotRate, 0);
        gauges[3].Add(inputs.ColdRate, 0);
        for (int i = 0; i < layout.Thermometers.Length; i++)
            gauges[4 + i].Add(screen.Sample[layout.Thermometers[i].Signal], SmallestNoiseK);
        return new(gauges[0].Variance, gauges[1].Variance, gauges[2].Variance, gauges[3].Variance);
    }

    private bool TryInitialise(Screen screen, in CascadeInputs inputs, double hotCapacity, double coldCapacity)
    {
        double least = Math.Min(inputs.HotRate, inputs.ColdRate), ratio = least / Math.Max(inputs.HotRate, inputs.ColdRate);
        double ua = least * HeatExchange.CascadeNtu(layout.Cells, layout.CoCurrent, screen.Transfer.Effectiveness, ratio);
        if (!(ua > 0))
            return false;
        filter.Initialise(hotCapacity, spec.Hot.Volume != null, coldCapacity, inputs, ua);
        return initialised = true;
    }

    private void Unsettle()
    {
        settledAt = now + SettleFor * residence;
        jumps.Clear();
        leaks.Clear();
    }

    private void Step(Screen screen, in CascadeInputs inputs, in CascadeInputs noise, bool learning)
    {
        double share = screen.Interval / residence;
        excitation.Update(now, share, inputs, noise);
        bool excited = excitation.SecondsCalm(now) < ExcitedFor * residence, settled = now >= settledAt;
        if (excited)
            (lastExcited, excitedFor) = (now, excitedFor + share);
        if (settled)
            AddHypotheses();
        // The first estimates were linearised about wrong values; until they are good, the filter must not trust them.
        if (excited && excitedFor < ExcitationNeeded / 2)
        {
            filter.Loosen(layout.ColdVolume, Math.Sqrt(0.5 * share * filter.VarianceOf(layout.ColdVolume)));
            filter.Loosen(layout.HotVolume, Math.Sqrt(0.5 * share * filter.VarianceOf(layout.HotVolume)));
        }
        if (!settled)
            filter.LoosenUa(0.003 * Math.Sqrt(share) * (settledAt - now) / residence, 0);
        leaks.Loosen(share);

        filter.Predict(screen.Interval, previous, inputs, noise, excited, misfit.Restlessness);
        jumps.Predict();
        leaks.Predict(share);
        for (int i = 0; i < layout.Thermometers.Length; i++)
        {
            var (signal, state, offset) = layout.Thermometers[i];
            if (double.IsNaN(screen.Sample[signal]) || !gauges[4 + i].IsReady)
                continue;
            var (innovation, variance) = filter.Correct(state, offset, screen.Sample[signal], gauges[4 + i].Variance);
            jumps.Correct(state, offset, innovation, variance);
            leaks.Correct(state, offset, innovation, variance);
            misfit.Add(i, settled ? innovation / Math.Sqrt(variance) : 0);
        }
        if (settled)
            misfit.EndSample(share, excited, calibrating: !calibrated);
        if (!double.IsFinite(filter[0]))
            initialised = continuous = false;
        else if (settled)
            Decide(share, excited, learning);
    }

    private void AddHypotheses()
    {
        if (now >= nextJump)
        {
            nextJump = now + JumpSpacing * residence;
            for (int cell = 0; cell < layout.Cells; cell++)
                jumps.Suppose(layout.FirstUa + cell, now, 1);
        }
        if (calibrated)
            leaks.Suppose(now, residence);
    }

    private void Decide(double share, bool excited, bool learning)
    {
        if (!calibrated && !learning && excitedFor >= (excited ? 4 * ExcitationNeeded : ExcitationNeeded))
            (calibrated, leaks.SoundVolume) = (true, filter[layout.ColdVolume]);
        watched += learning ? 0 : share * residence;
        // The bar rises with the logarithm of the time watched, so that false alarms do not add up over the years.
        double patience = 2 * Math.Log(Math.Max(1, watched / (600 * residence)));
        double inflation = misfit.WhileMoving, scale = Math.Max(misfit.Lately, excitation.SecondsCalm(now) < SettleFor * residence ? inflation : 1);
        double jumpBar = Math.Sqrt(scale * (JumpSigmas * JumpSigmas + 2 * patience));
        FaultTest.Finding jump = jumps.Best(1), drop = jumps.Best(-1);
        if (jump.Sigmas > jumpBar && jump.Size / layout.Cells > SmallestJump * Math.Sqrt(Math.Min(scale, 16)))
            TakeJump(jump, learning);
        else if (drop.Sigmas > jumpBar && !excited)
            jumps.Adopt(drop, varianceFactor: 4); // a sudden loss is for the fouling verdict to report

        // Until the filter has settled after a jump, what is left of that looks like a loss of volume.
        bool afterJump = now < lastJump + SettleFor * residence;
        leaks.Decide(afterJump ? double.PositiveInfinity : jump.Sigmas, patience, volume.LeavesToCells);
    }

    private void TakeJump(in FaultTest.Finding jump, bool learning)
    {
        jumps.Adopt(jump, varianceFactor: 4);
        // The cell and the moment are uncertain too.
        filter.LoosenUa(0, jump.Size / 3);
        // What follows within the settling time is the rest of the same jump.
        if (learning || now < lastJump + SettleFor * residence)
            return;
        lastJump = now;
        onJump(jump.Onset);
        double size = (Math.Exp(jump.Size) - 1) / layout.Cells;
        string place = layout.Thermometers.Length > 2 ? $" in cell {jump.State - layout.FirstUa + 1} from the hot inlet" : "";
        breakaways.Raise(size, $"UA jumped up by roughly {100 * size:0.#} %{place} while running: deposit came off, or an unrecorded wash.");
    }

    private void ReportLeak()
    {
        double before = spec.Cold.Volume!.Value * (leaks.IsLeaking ? Math.Exp(leaks.SoundVolume) : 1);
        events.Raise(EventKind.Leak, $"The cold side follows its inlet faster than it did: its volume has fallen from {before:G3} to about {ColdVolume:G3} m³. "
            + "It is draining, or gas or deposit has taken the fluid's place.");
    }
}
