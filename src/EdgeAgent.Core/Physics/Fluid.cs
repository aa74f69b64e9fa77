using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Physics;

/// <summary>Density in kg/m³, heat capacity in J/(kg·K), and the natural logarithm of viscosity in Pa·s.</summary>
public readonly record struct FluidProperties(double Density, double HeatCapacity, double LogViscosity);

public enum FluidKind
{
    /// <summary>Water, seawater or a glycol.</summary>
    Aqueous,

    /// <summary>Known only by the user's figures, as an oil is.</summary>
    Described,
    Air,
    Refrigerant,
}

/// <summary>A fluid's properties against temperature, tabulated once so that a sample costs one interpolation.</summary>
public sealed class Fluid
{
    private const double StepK = 2;
    private const double FreezingK = 273.15;
    private readonly FluidProperties[] table;
    private readonly double firstK;

    private Fluid(string name, double firstK, double lastK, Func<double, FluidProperties> properties)
    {
        Name = name;
        this.firstK = firstK;
        table = new FluidProperties[(int)Math.Round((lastK - firstK) / StepK) + 1];
        for (int i = 0; i < table.Length; i++)
            table[i] = properties(firstK + i * StepK);
    }

    /// <summary>Liquid water at atmospheric pressure, or at saturation where that is higher.</summary>
    public static Fluid Water { get; } = WaterAt(null);

    /// <summary>Describes the fluid fully: two fluids with one name have the same properties.</summary>
    public string Name { get; }

    /// <summary>For people, in the units of a datasheet.</summary>
    public string Description { get => field ?? Name; private init; }

    /// <summary>In Pa, for air, and for water whose pressure was given.</summary>
    public double? Pressure { get; private init; }

    public bool HasViscosity { get; private init; } = true;

    public FluidKind Kind { get; private init; }

    /// <summary>Where it boils. Water's, unless it is a refrigerant.</summary>
    public Saturation Saturation { get; private init; } = Saturation.Water;

    /// <summary>A reading below this, in K, cannot come from this fluid.</summary>
    public double ColdestPlausible { get; private init; } = FreezingK - 60;

    public static Fluid EthyleneGlycol(double massFraction) =>
        new($"ethylene glycol {massFraction:R}", FreezingK - 50, FreezingK + 100, t => Glycol.Ethylene(massFraction, t))
        { Description = $"{100 * massFraction:0.#} % ethylene glycol" };

    public static Fluid PropyleneGlycol(double massFraction) =>
        new($"propylene glycol {massFraction:R}", FreezingK - 50, FreezingK + 100, t => Glycol.Propylene(massFraction, t))
        { Description = $"{100 * massFraction:0.#} % propylene glycol" };

    public static Fluid Constant(double density, double heatCapacity) =>
        new($"{density:R} kg/m3, {heatCapacity:R} J/kgK", 0, StepK, _ => new(density, heatCapacity, 0))
        {
            HasViscosity = false,
            Kind = FluidKind.Described,
            ColdestPlausible = 35,
            Description = Described(density, heatCapacity),
        };

    /// <summary>As <see cref="Constant"/>, with its viscosity at two temperatures.</summary>
    public static Fluid Oil(double density, double heatCapacity, ViscosityPoint cool, ViscosityPoint warm) =>
        new($"{density:R} kg/m3, {heatCapacity:R} J/kgK, {cool.Kinematic:G6} m2/s at {cool.Kelvin:G6} K, {warm.Kinematic:G6} m2/s at {warm.Kelvin:G6} K",
            FreezingK - 50, FreezingK + 400,
            t => new(density, heatCapacity, Math.Log(density * FluidCorrelations.OilViscosity(cool, warm, t))))
        { Kind = FluidKind.Described, Description = $"{Described(density, heatCapacity)}, {1e6 * cool.Kinematic:G3} cSt at {cool.Kelvin - FreezingK:0.#} °C" };

