using EdgeAgent.Benchmarks.Records;
using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Benchmarks.Search;

/// <summary>One run that a tuning is scored on. A run that is right scores about 1 more than one that is wrong.</summary>
/// <param name="Group">Its part of the bench.</param>
/// <param name="Plant">The measured plant that it comes from, if any.</param>
/// <param name="Rows">What it costs.</param>
/// <param name="Score">Higher is better.</param>
internal sealed record SearchCase(string Group, string? Plant, int Rows, Func<Tuning, double> Score)
{
    // Users unplug it after the second false trip, so one costs this many right answers.
    private const double Trip = 2;

    /// <summary>Each group's share of the objective. When a simulation and a record disagree, the record wins.</summary>
    public static Dictionary<string, double> Weights { get; } = new()
    {
        ["losses"] = 3,
        ["variants"] = 2,
        ["labels"] = 2,
        ["lifelike"] = 2,
        ["field"] = 6,
        ["cycles"] = 1,
        ["rigs"] = 1,
        ["forecast"] = 1,
    };

    public static List<SearchCase> All(List<PlantRecord> measured, int firstSeed)
    {
        List<PlantRecord> variants = [.. measured.SelectMany(record => record.Variants())];
        return
        [
            .. Losses("losses", measured), .. Losses("variants", variants), .. Losses("lifelike", PlantRecord.Lifelike(firstSeed, 12)),
            .. RecordBench.Each([.. measured, .. variants], Labelled), .. Field(firstSeed), .. Cycles(firstSeed), .. Rigs(firstSeed),
            .. Forecasts(firstSeed),
        ];
    }

    private static IEnumerable<SearchCase> Losses(string group, List<PlantRecord> records) =>
        RecordBench.Each(records, LossTrial.For).SelectMany(trials => trials).Select(trial =>
            new SearchCase(group, trial.Record.Plant, trial.Truth.Length, tuning => trial.Run(tuning) is var result
                ? Point(result.IsRight) + 1.5 * result.Seen - Trip * Point(result.TripsFalsely) : 0));

    private static SearchCase Labelled(PlantRecord record)
    {
        var trial = new LabelTrial(record);
        return new("labels", record.Plant, 3 * record.Rows.Length, tuning => trial.Run(tuning) is var result
            ? Point(result.Faults.Count == 0) + Point(result.FaultWhenFouled is null or "") + Point(result.Disagreement == null)
                - Trip * result.StartsThatTrip / 3 : 0);
    }

    private static SearchCase[] Field(int firstSeed) => Simulated("field",
        from kind in Enum.GetValues<FieldKind>()
        from run in Enumerable.Range(0, 16)
        select (Func<Scenario>)(() => FieldScenario.Create(kind, fouls: run >= 6, firstSeed + 100 * (int)kind + run)),
        run => Point(new FieldRun(run).Mistake == null));

    private static SearchCase[] Cycles(int firstSeed) => Simulated("cycles",
        from name in (string[])["campaigns-daily", "campaigns-hourly", "pasteuriser"]
        from seed in Enumerable.Range(firstSeed, 16)
        select (Func<Scenario>)(() => ScenarioCatalog.Create(name, seed)),
        run => new CycleRun(run) is var cycles
            ? Math.Max(-1, 5.0 * (cycles.Found - cycles.False + cycles.Due - cycles.PastTheLimit) / Math.Max(1, cycles.Cleanings)
                + 3 * cycles.Correlation - 7) : 0);

    // The papers' rigs score by how early the fouling is found: 0 at a loss of 4 %.
    private static SearchCase[] Rigs(int firstSeed) => Simulated("rigs",
        from create in (Func<bool, int, Scenario>[])[CrossflowScenario.Create, PlateRigScenario.Create]
        from run in Enumerable.Range(0, 32)
        select (Func<Scenario>)(() => create(run % 2 == 0, firstSeed + run)),
        run => new Trial(run) is var trial && run.Injections.Count == 0
            ? 3 * Point(trial.Events().Count == 0)
            : double.MaxNumber(-2, 4 - 100 * trial.LossAtDetection()));

    private static SearchCase[] Forecasts(int firstSeed) => Simulated("forecast",
        Enumerable.Range(firstSeed, 24).Select(seed => (Func<Scenario>)(() => RefineryScenario.Create(washes: true, seed))),
        run =>
        {
            double right = 0, limitAt = run.Injections[^1].Time;
            var trial = new Trial(run, afterEach: (monitor, row) =>
            {
                foreach (int lead in (ReadOnlySpan<int>)[90, 60, 30])
                {
                    if (limitAt - lead * 86400 - row.Sample.Time is >= 0 and < 3600)
                        right += Point(Math.Abs(monitor.Forecast.Days.Value - lead) <= 0.1 * lead) / 3;
                }
            });
            var (delays, falseOnes) = trial.Match(EventKind.Breakaway, 5 * 86400);
            return right + (delays.Count(double.IsFinite) - falseOnes) / 4.0;
        });

    private static SearchCase[] Simulated(string group, IEnumerable<Func<Scenario>> runs, Func<Scenario, double> score) =>
        RecordBench.Each([.. runs], create =>
        {
            var run = PackedRows.Of(create());
            return new SearchCase(group, null, run.Rows.Count(), tuning => score(run with { Spec = run.Spec with { Tuning = tuning } }));
        });

    private static double Point(bool holds) => holds ? 1 : 0;
}
