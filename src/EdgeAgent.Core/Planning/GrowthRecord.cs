using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Core.Planning;

/// <summary>The mean of a stretch of one cycle.</summary>
/// <param name="Time">In seconds on the monitor's clock.</param>
/// <param name="Age">Seconds of running since the cycle began.</param>
/// <param name="Treated">How many of those lay in the period.</param>
/// <param name="Fouling">In K/W.</param>
/// <param name="Seconds">The running time that it stands for.</param>
/// <param name="Cycle">Its number.</param>
internal readonly record struct Bin(double Time, double Age, double Treated, double Fouling, double Seconds, int Cycle);

/// <summary>How the fouling grew from one bin to the next.</summary>
internal readonly record struct Rise(Bin From, Bin To)
{
    public double Size => To.Fouling - From.Fouling;

    public double Seconds => To.Age - From.Age;

    public double TreatedSeconds => To.Treated - From.Treated;

    public double Time => (From.Time + To.Time) / 2;

    public double Rate => Size / Seconds;
}

/// <summary>A history's fouling as a few dozen rises, none of them across a cleaning or a step.</summary>
internal sealed class GrowthRecord
{
    private const int UsualBins = 48, LeastBinsInCycle = 4, LeastBinsInPeriod = 5;

    // The fit's cost grows as the cube of the rises. Past this many, cycles are passed over evenly.
    private const int MostRises = 140;

    // A rise is a step if it is this many deviations, and as many usual rises, from that of its neighbours.
    private const double StepSigmas = 4, StepRises = 2;
    private const int Neighbours = 2;

    /// <param name="blocks">Oldest first.</param>
    /// <param name="cycles">The same.</param>
    /// <param name="period">The treated one, on the monitor's clock.</param>
    public GrowthRecord(IReadOnlyList<ReviewedBlock> blocks, IReadOnlyList<Cycle> cycles, (double From, double To)? period)
    {
        bool IsTreated(ReviewedBlock block) => block.Time > period?.From && block.Time <= period?.To;
        var runs = Runs(blocks, cycles);
        var seen = runs.SelectMany(run => run).ToList();
        double seconds = seen.Sum(block => block.Seconds);
        TreatedSeconds = seen.Where(IsTreated).Sum(block => block.Seconds);
        OtherSeconds = seconds - TreatedSeconds;
        Whole = seen.Count == 0 ? double.NaN : Statistics.Median(seen.Select(block => 1 / block.Ua));
        PresentAge = runs.Count == 0 ? 0 : runs[^1].Sum(block => block.Seconds);
        double LengthOf(List<ReviewedBlock> run, bool isTreated) => Math.Min(Math.Min(seconds / UsualBins, run.Sum(block => block.Seconds) / LeastBinsInCycle),
            period == null ? seconds : (isTreated ? TreatedSeconds : OtherSeconds) / LeastBinsInPeriod);
        var byCycle = runs.Select((run, cycle) => Bins(run, cycle, IsTreated, (LengthOf(run, true), LengthOf(run, false))))
            .Select(bins => bins.Zip(bins.Skip(1), (from, to) => new Rise(from, to)).Where(rise => rise.Seconds > 0).ToList()).ToList();
        var kinds = byCycle.ToLookup(rises => rises.Exists(rise => rise.TreatedSeconds > 0));
        int allowed = MostRises / Math.Max(1, kinds.Count);
        Rises = WithoutSteps([.. kinds.SelectMany(kind => Thinned([.. kind], allowed)).OrderBy(rise => rise.Time)]);
    }

    public List<Rise> Rises { get; }

    /// <summary>The usual 1/UA, in K/W.</summary>
    public double Whole { get; }

    /// <summary>Seconds of running in the last cycle.</summary>
    public double PresentAge { get; }

    public double TreatedSeconds { get; }

    public double OtherSeconds { get; }

