namespace EdgeAgent.Configuration.Datasheets;

/// <summary>Reads [exchanger.datasheet] as it is printed, completes it, and names the figure that does not agree with the others.</summary>
internal sealed class DatasheetReader(Section sheet, ExchangerSpec spec, double atmosphere)
{
    // Printed figures are rounded, and their maker's fluid properties are not quite ours. Temperatures may be to the half degree.
    private const double DutyTolerance = 0.03, RoundingK = 0.4, UTolerance = 0.06;

    // Steam may be wet or superheated, and its condensate subcooled.
    private const double LatentTolerance = 0.2;

    // A maker's mean difference in a heater is weighted over its zones in the maker's own way.
    private const double HeaterUTolerance = 0.25;

    private const double LargestMargin = 9;

    private static readonly string[] Keys =
    [
        "duty", "hot_in", "hot_out", "cold_in", "cold_out", "hot_flow", "cold_flow", "hot_pressure", "cold_pressure", "drain_flow", "drain_in",
        "area", "u", "u_service", "u_clean", "fouling_allowance", "margin", "hot_pressure_drop", "cold_pressure_drop",
    ];

    private bool IsHeater => spec.Arrangement == Arrangement.FeedwaterHeater;

    /// <summary>The area in m², from the datasheet where the exchanger's own table has none.</summary>
    public static double? AreaIn(Section exchanger)
    {
        var sheet = exchanger.Table("datasheet")?.Allow(Keys);
        double? own = exchanger.Quantity("area", Dimension.Area, "0.0001 m2", "1000000 m2"), printed = sheet?.Quantity("area", Dimension.Area, "0.0001 m2", "1000000 m2");
        return Math.Abs(printed / own - 1 ?? 0) > DutyTolerance
            ? throw sheet!.Error("area", $"the datasheet's area is {printed:0.###} m2, and the exchanger's {own:0.###} m2. Give it once.")
            : own ?? printed;
    }

    /// <summary>The spec with its datasheet, and with the area that follows from that if it had none.</summary>
    public ExchangerSpec Read()
    {
        var given = new ServicePoint(Side("hot"), Side("cold"), sheet.Quantity("duty", Dimension.Power, "1 W", "10000 MW") ?? double.NaN);
        if (IsHeater)
            given = given with { Heater = HeaterFigures() };
        RequireBalance(given);
        var point = given.Balanced() is { IsComplete: true } whole ? whole : CompletedByU(given.Balanced());
        var transfer = point.TransferIn(spec);
        if (transfer.Problem != Pause.None || !(transfer.Ua > 0))
            throw sheet.Error("cold_out", $"no {spec.KindName()} exchanger has the datasheet's temperatures: {transfer.Problem.Explain()}. Check them, and arrangement.");
        RequireLatentBalance(point);
        double? area = spec.Area ?? transfer.Ua / U("u_service");
        RequireServiceU(transfer, area);
        var (clean, allowance) = SharesOf(transfer.Ua / area);
        var datasheet = new Datasheet(point.Point, clean, allowance) { HotPressureDrop = Drop("hot_pressure_drop"), ColdPressureDrop = Drop("cold_pressure_drop") };
        return spec with { Area = area, Datasheet = datasheet };
    }

    private static string Watts(double duty) => Show.Scaled(duty, "W");

    private static string Shown(double u) => $"{u:0} W/m2K";

    private static bool Differ(double one, double other, double tolerance) => Math.Abs(one / other - 1) > tolerance;

    private double? U(string key) => sheet.Quantity(key, Dimension.Coefficient, "0.1 W/m2K", "100 kW/m2K");

    private double Kelvin(string key) => sheet.Quantity(key, Dimension.Temperature, "35 K", "1200 K") ?? double.NaN;

    private double Drop(string key) => sheet.Quantity(key, Dimension.Pressure, "1 Pa", "10 MPa") ?? double.NaN;

    private SheetSide Side(string name)
    {
        var inlet = name == "hot" ? Signal.HotIn : Signal.ColdIn;
        var (flow, isVolume) = Flow($"{name}_flow", inlet);
        var side = new SheetSide(spec.SideOf(inlet).Fluid, name == "hot" ? -1 : 1, !spec.ChangesPhase(inlet), Kelvin($"{name}_in"), Kelvin($"{name}_out"), flow, isVolume);
        if (!side.IsStream)
            return OfOneTemperature(name, side);
        return side.Change <= 0 ? throw sheet.Error($"{name}_out", $"{name}_out must be {(name == "hot" ? "below" : "above")} {name}_in. Are they swapped?") : side;
    }

