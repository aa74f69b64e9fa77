namespace EdgeAgent.Simulation.Plants;

/// <summary>What the rest of the power unit gives the heater, in Pa, K and kg/s.</summary>
public readonly record struct HeaterSupply(double SteamPressure, double SteamTemperature, double FeedFlow, double FeedIn, double DrainFlow, double DrainIn);

/// <summary>Heat transfer coefficients in W/(m²·K). The defaults are the estimates of Barszcz and Czop (2011), Table 5, case A.</summary>
public sealed record HeaterCoefficients(double Condensing = 1658, double Subcooling = 3488, double SteamToShell = 634.7, double CondensateToShell = 234.5);

/// <summary>The level controller: valve opening per metre, and times in seconds. The defaults are Table 1's.</summary>
public sealed record LevelLoop(double Gain = 0.8, double IntegralTime = 53, double DerivativeTime = 0);

/// <summary>
/// The dynamic feedwater heater of Barszcz and Czop (2011), with its balances derived afresh: saturated steam over a subcooled pool whose
/// level shares out the tubes, two feedwater volumes, the shell's metal, drains cascading in, and a PID level loop on the drain valve.
/// The steam space settles in a fraction of a second and the metal in minutes, so each step is implicit, solved by Newton's method.
/// The balances are written on the stored mass and energy themselves, so both are conserved to the solver's tolerance.
/// </summary>
public sealed class HeaterPlant
{
    public const double Area = 600, FeedPressure = 16e6;

    // Eq. 29, flow = α·√Δp, with the pressure difference the right way round; and the drain valve's flow when fully open.
    private const double Discharge = 0.06, WidestDrain = 60, TubeWaterDensity = 870;
    private const int Pressure = 0, Level = 1, Drain = 2, Between = 3, FeedOut = 4, Metal = 5, Condensation = 6, Integral = 7, N = 8;

    // The size of a negligible change in each unknown.
    private static readonly double[] Scales = [0.1, 1e-6, 1e-5, 1e-5, 1e-5, 1e-5, 1e-5, 1e-6];

    private readonly HeaterGeometry geometry;
    private double[] x;

    public HeaterPlant(HeaterGeometry geometry, HeaterSupply supply, HeaterCoefficients coefficients)
    {
        (this.geometry, Coefficients) = (geometry, coefficients);
        double saturation = If97.SaturationTemperature(supply.SteamPressure);
        x = [0.98 * supply.SteamPressure, geometry.Level, supply.FeedIn + 5, supply.FeedIn + 3, saturation - 10, saturation - 2, 15, 0.25];
        for (double seconds = 0.5; seconds < 1e5; seconds *= 1.3)
            Advance(supply, seconds);
        (MassGained, EnergyGained) = (0, 0);
    }

    public HeaterCoefficients Coefficients { get; set; }

    public LevelLoop Loop { get; set; } = new();

    /// <summary>In the shell, in kg.</summary>
    public double StoredMass => Stored(x) is var s ? s.SteamMass + s.PoolMass : 0;

    /// <summary>In J.</summary>
    public double StoredEnergy => Stored(x) is var s ? s.Steam + s.Pool + s.Lower + s.Upper + s.Metal : 0;

    /// <summary>All that has flowed in less all that has flowed out since the start, in kg.</summary>
    public double MassGained { get; private set; }

    public double EnergyGained { get; private set; }

    public Sample Sense(in HeaterSupply supply) => new()
    {
        [Signal.HotPressure] = x[Pressure],
        [Signal.HotIn] = supply.SteamTemperature,
        [Signal.HotOut] = x[Drain],
        [Signal.ColdIn] = supply.FeedIn,
        [Signal.ColdOut] = x[FeedOut],
        [Signal.ColdFlow] = supply.FeedFlow,
        [Signal.DrainFlow] = supply.DrainFlow,
        [Signal.DrainIn] = supply.DrainIn,
        [Signal.Level] = x[Level],
    };

    public void Advance(in HeaterSupply supply, double seconds)
    {
        var before = Stored(x);
        double[] next = [.. x], jacobian = new double[N * N];
        next[Pressure] = Math.Min(next[Pressure], supply.SteamPressure - 1000);
        double largest = double.PositiveInfinity;
        for (int iteration = 0; ; iteration++)
        {
            double[] step = Imbalances(next, before, supply, seconds);
            // Close to the solution the last Jacobian will do.
            for (int j = 0; j < N && (largest > 2000 || iteration % 8 == 0); j++)
            {
                double[] nudged = [.. next];
                nudged[j] += 10 * Scales[j];
                double[] moved = Imbalances(nudged, before, supply, seconds);
                for (int i = 0; i < N; i++)
                    jacobian[i * N + j] = (moved[i] - step[i]) / 10;
            }
            Gauss.Solve([.. jacobian], step);
            largest = step.Max(Math.Abs);
            // The steam flow has a kink where the pressure difference vanishes, which a full step would jump.
            double share = Math.Min(Math.Min(1, 2e5 / largest), step[Pressure] < 0 ? 0.7 * Math.Max(100, supply.SteamPressure - next[Pressure]) / (-step[Pressure] * Scales[Pressure]) : 1);
            for (int j = 0; j < N; j++)
                next[j] -= step[j] * Scales[j] * share;
            if (largest < 0.01)
                break;
            if (iteration > 100 || double.IsNaN(largest))
                throw new InvalidOperationException("The heater's balances have no solution for this supply.");
        }
        var flows = Boundary(next, supply, seconds);
        x = next;
        MassGained += seconds * (flows.Steam + supply.DrainFlow - flows.Drain);
        EnergyGained += seconds * (flows.Entering - flows.Drain * If97.Liquid(x[Drain], x[Pressure]).Enthalpy + supply.FeedFlow * (Feed(supply.FeedIn) - Feed(x[FeedOut])));
    }

