using EdgeAgent.Simulation.Plants;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Scenarios;

/// <summary>The cross-flow exchanger of Ingimundardóttir (2010): 20 × 20 cells with a wall, 10,000 samples of 0.1 s, every input always moving.</summary>
public static class CrossflowScenario
{
    public const double Length = 1000;
    private const int N = 20, Substeps = 4;
    private const double Area = 0.27, Mass = 0.5, HeatCapacity = 4200, WallCapacity = 1000, Interval = 0.1;

    public static Scenario Create(bool fouls, int seed)
    {
        var water = new SideSpec(Fluid.Constant(1000, HeatCapacity));
        var spec = new ExchangerSpec("E-101", EndsAndFlows)
        {
            Arrangement = Arrangement.Crossflow,
            Area = Area,
            LearnFor = 0.15 * Length,
            NoticeLoss = 0.01,
            Hot = water,
            Cold = water,
        };
        return new(spec, Interval, Run(fouls, seed), fouls ? [new(EventKind.Fouling, 0)] : []);
    }

    /// <summary>Dittus-Boelter in a 3.85 mm channel, in W/(m²·K). The flow area gives the thesis's clean UA of about 870 W/K.</summary>
    private static double Film(double flow, double viscosity, double conductivity)
    {
        const double diameter = 3.85e-3, flowArea = 8.3e-4;
        return 0.023 * Math.Pow(flow * diameter / (flowArea * viscosity), 0.8) * Math.Cbrt(HeatCapacity * viscosity / conductivity) * conductivity / diameter;
    }

    private static IEnumerable<SimulatedRow> Run(bool fouls, int seed)
    {
        var dice = new Dice(seed);
        Wander Input(double low, double high) => new(dice, low, high, dice.Uniform(4, 5));
        Wander hotIn = Input(Zero + 56, Zero + 64), coldIn = Input(Zero + 16, Zero + 24), hotFlow = Input(0.6, 1.2), coldFlow = Input(0.6, 1.2);
        var instruments = new Instruments(dice, EndsAndFlows, 0.05, 0.005);
        double[] hot = new double[N * N], cold = new double[N * N], wall = new double[N * N];
        for (int step = -100; step < Length / Interval; step++)
        {
            var truth = new Sample { Time = step * Interval };
            double age = Math.Max(0, truth.Time / Length), fouling = fouls ? 3e-4 * (Math.Exp(age * age * age) - 1) / (Math.E - 1) : 0, clean = 0;
            for (int sub = Substeps - 1; sub >= 0; sub--)
            {
                double time = Math.Max(0, truth.Time - sub * Interval / Substeps);
                (truth[Signal.HotIn], truth[Signal.ColdIn]) = (hotIn.At(time), coldIn.At(time));
                (truth[Signal.HotFlow], truth[Signal.ColdFlow]) = (hotFlow.At(time), coldFlow.At(time));
                double hotFilm = Film(truth[Signal.HotFlow], 4.9e-4, 0.65), coldFilm = Film(truth[Signal.ColdFlow], 9.2e-4, 0.605);
                clean = 1 / hotFilm + 1 / coldFilm;
                Sweep(hot, cold, wall, ref truth, Area / (1 / hotFilm + fouling), Area * coldFilm, step < 0 ? 1 : Interval / Substeps);
            }
            if (step >= 0)
                yield return new(instruments.Read(truth), clean / (clean + fouling));
        }
    }

    /// <summary>One implicit step. Each cell depends only on those upstream, so a single sweep solves it. All terms are in W/K for the whole exchanger.</summary>
    private static void Sweep(double[] hot, double[] cold, double[] wall, ref Sample at, double hotWall, double coldWall, double seconds)
    {
        double hold = Mass * HeatCapacity / seconds, wallHold = WallCapacity / seconds;
        double hotRate = N * at[Signal.HotFlow] * HeatCapacity, coldRate = N * at[Signal.ColdFlow] * HeatCapacity;
        double hotShare = 1 / (hold + hotRate + hotWall), coldShare = 1 / (hold + coldRate + coldWall);
        double wallShare = 1 / (wallHold + hotWall * (1 - hotWall * hotShare) + coldWall * (1 - coldWall * coldShare));
        double hotIn = at[Signal.HotIn], coldIn = at[Signal.ColdIn], hotOut = 0, coldOut = 0;
        for (int i = 0; i < N * N; i++)
        {
            double h = (hold * hot[i] + hotRate * (i < N ? hotIn : hot[i - N])) * hotShare;
            double c = (hold * cold[i] + coldRate * (i % N == 0 ? coldIn : cold[i - 1])) * coldShare;
            wall[i] = (wallHold * wall[i] + hotWall * h + coldWall * c) * wallShare;
            (hot[i], cold[i]) = (h + hotWall * hotShare * wall[i], c + coldWall * coldShare * wall[i]);
        }
        for (int k = 0; k < N; k++)
            (hotOut, coldOut) = (hotOut + hot[N * (N - 1) + k], coldOut + cold[N * k + N - 1]);
        (at[Signal.HotOut], at[Signal.ColdOut]) = (hotOut / N, coldOut / N);
    }
}
