using EdgeAgent.Core.Numerics;

namespace EdgeAgent.Import.Proposals;

/// <summary>A column for a flow or duty, with why it was chosen and the next best.</summary>
internal sealed record Meter(Trace Trace, string Why, Trace? RunnerUp);

/// <summary>A layout's flowmeters.</summary>
/// <param name="Hot">Null if none was found.</param>
/// <param name="Cold">The same.</param>
/// <param name="Evidence">What they add to the layout's score.</param>
/// <param name="Ratio">With both, the hot side's flow times its change over the cold side's, as the numbers are written.</param>
internal sealed record Meters(Meter? Hot, Meter? Cold, double Evidence, double Ratio = double.NaN)
{
    public static Meters None { get; } = new(null, null, 0);
}

/// <summary>Finds a layout's flowmeters by their names and by the heat balance, in the scores of <see cref="Side"/>.</summary>
internal sealed class MeterSearch(List<Trace> traces)
{
    private const double Named = 3, Foreign = -5, MostForBalance = 12, PerScatterFactor = 5;

    // The sides' duties agree if they are within this share. Past the factor, not even oil against water explains it.
    private const double CloseShare = 0.1, FarFactor = 3.5, ForAgreeing = 2.5;

    // Sound instruments leave the balance this much scatter.
    private const double LeastScatter = 0.01;

    // Each side tries this many columns.
    private const int MostTried = 16, FewestRows = 8;

    private readonly List<(Trace Trace, double[] Logs)> flows = [.. traces
        .Where(trace => (trace.Says(Hint.Flow) || (trace.IsUnknown && !trace.Says(Hint.Ends))) && !trace.Says(Hint.Derived | Hint.Ambient) && !trace.IsCounter && trace.High > 0)
        .Select(trace => (trace, Array.ConvertAll(Thermometer.Thinned(trace.Values), value => value > 0 ? Math.Log(value) : double.NaN)))];

    /// <summary>In kg/s for each of a column's units, if it is water; NaN without a unit.</summary>
    public static double WaterPerUnit(Unit? unit) => unit?.Dimension switch { Dimension.MassFlow => unit.Factor, Dimension.VolumeFlow => 990 * unit.Factor, _ => double.NaN };

    /// <summary>How well a meter's name suits one side.</summary>
    public static double NameScore(Trace meter, Side side, Side other)
    {
        var circuits = meter.Name.Hints & Hint.Circuits;
        var implied = side.Hints | (side.IsHot ? Hint.Hot : Hint.Cold) | (side.Says(Hint.Cold) && other.Says(Hint.Condenser) ? Hint.Condenser : Hint.None);
        // Any side is hot or cold, so that word alone does not make it this exchanger's.
        bool isOwnWord = (circuits & side.Hints) != 0 || (!side.Says(Hint.Circuits & ~Hint.Hot & ~Hint.Cold) && side.Labels.Length == 0);
        double score = circuits == 0 ? 0 : (circuits & ~implied) != 0 ? Foreign : isOwnWord ? Named : Named / 3;
        score += !meter.Says(Hint.Water) || circuits != 0 ? 0 : side.Says(Hint.Water) && !other.Says(Hint.Water) ? Named : other.Says(Hint.Water) && !side.Says(Hint.Water) ? Foreign : 0;
        // A meter without a number may be that of a whole main. But a stream that passes several in turn needs only one.
        // A lone letter may be a train's, or only a spare sensor's.
        bool hasLetters = side.Labels.Any(label => label is [>= 'a']);
        score += meter.Labels.Except(side.Labels).Except(other.Labels).Any(label => hasLetters || label is not [>= 'a']) ? Foreign
            : side.Labels.Any(Side.IsNumbered) && !meter.Labels.Any(Side.IsNumbered) && !side.Ends.Any(end => end.Trace.Name.IsOnTheWay) ? -Named
            : meter.Labels.Intersect(side.Labels).Except(other.Labels).Any() ? Named
            : meter.Labels.Intersect(other.Labels).Except(side.Labels).Any() && circuits == 0 ? other.ChangesPhase ? 1 : Foreign
            : meter.Labels.Intersect(side.Labels.Concat(other.Labels)).Any() ? 1 : 0;
        bool hasStrangeWord = meter.Name.Labels.Except(meter.Labels).Any(label => label.Split(' ')[0] is { Length: > 2 } word && !char.IsAsciiDigit(word[0]) && Vocabulary.Of(word) == Hint.None
            && !side.Ends.Concat(other.Ends).Any(end => end.Trace.Name.Labels.Contains(label)));
        return score + (meter.Says(Hint.Elsewhere | Hint.Drain) ? Foreign : 0) + (!hasStrangeWord ? 0 : score > 0 ? -1 : -Named) - (meter.Says(Hint.Out) ? 0.25 : 0);
    }

