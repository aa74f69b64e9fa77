using EdgeAgent.Core.Monitoring.Edits;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring;

// How the monitor carries on when its readings come from another instrument: one that has been replaced, or all of them
// after it has learned from a historian's.
public sealed partial class ExchangerMonitor
{
    // An error that moves the balance, and the resistance as a share of it, by less than this is none.
    private const double SlightEffect = 0.005;

    private HistoryComparison? comparison;

    // Since this baseline began to be learned. One that takes its place has yet to hear of them.
    private SignalSet replacedSinceRelearn;

    /// <summary>Raised with what has been found out about an instrument's step. It is no alarm.</summary>
    public event Action<string>? Reported;

    private bool IsMeasuringReplaced => !IsLearning && !surfaces[0].Model.Replaced.IsEmpty;

    /// <summary>The operator says that an instrument has been changed or recalibrated, and so may have stepped.</summary>
    public void MarkReplaced(Signal signal) =>
        MarkReplaced(signal, Screen.Failed.Has(signal) ? double.PositiveInfinity : events.Now);

    private void MarkReplaced(Signal signal, double toldAt)
    {
        Screen.ForgetHabits(SignalSet.Of(signal));
        averager.StartAgain();
        replacedSinceRelearn = replacedSinceRelearn.With(signal);
        if (Array.Find(drops, drop => drop.Gauges.Has(signal)) is { } gauged)
        {
            gauged.MarkReplaced();
        }
        else if (Array.Find(massBalances, balance => balance.Meter == signal) is { } balance)
        {
            balance.MarkReplaced();
            Reported?.Invoke($"UA does not depend on {Spec.NameOf(signal)}. " + (balance.IsLeaking
                ? "The leak stands until its new readings show no loss."
                : "The leak check starts again from its new readings."));
        }
        else if (!(IsLearning ? Misreading.InstrumentsOf(Spec) : surfaces[0].Baseline.Instruments).Has(signal))
        {
            Apply(new() { Replaced = SignalSet.Of(signal), ChangesCells = signal.Use() == SignalUse.Probe });
            Reported?.Invoke($"UA does not depend on {Spec.NameOf(signal)}. Any leak check that does starts again from its new readings.");
        }
        else if (learning != null)
        {
            learning.StartAgain();
            firstLook?.MeasureAgain();
            Reported?.Invoke($"No baseline had been learned, so learning starts again with the new {Spec.NameOf(signal)}.");
        }
        else
        {
            comparison = null;
            foreach (var surface in surfaces)
                surface.Model.Replace(signal, toldAt);
            RefreshFigures();
        }
    }

    /// <summary>Call it after restoring a monitor that has learned from a history.</summary>
    /// <param name="lacking">The signals that the history did not have.</param>
    /// <param name="live">The monitor that it replaces, which knows the instruments.</param>
    public void GoLive(SignalSet lacking, ExchangerMonitor live)
    {
        Apply(new() { Replaced = lacking, Moved = Spec.Signals, ChangesCells = true });
        TakeOverFrom(live);
        comparison = new();
    }

    /// <summary>
    /// Call it after restoring an earlier baseline in place of another monitor, which knows the instruments as they are now.
    /// </summary>
    public void TakeInstrumentsFrom(ExchangerMonitor other)
    {
        TakeOverFrom(other);
        foreach (var signal in other.replacedSinceRelearn.Within(Spec.Signals))
            MarkReplaced(signal, toldAt: double.PositiveInfinity);
    }

    // A leak's evidence belongs to the meters, and to no baseline.
    private void TakeOverFrom(ExchangerMonitor other)
    {
        TakeOverInstruments(new(other.Save(), other.Spec.Arrangement, 0), default);
        foreach (var (own, theirs) in massBalances.Zip(other.massBalances).Where(pair => pair.Second.IsLeaking || !pair.First.IsLearned))
            own.Describe(StateArchive.Open(StateArchive.Save(theirs.Describe)));
    }

    private void CompareWithHistory()
    {
        if (comparison?.Add(Screen, surfaces[0]) is not var (agrees, message))
            return;
        if (agrees)
            recency.Renew(events.Now);
        comparison = null;
        Reported?.Invoke(message);
    }

    /// <summary>Once the filter has measured the new instruments' errors, every later reading is corrected for them.</summary>
    private void AllowForReplaced()
    {
        if (IsLearning || !Array.Exists(surfaces, surface => surface.Model.HasMeasuredReplaced))
            return;
        foreach (var signal in surfaces[0].Model.Replaced)
        {
            // A heater's drain is in its second zone.
            var surface = signal == Signal.HotOut ? surfaces[^1] : surfaces[0];
            var (model, error) = (surface.Model, surface.Model.ErrorOf(signal));
            var effects = model.Instruments.First(each => each.Signal == signal).Effects;
            double perError = Math.Max(Math.Abs(effects.Balance), Math.Abs(effects.Resistance) / model.Whole);
            bool isSlight = Math.Abs(error) * perError < SlightEffect;
            if (!isSlight)
                calibration.Carry(signal, Misreading.Undoing(signal, error));
            string size = signal.Kind() == SignalKind.Temperature
                ? $"{Math.Abs(error):0.00} K"
                : $"{100 * Math.Abs(Math.Exp(error) - 1):0.0} %";
            string grounds = surface.Baseline.HasBalance && effects.Balance != 0 ? "by the heat balance" : "if UA is as it was";
            string outcome = !isSlight ? "That is allowed for."
                : surface.Baseline.HasBalance ? "That brings the balance back to what was learned."
                : "That is too little to matter.";
            Reported?.Invoke($"{Spec.NameOf(signal)} reads {size} {(error > 0 ? "higher" : "lower")} than the baseline expects, "
                + $"{grounds}. {outcome} The baseline and the loss are kept.");
        }
        foreach (var surface in surfaces)
            surface.Model.Accept();
        transients?.Restart();
    }

    private void DescribeInstruments(StateArchive archive)
    {
        bool compares = archive.Exchange(comparison != null);
        comparison = compares ? comparison ?? new() : null;
        // Format 3 kept here those that it had yet to measure.
        foreach (var signal in new SignalSet((ulong)archive.Exchange(0)).Within(Misreading.InstrumentsOf(Spec)))
            Array.ForEach(surfaces, surface => surface.Model.Replace(signal));
        replacedSinceRelearn = new((ulong)archive.Section("since relearn").Exchange(replacedSinceRelearn.Bits));
    }
}
