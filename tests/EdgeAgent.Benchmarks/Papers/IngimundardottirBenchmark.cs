using EdgeAgent.Core.Methods.Erm;

namespace EdgeAgent.Benchmarks.Papers;

/// <summary>Tables 4.1 and 4.2 of Ingimundardóttir (2010): her tuned settings, with thresholds from a training set, scored on a test set.</summary>
internal static class IngimundardottirBenchmark
{
    private const int Runs = 50;

    // Lengths are in points of a run of 10,000. Two rows of Table 4.2 differ only in the edge margin, which is not a setting here.
    private static readonly (ErmSettings Settings, bool Wavelet, ErmScore Printed)[] Rows =
    [
        Average(54, 700, new(1, 0.82, 0.762)), Average(312, 810, new(1, 0.84, 0.776)), Average(52, 820, new(1, 0.84, 0.759)), Average(163, 730, new(1, 0.86, 0.776)),
        Wavelet(267, 4, 9, new(0.76, 0.9, 0.752)), Wavelet(47, 2, 9, new(0.98, 0.8, 0.606)), Wavelet(203, 2, 9, new(0.98, 0.7, 0.553)),
        Wavelet(204, 2, 9, new(0.98, 0.84, 0.621)), Wavelet(15, 2, 8, new(0.9, 0.96, 0.776)), Wavelet(310, 4, 9, new(0.78, 0.92, 0.729)),
        Wavelet(329, 10, 10, new(0.98, 0.58, 0.546)), Wavelet(135, 14, 10, new(1, 0.2, 0.445)), Wavelet(329, 20, 9, new(1, 0.5, 0.485)),
        Wavelet(73, 4, 10, new(1, 0, 0.244)), Wavelet(377, 14, 8, new(0.18, 0.9, 0.785)), Wavelet(179, 10, 10, new(1, 0.28, 0.499)),
        Wavelet(126, 8, 9, new(1, 0.64, 0.593)),
    ];

    public static void Run(int firstSeed)
    {
        List<double[]> Points(bool fouls, int from) => Trial.Many(from, Runs,
            seed => CrossflowScenario.Create(fouls, seed) is var run ? ErmTuning.Points(run.Spec, run.Rows.Select(row => row.Sample)) : []);
        var (training, test) = (Points(fouls: false, firstSeed + 200), new ErmRuns(Points(fouls: false, firstSeed + 100), Points(fouls: true, firstSeed)));
        Table.Start($"Ingimundardóttir: her tuned settings, {Runs} fouled and {Runs} clean runs", "Smoothing", "θ", "Printed: found, silent, time", "Ours");
        foreach (var (settings, wavelet, printed) in Rows)
        {
            var score = ErmTuning.Score(settings, wavelet, ErmTuning.Threshold(settings, wavelet, training), test);
            Table.Row(wavelet ? $"wavelet, κ {settings.WaveletLength}, ξ {settings.Scale}" : $"average, ω {settings.Window}", settings.Offset, Show(printed), Show(score));
        }
    }

    private static string Show(ErmScore score) => $"{100 * score.FouledFound:0} %, {100 * score.CleanSilent:0} %, {score.MeanTime:0.00}";

    private static (ErmSettings, bool, ErmScore) Average(int offset, int window, ErmScore printed) => (new() { Offset = offset, Window = window }, false, printed);

    private static (ErmSettings, bool, ErmScore) Wavelet(int offset, int length, int scale, ErmScore printed) =>
        (new() { Offset = offset, WaveletLength = length, Scale = scale }, true, printed);
}