    private static double Feed(double kelvin) => If97.Liquid(kelvin, FeedPressure).Enthalpy;

    /// <summary>Eq. 2's logarithmic mean. A difference that passes through zero in a fast transient is held just above it.</summary>
    private static double MeanDifference(double a, double b)
    {
        (a, b) = (Math.Max(a, 1e-3), Math.Max(b, 1e-3));
        return Math.Abs(a - b) < 1e-7 ? a : (a - b) / Math.Log(a / b);
    }

    private Contents Stored(double[] at)
    {
        double pool = geometry.ShellVolume * at[Level] / geometry.Height, space = geometry.ShellVolume - pool;
        double lowerMass = TubeWaterDensity * geometry.TubeVolume * geometry.Level / geometry.Height, upperMass = TubeWaterDensity * geometry.TubeVolume - lowerMass;
        WaterState steam = If97.Steam(If97.SaturationTemperature(at[Pressure]), at[Pressure]), water = If97.Liquid(at[Drain], at[Pressure]);
        return new(space / steam.Volume, pool / water.Volume, space * (steam.Enthalpy / steam.Volume - at[Pressure]), pool * (water.Enthalpy / water.Volume - at[Pressure]),
            lowerMass * Feed(at[Between]), upperMass * Feed(at[FeedOut]), geometry.MetalMass * geometry.MetalHeatCapacity * at[Metal], pool);
    }

    /// <summary>The steam and drain flows in kg/s, the enthalpy flow into the shell in W, and the valve's unclipped opening.</summary>
    private (double Steam, double Drain, double Entering, double Opening) Boundary(double[] at, in HeaterSupply supply, double seconds)
    {
        double drop = Math.Max(0, supply.SteamPressure - at[Pressure]), steam = Discharge * drop / Math.Sqrt(drop + 100);
        double opening = at[Integral] + Loop.Gain * (at[Level] - geometry.Level + Loop.DerivativeTime * (at[Level] - x[Level]) / seconds);
        double entering = steam * If97.Steam(supply.SteamTemperature, supply.SteamPressure).Enthalpy
            + supply.DrainFlow * If97.Liquid(supply.DrainIn, If97.SaturationPressure(supply.DrainIn)).Enthalpy;
        return (steam, WidestDrain * Math.Clamp(opening, 0, 1), entering, opening);
    }

    /// <summary>Each balance's gain in store less its inflows, which is zero at the solution (Eqs. 7-10 and 21-24).</summary>
    private double[] Imbalances(double[] at, in Contents before, in HeaterSupply supply, double seconds)
    {
        var (now, k, flows) = (Stored(at), Coefficients, Boundary(at, supply, seconds));
        double saturation = If97.SaturationTemperature(at[Pressure]), submerged = at[Level] / geometry.Height;
        double upper = k.Condensing * Area * (1 - submerged) * MeanDifference(saturation - at[Between], saturation - at[FeedOut]);
        double lower = k.Subcooling * Area * submerged * MeanDifference(saturation - at[Between], at[Drain] - supply.FeedIn);
        double steamToShell = k.SteamToShell * geometry.ShellArea * (1 - submerged) * (saturation - at[Metal]);
        double poolToShell = k.CondensateToShell * geometry.ShellArea * submerged * (at[Drain] - at[Metal]);
        // What the pool takes from the steam space: saturated water, less the work of pushing the steam aside.
        double intoPool = at[Condensation] * If97.Liquid(saturation, at[Pressure]).Enthalpy - at[Pressure] * (now.PoolVolume - before.PoolVolume) / seconds;
        return
        [
            (now.SteamMass - before.SteamMass) / seconds - (flows.Steam + supply.DrainFlow - at[Condensation]),
            (now.PoolMass - before.PoolMass) / seconds - (at[Condensation] - flows.Drain),
            (now.Steam - before.Steam) / seconds - (flows.Entering - intoPool - upper - steamToShell),
            (now.Pool - before.Pool) / seconds - (intoPool - flows.Drain * If97.Liquid(at[Drain], at[Pressure]).Enthalpy - lower - poolToShell),
            (now.Lower - before.Lower) / seconds - (supply.FeedFlow * (Feed(supply.FeedIn) - Feed(at[Between])) + lower),
            (now.Upper - before.Upper) / seconds - (supply.FeedFlow * (Feed(at[Between]) - Feed(at[FeedOut])) + upper),
            (now.Metal - before.Metal) / seconds - (steamToShell + poolToShell),
            // The last term unwinds the integral while the valve is at a stop.
            (at[Integral] - x[Integral]) / seconds - (Loop.Gain * (at[Level] - geometry.Level) + flows.Drain / WidestDrain - flows.Opening) / Loop.IntegralTime,
        ];
    }

    /// <summary>Masses in kg, energies in J, the pool in m³.</summary>
    private readonly record struct Contents(double SteamMass, double PoolMass, double Steam, double Pool, double Lower, double Upper, double Metal, double PoolVolume);
}