    /// <summary>As <see cref="Oil"/>, with its density and heat capacity by temperature, as a crude oil needs.</summary>
    /// <param name="density">In kg/m³.</param>
    /// <param name="heatCapacity">In J/(kg·K).</param>
    /// <param name="viscosity">Null if it is not known.</param>
    public static Fluid Tabulated(PropertyCurve density, PropertyCurve heatCapacity, (ViscosityPoint Cool, ViscosityPoint Warm)? viscosity)
    {
        // Walther's equation is for liquids, and overflows when they are far too cold to flow.
        double LogViscosity(double kelvin) => viscosity is var (cool, warm)
            ? Math.Log(density.At(kelvin) * FluidCorrelations.OilViscosity(cool, warm, Math.Clamp(kelvin, FreezingK - 50, FreezingK + 400)))
            : 0;
        string thickness = viscosity is var (a, b) ? $", {a.Kinematic:G6} m2/s at {a.Kelvin:G6} K, {b.Kinematic:G6} m2/s at {b.Kelvin:G6} K" : "";
        return new($"{density} kg/m3, {heatCapacity} J/kgK{thickness}", PropertyCurve.Coldest, PropertyCurve.Hottest, t => new(density.At(t), heatCapacity.At(t), LogViscosity(t)))
        {
            HasViscosity = viscosity != null,
            Kind = FluidKind.Described,
            ColdestPlausible = 35,
            Description = $"a fluid of {density.Describe(1, "kg/m³")}, and {heatCapacity.Describe(1e-3, "kJ/kg·K")}",
        };
    }

    /// <param name="salinity">A mass fraction; the oceans have 0.035.</param>
    public static Fluid Seawater(double salinity) =>
        new($"seawater {salinity:R}", FreezingK, FreezingK + 180, t => FluidCorrelations.Seawater(salinity, t))
        { ColdestPlausible = FreezingK - 30, Description = $"seawater with {1000 * salinity:0.#} g/kg of salt" };

    /// <summary>Dry air at a pressure in Pa.</summary>
    public static Fluid AirAt(double pascal) =>
        new($"air at {pascal:G6} Pa", FreezingK - 70, FreezingK + 700, t => FluidCorrelations.Air(pascal, t))
        { Kind = FluidKind.Air, ColdestPlausible = FreezingK - 70, Pressure = pascal, Description = $"dry air at {pascal / 1e5:0.###} bar" };

    /// <summary>For a side that condenses or boils. It has no density or heat capacity, as neither is used there.</summary>
    public static Fluid Of(Refrigerant refrigerant) => new(refrigerant.Names[0], 0, StepK, _ => default)
    {
        Kind = FluidKind.Refrigerant,
        HasViscosity = false,
        Saturation = refrigerant,
        ColdestPlausible = FreezingK - 70,
    };

    /// <summary>Properties at a temperature in K; outside the table, those of its nearest end.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public FluidProperties At(double kelvin)
    {
        double position = Math.Clamp((kelvin - firstK) / StepK, 0, table.Length - 1);
        int below = Math.Min((int)position, table.Length - 2);
        double part = position - below;
        ref readonly FluidProperties a = ref table[below], b = ref table[below + 1];
        return new(
            a.Density + part * (b.Density - a.Density),
            a.HeatCapacity + part * (b.HeatCapacity - a.HeatCapacity),
            a.LogViscosity + part * (b.LogViscosity - a.LogViscosity));
    }

    /// <summary>Liquid water at a pressure in Pa; atmospheric if none is given.</summary>
    public static Fluid WaterAt(double? pascal) => new(pascal == null ? "water" : $"water at {pascal:R} Pa", FreezingK, 623.15, kelvin =>
    {
        var water = If97.Liquid(kelvin, Math.Max(pascal ?? 101_325, If97.SaturationPressure(kelvin)));
        // Vogel's equation. It is close for cold and warm water, and 15 % out at 340 °C; only ratios of viscosity are used.
        return new(1 / water.Volume, water.HeatCapacity, Math.Log(2.414e-5) + Math.Log(10) * 247.8 / (kelvin - 140));
    })
    { ColdestPlausible = FreezingK - 30, Description = pascal == null ? "water" : $"water at {pascal / 1e5:0.###} bar", Pressure = pascal };

    private static string Described(double density, double heatCapacity) => $"a fluid of {density:0.##} kg/m³ and {heatCapacity / 1000:0.###} kJ/kg·K";
}
