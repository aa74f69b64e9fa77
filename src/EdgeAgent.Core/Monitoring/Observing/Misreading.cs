namespace EdgeAgent.Core.Monitoring.Observing;

/// <summary>
/// One instrument's error: how much too high it reads. A thermometer errs by an offset in K, and all else by a logarithm.
/// </summary>
internal static class Misreading
{
    /// <summary>The instruments that UA rests on.</summary>
    public static SignalSet InstrumentsOf(ExchangerSpec spec)
    {
        var all = SignalSet.Of(Array.FindAll(spec.Signals.ToArray(), signal =>
            signal.Use() is SignalUse.Transfer or SignalUse.Context || signal is Signal.DrainFlow or Signal.DrainIn));
        return all.Has(Signal.HotFlow) && all.Has(Signal.ColdFlow) && !all.Has(Signal.Ua) ? all.Without(Signal.Duty) : all;
    }

    public static Affine Undoing(Signal signal, double error) =>
        signal.Kind() == SignalKind.Temperature ? new(1, -error) : new(Math.Exp(-error), 0);

    /// <summary>A point as it would have been without the error.</summary>
    public static OperatingPoint Without(ExchangerSpec spec, in OperatingPoint read, Signal signal, double error)
    {
        var undo = Undoing(signal, error);
        var (first, second, third) = read.Context;
        var point = IsSaturation(spec, signal) ? AtOtherSaturation(spec, read, signal, undo) : signal switch
        {
            Signal.HotIn when spec.HotCondenses => read with { SteamIn = undo.Of(read.SteamIn) },
            Signal.HotOut when spec.Arrangement == Arrangement.Condensing => read,
            Signal.ColdIn or Signal.ColdOut when spec.Arrangement == Arrangement.Boiling => read,
            Signal.HotIn => read with { HotIn = undo.Of(read.HotIn) },
            Signal.HotOut => read with { HotOut = undo.Of(read.HotOut) },
            Signal.ColdIn => read with { ColdIn = undo.Of(read.ColdIn) },
            Signal.ColdOut => read with { ColdOut = undo.Of(read.ColdOut) },
            Signal.HotFlow => read with { HotFlow = undo.Of(read.HotFlow) },
            Signal.ColdFlow => read with { ColdFlow = undo.Of(read.ColdFlow) },
            Signal.Duty => read with { MeteredDuty = undo.Of(read.MeteredDuty) },
            Signal.Ua => read with { GivenUa = undo.Of(read.GivenUa) },
            Signal.DrainFlow => read with { DrainFlow = undo.Of(read.DrainFlow) },
            Signal.DrainIn => read with { DrainIn = undo.Of(read.DrainIn) },
            Signal.Context1 => read with { Context = (undo.Of(first), second, third) },
            Signal.Context2 => read with { Context = (first, undo.Of(second), third) },
            Signal.Context3 => read with { Context = (first, second, undo.Of(third)) },
            _ => read,
        };
        return Completion.OfUnmeasured(spec, point, spec.Instrumentation, spec.Unmeasured());
    }

    // A heater's drain is colder than its shell.
    private static bool IsSaturation(ExchangerSpec spec, Signal signal) =>
        spec.ChangesPhase(signal) && spec.Ends().Has(signal)
            && !(signal == Signal.HotOut && spec.Arrangement == Arrangement.FeedwaterHeater);

    private static OperatingPoint AtOtherSaturation(ExchangerSpec spec, in OperatingPoint read, Signal signal, Affine undo)
    {
        double kelvin = signal.IsHot() ? read.HotIn : read.ColdOut;
        var curve = spec.SideOf(signal).Fluid.Saturation;
        kelvin = signal.Kind() == SignalKind.Pressure ? curve.TemperatureAt(undo.Of(curve.PressureAt(kelvin))) : undo.Of(kelvin);
        return !signal.IsHot() ? read with { ColdIn = kelvin, ColdOut = kelvin }
            : spec.Arrangement == Arrangement.Condensing ? read with { HotIn = kelvin, HotOut = kelvin }
            : read with { HotIn = kelvin };
    }
}
