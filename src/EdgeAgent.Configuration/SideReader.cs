namespace EdgeAgent.Configuration;

/// <summary>Reads an exchanger's `hot` or `cold` table.</summary>
internal static class SideReader
{
    private const double OceanSalinity = 0.035;

    private const int MostPoints = 50;
    private const double ClosestPointsK = 1;

    // In m²/s. Walther's equation fails below 0.3 cSt.
    private const double ThinnestOil = 0.5e-6, ThickestOil = 1;

    private static readonly (string Name, int Index)[] Fluids =
    [
        ("water", Water), ("steam", Water), ("ethylene-glycol", Ethylene), ("propylene-glycol", Propylene), ("seawater", Seawater), ("air", Air),
        .. Refrigerant.All.SelectMany((refrigerant, index) => refrigerant.Names.Select(name => (name, index))),
        .. Refrigerant.All.SelectMany((refrigerant, index) => refrigerant.Names.Where(name => name[0] == 'R').Select(name => (name.Insert(1, "-"), index))),
    ];

    // A refrigerant has its place in the list of them.
    private const int Water = -1, Ethylene = -2, Propylene = -3, Seawater = -4, Air = -5;

    /// <param name="side">Null gives water.</param>
    /// <param name="atmosphere">In Pa: the pressure of air, unless another is given.</param>
    public static SideSpec Read(Section? side, double atmosphere)
    {
        if (side == null)
            return new(Fluid.Water);
        side.Allow("fluid", "concentration", "salinity", "pressure", "density", "heat_capacity", "viscosity", "volume");
        bool described = side.Has("density") || side.Has("heat_capacity") || side.Has("viscosity");
        if (described && side.Has("fluid"))
            throw side.Error("fluid", "give either fluid, or density and heat_capacity with any viscosity, not both.");
        return new(described ? Described(side) : Named(side, atmosphere), side.Quantity("volume", Dimension.Volume, "0.001 L", "10000 m3"));
    }

    private static Fluid Named(Section side, double atmosphere)
    {
        double? concentration = side.Quantity("concentration", Dimension.Share, "0 %", "60 %");
        double? salinity = side.Quantity("salinity", Dimension.Share, "0 g/kg", "150 g/kg");
        double? pressure = side.Quantity("pressure", Dimension.Pressure, "1 kPa", "100 MPa");
        double Concentration() => concentration ?? throw side.Missing("concentration", "\"30 %\" (by mass)");
        return (side.Choice("fluid", Fluids) ?? Water) switch
        {
            not Seawater when salinity != null => throw side.Error("salinity", "salinity is for fluid = \"seawater\"."),
            Ethylene => Fluid.EthyleneGlycol(Concentration()),
            Propylene => Fluid.PropyleneGlycol(Concentration()),
            Water when concentration != null => throw side.Missing("fluid", "\"ethylene-glycol\" (a concentration is given)"),
            _ when concentration != null => throw side.Error("concentration", "concentration is for the glycols. Seawater takes salinity."),
            Water => pressure is { } pascal ? Fluid.WaterAt(pascal) : Fluid.Water,
            Seawater => Fluid.Seawater(salinity ?? OceanSalinity),
            Air => Fluid.AirAt(pressure ?? atmosphere),
            var index => Fluid.Of(Refrigerant.All[index]),
        };
    }

    private static Fluid Described(Section side)
    {
        var density = Curve(side, "density", Dimension.Density, "0.01 kg/m3", "20000 kg/m3", "\"850 kg/m3\"");
        var heatCapacity = Curve(side, "heat_capacity", Dimension.HeatCapacity, "50 J/kgK", "20000 J/kgK", "\"2100 J/kgK\"");
        (ViscosityPoint Cool, ViscosityPoint Warm)? viscosity = side.Has("viscosity") ? Viscosities(side, density) : null;
        if (!density.IsConstant || !heatCapacity.IsConstant)
            return Fluid.Tabulated(density, heatCapacity, viscosity);
        return viscosity is var (cool, warm) ? Fluid.Oil(density.At(0), heatCapacity.At(0), cool, warm) : Fluid.Constant(density.At(0), heatCapacity.At(0));
    }

    /// <summary>One value, or a table of them by temperature.</summary>
    private static PropertyCurve Curve(Section side, string key, Dimension dimension, string least, string most, string example)
    {
        if (TableIn(side, key) is not { } table)
            return new([(0, side.Quantity(key, dimension, least, most) ?? throw side.Missing(key, example))]);
        var points = table.Keys.Select(at => (Kelvin: Temperature(table, at, PropertyCurve.Coldest, PropertyCurve.Hottest), table.Quantity(at, dimension, least, most)!.Value))
            .OrderBy(point => point.Kelvin).ToList();
        return points.Count is >= 2 and <= MostPoints && points.Zip(points.Skip(1)).All(pair => pair.Second.Kelvin - pair.First.Kelvin >= ClosestPointsK) ? new(points)
            : throw side.Error(key, $"a table of {key} needs its value at 2 to {MostPoints} different temperatures, such as {key} = {{ \"20 degC\" = {example}, \"300 degC\" = \"...\" }}.");
    }

    private static (ViscosityPoint Cool, ViscosityPoint Warm) Viscosities(Section side, PropertyCurve density)
    {
        const string example = "such as viscosity = { \"40 degC\" = \"46 cSt\", \"100 degC\" = \"6.8 cSt\" }";
        var table = TableIn(side, "viscosity");
        if (table?.Keys.Select(key => Viscosity(table, key, density)).OrderBy(point => point.Kelvin).ToList() is not [var cool, var warm])
            throw side.Error("viscosity", $"viscosity needs its value at two temperatures, {example}.");
        return warm.Kelvin - cool.Kelvin >= ClosestPointsK && warm.Kinematic < cool.Kinematic
            ? (cool, warm)
            : throw side.Error("viscosity", $"a liquid is thinner at the warmer of two different temperatures, {example}.");
    }

    private static ViscosityPoint Viscosity(Section table, string key, PropertyCurve density)
    {
        double kelvin = Temperature(table, key, coldest: 200, hottest: 700);
        var (number, unit) = table.QuantityWithUnit(key, Dimension.KinematicViscosity, Dimension.DynamicViscosity)!.Value;
        double kinematic = unit.ToSi(number) / (unit.Dimension == Dimension.DynamicViscosity ? density.At(kelvin) : 1);
        return kinematic is >= ThinnestOil and <= ThickestOil
            ? new(kelvin, kinematic)
            : throw table.Error(key, "a viscosity must be from 0.5 to 1,000,000 cSt.");
    }

    private static Section? TableIn(Section side, string key) => side.Node.Table!.GetValueOrDefault(key)?.Table == null ? null : side.Table(key);

    /// <summary>That which a table's key names, in K.</summary>
    private static double Temperature(Section table, string key, double coldest, double hottest)
    {
        double kelvin = Units.Split(key) is var (degrees, text) && Units.Find(text) is { Dimension: Dimension.Temperature } scale ? scale.ToSi(degrees) : 0;
        return kelvin >= coldest - 1e-9 && kelvin <= hottest + 1e-9 ? kelvin
            : throw table.Error(key, $"{Safe.Quote(key)} must be a temperature from {coldest - 273.15:0} to {hottest - 273.15:0} degC with its unit, such as \"40 degC\".");
    }
}
