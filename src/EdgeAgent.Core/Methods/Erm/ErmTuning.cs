using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Methods.Erm;

/// <summary>Series of effectiveness points from runs known to be clean and known to foul.</summary>
public sealed record ErmRuns(IReadOnlyList<double[]> Clean, IReadOnlyList<double[]> Fouled)
{
    /// <summary>Every other run, starting at 0 or 1: a training half and a held-out half.</summary>
    public ErmRuns Half(int first) => new([.. Clean.Where((_, i) => i % 2 == first)], [.. Fouled.Where((_, i) => i % 2 == first)]);
}

/// <summary>The three objectives of Ingimundardóttir (2010), Eq. 3.10. A missed run counts as found at time 1.</summary>
public readonly record struct ErmScore(double FouledFound, double CleanSilent, double MeanTime)
{
    public bool Dominates(ErmScore other) =>
        FouledFound >= other.FouledFound && CleanSilent >= other.CleanSilent && MeanTime <= other.MeanTime && this != other;
}

/// <summary>Thresholds and scores for one choice of ERM settings.</summary>
public static class ErmTuning
{
    /// <summary>The thesis's runs have 10,000 points, of which 15 % are learning here and the first 30 % are not judged.</summary>
    public const int LearningPoints = 1500, BurnInPoints = 3000;

    /// <summary>Reduces a run's samples to points as the live method does.</summary>
    public static double[] Points(ExchangerSpec spec, IEnumerable<Sample> samples)
    {
        var (screen, bin, points) = (new Screen(spec), new TimeBin(spec.LearnFor / LearningPoints), new List<double>());
        foreach (var sample in samples)
        {
            screen.Apply(sample);
            if (screen.Pause == Pause.None && bin.TryAdd(EffectivenessRatio.Effectiveness(screen.Point), screen.Interval, out double point))
                points.Add(point);
        }
        return [.. points];
    }

    /// <summary>The 2.5 % quantile of the clean runs' window minima, as in the thesis's appendix. NaN if the runs are too short.</summary>
    public static double Threshold(ErmSettings settings, bool wavelet, IEnumerable<double[]> cleanRuns)
    {
        double[] minima = [.. cleanRuns.SelectMany(run => Ratios(settings, wavelet, run)).Select(check => check.Ratio)];
        return minima.Length == 0 ? double.NaN : Statistics.Quantile(minima, 0.025);
    }

    public static ErmScore Score(ErmSettings settings, bool wavelet, double threshold, ErmRuns runs)
    {
        double Detection(double[] run) => Ratios(settings, wavelet, run).Where(c => c.Ratio < threshold).Select(c => c.Time).FirstOrDefault(double.NaN);
        double[] times = [.. runs.Fouled.Select(Detection)];
        return new(
            times.Average(time => double.IsNaN(time) ? 0 : 1),
            runs.Clean.Average(run => double.IsNaN(Detection(run)) ? 1 : 0),
            times.Average(time => double.IsNaN(time) ? 1 : time));
    }

    private static IEnumerable<(double Time, double Ratio)> Ratios(ErmSettings settings, bool wavelet, double[] run)
    {
        var ratio = new EffectivenessRatio(settings, wavelet, BurnInPoints);
        for (int i = 0; i < run.Length; i++)
        {
            if (ratio.Add(run[i]) is var value && !double.IsNaN(value))
                yield return ((i + 1.0) / run.Length, value);
        }
    }
}
