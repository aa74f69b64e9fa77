using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Observing;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>
/// Fouling keeps the heat balance; a lying instrument breaks it. This raises `imbalance` when it moves further than sound ones can.
/// </summary>
internal sealed class ImbalanceAlarm(CleanBaseline baseline, SurfaceModel model)
{
    // A smaller effect on the balance cannot be told from its wander.
    private const double NotableShift = 0.004;

    private static readonly Tuning Tuning = Tuning.Default;

    private double oldShift;
    private int evidence;
    private bool active;

    public bool IsActive => active;

    /// <summary>ln(hot duty / cold duty) less its learned value.</summary>
    public double Shift => model.BalanceShift.Value;

    /// <summary>
    /// What ln(hot duty / cold duty) would read now. Half of a shift is put down to a sensor that then fails, and half to the others.
    /// </summary>
    public double Expected => baseline.HasBalance ? model.StandingBalance + (Shift + model.InstrumentShift) / 2 : double.NaN;

    /// <summary>Takes the model's latest block, and returns the message if it raises the alarm.</summary>
    public string? Update(Steps steps, double seconds, bool mayRaise)
    {
        if (active && Math.Abs(Shift) < Tuning.ShiftOfMeters.Quick / 2)
            (active, evidence) = (false, 0);
        if (active || double.IsNaN(model.LastBalance.Innovation))
            return null;
        double limit = LimitAt(model.Latest, steps);
        oldShift += (Shift - oldShift) * Math.Min(1, seconds / Tuning.ShiftOfMeters.Seconds);
        bool isPast = Math.Abs(Shift) - Tuning.ClearSigmas * model.BalanceShift.Deviation > limit;
        // Longer than a cleaning in place, in which another fluid flows.
        int needed = Math.Max(Tuning.StepBlocks, Math.Min(3 * Tuning.HoldBlocks, (int)(Tuning.LastingSeconds / 2 / model.UsualSeconds)));
        evidence = Math.Clamp(evidence + (isPast ? 1 : -1), 0, needed);
        active = mayRaise && evidence == needed;
        return !active ? null : $"The heat balance is off: {Summary()} (sound instruments keep it within {100 * limit:0.0} %). "
            + "Fouling cannot do that. Check the thermometers and flowmeters, and look for lost fluid.";
    }

    /// <summary>
    /// How far the balance is from that learned, in units of the alarm's least shift: as it reads, and if it read otherwise.
    /// </summary>
    public (double AsRead, double Otherwise) Departures(in HeatTransfer read, in HeatTransfer otherwise)
    {
        double effect = Math.Log(otherwise.HotDuty / otherwise.ColdDuty) - Math.Log(read.HotDuty / read.ColdDuty);
        return baseline.HasBalance && Math.Abs(effect) > NotableShift
            ? (Math.Abs(Shift) / Tuning.ShiftOfMeters.Quick, Math.Abs(Shift + effect) / Tuning.ShiftOfMeters.Quick)
            : (0, 0);
    }

    public string Summary()
    {
        bool agreesBetter = Math.Abs(model.StandingBalance + Shift) < Math.Abs(model.StandingBalance) / 2;
        return $"the hot side's duty has moved {100 * (Math.Exp(Shift) - 1):+0.0;-0.0} % against the cold side's"
            + (model.Suspect is { } suspect ? $"; an error in {baseline.Spec.NameOf(suspect)} would explain it best" : "")
            + (agreesBetter ? ", but the duties now agree better than when it learned, so `relearn` if an instrument has been mended" : "");
    }

    /// <summary>Takes over an earlier release's alarm.</summary>
    public void Resume(bool isActive, double shiftOfOld) => (active, oldShift) = (isActive, shiftOfOld);

    public void Describe(StateArchive archive) => archive.Field(ref active).Field(ref evidence).Field(ref oldShift);

    private double LimitAt(in Observation at, Steps steps)
    {
        double perKelvin = Statistics.InQuadrature(at.Drop > 0 ? 1 / at.Drop : 0, at.Rise > 0 ? 1 / at.Rise : 0);
        double thermometers = (Tuning.OtherShifts.Kelvin + steps.Kelvin / Math.Sqrt(2)) * perKelvin;
        double meters = Math.Min(Tuning.ShiftOfMeters.Quick + Math.Max(0, Shift < 0 ? -oldShift : oldShift), Tuning.ShiftOfMeters.Slow);
        return Statistics.InQuadrature(meters + (baseline.Spec.HasKnownFluids() ? 0 : Tuning.OtherShifts.OfFeed), thermometers);
    }
}