    public Meters For(Layout layout)
    {
        var (hot, cold) = (layout.Hot, layout.Cold);
        if (layout.HasPhaseChange || hot.IsHalf || cold.IsHalf || layout.Rows.Length < FewestRows)
            return new(ByName(layout, hot, cold), ByName(layout, cold, hot), 0);
        // Heat is conserved, so ln(hot flow / cold flow) + ln(hot change / cold change) stays where it is.
        double[] ratios = Array.ConvertAll(layout.Rows, row => Math.Log(Layout.Change(hot, row) / Layout.Change(cold, row)));
        double unexplained = Balance(layout, ratios, null, null).Scatter;
        var (hots, colds) = (Options(layout, hot, cold, ratios), Options(layout, cold, hot, ratios));
        var pairs = hots.SelectMany(h => colds.Where(c => h.Trace == null || c.Trace != h.Trace).Select(c => Weigh(layout, ratios, unexplained, h, c)))
            .OrderByDescending(pair => pair.Score).ToList();
        var best = pairs[0];
        Meter? Chosen(Func<Pair, Option> of) => of(best) is { Trace: { } trace } option
            ? new(trace, Why(option, best), pairs.Select(of).FirstOrDefault(other => other.Trace != null && other.Trace != trace).Trace) : null;
        bool both = best.Hot.Trace != null && best.Cold.Trace != null;
        double evidence = best.Physics + Math.Min(0, best.Hot.Score) + Math.Min(0, best.Cold.Score);
        return new(Chosen(pair => pair.Hot), Chosen(pair => pair.Cold), Math.Min(evidence, both ? MostForBalance : MostForBalance / 4), both ? Math.Exp(best.Level) : double.NaN);
    }

    private static string Why(Option option, Pair pair) => string.Join(", and ", new[]
    {
        option.Score > 0 ? "its name is this side's" : null,
        pair.Physics <= 1 ? null : pair.Hot.Trace != null && pair.Cold.Trace != null ? "the heat balance closes with it" : "this side's change shrinks as it rises",
    }.OfType<string>().DefaultIfEmpty("it is the likeliest flow"));

    private static (double Level, double Scatter) Balance(Layout layout, double[] ratios, double[]? hot, double[]? cold)
    {
        Span<double> balances = stackalloc double[ratios.Length];
        int count = 0;
        for (int i = 0; i < ratios.Length; i++)
        {
            balances[count] = ratios[i] + (hot?[layout.Rows[i]] ?? 0) - (cold?[layout.Rows[i]] ?? 0);
            count += double.IsFinite(balances[count]) ? 1 : 0;
        }
        if (count < Math.Max(FewestRows, ratios.Length / 3))
            return (double.NaN, double.PositiveInfinity);
        return (Statistics.Quantile(balances[..count], 0.5), Statistics.InQuadrature(LeastScatter, Thermometer.Scatter(balances[..count])));
    }

    private static Pair Weigh(Layout layout, double[] ratios, double unexplained, Option hot, Option cold)
    {
        var (level, scatter) = Balance(layout, ratios, hot.Logs, cold.Logs);
        bool both = hot.Trace != null && cold.Trace != null;
        // With one meter, the other flow may move as it likes.
        double physics = Math.Max(PerScatterFactor * Math.Log(unexplained / scatter), both ? -ForAgreeing : 0);
        if (both && !layout.Hot.Says(Hint.Air) && !layout.Cold.Says(Hint.Air))
        {
            double units = hot.Trace!.Name.Unit == cold.Trace!.Name.Unit ? 1 : WaterPerUnit(hot.Trace.Name.Unit) / WaterPerUnit(cold.Trace.Name.Unit);
            double gap = Math.Abs(level + Math.Log(units));
            physics += gap < CloseShare ? ForAgreeing : gap > Math.Log(FarFactor) && hot.Trace.Name.Unit != null ? -ForAgreeing : 0;
        }
        return new(hot, cold, physics, level, hot.Score + cold.Score + physics);
    }

    private IEnumerable<Option> Candidates(Layout layout, Side side, Side other) => flows
        .Where(flow => !layout.Ends.Any(end => end?.Trace == flow.Trace) && layout.Rows.Count(row => double.IsFinite(flow.Logs[row])) > layout.Rows.Length / 3)
        .Select(flow => new Option(flow.Trace, flow.Logs, NameScore(flow.Trace, side, other)));

    /// <summary>With no meter as the first. One that its name does not put on this side must earn its place.</summary>
    private List<Option> Options(Layout layout, Side side, Side other, double[] ratios)
    {
        var all = Candidates(layout, side, other).Where(option => option.Score > Foreign / 2).ToList();
        int named = all.Count(option => option.Trace!.Says(Hint.Flow));
        double Cost(Trace trace) => 0.75 + (trace.Says(Hint.Flow) ? Math.Log(named) * 0.7 : Named + Math.Log(all.Count));
        var options = all.ConvertAll(option => option.Score >= Named / 2 && option.Trace!.Says(Hint.Flow) ? option : option with { Score = Math.Min(option.Score, 0.5) - Cost(option.Trace!) });
        double Alone(Option option) => Balance(layout, ratios, side.IsHot ? option.Logs : null, side.IsHot ? null : option.Logs).Scatter;
        return [default, .. options.Count <= MostTried ? options : options.OrderByDescending(option => option.Score - Math.Log(Alone(option))).Take(MostTried)];
    }

    private Meter? ByName(Layout layout, Side side, Side other)
    {
        var ranked = side.ChangesPhase ? [] : Candidates(layout, side, other).Where(option => option.Trace!.Says(Hint.Flow)).OrderByDescending(option => option.Score).ToList();
        if (ranked is not [var best, ..])
            return null;
        var next = ranked.ElementAtOrDefault(1);
        bool isClear = next.Trace == null || best.Score > next.Score;
        return best.Score >= Named / 2 && isClear ? new(best.Trace!, "its name is this side's", next.Trace)
            : other.ChangesPhase && best.Score >= 0 && isClear && (next.Trace == null || next.Score < -1) ? new(best.Trace!, "it is the only flow that may be this side's", next.Trace)
            : null;
    }

    private readonly record struct Option(Trace? Trace, double[]? Logs, double Score);

    private sealed record Pair(Option Hot, Option Cold, double Physics, double Level, double Score);
}
