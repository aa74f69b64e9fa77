using EdgeAgent.Core.Methods;
using EdgeAgent.Core.Monitoring.Edits;
using EdgeAgent.Core.Monitoring.Leaks;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring;

// How the monitor carries on after its configuration has been edited, or it has taken the place of another.
public sealed partial class ExchangerMonitor
{
    // A surface whose baseline is fouled counts as cleaned once no more than this share of its old loss is left.
    private const double LossLeftByCleaning = 1.0 / 3;

    private readonly CarriedCalibration calibration = new();
    private readonly StandingFindings standing = new();
    private Screen? asGiven;

    /// <summary>The last sample in today's calibration. <see cref="Screen"/> has it in that of the baseline.</summary>
    public Screen Shown => calibration.Signals.IsEmpty ? Screen : asGiven ?? Screen;

    /// <summary>Call it after <see cref="Restore"/>.</summary>
    /// <param name="edit">How the configuration differs from that of the restored state.</param>
    public void CarryOn(ConfigurationEdit edit) => Apply(edit);

    /// <summary>
    /// Keeps findings active that something other than a sample has taken away. Where this monitor has the means to find one
    /// again, it is given time to. Otherwise it stands until the operator ends it.
    /// </summary>
    /// <param name="findings">Bits, as in <see cref="Health.Conditions"/>.</param>
    /// <param name="cleanliness">As it last was.</param>
    public void Uphold(int findings, double cleanliness)
    {
        findings &= StandingFindings.CanStand & ~ActiveConditions() & ~standing.Conditions;
        if ((findings & StandingFindings.Fouled) != 0 && !standing.BaselineIsFouled)
            standing.NoteCleanliness(cleanliness);
        int canFind = (Spec.KnowsClean || !(IsLearning || standing.BaselineIsFouled) ? StandingFindings.Fouled : 0)
            | (!IsLearning && surfaces[0].Baseline.HasBalance ? EventKind.Imbalance.Bit() : 0);
        standing.KeepUntilMended(findings & ~canFind);
        standing.Review(findings & canFind);
        RefreshFigures();
    }

    /// <summary>The cleanliness that a monitor last had, or last stood by.</summary>
    public double CleanlinessOf(Predecessor predecessor)
    {
        var before = new ExchangerMonitor(Spec with { Arrangement = predecessor.Arrangement, Methods = [] }, _ => { });
        before.Restore(predecessor.State);
        bool stood = (before.standing.Conditions & StandingFindings.Fouled) != 0;
        return stood ? before.standing.Cleanliness : before.band.Value;
    }

    /// <summary>Call it after restoring a baseline that had been set aside, and so knows nothing of what has happened since.</summary>
    public void Return(ConfigurationEdit edit, Predecessor predecessor)
    {
        Apply(edit);
        bool wasCleaned = (predecessor.Conditions & StandingFindings.Fouled) == 0;
        if (wasCleaned && standing.BaselineIsFouled)
            Relearn();
        foreach (var surface in surfaces.Where(surface => wasCleaned && (surface.IsAlarmed || surface.Sudden.IsActive)))
            surface.MarkCleaned(events.Now);
        standing.KeepOnly(predecessor.Conditions);
        TakeOverInstruments(predecessor, edit.Moved);
        RefreshFigures();
    }

    /// <summary>Call it on a new monitor, where no stored baseline fits.</summary>
    /// <param name="predecessor">It knows the instruments.</param>
    /// <param name="moved">Signals that now come from another source.</param>
    public void Succeed(Predecessor predecessor, SignalSet moved) => TakeOverInstruments(predecessor, moved);

    private void Apply(ConfigurationEdit edit)
    {
        calibration.Forget(edit.Replaced);
        calibration.Add(edit.Recalibrated);
        Screen.ForgetHabits(edit.Unfamiliar);
        if (!edit.Unfamiliar.IsEmpty)
            averager.StartAgain();
        var fresh = MassBalance.For(Spec, events);
        for (int i = 0; i < massBalances.Length; i++)
            massBalances[i] = edit.Replaced.Has(fresh[i].Meter) ? fresh[i] : massBalances[i];
        drops = [.. drops.Zip(NewDrops(), (kept, anew) => edit.Replaced.Within(kept.Gauges).IsEmpty ? kept : anew)];
        if (!edit.ChangesCells)
            return;
        transients = NewTransients();
        for (int i = 0; i < methods.Length; i++)
            methods[i] = methods[i].UsesCells ? MethodCatalog.Create(Spec.Methods[i], Spec, events) : methods[i];
    }

