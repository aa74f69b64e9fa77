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

    // How well the ratio of an error's effects on the resistance and the balance is known, as it rests on the films.
    private const double RatioDoubt = 0.15;

    private Tuning Tuning => baseline.Spec.Tuning;

    private double oldShift;
    private int evidence;
    private bool active;

    public bool IsActive => active;

    /// <summary>ln(hot duty / cold duty) less its learned value.</summary>
    public double Shift => model.BalanceShift.Value;

    /// <summary>What of the fouling resistance one instrument could account for, by how the balance has moved of late.</summary>
    public double CouldExplain => model.MostResistanceFor(double.MinMagnitude(Open, Open - oldShift));

    /// <summary>The same once the alarm is active or on its way; until then 0.</summary>
    public double Doubt => active || evidence > 0 ? CouldExplain : 0;

    /// <summary>The same for all that it may have moved beyond what has been corrected for.</summary>
    public double CouldExplainAtMost
    {
        get
        {
            double doubt = Tuning.ClearSigmas * model.BalanceShift.Deviation;
            return Math.Max(model.MostResistanceFor(Unblamed + doubt), model.MostResistanceFor(Unblamed - doubt));
        }
    }

    /// <summary>
    /// What ln(hot duty / cold duty) would read now. Half of a shift is put down to a sensor that then fails, and half to the others.
    /// </summary>
    public double Expected =>
        baseline.HasBalance ? model.StandingBalance + (Shift + model.OfInstruments.Balance) / 2 : double.NaN;

    // A large shift may not be the doing of the one instrument that has been blamed for it.
    private double Open => Math.Abs(Shift) > Tuning.QuickShiftOfMeters ? Shift : Unblamed;

    private double Unblamed => Shift - model.OfInstruments.Balance;

    /// <summary>Takes the model's latest block, and returns the message if it raises the alarm.</summary>
    public string? Update(Steps steps, double seconds, bool mayRaise)
    {
        oldShift += (Shift - oldShift) * Math.Min(1, seconds / Tuning.ShiftDays / 86400);
        if (active && Math.Abs(Shift) < Tuning.QuickShiftOfMeters / 2)
            (active, evidence) = (false, 0);
        if (active || double.IsNaN(model.LastBalance.Innovation))
            return null;
        double limit = LimitAt(model.Latest, steps);
        bool isPast = Math.Abs(Shift) - Tuning.ClearSigmas * model.BalanceShift.Deviation > limit;
        // Longer than a cleaning in place, in which another fluid flows.
        int needed = Math.Max(Tuning.StepBlocks,
            (int)Math.Min(3 * Tuning.HoldBlocks / model.Tempo.BlockShare, Tuning.LastingDays / 2 / model.Tempo.BlockDays));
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
            ? (Math.Abs(Shift) / Tuning.QuickShiftOfMeters, Math.Abs(Shift + effect) / Tuning.QuickShiftOfMeters)
            : (0, 0);
    }

    public string Summary()
    {
        bool agreesBetter = Math.Abs(model.StandingBalance + Shift) < Math.Abs(model.StandingBalance) / 2;
        return $"the hot side's duty has moved {100 * (Math.Exp(Shift) - 1):+0.0;-0.0} % against the cold side's"
            + Suspects()
            + (agreesBetter ? ", but the duties now agree better than when it learned, so `relearn` if an instrument has been mended" : "");
    }

    /// <summary>Takes over an earlier release's alarm.</summary>
    public void Resume(bool isActive, double shiftOfOld) => (active, oldShift) = (isActive, shiftOfOld);

    public void Describe(StateArchive archive) => archive.Field(ref active).Field(ref evidence).Field(ref oldShift);

    /// <summary>The instruments whose errors move UA and the balance in about the ratio that has been seen.</summary>
    private string Suspects()
    {
        var seen = model.OfInstruments;
        if (Math.Abs(seen.Balance) < Math.Abs(Shift) / 2)
            return "";
        double alike = Statistics.InQuadrature(model.SlowSwing, model.Fouling.Deviation, RatioDoubt * seen.Balance * model.Whole);
        var ranked = model.Instruments.Where(each => each.Effects.Balance != 0)
            .OrderByDescending(each => Math.Abs(each.Effects.Balance * model.ErrorOf(each.Signal))).ToList();
        double worstAlike = ranked[0].Effects.MisfitTo(seen) + alike;
        Signal[] others = [.. ranked.Skip(1).Where(each => each.Effects.MisfitTo(seen) < worstAlike).Select(each => each.Signal)];
        return $"; an error in {baseline.Spec.NameOf(ranked[0].Signal)} would explain it best"
            + (others.Length == 0 ? "" : $", and one in {baseline.Spec.NamesOf(SignalSet.Of(others), " or ")} about as well");
    }

    private double LimitAt(in Observation at, Steps steps)
    {
        double perKelvin = Statistics.InQuadrature(at.Drop > 0 ? 1 / at.Drop : 0, at.Rise > 0 ? 1 / at.Rise : 0);
        double thermometers = (Tuning.ShiftK + steps.Kelvin / Math.Sqrt(2)) * perKelvin;
        double meters =
            Math.Min(Tuning.QuickShiftOfMeters + Math.Max(0, Shift < 0 ? -oldShift : oldShift), Tuning.SlowShiftOfMeters);
        return Statistics.InQuadrature(meters + (baseline.Spec.HasKnownFluids() ? 0 : Tuning.ShiftOfFeed), thermometers);
    }
}
