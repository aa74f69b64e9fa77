using System.Text;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Trains;

/// <summary>One row of a simulated train's history, with the truth behind it.</summary>
/// <param name="Time">In seconds from the start.</param>
/// <param name="Readings">One for each instrument.</param>
/// <param name="Conditions">What drove it.</param>
/// <param name="Fouling">Each shell's, as a share of its clean resistance.</param>
public sealed record TrainRow(double Time, double[] Readings, TrainConditions Conditions, double[] Fouling);

/// <summary>A seeded run of a crude preheat train, every two hours, with a stop, turndowns, cleanings and swaps of its standby pair.</summary>
public sealed class TrainScenario
{
    public const string Name = "train", SelectorTitle = "Shell in service";
    public const int FewestExchangers = 3, MostExchangers = 30, UsualExchangers = 6;
    public const double Interval = 7200, PricePerKwh = 0.035, CleaningCost = 40_000, StopDays = 6;

    private const double LearnDays = 20, SwapDays = 70;

    // As standard deviations: each instrument's standing error, and its noise.
    private const double ErrorK = 0.2, ErrorShare = 0.007, NoiseK = 0.15, NoiseShare = 0.005;

    // The fouling rate moves with the feed by up to this share, over weeks.
    private const double RateSwing = 0.3;

    private readonly int seed;

    /// <param name="exchangers">How many.</param>
    /// <param name="seed">For the plant and its run.</param>
    /// <param name="days">How long it runs.</param>
    /// <param name="isSparse">Whether two temperatures are left to follow from the train.</param>
    public TrainScenario(int exchangers, int seed, double days = 540, bool isSparse = true)
    {
        (this.seed, Days, Plant) = (seed, days, new(exchangers, new Dice(seed), days));
        Instruments = TrainInstruments.Of(Plant, isSparse);
    }

    public static DateTime Start { get; } = new(2025, 1, 1, 0, 0, 0, DateTimeKind.Unspecified);

    public double Days { get; }

    public TrainPlant Plant { get; }

    public IReadOnlyList<TrainInstrument> Instruments { get; }

    /// <summary>A treatment, which multiplies every fouling rate between two days.</summary>
    public (double From, double To, double Factor) Dosing { get; init; }

    /// <summary>An instrument that is out from a day on: in K, or as a share of a flow.</summary>
    public (int Instrument, double FromDay, double Error) Lie { get; init; }

    public bool HasPair => Plant.Shells.Any(shell => shell.Position != null);

    /// <summary>They come out the same each time.</summary>
    public IEnumerable<TrainRow> Rows()
    {
        var (dice, shells) = (new Dice(seed + 1).Fork(), Plant.Shells);
        Wander[] Wanders(int count, double swing, double days) => [.. Enumerable.Range(0, count).Select(_ => new Wander(dice, -swing, swing, days * Day))];
        Wander load = new(dice, 0.85, 1.08, 5 * Day), feed = new(dice, -6, 6, 9 * Day);
        var (hotLoads, hotK, rates) = (Wanders(Plant.Stages, 0.08, 3), Wanders(Plant.Stages, 4, 4), Wanders(shells.Count, RateSwing, 20));
        double[] errors = [.. Instruments.Select(instrument => dice.Normal(instrument.IsFlow ? ErrorShare : ErrorK))], fouling = new double[shells.Count];
        var (stop, turndown) = (dice.Uniform(0.2, 0.8) * Days, dice.Uniform(0.2, 0.8) * Days);
        for (double time = 0; time < Days * Day; time += Interval)
        {
            double day = time / Day, flow = load.At(time) * (day > turndown && day < turndown + 12 ? 0.7 : 1);
            bool isStopped = day > stop && day < stop + StopDays;
            var at = new TrainConditions(flow, feed.At(time), [.. hotLoads.Select(own => flow * (1 + own.At(time)))], [.. hotK.Select(own => own.At(time))], (int)(day / SwapDays) % 2);
            for (int i = 0; i < fouling.Length; i++)
            {
                double factor = (1 + rates[i].At(time)) * (day >= Dosing.From && day < Dosing.To ? Dosing.Factor : 1);
                bool runs = !isStopped && (shells[i].Position ?? at.Selector) == at.Selector;
                fouling[i] = shells[i].CleanedOn.Any(on => day >= on && day - Interval / Day < on) ? 0 : shells[i].Fouled(fouling[i], runs ? Interval / Day : 0, factor);
            }
            var states = Plant.Solve(at, fouling);
            double Read(TrainInstrument instrument, int i)
            {
                double error = errors[i] + dice.Normal(instrument.IsFlow ? NoiseShare : NoiseK) + (i == Lie.Instrument && day >= Lie.FromDay ? Lie.Error : 0);
                return instrument.IsFlow ? isStopped ? 0 : instrument.Truth(states) * (1 + error) : error + (isStopped ? 25 : instrument.Truth(states));
            }
            yield return new(time, [.. Instruments.Select(Read)], at, [.. fouling]);
        }
    }

