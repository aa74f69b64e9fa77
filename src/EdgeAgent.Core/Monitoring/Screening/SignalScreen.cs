namespace EdgeAgent.Core.Monitoring;

/// <summary>Judges each instrument by itself, and turns volume flows into mass flows.</summary>
internal sealed class SignalScreen(ExchangerSpec spec, EventSink events)
{
    private const int SamplesToFail = 3, StaleToFail = 6, BlanksToFail = 12, SamplesToRecover = 5, MostFlaps = 10, SamplesToForgive = 10_000;
    private const double HottestPlausible = 273.15 + 850, LargestFlow = 1e6, LargestDuty = 5e9, LargestPressure = 1e8;

    // Transmitters and converters give wild values for their first moments, and that must not trip the relay.
    private const int WarmUpSamples = 10;

    private readonly Watch[] watches = new Watch[spec.Signals.ToArray().Length];
    private double hotInlet = 293.15, coldInlet = 293.15;
    private int samplesSinceStart;
    private bool wasRunning = true;

    /// <summary>Signals that have been bad for long enough to be reported.</summary>
    public SignalSet Failed { get; private set; }

    /// <summary>Whether the last sample showed that a signal which UA depends on has been frozen for a while.</summary>
    public bool FoundFrozen { get; private set; }

    /// <param name="sample">Qualities and flows are rewritten in place.</param>
    /// <param name="running">Whether the exchanger was last seen running; a stopped plant may repeat any value.</param>
    /// <param name="afterGap">Whether the data broke off before this sample.</param>
    public void Apply(ref Sample sample, bool running, bool afterGap)
    {
        samplesSinceStart = afterGap || (running && !wasRunning)
            ? 1
            : Math.Min(samplesSinceStart + 1, WarmUpSamples + 1);
        (wasRunning, FoundFrozen) = (running, false);
        double hotOut = sample[Signal.HotOut], coldOut = sample[Signal.ColdOut], hotIn = sample[Signal.HotIn];
        int index = 0;
        foreach (var signal in spec.Signals)
        {
            ref var watch = ref watches[index++];
            double value = sample[signal];
            if (!double.IsNaN(value))
            {
                double witness = signal == Signal.ColdOut || double.IsNaN(coldOut)
                    ? signal == Signal.HotOut || double.IsNaN(hotOut) ? hotIn : hotOut
                    : coldOut;
                if (!IsPlausible(signal, value))
                    sample.Set(signal, Reading.Bad(Quality.Impossible));
                else if (running && value != 0 && watch.Freeze.IsFrozen(value, witness, signal is Signal.HotOut or Signal.ColdOut))
                    sample.Set(signal, Reading.Bad(Quality.Frozen));
            }
            Report(signal, sample.QualityOf(signal), running, ref watch);
        }
        ConvertVolumeFlows(ref sample);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref hotInlet).Field(ref coldInlet);
        int index = 0;
        foreach (var signal in spec.Signals)
        {
            ref var watch = ref watches[index++];
            var section = archive.Section(signal.Name()).Field(ref watch.Streak).Field(ref watch.Flaps);
            Failed = section.Exchange(Failed.Has(signal)) ? Failed.With(signal) : Failed;
            watch.Freeze.Describe(section);
        }
    }

    private bool IsPlausible(Signal signal, double value) => signal.Kind() switch
    {
        SignalKind.Temperature => value > spec.SideOf(signal).Fluid.ColdestPlausible && value < HottestPlausible,
        SignalKind.Flow => Math.Abs(value) < LargestFlow,
        SignalKind.Power => Math.Abs(value) < LargestDuty,
        SignalKind.Pressure when spec.Required.Has(signal) => value is > If97.LowestSaturationPressure and < If97.HighestSaturationPressure,
        _ => Math.Abs(value) < LargestPressure,
    };

    private void Report(Signal signal, Quality quality, bool running, ref Watch watch)
    {
        bool failed = Failed.Has(signal), good = quality == Quality.Good;
        // A loose wire must not raise an event every few seconds, so each relapse doubles the good spell needed to clear it.
        watch.Sound = good ? Math.Min(watch.Sound + 1, SamplesToForgive) : 0;
        watch.Flaps = watch.Sound == SamplesToForgive ? 0 : watch.Flaps;
        // Loggers leave blanks while a plant is idle, and that is no fault of the instrument.
        bool idleBlank = quality == Quality.Missing && !running;
        bool warmingUp = quality == Quality.Impossible && samplesSinceStart <= WarmUpSamples;
        if (good != failed || idleBlank || warmingUp)
        {
            watch.Streak = 0;
            return;
        }
        // One lost Modbus reply costs a few samples, and must not cost an alarm.
        if (++watch.Streak < quality switch { Quality.Good => SamplesToRecover << watch.Flaps, Quality.Missing => BlanksToFail, Quality.Stale => StaleToFail, _ => SamplesToFail })
            return;
        watch.Streak = 0;
        Failed = failed ? Failed.Without(signal) : Failed.With(signal);
        FoundFrozen |= quality == Quality.Frozen && signal <= Signal.ColdPressure;
        if (failed)
            watch.Flaps = Math.Min(watch.Flaps + 1, MostFlaps);
        else
            events.Raise(EventKind.Sensor, $"{signal.Name()} {quality.Explain()}.", signal);
    }

    // The flowmeter is taken to sit at its side's inlet; outlet meters at the outlet.
    private void ConvertVolumeFlows(ref Sample sample)
    {
        hotInlet = double.IsNaN(sample[Signal.HotIn]) ? hotInlet : sample[Signal.HotIn];
        coldInlet = double.IsNaN(sample[Signal.ColdIn]) ? coldInlet : sample[Signal.ColdIn];
        foreach (var signal in spec.Volumetric)
        {
            double outlet = signal == Signal.HotFlowOut ? sample[Signal.HotOut] : signal == Signal.ColdFlowOut ? sample[Signal.ColdOut] : double.NaN;
            double kelvin = !double.IsNaN(outlet) ? outlet : signal.IsHot() ? hotInlet : coldInlet;
            if (sample.QualityOf(signal) == Quality.Good)
                sample[signal] *= spec.SideOf(signal).Fluid.At(kelvin).Density;
        }
    }

    private struct Watch
    {
        public int Streak, Flaps, Sound;
        public FreezeDetector Freeze;
    }
}
