using EdgeAgent.Core.Monitoring.Edits;
using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring;

// How the monitor carries on when its readings come from another instrument: one that has been replaced, or all of them
// after it has learned from a historian's.
public sealed partial class ExchangerMonitor
{
    // A step is measured over an hour of the usual blocks. A disagreement is worth telling sooner.
    private const int BlocksToMeasure = 4, SamplesToCompare = 10;
    private const double SecondsToCompare = 300;

    // Shifts of the balance, and of the resistance as a share of it: the least that is a step, and the least worth a warning.
    private const double SmallestStep = 0.01, NotableBalance = 0.03, NotableResistance = 0.05;

    private StepSurvey? survey;
    private SignalSet replaced;
    private bool comparesWithHistory;

    /// <summary>Raised with what has been found out about an instrument's step. It is no alarm.</summary>
    public event Action<string>? Reported;

    /// <summary>The operator says that an instrument has been changed or recalibrated, and so may have stepped.</summary>
    public void MarkReplaced(Signal signal)
    {
        Screen.ForgetHabits(SignalSet.Of(signal));
        averager.StartAgain();
        if (Array.Find(drops, drop => drop.Gauges.Has(signal)) is { } gauged)
        {
            gauged.MarkReplaced();
        }
        else if (signal.Use() is not (SignalUse.Transfer or SignalUse.Context) && signal is not (Signal.DrainFlow or Signal.DrainIn))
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
            (replaced, survey, comparesWithHistory) = (replaced.With(signal), new(Spec), false);
        }
    }

    /// <summary>Call it after restoring a monitor that has learned from a history.</summary>
    /// <param name="lacking">The signals that the history did not have.</param>
    /// <param name="live">The monitor that it replaces, which knows the instruments.</param>
    public void GoLive(SignalSet lacking, ExchangerMonitor live)
    {
        Apply(new() { Replaced = lacking, Moved = Spec.Signals, ChangesCells = true });
        TakeInstrumentsFrom(live);
        (survey, comparesWithHistory) = (new(Spec), true);
    }

    /// <returns>Whether the sample is kept from the models, as a replaced instrument's step is still being measured.</returns>
    private bool Survey(Block? ended)
    {
        if (survey == null)
            return false;
        bool isHeld = !replaced.IsEmpty;
        if (Screen.Point.StandIn != null || !Screen.Failed.Within(replaced).IsEmpty)
            return false;
        survey.Add(Screen);
        bool canCompare = !isHeld && survey.Samples >= SamplesToCompare && survey.Seconds >= Math.Min(SecondsToCompare, BlocksToMeasure * BlockAverager.SecondsFor(Spec));
        if (canCompare || (isHeld && ended != null))
            survey.EndBlock(canCompare ? new(events.Now, survey.Seconds, Screen.Point, default, false) : ended!.Value);
        if (!canCompare && survey.Blocks < BlocksToMeasure)
            return isHeld;
        Reported?.Invoke(isHeld ? AllowForStep(survey) : CompareWithHistory(survey));
        (survey, replaced, comparesWithHistory) = (null, default, false);
        return isHeld;
    }

    private string AllowForStep(StepSurvey seen)
    {
        // Only their joint effect can be seen, so the first stands for all.
        var (signal, names) = (replaced.ToArray()[0], Spec.NamesOf(replaced, " and "));
        var surface = signal == Signal.HotOut ? surfaces[^1] : surfaces[0];
        var (recent, whole) = (surface.Recent, surface.Model.Whole);
        bool byBalance = replaced.Only != null && surface.Baseline.HasBalance && double.IsFinite(seen.StepFor(surface, StepMemory.OwnBalance, signal, 0));
        int figure = byBalance ? StepMemory.OwnBalance : StepMemory.OwnFouling;
        int age = recent.AgeOfStep(figure, SmallestStep * (byBalance ? 1 : whole));
        double before = recent.IsEmpty && byBalance ? surface.Balance.Shift : recent.Level(figure, age);
        double step = seen.StepFor(surface, figure, signal, before);
        if (double.IsNaN(step))
        {
            return $"The step of {names} cannot be measured, as "
                + (recent.IsEmpty ? "the exchanger has not been seen since it was cleaned" : "no likely error of it explains the readings") + ", so it is taken as it reads.";
        }
        // A new instrument that brings the balance back has mended a drift, and is right as it is.
        bool mends = byBalance && Math.Abs(seen.Read(surface, figure)) < Math.Abs(before) / 2 && Math.Abs(before) > SmallestStep;
        bool isSlight = Math.Abs(seen.Read(surface, figure) - before) < SmallestStep / 2 * (byBalance ? 1 : whole);
        if (!mends && !isSlight)
            calibration.Carry(signal, StepSurvey.Undoing(signal, step));
        foreach (var each in surfaces.Where(each => !each.Recent.IsEmpty && (mends || age > 0)))
            each.UndoStep(age);
        transients?.Restart();
        RefreshFigures();
        return $"{names} reads {StepSurvey.Describe(signal, step)} than before, {(byBalance ? "by the heat balance" : "if UA is as it was")}. "
            + (mends ? "That brings the balance back to what was learned." : isSlight ? "That is too little to matter." : "That is allowed for.")
            + " The baseline and the loss are kept.";
    }

    private string CompareWithHistory(StepSurvey seen)
    {
        var (surface, model) = (surfaces[0], surfaces[0].Model);
        double balance = seen.Read(surface, StepMemory.OwnBalance) - surface.Recent.Level(StepMemory.OwnBalance, 0);
        double before = surface.Recent.Level(StepMemory.OwnFouling, 0);
        double ua = (model.Clean + before) / (model.Clean + seen.Read(surface, StepMemory.OwnFouling)) - 1;
        double usual = Tuning.Default.WildSigmas * model.Hiding / model.Whole;
        const string cure = "If an instrument reads otherwise than the historian's, `replaced SIGNAL` measures that and allows for it.";
        if (Math.Abs(balance) > NotableBalance)
            return $"The live instruments disagree with the history's: the hot side's duty reads {100 * (Math.Exp(balance) - 1):+0.0;-0.0} % against the cold side's, and UA {100 * ua:+0;-0} %. {cure}";
        if (double.IsNaN(ua))
            return "The first live readings give no UA, so they cannot be compared with the history's.";
        if (Math.Abs(ua) > Math.Max(NotableResistance, usual))
            return $"The live instruments disagree with the history's, or the exchanger has changed since it ended: UA reads {100 * ua:+0;-0} % at the same conditions. {cure}";
        recency.Renew(events.Now);
        return "The first live readings agree with the end of the history.";
    }

    // What had been measured of a step is measured again.
    private void DescribeSurvey(StateArchive archive)
    {
        replaced = new((ulong)archive.Field(ref comparesWithHistory).Exchange(replaced.Bits));
        if (archive.IsRestoring)
            survey = comparesWithHistory || !replaced.IsEmpty ? new(Spec) : null;
    }
}
