using EdgeAgent.Core.Monitoring.Findings;
using EdgeAgent.Core.Monitoring.Observing;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring;

/// <summary>Why the monitor cannot see, and what an instrument engineer can do about it.</summary>
internal static class BlindText
{
    // A smaller offset between two thermometers is within their class, in K.
    private const double NotableOffsetK = 0.3;

    /// <param name="spec">For the sensors' names.</param>
    /// <param name="cause">A <see cref="Pause"/> or a <see cref="Hindrance"/>.</param>
    /// <param name="screen">Holds the latest sample.</param>
    /// <param name="pinch">What the closer end has read.</param>
    public static string Of(ExchangerSpec spec, int cause, Screen screen, in PinchRecord pinch)
    {
        var (hot, cold) = PairAt(spec, pinch.IsAtHotOutlet);
        return cause switch
        {
            (int)Pause.BadSignal =>
                $"there is no good value from {BadSignals(spec, screen)}. Check the instrument and its wiring, or its column"
                + (CanDoWithout(spec, screen) is { } spare ? $". Or leave {spare.Name()} out of the configuration, as it follows from the heat balance" : ""),
            (int)Pause.SmallDifference =>
                $"{Pause.SmallDifference.Explain()}. Check that the thermometers sit in the flow; it needs more load, or less flow",
            (int)Pause.Reversed =>
                $"{Pause.Reversed.Explain()}. Check whether an inlet and an outlet, or the two sides, are swapped",
            (int)Pause.TemperatureCross when spec.Arrangement == Arrangement.FeedwaterHeater && !pinch.IsAtHotOutlet =>
                $"{cold} reads {-pinch.Approach:0.0} K above {hot}. Check the calibration of both. " + (screen.Point.Desuperheating > 0
                    ? "That is more than its desuperheating zone explains"
                    : "If it has a desuperheating zone, set desuperheating = true under `heater`"),
            (int)Pause.TemperatureCross when spec.Instrumentation == Instrumentation.ByBalance =>
                $"{hot} comes out {-pinch.Approach:0.0} K below {cold}, with {spec.Unmeasured()!.Value.Name()} from the heat balance. "
                + "Check the flowmeters, their units and the fluids",
            (int)Pause.TemperatureCross => $"{hot} reads {-pinch.Approach:0.0} K below {cold}, which cannot be. "
                + "Check the calibration of both, the arrangement, and whether the outlets are swapped",
            (int)Pause.BeyondArrangement =>
                $"{Pause.BeyondArrangement.Explain()}. Check `arrangement`, and give `shells` for several in series",
            (int)Pause.Counting =>
                $"{Pause.Counting.Explain()}. Its steps are too coarse, or its updates too slow, for runs as short as these; read the meter's rate instead",
            (int)Pause.CloseApproach => Pause.CloseApproach.Explain()
                + (pinch.LeastUa > 0 ? $" of about {pinch.LeastUa / 1000:G3} kW/K" : "")
                + $". {hot} reads {Math.Abs(pinch.Approach):0.0} K {(pinch.Approach < 0 ? "below" : "above")} {cold}"
                + (pinch.Approach < -NotableOffsetK ? ", so they have an offset of at least that" : "")
                + ". Check the calibration of the two against each other, and record them to 0.1 K or finer",
            (int)Pause.DutiesDisagree =>
                $"{Pause.DutiesDisagree.Explain()}. Check the flowmeters, and the units of their signals",
            (int)Hindrance.BeyondBelief =>
                "UA is further from its baseline than fouling or cleaning could take it, so the baseline does not describe this "
                + "exchanger. Check the instruments and the configuration, and `relearn` when they are right",
            (int)Hindrance.BehindValve =>
                "cold_out and the steam's pressure both hold still while the flow moves, so the pressure is measured before a control "
                + "valve, which hides any fouling. Measure it in the shell, after the valve, and `relearn`",
            (int)Hindrance.ShortRuns =>
                "the runs end before the temperatures have settled. It needs runs of a few minutes, with several samples in each",
            _ =>
                "UA scatters so wildly that no level can be found in it. Check that each signal is the right one, and that all are "
                + "read at the same time. If it has two ways of running, give `running` so that it picks one",
        };
    }

    public static string TooMuchDoubt(double detectableLoss, SurfaceMonitor? surface)
    {
        string finding = detectableLoss > 0
            ? $"only a loss of about {100 * detectableLoss:0} % would show"
            : "no loss would show";
        return surface != null && Offset(surface) is { } offset
            ? $"{finding}, as the approach is so close, and {offset}"
            : $"{finding}, as the readings scatter so much or the conditions are far from those learned. Check the instruments, or `relearn` after the next cleaning";
    }

    /// <summary>
    /// The note on a learned offset of the approach, or null if it is too small or too uncertain to mention.
    /// </summary>
    public static string? Offset(SurfaceMonitor surface)
    {
        var baseline = surface.Baseline;
        double offset = baseline.ApproachOffset, doubt = surface.Model.OffsetDeviation;
        if (Math.Abs(offset) < Math.Max(NotableOffsetK, 2 * doubt) || baseline.Zone != Zone.Whole)
            return null;
        var (hot, cold) = PairAt(baseline.Spec, baseline.PinchedAtHotOutlet);
        return $"{hot} reads about {Math.Abs(offset):0.0} K too {(offset < 0 ? "low" : "high")} against {cold}; "
            + "the cleanliness allows for that offset, but each row's own UA does not, so check their calibration"
            + (offset < 0 && baseline is { PinchedAtHotOutlet: true, HasBalance: false, Spec.HotCondenses: false }
                ? ". A return that is mixed with that of a parallel tap-water heater reads so too, if the meter serves both"
                : "");
    }

    private static (string Hot, string Cold) PairAt(ExchangerSpec spec, bool hotOutlet)
    {
        bool coldOutlet = hotOutlet == (spec.Arrangement == Arrangement.Parallel);
        var hot = hotOutlet && spec.Arrangement != Arrangement.Condensing ? Signal.HotOut
            : spec.Required.Has(Signal.HotPressure) ? Signal.HotPressure
            : Signal.HotIn;
        var cold = spec.Required.Has(Signal.ColdPressure) ? Signal.ColdPressure
            : coldOutlet || spec.Arrangement == Arrangement.Boiling ? Signal.ColdOut
            : Signal.ColdIn;
        if (spec.Instrumentation == Instrumentation.AirInletOnly)
            (hot, cold) = spec.Unmeasured() == Signal.ColdOut ? (hot, Signal.ColdIn) : (Signal.HotIn, cold);
        return (Name(spec, hot), Name(spec, cold));
    }

    private static Signal? CanDoWithout(ExchangerSpec spec, Screen screen) => spec.Instrumentation == Instrumentation.Complete
        && screen.Failed.Within(spec.Ends()).Only is { } failed && !spec.MetersBehind(failed).IsEmpty ? failed : null;

    private static string Name(ExchangerSpec spec, Signal signal) =>
        signal.Kind() == SignalKind.Pressure ? $"the saturation temperature from {spec.NameOf(signal)}" : spec.NameOf(signal);

    private static string BadSignals(ExchangerSpec spec, Screen screen) => string.Join(" or ", spec.Signals.ToArray()
        .Where(signal => screen.Failed.Has(signal) || screen.Sample.QualityOf(signal) != Quality.Good)
        .Select(spec.NameOf).DefaultIfEmpty("a needed signal"));
}
