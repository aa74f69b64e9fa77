namespace EdgeAgent.Benchmarks;

internal static class PlateRigBenchmark
{
    public static void Run(int firstSeed)
    {
        (string Method, string Printed)[] rows =
        [
            ("default", "target: 2 % or less"), ("u-weco", "1 and 5 %"), ("u-cusum", "1 and 4 %"), ("pressure-drop", "under 4 %, on one of two"),
            ("pressure-drop-corrected", "-"), ("model-rmse", "3 and 2 %"),
        ];
        string[] methods = [.. rows.Skip(1).Select(r => r.Method)];
        var fouled = Trial.Many(firstSeed, 20, seed => new Trial(PlateRigScenario.Create(fouls: true, seed), methods, Trial.AsPublished));
        var clean = Trial.Many(firstSeed + 100, 20, seed => new Trial(PlateRigScenario.Create(fouls: false, seed), methods, Trial.AsPublished));
        Table.Start("Plate rig", "Method", "Found after the onset", "Mean loss then", "Worst", "At 2 % or less", "Clean silent", "Gudmundsson et al.");
        foreach (var (method, printed) in rows)
        {
            var losses = fouled.Select(t => 100 * t.LossAtDetection(method)).Where(loss => loss > 0).ToList();
            Table.Row(method, $"{losses.Count} of {fouled.Count}", $"{Table.Mean(losses, "0.0")} %", $"{losses.DefaultIfEmpty().Max():0.0} %",
                losses.Count(loss => loss <= 2), Table.Share(clean, t => t.Events(method).Count == 0), printed);
        }
    }
}