    /// <summary>The standard deviation of a bin's fouling about a smooth curve, in K/W.</summary>
    public static double Scatter(List<Rise> rises)
    {
        // A second difference of white noise has √6 times its deviation, and the median of its size is 0.6745 of that.
        double[] bends = [.. rises.Zip(rises.Skip(1)).Where(pair => pair.First.To == pair.Second.From)
            .Select(pair => Math.Abs(pair.First.Rate - pair.Second.Rate) * Math.Min(pair.First.Seconds, pair.Second.Seconds))];
        return bends.Length == 0 ? 0 : Statistics.Quantile(bends, 0.5) / 0.6745 / Math.Sqrt(6);
    }

    private static List<List<ReviewedBlock>> Runs(IReadOnlyList<ReviewedBlock> blocks, IReadOnlyList<Cycle> cycles)
    {
        var runs = cycles.Select(_ => new List<ReviewedBlock>()).ToList();
        int at = 0;
        foreach (var block in blocks.Where(block => block.Seconds > 0 && double.IsFinite(1 / block.Ua + 1 / block.CleanUa)))
        {
            while (at < cycles.Count && cycles[at].IsOver && block.Time > cycles[at].End)
                at++;
            if (at < cycles.Count && block.Time >= cycles[at].Start)
                runs[at].Add(block);
        }
        return runs;
    }

    private static List<Bin> Bins(List<ReviewedBlock> run, int cycle, Func<ReviewedBlock, bool> isTreated, (double Treated, double Other) length)
    {
        var (bins, open) = (new List<Bin>(), new List<Bin>());
        double age = 0, treated = 0, opened = 0;
        foreach (var (i, block) in run.Index())
        {
            (age, treated) = (age + block.Seconds, treated + (isTreated(block) ? block.Seconds : 0));
            open.Add(new(block.Time, age, treated, 1 / block.Ua - 1 / block.CleanUa, block.Seconds, cycle));
            double wanted = isTreated(block) ? length.Treated : length.Other;
            bool isAtEdge = i == run.Count - 1 || isTreated(run[i + 1]) != isTreated(block);
            if (!isAtEdge && age - opened < wanted)
                continue;
            // A scrap before an edge would be mostly noise.
            if (age - opened > wanted / 3)
            {
                bins.Add(new(open.Average(part => part.Time), open.Average(part => part.Age), open.Average(part => part.Treated),
                    Statistics.TrimmedMean([.. open.Select(part => part.Fouling)]), age - opened, cycle));
            }
            opened = age;
            open.Clear();
        }
        return bins;
    }

    private static IEnumerable<Rise> Thinned(List<List<Rise>> cycles, int allowed)
    {
        int stride = Math.Max(1, (int)Math.Ceiling((double)cycles.Sum(rises => rises.Count) / allowed));
        return cycles.Where((_, i) => (cycles.Count - 1 - i) % stride == 0).SelectMany(rises => rises);
    }

    // A breakaway, a wash or an instrument's step is no rate.
    private static List<Rise> WithoutSteps(List<Rise> rises)
    {
        if (rises.Count <= 2 * Neighbours)
            return rises;
        double limit = Math.Max(StepSigmas * Math.Sqrt(2) * Scatter(rises), StepRises * Statistics.Median(rises.Select(rise => Math.Abs(rise.Size))));
        bool IsStep(int i)
        {
            var near = rises.GetRange(Math.Clamp(i - Neighbours, 0, rises.Count - 2 * Neighbours - 1), 2 * Neighbours + 1);
            return Math.Abs(rises[i].Size - rises[i].Seconds * Statistics.Median(near.Select(rise => rise.Rate))) > limit;
        }
        // The bin that holds a step shares it between two rises.
        var spoilt = Enumerable.Range(0, rises.Count).Where(IsStep).SelectMany(i => (Bin[])[rises[i].From, rises[i].To]).ToHashSet();
        return rises.FindAll(rise => !spoilt.Contains(rise.From) && !spoilt.Contains(rise.To));
    }
}