    // A failed sensor and blindness end only when the samples say so.
    private void TakeOverInstruments(Predecessor predecessor, SignalSet moved)
    {
        var archive = StateArchive.Open(predecessor.State);
        Screen.DescribeSignals(archive.Section("screen"));
        Screen.ForgetHabits(moved);
        sight.Describe(archive.Section("sight"));
    }

    private void ScreenAsLearned(in Sample sample)
    {
        if (calibration.Signals.IsEmpty)
        {
            Screen.Apply(sample);
            return;
        }
        asGiven ??= new Screen(Spec);
        Teach(asGiven);
        asGiven.Apply(sample);
        var asLearned = calibration.AsLearned(sample);
        // A source's zero can be told only in today's calibration.
        foreach (var filled in asGiven.Sample.Having(Quality.Filled, Spec.Signals))
            asLearned.Set(filled, Reading.Bad(Quality.Filled));
        Screen.Apply(asLearned);
    }

    /// <summary>The screen's verdict on each signal, with the values in today's calibration.</summary>
    private Sample ShownSample()
    {
        var sample = Screen.Sample;
        foreach (var signal in calibration.Signals)
        {
            if (sample.QualityOf(signal) == Quality.Good)
                sample.Set(signal, new(Shown.Sample[signal], Shown.Sample.QualityOf(signal)));
        }
        return sample;
    }

    /// <summary>A figure in today's calibration over the same in the baseline's.</summary>
    private static double Rescaling(double shown, double learned) => shown / learned is > 0 and < double.PositiveInfinity and var ratio ? ratio : 1;

    private void ReviewEdits(in Sample given)
    {
        if (IsLearning)
            return;
        if (calibration.IsOnTrial)
            TryCalibration(given);
        if (standing.Conditions == 0)
            return;
        standing.HandOver(ActiveConditions());
        standing.CountBlock((band.Value < 1 - Spec.NoticeLoss ? EventKind.Fouling.Bit() : 0)
            | (band.Value < 1 - Spec.Tuning.LimitClears * Spec.CleaningLimit ? EventKind.CleaningDue.Bit() : 0));
        if (standing.BaselineIsFouled)
            FollowFouledBaseline();
    }

    private void TryCalibration(in Sample given)
    {
        var mended = new Screen(Spec);
        mended.Apply(calibration.AsIfMended(given));
        var (ifCarried, ifMended) = Worst.Balance.Departures(Screen.Transfer, mended.Transfer);
        foreach (var balance in massBalances)
        {
            var (carried, ifSo) = balance.Departures(Screen.Sample, mended.Sample);
            (ifCarried, ifMended) = (ifCarried + carried, ifMended + ifSo);
        }
        if (!calibration.Try(ifCarried, ifMended))
            return;
        transients?.Restart();
        foreach (var surface in surfaces)
            surface.Forecaster.Step(events.Now);
    }

    // What the baseline takes for clean is the cleanliness at the edit, so the two multiply.
    private void FollowFouledBaseline()
    {
        const int due = 1 << (int)EventKind.CleaningDue;
        var whole = band.Times(standing.Cleanliness);
        if ((standing.Conditions & due) == 0 && whole.High < 1 - Spec.CleaningLimit)
        {
            standing.KeepUntilMended(due);
            events.Raise(EventKind.CleaningDue,
                $"With the loss from before this baseline, UA is at about {100 * whole.Value:0} % of clean.");
        }
        else if (band.Low > 1 + Spec.NoticeLoss / 2 && 1 - whole.Low < LossLeftByCleaning * (1 - standing.Cleanliness) && !Worst.Balance.IsActive)
        {
            events.Raise(EventKind.Cleaning, $"UA has risen by {100 * (band.Value - 1):0} %. The baseline was learned on a fouled surface, so learning starts again.");
            Relearn();
        }
    }
}