    public void WriteCsv(TextWriter output)
    {
        output.Write($"Time,{string.Join(',', Instruments.Select(instrument => instrument.Title))}{(HasPair ? $",{SelectorTitle}" : "")}\n");
        foreach (var row in Rows())
            output.Write($"{Start.AddSeconds(row.Time):yyyy-MM-dd HH:mm},{string.Join(',', row.Readings.Select(value => $"{value:0.##}"))}{(HasPair ? $",{(char)('A' + row.Conditions.Selector)}" : "")}\n");
    }

    /// <summary>The configuration that reads its CSV.</summary>
    public string Toml()
    {
        var toml = new StringBuilder($$"""
            # For a simulated train.
            [template.preheat]
            shells = 2
            learn_for = "{{LearnDays}} d"
            cleaning_limit = "40 %"
            energy_price = "{{PricePerKwh}} /kWh"
            cleaning_cost = {{CleaningCost}}
            hot = { density = "800 kg/m3", heat_capacity = "{{TrainShell.HotHeatCapacity}} J/kgK" }
            cold = { density = "830 kg/m3", heat_capacity = { "20 degC" = "{{TrainShell.CrudeHeatCapacity(20)}} J/kgK", "300 degC" = "{{TrainShell.CrudeHeatCapacity(300)}} J/kgK" } }

            """);
        foreach (var (index, shell) in Plant.Shells.Index())
        {
            toml.Append($"\n[[exchanger]]\nname = \"{shell.Name}\"\ntemplate = \"preheat\"\narea = \"{shell.Ua / 400:0} m2\"\n[exchanger.signals]\n");
            foreach (var (title, signal) in Instruments.SelectMany(instrument => instrument.Uses.Where(use => use.Shell == index).Select(use => (instrument.Title, use.Signal))).OrderBy(use => use.Signal))
                toml.Append($"{signal.Name()} = {{ column = \"{title}\" }}\n");
            if (shell.Position is { } position)
                toml.Append($"running = {{ column = \"{SelectorTitle}\", equals = \"{(char)('A' + position)}\" }}\n");
        }
        var stages = Plant.Shells.GroupBy(shell => shell.Stage, shell => $"\"{shell.Name}\"").Select(names => names.Count() == 1 ? names.First() : $"[{string.Join(", ", names)}]");
        toml.Append($"\n[[train]]\nname = \"crude\"\ncold = [{string.Join(", ", stages)}]\n");
        if (Plant.Shells[0].HotFeeder is { } feeder)
            toml.Append($"\n[[train]]\nname = \"residue\"\nhot = [\"{Plant.Shells[feeder].Name}\", \"{Plant.Shells[0].Name}\"]\n");
        return toml.ToString().ReplaceLineEndings("\n");
    }
}
