namespace EdgeAgent.Import.Proposals;

/// <summary>Finds the columns that may be temperatures, their scale, and the pressures that give one.</summary>
internal sealed class Thermometers
{
    // A thermometer follows a pressure if it stays this close to saturation, in K, and their difference scatters by less than
    // this share of its own movement.
    private const double FurthestFromSaturationK = 5, MostScatterShare = 0.33;

    private const double LeastMovementK = 0.5;

    // A column that states no unit is taken for a cryogenic thermometer no more than for a furnace's.
    private const double ColdestGuessK = 200, HottestK = 1200;

    // A condenser under vacuum stays within this of its water's outlet, in K, and moves with it.
    private const double WidestApproachK = 15, LeastCorrelation = 0.8;

    private static readonly Unit Celsius = Units.Find("degC")!, Fahrenheit = Units.Find("degF")!, Kelvin = Units.Find("K")!;
    private static readonly string[] UsPressures = ["psig", "psi", "inHg"], MetricPressures = ["barg", "bar", "kPa", "mbar", "MPa"];
    private static readonly string[] UsUnits = ["degF", "gpm", "psi", "psig", "inHg", "lb/h", "klb/h", "cfm", "TR", "Btu/h", "kBtu/h", "MMBtu/h"];

    // The median in °C that no such thermometer passes.
    private static readonly (Hint All, Hint Unless, double Most, string What)[] Limits =
    [
        (Hint.Ambient, Hint.None, 38, "the outdoor air"), (Hint.Evaporator, Hint.None, 28, "an evaporator"), (Hint.Condenser | Hint.Water, Hint.None, 62, "a condenser's water"),
        (Hint.Cold | Hint.Water, Hint.Out | Hint.Return, 48, "cooling water"), (Hint.Seawater, Hint.None, 48, "seawater"),
        (Hint.Primary, Hint.None, 135, "a heating circuit"), (Hint.Secondary, Hint.None, 105, "a heating circuit"), (Hint.Hot | Hint.Water, Hint.None, 135, "hot water"),
    ];

    private readonly List<Trace> traces, candidates;

    public Thermometers(List<Trace> traces)
    {
        this.traces = traces.FindAll(trace => !trace.Says(Hint.Derived));
        candidates = this.traces.FindAll(trace => trace.Says(Hint.Temperature) ? !trace.IsState : trace is { IsUnknown: true, Median: > -40 and < 1100 });
        (Scale, ScaleReason) = FindScale();
        Real = Read(Scale);
        Saturations = SaturationsFor(Real, Scale);
    }

    /// <summary>The unit of temperatures that state none.</summary>
    public Unit Scale { get; }

    public string ScaleReason { get; }

    public List<Thermometer> Real { get; }

    /// <summary>Pressures. One whose unit or fluid is open is here once for each that may do.</summary>
    public List<Thermometer> Saturations { get; }

    public bool AreUs => Scale == Fahrenheit;

    private static double Misfit(Thermometer thermometer, Thermometer pressure)
    {
        if (thermometer.Trace == pressure.Trace || !(Math.Abs(thermometer.Mean - pressure.Mean) < FurthestFromSaturationK) || thermometer.Deviation < LeastMovementK)
            return double.PositiveInfinity;
        var (offset, scatter) = thermometer.Above(pressure);
        return scatter < MostScatterShare * thermometer.Deviation ? scatter / thermometer.Deviation / MostScatterShare + Math.Abs(offset) / FurthestFromSaturationK : double.PositiveInfinity;
    }

    private static bool Approaches(Thermometer outlet, Thermometer saturation) =>
        outlet.Says(Hint.Out) && saturation.Above(outlet).Median is > 0 and < WidestApproachK && saturation.Correlation(outlet) > LeastCorrelation;

    private List<Thermometer> Read(Unit scale)
    {
        bool areNamed = candidates.Count(trace => trace.Says(Hint.Temperature)) >= 4;
        return [.. candidates.Select(trace => new Thermometer(trace, trace.Name.Unit ?? scale) { IsUnlikely = areNamed && trace.IsUnknown && !(trace.Says(Hint.Ends) && trace.Says(Hint.Circuits)) })
            .Where(read => read.Mean > (read.Trace.Name.Unit == null ? ColdestGuessK : 0) && read.Mean < HottestK)];
    }

