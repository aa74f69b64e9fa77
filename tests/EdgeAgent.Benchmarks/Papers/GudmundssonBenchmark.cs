namespace EdgeAgent.Benchmarks.Papers;

/// <summary>The three methods of Gudmundsson, Lalot and Thorsen on a steady rig that fouls as soon as its reference period ends.</summary>
internal static class GudmundssonBenchmark
{
    private const int Runs = 20;

    private static readonly (string Method, string Printed)[] Rows =
        [("u-weco", "1 and 5 %"), ("u-cusum", "1 and 4 %, after 27 and 35 min"), ("pressure-drop", "under 4 %, on one of two"), ("model-rmse", "3 and 2 %")];

    public static void Run(int firstSeed)
    {
        Table.Start($"Gudmundsson: the steady rig, {Runs} fouled and {Runs} clean runs",
            "Method", "Printed loss", "Assumptions", "Found", "Mean loss then", "Minutes after the reference", "Clean, silent for 50 h");
        string[] methods = [.. Rows.Select(row => row.Method)];
        (string Name, MethodSettings Settings)[] ways = [("ignored", Trial.AsPublished), ("checked", new())];
        var results = Array.ConvertAll(ways, way => (way.Name,
            Fouled: Trial.Many(firstSeed, Runs, seed => new Trial(PlateRigScenario.CreateSteady(fouls: true, seed), methods, way.Settings)),
            Clean: Trial.Many(firstSeed + 100, Runs, seed => new Trial(PlateRigScenario.CreateSteady(fouls: false, seed), methods, way.Settings))));
        foreach (var (method, printed) in Rows)
        {
            foreach (var (name, fouled, clean) in results)
            {
                var minutes = fouled.ConvertAll(trial => trial.Match(EventKind.Fouling, double.PositiveInfinity, method).Delays[0] / 60);
                Table.Row(method, printed, name, Table.Share(minutes, double.IsFinite), $"{Table.Mean(fouled.Select(trial => 100 * trial.LossAtDetection(method)), "0.0")} %",
                    Table.Mean(minutes, "0"), Table.Share(clean, trial => trial.Events(method).Count == 0));
            }
        }
    }
}
