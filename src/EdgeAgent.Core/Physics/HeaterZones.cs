namespace EdgeAgent.Core.Physics;

/// <summary>
/// The static balance of a feedwater heater (Barszcz and Czop 2011, Eq. 2). The feedwater's duty gives the steam flow,
/// the drain flow gives the subcooling duty, and that gives the feedwater temperature between the two zones.
/// A <see cref="Desuperheater"/> takes its part from the top of the rise.
/// </summary>
public readonly record struct HeaterZones(
    HeatTransfer Whole, OperatingPoint CondensingEnds, HeatTransfer Condensing, OperatingPoint SubcoolingEnds, HeatTransfer Subcooling)
{
    /// <summary>The point's HotIn is the shell's saturation temperature and its HotOut the drain.</summary>
    public static HeaterZones Of(ExchangerSpec spec, in OperatingPoint point)
    {
        double saturation = point.HotIn, pressure = If97.SaturationPressure(saturation);
        double capacity = point.ColdFlow * spec.Cold.Fluid.At(point.ColdMean).HeatCapacity, duty = capacity * point.ColdRise;
        var (steam, saturatedSteam, drain) = Desuperheater.Enthalpies(point);
        double cascade = point.DrainFlow > 0 ? If97.Liquid(point.DrainIn, If97.SaturationPressure(point.DrainIn)).Enthalpy : 0;
        double drainFlow = (duty - point.DrainFlow * (cascade - drain)) / (steam - drain) + point.DrainFlow;
        double subcoolingDuty = drainFlow * (If97.Liquid(saturation, pressure).Enthalpy - drain);
        double between = point.ColdIn + subcoolingDuty / capacity;

        double desuperheatingDuty = point.Desuperheating * (drainFlow - point.DrainFlow) * (steam - saturatedSteam);
        double afterCondensing = point.ColdOut - desuperheatingDuty / capacity;
        var upper = new OperatingPoint(saturation, saturation, between, afterCondensing, ColdFlow: point.ColdFlow);
        var lower = new OperatingPoint(saturation, point.HotOut, point.ColdIn, between, drainFlow, point.ColdFlow);
        var condensing = HeatTransfer.FromTemperatures(Arrangement.Condensing, upper, duty - subcoolingDuty - desuperheatingDuty);
        var subcooling = HeatTransfer.FromTemperatures(Arrangement.Counterflow, lower, subcoolingDuty);
        double mean = duty / (condensing.Ua + subcooling.Ua);
        var whole = new HeatTransfer
        {
            ColdDuty = duty,
            Duty = duty,
            Lmtd = condensing.Lmtd,
            MeanDifference = mean,
            Approach = Math.Min(condensing.Approach, subcooling.Approach),
            Effectiveness = point.ColdRise / (saturation - point.ColdIn),
            Uaf = point.ColdRise / mean,
            Problem = condensing.Problem != Pause.None ? condensing.Problem : subcooling.Problem,
        };
        return new(whole, upper, condensing, lower, subcooling);
    }
}