    private (Unit, string) FindScale()
    {
        var named = candidates.FindAll(trace => trace.Name.Unit == null && (trace.Name.SuggestsTemperature || trace.Says(Hint.Circuits)));
        if (candidates.Select(trace => trace.Name.Unit).OfType<Unit>().CountBy(unit => unit).OrderByDescending(unit => unit.Value).FirstOrDefault().Key is { } stated)
            return (stated, "as other columns are");
        foreach (var (letter, unit) in (ReadOnlySpan<(char, Unit)>)[('F', Fahrenheit), ('K', Kelvin), ('C', Celsius)])
        {
            if (named.Count >= 3 && named.TrueForAll(trace => trace.Column.Title is [.., ' ' or '_', var last] && char.ToUpperInvariant(last) == letter))
                return (unit, "as the names end in that letter");
        }
        if (named.Count > 0 && named.TrueForAll(trace => trace.Median > 260) && named.Exists(trace => trace.Median < 320))
            return (Kelvin, "as all are above 260");
        if (named.Find(trace => trace.Says(Hint.Water | Hint.Ends) && !trace.Says(Hint.Air | Hint.Glycol) && trace.Median is > 1 and < 32) is { } cool)
            return (Celsius, $"as {cool.Quoted} would be frozen in degF");
        foreach (var (all, unless, most, what) in Limits)
        {
            if (named.Find(trace => trace.Name.Hints.HasFlag(all) && !trace.Says(unless) && trace.Median > most) is { } warm)
                return (Fahrenheit, $"as {warm.Quoted} is too high for {what} in degC");
        }
        int Pairs(Unit scale) => SaturationsFor(Read(scale), scale).Count(pressure => pressure.Partner != null);
        return Pairs(Fahrenheit).CompareTo(Pairs(Celsius)) switch
        {
            > 0 => (Fahrenheit, "as only then does a temperature match its saturation pressure"),
            < 0 => (Celsius, "as only then does a temperature match its saturation pressure"),
            _ => traces.Exists(trace => UsUnits.Contains(trace.Name.Unit?.Name)) ? (Fahrenheit, "as other columns have US units") : (Celsius, "as nothing says otherwise"),
        };
    }

    private List<Thermometer> SaturationsFor(List<Thermometer> real, Unit scale)
    {
        var found = new List<Thermometer>();
        foreach (var trace in traces.Where(trace => (trace.Says(Hint.Pressure) || (trace.IsUnknown && !trace.Says(Hint.Ends | Hint.Water))) && !trace.Says(Hint.Ambient)))
        {
            bool isNamed = trace.Says(Hint.Steam | Hint.Shell | Hint.Saturation | Hint.Refrigerant | Hint.Condenser | Hint.Evaporator) && !trace.Says(Hint.Water);
            var units = trace.Name.Unit is { } stated ? [stated] : (scale == Fahrenheit ? UsPressures : MetricPressures).Select(name => Units.Find(name)!);
            var fluids = FluidsOf(trace).ToList();
            bool isMeasured = fluids.Count > 1 && real.Exists(other => other.Says(trace.Name.Hints & (Hint.Condenser | Hint.Evaporator)) && !other.Says(Hint.Water | Hint.Ends | Hint.Air));
            var readings = units.SelectMany(unit => fluids.Select(fluid => new Thermometer(trace, unit, fluid) { IsFluidGuessed = isMeasured }))
                .Where(reading => double.IsFinite(reading.Mean)).ToList();
            var (pressure, follower, misfit) = readings.SelectMany(reading => real.Select(other => (reading, other, Misfit: Misfit(other, reading))))
                .OrderBy(pair => pair.Misfit).FirstOrDefault((null!, null!, double.PositiveInfinity));
            // A refrigerant's curve is too like another's to be told by a thermometer that is only near it.
            if (double.IsFinite(misfit) && pressure.Fluid == "steam")
            {
                (pressure.Partner, follower.Partner) = (follower, pressure);
                found.Add(pressure);
            }
            else if (isNamed && trace.Says(Hint.Pressure))
            {
                // Unless an outlet shows a steam gauge's unit, the usual one is proposed as a guess.
                bool isOpen = trace.Name.Unit == null && trace.Says(Hint.Steam) && !trace.Says(Hint.Condenser);
                found.AddRange(!isOpen ? readings : [readings.Find(reading => real.Exists(outlet => Approaches(outlet, reading)))
                    ?? new(trace, Units.Find(scale == Fahrenheit ? "psig" : trace.Median > 50 ? "kPag" : "barg")!, "steam")]);
            }
        }
        return found;
    }

    private static IEnumerable<string> FluidsOf(Trace trace)
    {
        string title = trace.Column.Title.Replace("-", "", StringComparison.Ordinal);
        var named = Refrigerant.All.Where(refrigerant => refrigerant.Names.Any(name => title.Contains(name, StringComparison.OrdinalIgnoreCase))).ToList();
        return named.Count > 0 ? named.Select(refrigerant => refrigerant.Names[0])
            : trace.Says(Hint.Steam) || !trace.Says(Hint.Refrigerant | Hint.Condenser | Hint.Evaporator) ? ["steam"]
            : Refrigerant.All.Select(refrigerant => refrigerant.Names[0]).Concat(trace.Says(Hint.Refrigerant | Hint.Evaporator) ? [] : ["steam"]);
    }
}
