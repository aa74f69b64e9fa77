using EdgeAgent.Simulation.Plants;

namespace EdgeAgent.Simulation.Trains;

/// <summary>What drives a simulated train at one moment: flows as shares of the design, and inlets in K above it.</summary>
/// <param name="Load">The crude's flow.</param>
/// <param name="FeedK">The crude's inlet.</param>
/// <param name="HotLoads">One for each stage, as are <paramref name="HotK"/>.</param>
/// <param name="HotK">The hot streams' inlets.</param>
/// <param name="Selector">Which shell of a duty and standby pair is in service, from 0.</param>
public sealed record TrainConditions(double Load, double FeedK, double[] HotLoads, double[] HotK, int Selector);

/// <summary>A shell's true state. Temperatures are in °C, flows in kg/s and the duty in W.</summary>
public readonly record struct ShellState(double HotIn, double HotOut, double ColdIn, double ColdOut, double HotFlow, double ColdFlow, double Duty);

/// <summary>One simulated exchanger of a train: two shells in series, with two tube passes each.</summary>
/// <param name="Name">Such as E3A.</param>
/// <param name="Stage">Its place along the crude. Shells with the same are side by side.</param>
/// <param name="Ua">Clean, at the design flows, in W/K.</param>
/// <param name="HotFlow">At design, in kg/s.</param>
/// <param name="HotIn">The same in °C.</param>
public sealed record TrainShell(string Name, int Stage, double Ua, double HotFlow, double HotIn)
{
    public const double HotHeatCapacity = 2600;

    /// <summary>The share of the crude that passes it.</summary>
    public double Split { get; init; } = 1;

    /// <summary>The selector's position in which it is in service; null if it always is.</summary>
    public int? Position { get; init; }

    /// <summary>The shell whose hot outlet is its hot inlet, if any.</summary>
    public int? HotFeeder { get; init; }

    /// <summary>The fouling that a day of running adds to a clean surface, as a share of the clean resistance.</summary>
    public double FoulingPerDay { get; init; }

    /// <summary>The share at which the fouling would level off; infinite if it does not.</summary>
    public double Asymptote { get; init; } = double.PositiveInfinity;

    /// <summary>The days on which it is cleaned.</summary>
    public IReadOnlyList<double> CleanedOn { get; init; } = [];

    /// <summary>After some days of running, at a factor on its rate.</summary>
    public double Fouled(double fouling, double days, double factor = 1) => fouling + factor * FoulingPerDay * days * (1 - fouling / Asymptote);

    /// <summary>The crude's, in J/(kg·K), at a temperature in °C.</summary>
    public static double CrudeHeatCapacity(double celsius) => 1800 + 3.7 * celsius;

    internal ShellState Pass(double hotIn, double coldIn, double hotFlow, double coldFlow, double load, double fouling)
    {
        // Dittus and Boelter in the tubes, and Kern on the shell side, with half of the resistance each.
        double resistance = (0.5 * Math.Pow(load, -0.8) + 0.5 * Math.Pow(hotFlow / HotFlow, -0.6) + fouling) / Ua, coldOut = coldIn, duty = 0;
        for (int pass = 0; pass < 4; pass++)
        {
            double coldRate = coldFlow * CrudeHeatCapacity((coldIn + coldOut) / 2);
            duty = OtherPatterns.Shells(2, 1 / resistance, hotFlow * HotHeatCapacity, coldRate, hotIn - coldIn);
            coldOut = coldIn + duty / coldRate;
        }
        return new(hotIn, hotIn - duty / (hotFlow * HotHeatCapacity), coldIn, coldOut, hotFlow, coldFlow, duty);
    }
}
