using EdgeAgent.Simulation.Plants;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Scenarios;

/// <summary>
/// A long exchanger with a metal wall and slow thermowells, nothing like three stirred tanks. The seed draws its shape, its lags,
/// its instruments' errors and how its inlets move. It runs for a day and a half, and learns for eight hours.
/// </summary>
public sealed record LongShellScenario
{
    private const double Hour = 3600, SettlingSeconds = 1800;
    private static readonly Signal[] Thermometers = [Signal.HotIn, Signal.HotOut, Signal.ColdIn, Signal.ColdOut];

    /// <summary>The share of the cold volume that goes, from some time between 12 and 18 hours, over up to five.</summary>
    public double VolumeLoss { get; init; }

    /// <summary>The share of UA that goes between the end of learning and the end of the run. A third of the seeds draw one unless it is given.</summary>
    public double? UaLoss { get; init; }

    public double Hours { get; init; } = 36;

    /// <summary>The hour from which the inlets and flows stay put.</summary>
    public double SteadyFrom { get; init; } = double.PositiveInfinity;

    /// <summary>The hour at which the lost volume is back.</summary>
    public double MendedAt { get; init; } = double.PositiveInfinity;

    public Scenario Create(int seed)
    {
        var shape = new Shape(new Dice(seed).Fork());
        var spec = new ExchangerSpec("E-101", EndsAndFlows)
        {
            Arrangement = shape.CoCurrent ? Arrangement.Parallel : Arrangement.Counterflow,
            LearnFor = 8 * Hour,
            Hot = new(Fluid.Water, Math.Round(shape.HotVolume * shape.DatasheetError, 3)),
            Cold = new(Fluid.Water, Math.Round(shape.ColdVolume * shape.DatasheetError, 3)),
        };
        return new(spec, shape.Interval, Run(shape, spec, seed), VolumeLoss > 0 ? [new(EventKind.Leak, shape.Onset)] : []);
    }

    private IEnumerable<SimulatedRow> Run(Shape shape, ExchangerSpec spec, int seed)
    {
        var dice = new Dice(seed + 1).Fork();
        var instruments = new Instruments(dice, spec.Signals, dice.Uniform(0.02, 0.08), 0.005, errorK: 0.1, errorShare: 0.015);
        var plant = new LongShellPlant(shape.Sections, shape.CoCurrent) { HotVolume = shape.HotVolume, WallCapacity = shape.WallCapacity };
        double[] lags = Array.ConvertAll(Thermometers, _ => dice.Uniform(3, 15)), wells = Array.ConvertAll(Thermometers, _ => Zero + 45);
        Func<double, double> hotIn = Mover(dice, Zero + 75, dice.Uniform(2, 5), shape), coldIn = Mover(dice, Zero + 20, dice.Uniform(1, 3), shape);
        double flowSwing = dice.Uniform(0, 0.2), exponent = dice.Uniform(0.55, 0.85), uaLoss = UaLoss ?? shape.UaLoss;
        Func<double, double> hotShare = Mover(dice, 1, flowSwing, shape), coldShare = Mover(dice, 1, flowSwing, shape);
        int parts = (int)Math.Ceiling(shape.Interval);
        double part = shape.Interval / parts;
        double[] followed = Array.ConvertAll(lags, lag => 1 - Math.Exp(-part / lag));
        plant.Fill(Zero + 45);
        for (double time = -Math.Ceiling(SettlingSeconds / shape.Interval) * shape.Interval; time < Hours * Hour; time += shape.Interval)
        {
            double cleanliness = 1 - uaLoss * Math.Max(0, time - spec.LearnFor) / (Hours * Hour - spec.LearnFor);
            double lost = time < MendedAt * Hour ? VolumeLoss * Math.Clamp((time - shape.Onset) / shape.Duration, 0, 1) : 0;
            double at = Math.Clamp(time, 0, SteadyFrom * Hour), hot = hotShare(at), cold = coldShare(at);
            double hotFilm = shape.HotPartOfResistance / Math.Pow(hot, exponent), coldFilm = (1 - shape.HotPartOfResistance) / Math.Pow(cold, exponent);
            plant.ColdVolume = shape.ColdVolume * (1 - lost);
            plant.HotConductance = shape.Ua / hotFilm;
            plant.ColdConductance = shape.Ua / ((hotFilm + coldFilm) / cleanliness - hotFilm);
            var truth = new Sample { Time = time };
            (truth[Signal.HotFlow], truth[Signal.ColdFlow]) = (shape.HotFlow * hot, shape.ColdFlow * cold);
            (truth[Signal.HotIn], truth[Signal.ColdIn]) = (hotIn(at), coldIn(at));
            for (int i = 0; i < parts; i++)
            {
                plant.Advance(part, truth[Signal.HotIn], truth[Signal.ColdIn], truth[Signal.HotFlow], truth[Signal.ColdFlow]);
                (truth[Signal.HotOut], truth[Signal.ColdOut]) = (plant.HotOut, plant.ColdOut);
                for (int k = 0; k < wells.Length; k++)
                    wells[k] += followed[k] * (truth[Thermometers[k]] - wells[k]);
            }
            for (int k = 0; k < wells.Length; k++)
                truth[Thermometers[k]] = wells[k];
            if (time >= 0)
                yield return new(instruments.Read(truth), cleanliness);
        }
    }

