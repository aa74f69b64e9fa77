using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Core.Planning;

/// <summary>Whether something that was done for a period changed the fouling.</summary>
/// <param name="Ratio">The fouling rate in the period over that outside it, at the same point of a cycle. It may be unknown.</param>
/// <param name="Sentence">The answer in words.</param>
public sealed record RateComparison(Estimate Ratio, string Sentence)
{
    private const int DrawCount = 4000;

    // Each side needs this many rises that are mostly its own.
    private const int FewestRises = 2;

    // If the rate outside could be nothing at these odds, a ratio to it has no bounds.
    private const double MostOddsOfNoFouling = 0.02;

    /// <summary>Whether the interval leaves out 1.</summary>
    public bool IsChanged => Ratio.High < 1 || Ratio.Low > 1;

    /// <param name="blocks">The history in hindsight.</param>
    /// <param name="cycles">Oldest first, with the present one.</param>
    /// <param name="from">The period's start, on the monitor's clock.</param>
    /// <param name="to">Its end.</param>
    public static RateComparison Of(IReadOnlyList<ReviewedBlock> blocks, IReadOnlyList<Cycle> cycles, double from, double to)
    {
        var record = new GrowthRecord(blocks, cycles, (from, to));
        int treated = record.Rises.Count(rise => rise.TreatedSeconds > rise.Seconds / 2);
        if (record.TreatedSeconds + record.OtherSeconds == 0)
            return CannotTell("there is no figure for its fouling");
        if (treated < FewestRises)
            return CannotTell("too little of its running lies in the period");
        if (record.Rises.Count - treated < FewestRises || record.Rises.Count < GrowthFit.FewestRises)
            return CannotTell("too little of its running lies outside the period");
        var (fit, draws) = (new GrowthFit(record), new Draws(seed: 1));
        var growths = Enumerable.Range(0, DrawCount).Select(_ => fit.Draw(draws)).Where(growth => growth.Rate > 0).ToList();
        if (growths.Count < (1 - MostOddsOfNoFouling) * DrawCount)
            return CannotTell("it did not clearly foul outside the period, so there is no rate to compare with");
        var ratio = Draws.Summary([.. growths.Select(growth => growth.TreatedRate / growth.Rate)]);
        string size = $"{ratio.Value:0.00} times as fast as outside it (90 % interval {ratio.Low:0.00} to {ratio.High:0.00})";
        return new(ratio, ratio.High < 1 ? $"It fouled more slowly in the period: {size}."
            : ratio.Low > 1 ? $"It fouled faster in the period: {size}."
            : $"I cannot tell whether the rate changed. In the period it fouled {size}.");
    }

    private static RateComparison CannotTell(string why) => new(Estimate.Unknown, $"I cannot tell: {why}.");
}
