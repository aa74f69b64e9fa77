using EdgeAgent.Simulation.Scenarios;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>A field plant with its instruments, what the monitor is told about it, and how it is run.</summary>
internal sealed class FieldSite
{
    public const double Minute = 60, Hour = 3600, Year = 365 * Day;

    public FieldSite(Dice dice, FieldDesign design, SignalSet signals)
    {
        Plant = new FieldPlant(dice, design);
        Instruments = new FieldInstruments(dice, signals);
        Spec = new ExchangerSpec("E-101", signals);
        Days = dice.Uniform(40, 90);
        double swing = dice.Uniform(0.05, 0.25);
        Wander hotFlow = new(dice, 1 - swing, 1 + swing, dice.Uniform(1, 8) * Hour);
        Wander coldFlow = new(dice, 1 - swing, 1 + swing, dice.Uniform(1, 8) * Hour);
        Wander hotIn = new(dice, design.HotIn - 4, design.HotIn + 4, dice.Uniform(2, 12) * Hour);
        Wander coldIn = new(dice, design.ColdIn - 2.5, design.ColdIn + 2.5, dice.Uniform(6, 24) * Hour);
        Drive = time =>
        {
            (Plant.HotFlow, Plant.ColdFlow) = (hotFlow.At(time), coldFlow.At(time));
            (Plant.HotIn, Plant.ColdIn) = (hotIn.At(time), coldIn.At(time));
        };
    }

    public FieldPlant Plant { get; }

    public FieldInstruments Instruments { get; }

    public ExchangerSpec Spec { get; set; }

    /// <summary>Seconds between rows.</summary>
    public double Interval { get; set; } = 2 * Minute;

    public double Days { get; set; }

    /// <summary>The day by which learning has ended, so that fouling may begin.</summary>
    public double LearnedByDay { get; set; } = 4;

    /// <summary>The clean resistance at the conditions in which it fouls.</summary>
    public double UsualResistance { get; set; } = 1;

    /// <summary>Sets the plant's flows and inlets for a time. At first they wander about the design point.</summary>
    public Action<double> Drive { get; set; }

    /// <summary>Changes the plant's true values to those at the instruments.</summary>
    public Func<Sample, Sample> Piping { get; set; } = truth => truth;

    /// <summary>Changes the instruments' readings to what the monitor is given.</summary>
    public Func<Sample, Sample> Recording { get; set; } = read => read;

    /// <summary>Faults other than fouling.</summary>
    public List<Injection> Injections { get; } = [];

    /// <summary>A water/water exchanger with all six instruments.</summary>
    public static FieldSite Water(Dice dice) => new(dice, WaterDesign(dice), EndsAndFlows);

    public static FieldDesign WaterDesign(Dice dice)
    {
        double hotRate = dice.Uniform(5e3, 50e3), coldRate = hotRate * dice.Uniform(0.7, 2.2);
        double ua = Math.Min(hotRate, coldRate) * dice.Uniform(0.8, 2.5);
        return new(hotRate, coldRate, ua, Zero + dice.Uniform(60, 90), Zero + dice.Uniform(12, 35));
    }

    /// <summary>A wave from −1 to 1 with a phase from the seed.</summary>
    public static Func<double, double> Wave(Dice dice, double period)
    {
        double phase = dice.Uniform(0, Math.Tau);
        return time => Math.Sin(phase + Math.Tau * time / period);
    }

    /// <summary>Does something more after the present <see cref="Drive"/>.</summary>
    public FieldSite Then(Action<double> more)
    {
        Drive += more;
        return this;
    }

    /// <param name="days">How long it runs.</param>
    /// <param name="fouling">The fouling resistance at a time.</param>
    public IEnumerable<SimulatedRow> Run(double days, Func<double, double> fouling)
    {
        for (double time = 0; time < days * Day; time += Interval)
        {
            Plant.Fouling = fouling(time);
            Drive(time);
            Plant.Advance(time == 0 ? double.PositiveInfinity : Interval);
            yield return new(Recording(Instruments.Read(Piping(Plant.Sense(time)))), Plant.Cleanliness);
        }
    }
}
