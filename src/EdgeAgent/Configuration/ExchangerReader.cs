using EdgeAgent.Core.Methods;

namespace EdgeAgent.Configuration;

/// <summary>Reads an [[exchanger]] table.</summary>
internal static class ExchangerReader
{
    private const int LongestName = 80, MostCells = 20, MostFormerNames = 20;

    /// <summary>The keys that a template may hold too.</summary>
    public static IReadOnlyList<string> SharedKeys { get; } =
    [
        "arrangement", "area", "cells", "learn_for", "notice_loss", "cleaning_limit", "atmosphere", "methods", "arithmetic", "hot", "cold", "signals",
        "clean", "energy_price", "cleaning_cost", "heater", "erm", "cascade", "device", "address_offset",
    ];

    public static (string Name, Arrangement Value)[] Arrangements { get; } =
    [
        ("counterflow", Arrangement.Counterflow), ("parallel", Arrangement.Parallel), ("crossflow", Arrangement.Crossflow), ("shell-and-tube", Arrangement.ShellAndTube),
        ("condensing", Arrangement.Condensing), ("boiling", Arrangement.Boiling), ("feedwater-heater", Arrangement.FeedwaterHeater),
    ];

    public static string Name(this Arrangement arrangement) => Arrangements.First(pair => pair.Value == arrangement).Name;

    public static ExchangerConfig Read(Section table, SignalReader signalReader)
    {
        table.Allow([.. SharedKeys, "name", "formerly", "template"]);
        string name = table.Text("name") ?? throw table.Missing("name", "\"E-101\"");
        RequireName(table, "name", name);
        var formerNames = table.Texts("formerly") ?? [];
        if (formerNames.Count > MostFormerNames)
            throw table.Error("formerly", $"formerly takes up to {MostFormerNames} names.");
        formerNames.ForEach(former => RequireName(table, "formerly", former));
        double atmosphere = Atmosphere(table);
        var signals = table.Table("signals")?.Allow([.. Signals.AllNames, "time"]);
        var bindings = (signals?.Keys ?? []).Select(Signals.Named).OfType<Signal>().Order().Select(signal => signalReader.Read(signal, signals!, table, atmosphere)).ToList();

        var usual = new ExchangerSpec(name, default);
        double? area = table.Quantity("area", Dimension.Area, "0.0001 m2", "1000000 m2"), learnFor = table.Quantity("learn_for", Dimension.Time, "0.1 s", "3650 d");
        var spec = WithSignals(usual, bindings) with
        {
            Arrangement = table.Choice("arrangement", Arrangements) ?? usual.Arrangement,
            Area = area,
            Cells = table.Whole("cells", 1, MostCells) ?? usual.Cells,
            LearnFor = learnFor ?? usual.LearnFor,
            NoticeLoss = table.Quantity("notice_loss", Dimension.Share, "0.1 %", "90 %") ?? usual.NoticeLoss,
            CleaningLimit = table.Quantity("cleaning_limit", Dimension.Share, "0.1 %", "95 %") ?? usual.CleaningLimit,
            Hot = Side(table.Table("hot")),
            Cold = Side(table.Table("cold")),
            EnergyPrice = table.Quantity("energy_price", Dimension.EnergyPrice, "0 /kWh", "1000000 /kWh"),
            CleaningCost = table.Number("cleaning_cost", 0, 1e15),
            Heater = Heater(table.Table("heater")),
            Methods = table.Choices("methods", MethodCatalog.Names.Select(method => (method, method))) ?? [],
            MethodSettings = Methods(table, area),
        };
        if (spec.NoticeLoss > spec.CleaningLimit)
            throw table.Error(table.Has("notice_loss") ? "notice_loss" : "cleaning_limit", $"notice_loss ({100 * spec.NoticeLoss:0.#} %) must not be above cleaning_limit ({100 * spec.CleaningLimit:0.#} %).");
        if (spec is { CleaningCost: not null, EnergyPrice: null })
            throw table.Missing("energy_price", "\"0.08 /kWh\" (cleaning_cost is weighed against it)");
        return new(spec with { Clean = Clean(table.Table("clean"), spec) }, bindings, table)
        {
            FormerNames = formerNames,
            LearnForIsGiven = learnFor != null,
            Atmosphere = atmosphere,
            Time = Time(signals?.Table("time")),
        };
    }

    /// <summary>In Pa.</summary>
    public static double Atmosphere(Section table) => table.Quantity("atmosphere", Dimension.Pressure, "50 kPa", "120 kPa") ?? 101_325;

    public static ExchangerSpec WithSignals(ExchangerSpec spec, IReadOnlyList<SignalBinding> bindings) => spec with
    {
        Signals = SignalSet.Of(bindings.Select(binding => binding.Signal)),
        Volumetric = SignalSet.Of(bindings.Where(binding => binding.Unit?.Dimension == Dimension.VolumeFlow).Select(binding => binding.Signal)),
        Sources =
        [
            .. bindings.Where(binding => binding.Source is ModbusSource or PushedSource)
                .GroupBy(binding => (binding.Source as ModbusSource)?.Device.Name, binding => binding.Signal).Select(SignalSet.Of),
        ],
    };

