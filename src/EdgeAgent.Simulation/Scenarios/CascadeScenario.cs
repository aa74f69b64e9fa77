using EdgeAgent.Simulation.Plants;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Scenarios;

public enum ProbeLayout { Ends, ColdSide, All }

/// <summary>The cascade of Szederkényi (1998), Table 1, integrated continuously. The defaults are the thesis's slow exchanger.</summary>
public sealed record CascadeScenario
{
    public const double NominalU = 450;
    public const int LearningSamples = 2000, LeakSample = 7000;
    private const int StepEvery = 480, ThesisSamples = 12960, Substeps = 3;
    private const double HotHeat = 1590e3, ColdHeat = 1910e3; // J/(m³·K)

    public bool Fast { get; init; }

    public bool Jumps { get; init; }

    /// <summary>What U loses in a sample between jumps, in W/(m²·K). The thesis shows it only in a figure.</summary>
    public double Ageing { get; init; } = 0.012;

    public bool Leaks { get; init; }

    /// <summary>One Euler step a sample, which is the model that the thesis's estimators are derived from.</summary>
    public bool Discrete { get; init; }

    public ProbeLayout Layout { get; init; }

    public double NoiseK { get; init; } = 0.1;

    public int Cells { get; init; } = 3;

    public bool CoCurrent { get; init; }

    /// <summary>How far the flows wander, as a share; the thesis holds them constant.</summary>
    public double FlowSwing { get; init; }

    /// <summary>The sample from which the inlets stay put.</summary>
    public int SteadyFrom { get; init; } = int.MaxValue;

    public int Samples { get; init; } = ThesisSamples;

    private double Interval => Fast ? 3 : 30;

    private (double Area, double HotVolume, double ColdVolume, double HotFlow, double ColdFlow) Size =>
        Fast ? (1.9, 9.6e-3, 18.15e-3, 0.19e-3, 0.315e-3) : (4, 0.5, 1, 0.7e-3, 2e-3);

    public Scenario Create(int seed)
    {
        var signals = EndsAndFlows;
        for (int passed = 1; passed < Cells && Layout != ProbeLayout.Ends; passed++)
            signals = signals.With(Signals.After(hot: false, passed, Cells)).With(Signals.After(Layout == ProbeLayout.All, passed, Cells));
        var spec = new ExchangerSpec("E-101", signals)
        {
            Arrangement = CoCurrent ? Arrangement.Parallel : Arrangement.Counterflow,
            Area = Size.Area,
            Cells = Cells,
            LearnFor = LearningSamples * Interval,
            Hot = new(Fluid.Constant(1000, HotHeat / 1000), Size.HotVolume),
            Cold = new(Fluid.Constant(1000, ColdHeat / 1000), Size.ColdVolume),
        };
        var dice = new Dice(seed);
        var injections = Enumerable.Range(0, Jumps ? 9 : 0)
            .Select(i => new Injection(EventKind.Breakaway, (2600 + 1100 * i + dice.Below(301) - 150) * Interval, dice.Below(Cells))).ToList();
        if (Leaks)
            injections.Add(new(EventKind.Leak, LeakSample * Interval));
        return new(spec, Interval, Run(seed, signals, injections), injections);
    }

