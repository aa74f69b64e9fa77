using EdgeAgent.Core.Methods.Erm;

namespace EdgeAgent.Benchmarks;

internal static class CrossflowBenchmark
{
    public static void Run(int firstSeed)
    {
        var training = Trial.Many(firstSeed + 200, 50, seed => CrossflowScenario.Create(fouls: false, seed) is var run ? ErmTuning.Points(run.Spec, run.Rows.Select(r => r.Sample)) : []);
        var settings = Trial.AsPublished with
        {
            Erm = new() { AverageThreshold = ErmTuning.Threshold(new(), wavelet: false, training), WaveletThreshold = ErmTuning.Threshold(new(), wavelet: true, training) },
        };
        (string Method, string Printed)[] rows =
            [("default", "target: 50, 49, 0.33"), ("erm-average", "100 %, 84 %, 0.76"), ("erm-wavelet", "98 %, 84 %, 0.62"), ("ekf-cusum", "time 0.83")];
        string[] methods = [.. rows.Skip(1).Select(r => r.Method)];
        var fouled = Trial.Many(firstSeed, 50, seed => new Trial(CrossflowScenario.Create(fouls: true, seed), methods, settings));
        var clean = Trial.Many(firstSeed + 100, 50, seed => new Trial(CrossflowScenario.Create(fouls: false, seed), methods, settings));
        Table.Start("Cross-flow", "Method", "Fouled found", "Clean silent", "Mean time", "Ingimundardóttir (2010)");
        foreach (var (method, printed) in rows)
        {
            Table.Row(method, Table.Share(fouled, t => t.Times(EventKind.Fouling, method).Count > 0), Table.Share(clean, t => t.Events(method).Count == 0),
                Table.Mean(fouled.Select(t => t.Times(EventKind.Fouling, method).FirstOrDefault(double.NaN) / CrossflowScenario.Length), "0.000"), printed);
        }
    }
}