    /// <summary>Checks what can be known only once all the signals are: for a history file, that is after its header is read.</summary>
    public static void RequireComplete(ExchangerSpec spec, Section table)
    {
        string[] lacking = [.. spec.Required.ToArray().Where(signal => !spec.Signals.Has(signal)).Select(Signals.Name)];
        if (lacking.Length > 0)
            throw table.Error("signals", $"{Safe.Quote(spec.Name)} ({spec.Arrangement.Name()}) needs {string.Join(", ", lacking)}. Add {(lacking.Length == 1 ? "it" : "them")} under [exchanger.signals].");
        foreach (var (signal, needed) in (ReadOnlySpan<(Signal, Signal)>)[(Signal.HotFlowOut, Signal.HotFlow), (Signal.ColdFlowOut, Signal.ColdFlow), (Signal.DrainFlow, Signal.DrainIn)])
        {
            if (spec.Signals.Has(signal) && !spec.Signals.Has(needed))
                throw table.Error("signals", $"{signal.Name()} is of use only with {needed.Name()}. Add that too.");
        }
        foreach (var probe in spec.Signals)
        {
            if (probe >= Signal.Hot1 && (probe - Signal.Hot1) % Signals.ProbesPerSide + 1 is var passed && passed >= spec.Cells)
                throw table.Error("cells", $"{probe.Name()} lies between two cells, so it needs cells = {passed + 1} or more.");
        }
        if (spec.HotCondenses && spec.Volumetric.Has(Signal.HotFlow))
            throw table.Error("signals", "a condensing hot_flow must be a mass flow, such as kg/h.");
        if (spec.Clean != null && spec.DutyMeasures == 0)
            throw table.Error("clean", "a clean point needs a measured flow or duty. Add one, or remove the clean point.");
        foreach (string method in spec.Methods)
        {
            if (MethodCatalog.Lacks(method, spec) is { } lack)
                throw table.Error("methods", $"the method {method} needs {lack}. Add that, or remove the method.");
        }
    }

    private static void RequireName(Section table, string key, string name)
    {
        if (string.IsNullOrWhiteSpace(name) || name.Length > LongestName || name.Any(char.IsControl))
            throw table.Error(key, $"{key} must have 1 to {LongestName} characters, and no line breaks or other control characters.");
    }

    private static SideSpec Side(Section? side)
    {
        if (side == null)
            return new(Fluid.Water);
        side.Allow("fluid", "concentration", "pressure", "density", "heat_capacity", "volume");
        double? density = side.Quantity("density", Dimension.Density, "0.01 kg/m3", "20000 kg/m3"), heatCapacity = side.Quantity("heat_capacity", Dimension.HeatCapacity, "50 J/kgK", "20000 J/kgK");
        double? concentration = side.Quantity("concentration", Dimension.Share, "0 %", "60 %"), pressure = side.Quantity("pressure", Dimension.Pressure, "1 kPa", "100 MPa");
        double Concentration() => concentration ?? throw side.Missing("concentration", "\"30 %\" (by mass)");
        if ((density ?? heatCapacity) != null && side.Has("fluid"))
            throw side.Error("fluid", "give either fluid, or density and heat_capacity, not both.");
        var fluid = (density ?? heatCapacity) != null
            ? Fluid.Constant(density ?? throw side.Missing("density", "\"850 kg/m3\""), heatCapacity ?? throw side.Missing("heat_capacity", "\"2100 J/kgK\""))
            : side.Choice("fluid", ("water", 'w'), ("steam", 'w'), ("ethylene-glycol", 'e'), ("propylene-glycol", 'p')) switch
            {
                'e' => Fluid.EthyleneGlycol(Concentration()),
                'p' => Fluid.PropyleneGlycol(Concentration()),
                _ when concentration != null => throw side.Missing("fluid", "\"ethylene-glycol\" (a concentration is given)"),
                _ => pressure is { } pascal ? Fluid.WaterAt(pascal) : Fluid.Water,
            };
        return new(fluid, side.Quantity("volume", Dimension.Volume, "0.001 L", "10000 m3"));
    }

