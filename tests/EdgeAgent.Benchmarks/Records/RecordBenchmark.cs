using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Benchmarks.Records;

internal static class RecordBenchmark
{
    private const int OfEachKind = 8;

    /// <summary>A folder's records, their variants, and the simulated kinds beside them.</summary>
    public static void Run(string folder, int firstSeed)
    {
        var measured = PlantRecord.ReadAll(folder);
        new RecordBench(measured).Run(Tuning.Default).Print("Measured records");
        new RecordBench([.. measured.SelectMany(record => record.Variants())]).Run(Tuning.Default).Print("Their variants");
        Lifelike(firstSeed);
    }

    public static void Lifelike(int firstSeed)
    {
        var scores = new RecordBench(PlantRecord.Lifelike(firstSeed, OfEachKind)).Run(Tuning.Default);
        Table.Start($"Simulated lifelike records, {OfEachKind} of each kind", ["Kind", .. RecordScores.Columns]);
        foreach (string kind in Enum.GetNames<LifelikeKind>())
            Table.Row([kind, .. scores.Where(record => record.Plant == kind).Summary]);
        Table.Row(["all", .. scores.Summary]);
    }
}