    /// <summary>A value that steps, or in a third of the plants wanders, every 4 to 10 minutes.</summary>
    private static Func<double, double> Mover(Dice dice, double mean, double swing, Shape shape)
    {
        double spacing = dice.Uniform(240, 600);
        if (shape.Wanders)
            return new Wander(dice, mean - swing, mean + swing, spacing).At;
        var (own, value, until) = (dice.Fork(), mean, 0.0);
        return time =>
        {
            for (; time >= until; until += spacing)
                value = own.Uniform(mean - swing, mean + swing);
            return value;
        };
    }

    private sealed class Shape
    {
        public Shape(Dice dice)
        {
            (Sections, CoCurrent, Wanders) = (12 + dice.Below(29), dice.Below(5) == 0, dice.Below(3) == 0);
            (HotFlow, ColdFlow) = (dice.Uniform(1.5, 4), dice.Uniform(1.5, 4));
            // Each stream takes 35 to 120 s to pass.
            ColdVolume = ColdFlow * dice.Uniform(35, 120) / LongShellPlant.WaterDensity;
            HotVolume = HotFlow * dice.Uniform(35, 120) / LongShellPlant.WaterDensity;
            WallCapacity = dice.Uniform(0.1, 0.6) * ColdVolume * LongShellPlant.WaterDensity * LongShellPlant.WaterHeat;
            Ua = dice.Uniform(0.5, CoCurrent ? 1.2 : 2.5) * Math.Min(HotFlow, ColdFlow) * LongShellPlant.WaterHeat;
            (HotPartOfResistance, DatasheetError) = (dice.Uniform(0.3, 0.7), dice.Uniform(0.9, 1.1));
            Interval = ((double[])[2, 3, 5])[dice.Below(3)];
            (Onset, Duration) = (dice.Uniform(12, 18) * Hour, dice.Uniform(0.1, 5) * Hour);
            UaLoss = dice.Below(3) == 0 ? dice.Uniform(0.05, 0.3) : 0;
        }

        public int Sections { get; }

        public bool CoCurrent { get; }

        public bool Wanders { get; }

        public double HotFlow { get; }

        public double ColdFlow { get; }

        public double HotVolume { get; }

        public double ColdVolume { get; }

        public double WallCapacity { get; }

        public double Ua { get; }

        public double HotPartOfResistance { get; }

        public double DatasheetError { get; }

        public double Interval { get; }

        public double Onset { get; }

        public double Duration { get; }

        public double UaLoss { get; }
    }
}
