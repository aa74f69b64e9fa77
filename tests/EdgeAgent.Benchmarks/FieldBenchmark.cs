namespace EdgeAgent.Benchmarks;

internal static class FieldBenchmark
{
    private const int Runs = 20, SeedsPerKind = 100, YearsPerKind = 6;

    // For tuning: a list such as "air-cooler bypass" runs only those.
    private static readonly FieldKind[] Kinds = [.. Enum.GetValues<FieldKind>()
        .Where(kind => Environment.GetEnvironmentVariable("EDGE_AGENT_KINDS")?.Split(' ').Contains(kind.Name()) ?? true)];

    private static readonly int CleanYearCount = YearsPerKind * Kinds.Length;

    public static void Plants(int firstSeed)
    {
        Table.Start($"Field plants, {Runs} clean and {Runs} fouled runs of each kind",
            "Kind", "Clean, right", "Fouled, right", "Mean loss at `fouling`", "At `cleaning_due`", "The 90 % band holds");
        var (all, mistakes) = (new List<FieldRun>(), new List<string>());
        foreach (var kind in Kinds)
        {
            int first = firstSeed + SeedsPerKind * (int)kind;
            var runs = Trial.Many(
                first, 2 * Runs, seed => new FieldRun(FieldScenario.Create(kind, fouls: seed >= first + Runs, seed)));
            Row(kind.Name(), runs);
            all.AddRange(runs);
            mistakes.AddRange(runs.Index().Where(run => run.Item.Mistake != null).Select(run => $"- {kind.Name()}, seed {first + run.Index}: {run.Item.Mistake}"));
        }
        Row("all", all);
        Console.WriteLine($"\n{string.Join('\n', mistakes)}");
    }

    public static void CleanYears(int firstSeed)
    {
        var events = Trial.Many(firstSeed + SeedsPerKind * Kinds.Length, CleanYearCount, seed =>
        {
            var kind = Kinds[seed % Kinds.Length];
            var trial = new Trial(FieldScenario.Create(kind, fouls: false, seed, days: 365));
            var failure = trial.Events().Find(raised => raised.Kind == EventKind.Sensor && trial.Injected(EventKind.Sensor).Exists(at => at <= raised.Time));
            return trial.Events().Where(raised => raised != failure).Select(raised => (kind, seed, raised));
        }).SelectMany(year => year).ToList();
        EventKind[] tripping = [EventKind.CleaningDue, EventKind.Leak, EventKind.Imbalance, EventKind.Sensor];
        Table.Start($"{CleanYearCount} clean exchanger-years, {CleanYearCount / Kinds.Length} of each kind",
            "Events that trip the relay", "Other events", "Target");
        Table.Row(events.Count(e => tripping.Contains(e.raised.Kind)),
            events.Count(e => !tripping.Contains(e.raised.Kind)), "at most 1 that trips");
        Console.WriteLine($"\n{string.Join('\n', events.Select(e => $"- {e.kind.Name()}, seed {e.seed}: {e.raised.Kind.Name()} on day {e.raised.Time / 86400:0}"))}");
    }

    private static void Row(string name, List<FieldRun> runs)
    {
        var fouled = runs.ToLookup(run => run.Trial.Injected(EventKind.Fouling).Count > 0);
        string MeanLoss(EventKind kind) =>
            $"{Table.Mean(fouled[true].SelectMany(run => run.Trial.LossesAt(kind)).Select(loss => 100 * loss), "0.0")} %";
        Table.Row(name, Table.Share([.. fouled[false]], run => run.Mistake == null),
            Table.Share([.. fouled[true]], run => run.Mistake == null),
            MeanLoss(EventKind.Fouling), MeanLoss(
                EventKind.CleaningDue), $"{Table.Mean(runs.Select(run => 100 * run.BandHolds), "0")} %");
    }
}
