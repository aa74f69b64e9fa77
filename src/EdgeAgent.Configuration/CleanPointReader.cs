using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Configuration;

/// <summary>Reads [exchanger.clean], a datasheet's clean UA.</summary>
internal static class CleanPointReader
{
    public static CleanPoint? Read(Section? clean, ExchangerSpec spec)
    {
        if (clean == null)
            return null;
        if (spec.Arrangement == Arrangement.FeedwaterHeater)
        {
            clean.Allow("k_condensing", "k_subcooling", "ua_condensing", "ua_subcooling");
            double ZoneUa(string name, Zone zone) => clean.Quantity($"ua_{name}", Dimension.Conductance, "0.01 W/K", "100000 MW/K")
                ?? (clean.Quantity($"k_{name}", Dimension.Coefficient, "1 W/m2K", "100 kW/m2K") ?? throw clean.Missing($"k_{name}", "\"1650 W/m2K\""))
                * (spec.Area == null ? throw clean.Error($"k_{name}", "the zones' coefficients need the heater's area. Add area.") : spec.AreaOf(zone));
            return new(ZoneUa("condensing", Zone.Condensing)) { SubcoolingUa = ZoneUa("subcooling", Zone.Subcooling) };
        }
        clean.Allow("ua", "u", "hot_flow", "cold_flow");
        double? Flow(string key, SideSpec side) => clean.QuantityWithUnit(key, Dimension.MassFlow, Dimension.VolumeFlow) is not var (number, unit) ? null
            : number > 0 ? unit.ToSi(number) * (unit.Dimension == Dimension.VolumeFlow ? side.Fluid.At(313).Density : 1) : throw clean.Error(key, $"{key} must be above zero.");
        double ua = clean.Quantity("ua", Dimension.Conductance, "0.01 W/K", "100000 MW/K")
            ?? (clean.Quantity("u", Dimension.Coefficient, "0.1 W/m2K", "100 kW/m2K") ?? throw clean.Missing("ua", "\"12 kW/K\""))
            * (spec.Area ?? throw clean.Error("u", "u needs the exchanger's area. Add area, or give ua."));
        return new(ua, Flow("hot_flow", spec.Hot), Flow("cold_flow", spec.Cold));
    }
}