    private (double, bool IsVolume) Flow(string key, Signal side)
    {
        if (sheet.QuantityWithUnit(key, Units.DimensionsOf(Signal.HotFlow)) is not var (number, unit))
            return (double.NaN, false);
        var settled = new SignalBinding(side.IsHot() ? Signal.HotFlow : Signal.ColdFlow) { Unit = unit }.For(spec, problem => sheet.Error(key, problem));
        return number > 0 ? (settled.ToSi(number), unit.Dimension == Dimension.VolumeFlow) : throw sheet.Error(key, $"{key} must be above zero.");
    }

    private SheetSide OfOneTemperature(string name, SheetSide side)
    {
        // Vapour may come in superheated and leave subcooled, so the pressure says best where it condenses.
        const double sameK = 1;
        string key = $"{name}_pressure";
        double kelvin = double.IsNaN(side.Out) || (IsHeater || (name == "hot" && !double.IsNaN(side.In))) ? side.In : side.Out;
        if (!spec.IsStirredTank && sheet.QuantityWithUnit(key, Dimension.Pressure) is var (number, unit))
        {
            double pascal = unit.ToSi(number) + (unit.IsGauge ? atmosphere : 0);
            kelvin = pascal > side.Fluid.Saturation.LowestPressure && pascal < side.Fluid.Saturation.HighestPressure ? side.Fluid.Saturation.TemperatureAt(pascal)
                : throw sheet.Error(key, $"{side.Fluid.Name} does not boil at that pressure. Is it absolute, where it should be gauge?");
        }
        else if (!IsHeater && Math.Abs(side.Change) > sameK)
        {
            throw sheet.Error($"{name}_out", spec.IsStirredTank ? $"a stirred tank has one temperature. Give only {name}_out."
                : $"{name}_in and {name}_out differ on a side that changes phase. Add {key}, or give only the saturation temperature.");
        }
        return side with { In = kelvin, Out = kelvin };
    }

    private (double, double, double, double) HeaterFigures()
    {
        if (!sheet.Has("hot_out"))
            throw sheet.Missing("hot_out", "\"150 degC\" (the drain)");
        var (cascade, _) = Flow("drain_flow", Signal.HotIn);
        return cascade > 0 && !sheet.Has("drain_in") ? throw sheet.Missing("drain_in", "\"190 degC\" (the drains that cascade in)")
            : (Kelvin("hot_in"), Kelvin("hot_out"), cascade > 0 ? cascade : 0, cascade > 0 ? Kelvin("drain_in") : 0);
    }

    private void RequireBalance(ServicePoint given)
    {
        var (duty, hot, cold) = (given.Duty, given.Hot.Duty, given.Cold.Duty);
        double ofHot = DutyTolerance + RoundingK / given.Hot.Change, ofCold = DutyTolerance + RoundingK / given.Cold.Change;
        bool hotIsOff = Differ(hot, duty, ofHot), coldIsOff = Differ(cold, duty, ofCold), sidesDiffer = Differ(hot, cold, Math.Max(ofHot, ofCold));
        if (hotIsOff && coldIsOff && !sidesDiffer)
            throw sheet.Error("duty", $"the datasheet does not balance: duty is {Watts(duty)}, but both sides' flows and temperatures give about {Watts((hot + cold) / 2)}. Check duty and its unit.");
        if (hotIsOff || coldIsOff)
        {
            var (name, own, isAlone) = hotIsOff ? ("hot", hot, double.IsNaN(cold) || coldIsOff) : ("cold", cold, double.IsNaN(hot));
            throw sheet.Error($"{name}_flow", $"the datasheet does not balance: {name}_flow, {name}_in and {name}_out give {Watts(own)}, against a duty of {Watts(duty)}"
                + (isAlone ? ". Check those four" : ", which the other side bears out. Check those three") + $", their units, and the {name} fluid.");
        }
        if (double.IsNaN(duty) && sidesDiffer)
        {
            throw sheet.Error("hot_flow", $"the datasheet does not balance: hot_flow, hot_in and hot_out give {Watts(hot)}, but cold_flow, cold_in and cold_out give {Watts(cold)}. "
                + "Check them and the fluids, or add duty to see which side is off.");
        }
    }