    public static CleanPoint? Clean(Section? clean, ExchangerSpec spec)
    {
        if (clean == null)
            return null;
        if (spec.Arrangement == Arrangement.FeedwaterHeater)
        {
            clean.Allow("k_condensing", "k_subcooling");
            double ZoneUa(string key, Zone zone) => spec.Area == null ? throw clean.Error(key, "the zones' coefficients need the heater's area. Add area.")
                : spec.AreaOf(zone) * (clean.Quantity(key, Dimension.Coefficient, "1 W/m2K", "100 kW/m2K") ?? throw clean.Missing(key, "\"1650 W/m2K\""));
            return new(ZoneUa("k_condensing", Zone.Condensing)) { SubcoolingUa = ZoneUa("k_subcooling", Zone.Subcooling) };
        }
        clean.Allow("ua", "u", "hot_flow", "cold_flow");
        double? Flow(string key, SideSpec side) => clean.QuantityWithUnit(key, Dimension.MassFlow, Dimension.VolumeFlow) is not var (number, unit) ? null
            : number > 0 ? unit.ToSi(number) * (unit.Dimension == Dimension.VolumeFlow ? side.Fluid.At(313).Density : 1) : throw clean.Error(key, $"{key} must be above zero.");
        double ua = clean.Quantity("ua", Dimension.Conductance, "0.01 W/K", "100000 MW/K")
            ?? (clean.Quantity("u", Dimension.Coefficient, "0.1 W/m2K", "100 kW/m2K") ?? throw clean.Missing("ua", "\"12 kW/K\""))
            * (spec.Area ?? throw clean.Error("u", "u needs the exchanger's area. Add area, or give ua."));
        return new(ua, Flow("hot_flow", spec.Hot), Flow("cold_flow", spec.Cold));
    }

    private static HeaterGeometry Heater(Section? heater)
    {
        var usual = new HeaterGeometry();
        if (heater == null)
            return usual;
        heater.Allow("shell_volume", "tube_volume", "height", "metal_mass", "metal_heat_capacity", "shell_area", "level");
        var given = new HeaterGeometry
        {
            ShellVolume = heater.Quantity("shell_volume", Dimension.Volume, "1 L", "1000 m3") ?? usual.ShellVolume,
            TubeVolume = heater.Quantity("tube_volume", Dimension.Volume, "1 L", "1000 m3") ?? usual.TubeVolume,
            Height = heater.Quantity("height", Dimension.Length, "0.1 m", "100 m") ?? usual.Height,
            MetalMass = heater.Quantity("metal_mass", Dimension.Mass, "1 kg", "10000 t") ?? usual.MetalMass,
            MetalHeatCapacity = heater.Quantity("metal_heat_capacity", Dimension.HeatCapacity, "100 J/kgK", "2000 J/kgK") ?? usual.MetalHeatCapacity,
            ShellArea = heater.Quantity("shell_area", Dimension.Area, "0.1 m2", "10000 m2") ?? usual.ShellArea,
            Level = heater.Quantity("level", Dimension.Length, "1 mm", "100 m") ?? usual.Level,
        };
        return given.Level < 0.9 * given.Height ? given : throw heater.Error("level", "level must be below 90 % of height.");
    }

    private static MethodSettings Methods(Section table, double? area)
    {
        var usual = new MethodSettings();
        var erm = table.Table("erm")?.Allow("offset", "window", "wavelet_length", "scale", "average_threshold", "wavelet_threshold");
        var cascade = table.Table("cascade")?.Allow("nominal_u", "forgetting", "jump_threshold", "leak_threshold", "leak_test");
        if (cascade?.Has("nominal_u") == true && area == null)
            throw cascade.Error("nominal_u", "nominal_u needs the exchanger's area. Add area.");
        return new()
        {
            Arithmetic = table.Choice("arithmetic", ("double", Arithmetic.FloatingPoint), ("fixed", Arithmetic.FixedPoint)) ?? usual.Arithmetic,
            Erm = new()
            {
                Offset = erm?.Whole("offset", 1, 10_000) ?? usual.Erm.Offset,
                Window = erm?.Whole("window", 1, 10_000) ?? usual.Erm.Window,
                WaveletLength = erm?.OneOf("wavelet_length", [.. Enumerable.Range(1, 10).Select(half => 2 * half)]) ?? usual.Erm.WaveletLength,
                Scale = erm?.Whole("scale", 1, 10) ?? usual.Erm.Scale,
                AverageThreshold = erm?.Number("average_threshold", 0, 2),
                WaveletThreshold = erm?.Number("wavelet_threshold", 0, 2),
            },
            NominalU = cascade?.Quantity("nominal_u", Dimension.Coefficient, "0.1 W/m2K", "100 kW/m2K"),
            Forgetting = cascade?.Number("forgetting", 0.5, 0.9999),
            JumpThreshold = cascade?.Quantity("jump_threshold", Dimension.Share, "0.01 %", "100 %"),
            LeakThreshold = cascade?.Quantity("leak_threshold", Dimension.Share, "0.01 %", "90 %") ?? usual.LeakThreshold,
            LeakTest = cascade?.Choice<LeakTest>("leak_test") ?? usual.LeakTest,
        };
    }

    private static TimeBinding Time(Section? time) => time?.Allow("column", "unit", "epoch") == null ? new()
        : new(time.Text("column"), time.Unit("unit", [Dimension.Time]), time.Choice<TimeEpoch>("epoch"));
}