    private IEnumerable<SimulatedRow> Run(int seed, SignalSet signals, List<Injection> injections)
    {
        var dice = new Dice(seed + 1).Fork();
        var instruments = new Instruments(dice, signals, NoiseK, 0);
        Wander hotSwing = new(dice, 1 - FlowSwing, 1 + FlowSwing, 170 * Interval), coldSwing = new(dice, 1 - FlowSwing, 1 + FlowSwing, 230 * Interval);
        double[] u = [.. Enumerable.Repeat(NominalU, Cells)], t = [.. Enumerable.Repeat(320.0, 2 * Cells)];
        double hotIn = 353, coldIn = 293;
        for (int k = -500; k < Samples; k++)
        {
            if (k >= 0 && k % StepEvery == 0 && k < SteadyFrom)
                (hotIn, coldIn) = (353 + 2.5 * (dice.Below(5) - 2), 293 + 2.5 * (dice.Below(5) - 2));
            var truth = new Sample { Time = k * Interval };
            (truth[Signal.HotIn], truth[Signal.ColdIn]) = (hotIn, coldIn);
            truth[Signal.HotFlow] = 1000 * Size.HotFlow * hotSwing.At(Math.Max(0, truth.Time));
            truth[Signal.ColdFlow] = 1000 * Size.ColdFlow * coldSwing.At(Math.Max(0, truth.Time));
            for (int cell = 0; cell < Cells; cell++)
            {
                truth[Signals.After(hot: true, cell + 1, Cells)] = t[cell];
                truth[Signals.After(hot: false, CoCurrent ? cell + 1 : Cells - cell, Cells)] = t[Cells + cell];
                u[cell] -= Jumps && k > LearningSamples && k < ThesisSamples ? Ageing : 0;
            }
            if (k >= 0)
                yield return new(instruments.Read(truth), u.Average() / NominalU);
            foreach (var jump in injections)
                u[jump.Cell] += jump.Kind == EventKind.Breakaway && jump.Time == truth.Time ? dice.Uniform(20, 60) : 0;
            double volume = Size.ColdVolume * (Leaks ? 1 - 0.2 * Math.Clamp((k - LeakSample) / (double)(ThesisSamples - LeakSample), 0, 1) : 1);
            if (Discrete)
                Euler(t, u, truth, volume);
            for (int sub = 0; sub < Substeps && !Discrete; sub++)
                RungeKutta(t, u, truth, volume, Interval / Substeps);
        }
    }

    private void Euler(Span<double> t, double[] u, in Sample inputs, double coldVolume)
    {
        Span<double> slope = stackalloc double[t.Length];
        Rates(t, u, inputs, coldVolume, slope);
        for (int i = 0; i < t.Length; i++)
            t[i] += Interval * slope[i];
    }

    private void RungeKutta(Span<double> t, double[] u, in Sample inputs, double coldVolume, double h)
    {
        Span<double> probe = stackalloc double[t.Length], slope = stackalloc double[t.Length], sum = stackalloc double[t.Length];
        t.CopyTo(probe);
        for (int stage = 0; stage < 4; stage++)
        {
            Rates(probe, u, inputs, coldVolume, slope);
            for (int i = 0; i < t.Length; i++)
            {
                sum[i] += (stage is 1 or 2 ? 2 : 1) * slope[i];
                probe[i] = t[i] + (stage == 2 ? h : h / 2) * slope[i];
            }
        }
        for (int i = 0; i < t.Length; i++)
            t[i] += h / 6 * sum[i];
    }

    /// <summary>Eqs. 9 and 10.</summary>
    private void Rates(ReadOnlySpan<double> t, double[] u, in Sample inputs, double coldVolume, Span<double> rates)
    {
        for (int cell = 0; cell < Cells; cell++)
        {
            int coldUpstream = CoCurrent ? cell - 1 : cell + 1;
            double hotIn = cell == 0 ? inputs[Signal.HotIn] : t[cell - 1];
            double coldIn = coldUpstream < 0 || coldUpstream == Cells ? inputs[Signal.ColdIn] : t[Cells + coldUpstream];
            double heat = u[cell] * Size.Area * (t[cell] - t[Cells + cell]);
            rates[cell] = (Cells * inputs[Signal.HotFlow] / 1000 * (hotIn - t[cell]) - heat / HotHeat) / Size.HotVolume;
            rates[Cells + cell] = (Cells * inputs[Signal.ColdFlow] / 1000 * (coldIn - t[Cells + cell]) + heat / ColdHeat) / coldVolume;
        }
    }
}
