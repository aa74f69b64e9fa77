using EdgeAgent.Core.Monitoring.Observing;
using EdgeAgent.Simulation.Plants;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Scenarios;

/// <summary>
/// The high-pressure heater of Barszcz and Czop (2011), Table 1, sampled every 60 s while the unit swings between 140 and 225 MW.
/// The paper prints no operating values, so pressures and flows are those of a typical unit of that size.
/// </summary>
public static class HeaterScenario
{
    public const int FitSamples = 901;
    public const double LossDay = 4;
    private const double Interval = 60, NoiseK = 0.2, RampMegawattsPerSecond = 4.0 / 60;
    private const int Substeps = 4;

    private static readonly SignalSet Measured = Ends.With(Signal.HotPressure).With(Signal.ColdFlow).With(Signal.DrainFlow).With(Signal.DrainIn).With(Signal.Level);

    /// <summary>The run that the paper fits: 901 samples with 1 K of noise on both outlets. The other thermometers have 0.2 K.</summary>
    /// <remarks>For its reduced fits of simulated data (Section 5.6), the paper's heater exchanges no heat with its shell.</remarks>
    public static Scenario ForFitting(int seed, bool withShell = true) =>
        Create(seed, FitSamples, outletNoiseK: 1, losing: null, withShell ? new() : new(SteamToShell: 0, CondensateToShell: 0));

    /// <summary>Ten days with 0.2 K of noise. From day 4 one zone, if any, loses 5 % of its coefficient over two days.</summary>
    public static Scenario ForMonitoring(Zone? losing, int seed) => Create(seed, 14_400, outletNoiseK: NoiseK, losing, new());

    /// <summary>With sliding pressure, flows and extraction pressures go in proportion to the load.</summary>
    public static HeaterSupply SupplyAt(double megawatts)
    {
        double share = megawatts / 225;
        return new(3.2e6 * share, Zero + 340, 185 * share, If97.SaturationTemperature(1.5e6 * share) - 2, 9 * share, If97.SaturationTemperature(3.2e6 * share) + 6);
    }

    private static Scenario Create(int seed, int samples, double outletNoiseK, Zone? losing, HeaterCoefficients clean)
    {
        var spec = new ExchangerSpec("XW1", Measured)
        {
            Arrangement = Arrangement.FeedwaterHeater,
            Area = HeaterPlant.Area,
            LearnFor = Math.Min(2 * Day, 0.3 * samples * Interval),
            Cold = new(Fluid.WaterAt(HeaterPlant.FeedPressure)),
        };
        return new(spec, Interval, Run(seed, samples, outletNoiseK, losing, clean), losing == null ? [] : [new(EventKind.Fouling, LossDay * Day)]);
    }

    private static IEnumerable<SimulatedRow> Run(int seed, int samples, double outletNoiseK, Zone? losing, HeaterCoefficients clean)
    {
        var dice = new Dice(seed);
        var instruments = new Instruments(dice, Measured, NoiseK, 0.002);
        double load = 225, target = load, holdUntil = dice.Uniform(1, 3) * 3600;
        var plant = new HeaterPlant(new HeaterGeometry(), SupplyAt(load), clean);
        for (double time = 0; time < samples * Interval; time += Interval)
        {
            double left = losing == null ? 1 : 1 - 0.05 * Math.Clamp((time / Day - LossDay) / 2, 0, 1);
            plant.Coefficients = losing == Zone.Condensing ? clean with { Condensing = left * clean.Condensing } : clean with { Subcooling = left * clean.Subcooling };
            var truth = plant.Sense(SupplyAt(load)) with { Time = time };
            var read = instruments.Read(truth);
            (read[Signal.HotOut], read[Signal.ColdOut]) = (truth[Signal.HotOut] + dice.Normal(outletNoiseK), truth[Signal.ColdOut] + dice.Normal(outletNoiseK));
            yield return new(read, left);
            if (time >= holdUntil)
                (target, holdUntil) = (target > 180 ? dice.Uniform(140, 150) : dice.Uniform(215, 225), time + dice.Uniform(2, 4) * 3600);
            for (int sub = 0; sub < Substeps; sub++)
            {
                load += Math.Clamp(target - load, -RampMegawattsPerSecond * Interval / Substeps, RampMegawattsPerSecond * Interval / Substeps);
                plant.Advance(SupplyAt(load), Interval / Substeps);
            }
        }
    }
}