    private void RequireLatentBalance(ServicePoint point)
    {
        foreach (var (name, side) in (ReadOnlySpan<(string, SheetSide)>)[("hot", point.Hot), ("cold", point.Cold)])
        {
            if (side.IsStream || side.IsVolume || IsHeater || spec.IsStirredTank)
                continue;
            double latent = side.Flow * side.Fluid.Saturation.LatentHeat(side.In);
            if (Differ(latent, point.Duty, side.Fluid.Kind == FluidKind.Refrigerant ? 2 * LatentTolerance : LatentTolerance))
                throw sheet.Error($"{name}_flow", $"the datasheet does not balance: {name}_flow carries {Watts(latent)} as it changes phase, against a duty of {Watts(point.Duty)}. Check it and its unit.");
        }
    }

    private ServicePoint CompletedByU(ServicePoint partial)
    {
        if (sheet.Has("u") && !sheet.Has("u_service"))
            throw sheet.Error("u", "u could be the service U or the clean U, and the other figures cannot tell. Write u_service or u_clean.");
        double? service = U("u_service") ?? U("u_clean") / (1 + Margin()) ?? 1 / (1 / U("u_clean") + Allowance());
        if (service * spec.Area is { } ua && partial.WithUa(ua, spec) is { } complete)
            return complete;
        string lacking = string.Join(", ", ((string[])["duty", "hot_in", "hot_out", "cold_in", "cold_out", "hot_flow", "cold_flow"]).Where(key => !sheet.Has(key)));
        throw sheet.Error("", $"the datasheet's figures do not settle its service point. Add more of {lacking}{(service * spec.Area == null ? ", or u_service and area" : ", and check u_service and area")}.");
    }

    private void RequireServiceU(HeatTransfer transfer, double? area)
    {
        string key = sheet.Has("u_service") ? "u_service" : "u";
        if (U(key) is not { } printed)
            return;
        double needed = transfer.Ua / (area ?? throw sheet.Error(key, "u could be the service U or the clean U. Write u_service or u_clean."));
        if (Differ(printed, needed, IsHeater ? HeaterUTolerance : UTolerance + RoundingK / transfer.MeanDifference))
        {
            throw sheet.Error(key, $"{key} is {Shown(printed)}, but the duty, temperatures and area need a service U of {Shown(needed)}. "
                + (printed > needed ? "If it is the clean U, write u_clean. Otherwise check" : "Check") + " it, area and arrangement.");
        }
    }

    private double? Margin() => sheet.Quantity("margin", Dimension.Share, "0 %", $"{100 * LargestMargin} %");

    private double? Allowance() => sheet.Quantity("fouling_allowance", Dimension.FoulingResistance, "0 m2K/W", "0.1 m2K/W");

    /// <summary>The clean resistance and the allowance, as shares of the service resistance. Surplus area may leave a gap between them.</summary>
    private (double Clean, double Allowance) SharesOf(double? serviceU)
    {
        double NeedsArea(string key) => serviceU ?? throw sheet.Error(key, $"{key} needs the exchanger's area. Add area.");
        double? byU = U("u_clean") is { } cleanU ? NeedsArea("u_clean") / cleanU : null, byMargin = 1 / (1 + Margin());
        double? allowance = Allowance() is { } resistance ? resistance * NeedsArea("fouling_allowance") : null;
        if (byU > 1 + DutyTolerance)
            throw sheet.Error("u_clean", $"u_clean is below the service U of {Shown(serviceU!.Value)} that the duty, temperatures and area need. Check it, area and arrangement.");
        if (Differ(byU ?? double.NaN, byMargin ?? double.NaN, UTolerance))
            throw sheet.Error("margin", $"margin is {100 * Margin():0.#} %, but u_clean is {100 * (1 / byU - 1):0.#} % above the service U of {Shown(serviceU!.Value)}. Check both, or give one.");
        double clean = Math.Min(1, byU ?? byMargin ?? 1 - allowance ?? throw sheet.Error("",
            "the datasheet's point is for a fouled exchanger, so clean cannot be told from it alone. Add fouling_allowance, margin or u_clean; margin = \"0 %\" says that it is for a clean one."));
        if (clean < 1 / (1 + LargestMargin) || clean + allowance > 1 + UTolerance)
        {
            string key = allowance != null ? "fouling_allowance" : "u_clean";
            throw sheet.Error(key, byU != null && allowance != null
                ? $"with fouling_allowance, u_clean falls below the service U of {Shown(serviceU!.Value)}. Is it the service U? Otherwise check the allowance and its unit."
                : $"{key} does not fit the service U of {Shown(serviceU!.Value)}, whose whole resistance is {1 / serviceU:0.######} m2K/W. Check it and its unit.");
        }
        return (clean, allowance ?? 1 - clean);
    }
}
