namespace EdgeAgent.Core.Methods.Erm;

public sealed record ErmSolution(ErmSettings Settings, double Threshold, ErmScore Training);

/// <summary>
/// The multi-objective genetic search of Ingimundardóttir (2010), Table 3.2: bit-string genes, selection by Pareto rank,
/// two-point crossover and point mutation. Every solution ever evaluated competes for the front.
/// </summary>
public sealed class ErmSearch(ErmRuns training, bool wavelet, int seed)
{
    private const int Bits = 16;
    private const double Crossover = 0.6, Mutation = 1.0 / Bits;

    private readonly Random random = new(seed);
    private readonly Dictionary<ErmSettings, ErmSolution> evaluated = [];

    /// <summary>The Pareto front, earliest detection first.</summary>
    public IReadOnlyList<ErmSolution> Run(int populationSize, int generations, Action<int>? onGeneration = null)
    {
        int[] population = [.. Enumerable.Range(0, populationSize).Select(_ => random.Next(1 << Bits))];
        for (int generation = 1; generation <= generations; generation++)
        {
            var scores = Array.ConvertAll(population, genes => Evaluate(Decode(genes)).Training);
            double[] fitness = Array.ConvertAll(scores, score => 1.0 / (1 + scores.Count(other => other.Dominates(score))));
            population = Array.ConvertAll(population, _ => Breed(population[Pick(fitness)], population[Pick(fitness)]));
            onGeneration?.Invoke(generation);
        }
        var all = evaluated.Values.Where(solution => solution.Training.FouledFound > 0).ToList();
        return [.. all.Where(s => !all.Exists(other => other.Training.Dominates(s.Training))).DistinctBy(s => s.Training).OrderBy(s => s.Training.MeanTime)];
    }

    // The ranges are the thesis's, Section 4.1.
    private ErmSettings Decode(int genes)
    {
        var settings = new ErmSettings { Offset = 15 + (genes & 0x7F) * 3 };
        return wavelet
            ? settings with { WaveletLength = 2 + 2 * ((genes >> 7 & 0x3F) * 10 / 64), Scale = 7 + (genes >> 13) / 2 }
            : settings with { Window = 100 + (genes >> 7) * 900 / 511 };
    }

    private ErmSolution Evaluate(ErmSettings settings)
    {
        if (evaluated.TryGetValue(settings, out var known))
            return known;
        double threshold = ErmTuning.Threshold(settings, wavelet, training.Clean);
        return evaluated[settings] = new(settings, threshold, ErmTuning.Score(settings, wavelet, threshold, training));
    }

    private int Pick(double[] fitness)
    {
        double left = random.NextDouble() * fitness.Sum();
        int chosen = 0;
        while (chosen < fitness.Length - 1 && (left -= fitness[chosen]) > 0)
            chosen++;
        return chosen;
    }

    private int Breed(int first, int second)
    {
        int swapped = random.NextDouble() < Crossover ? ((1 << random.Next(Bits + 1)) - 1) ^ ((1 << random.Next(Bits + 1)) - 1) : 0;
        int child = (first & ~swapped) | (second & swapped);
        for (int bit = 0; bit < Bits; bit++)
            child ^= random.NextDouble() < Mutation ? 1 << bit : 0;
        return child;
    }
}
