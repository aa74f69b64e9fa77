using System.Text.Json;
using EdgeAgent.Core.Numerics;

namespace EdgeAgent.Reporting;

/// <summary>What the cycles show together: what fouling cost, whether cleanings still work, and how often to clean.</summary>
internal sealed class CycleSummary
{
    private const double Day = 86400;

    // Cleanings restore less if their results have sunk by this share in all, and by more than chance would make them.
    private const double LeastDecline = 0.02;
    private const int FewestCleanings = 3, AgeSteps = 200;

    private readonly ExchangerSpec spec;
    private readonly IReadOnlyList<Cycle> cycles;
    private readonly double[] restored;
    private readonly double longestRun;

    /// <param name="spec">For its prices.</param>
    /// <param name="cycles">Oldest first.</param>
    /// <param name="blocks">Needed only for the cheapest interval.</param>
    public CycleSummary(ExchangerSpec spec, IReadOnlyList<Cycle> cycles, IReadOnlyList<ReviewedBlock> blocks)
    {
        (this.spec, this.cycles) = (spec, cycles);
        LostEnergy = cycles.Count == 0 ? double.NaN : cycles.Sum(cycle => cycle.LostEnergy);
        // The first run began with the record, and not with a cleaning.
        restored = [.. cycles.Skip(1).Select(cycle => cycle.StartCleanliness).Where(double.IsFinite)];
        (RestorationTrend, RestoresLess) = Trend(restored);
        var covered = cycles.Where(cycle => blocks.Count > 0 && cycle.End > cycle.Start && cycle.Start > blocks[0].Time - (cycle.End - cycle.Start) / 10
            && cycle.End < blocks[^1].Time + (cycle.End - cycle.Start) / 10).ToList();
        if (spec is not { EnergyPrice: > 0, CleaningCost: > 0 } || covered.Count == 0 || double.IsNaN(LostEnergy))
            return;
        longestRun = covered.Max(cycle => cycle.End - cycle.Start);
        (CheapestInterval, CheapestCostPerDay) = Cheapest(covered, blocks);
    }

    /// <summary>In J, over all the cycles.</summary>
    public double LostEnergy { get; }

    public double LostMoney => LostEnergy * (spec.EnergyPrice ?? double.NaN);

    /// <summary>The change in the cleanliness after a cleaning, from each to the next.</summary>
    public double RestorationTrend { get; }

    /// <summary>Null with too few cleanings to tell.</summary>
    public bool? RestoresLess { get; }

    /// <summary>In seconds. NaN without prices, or if it is longer than any run so far.</summary>
    public double CheapestInterval { get; } = double.NaN;

    public double CheapestCostPerDay { get; } = double.NaN;

    public static string Money(double amount) => amount.ToString(amount >= 100 ? "N0" : "0.00");

    /// <summary>Label and sentence of each.</summary>
    public List<string[]> Facts() => cycles.Count == 0 ? [] : [["Cost of fouling", Cost()], .. cycles.Count > 1 ? (string[][])[["Cleanings", Restoration()]] : [], .. Interval()];

    public void Write(Utf8JsonWriter json)
    {
        json.WriteStartObject("cycle_summary");
        json.Number("lost_energy_kwh", LostEnergy / 3.6e6);
        json.Number("lost_money", LostMoney);
        json.Number("restoration_per_cleaning", RestorationTrend);
        if (RestoresLess is { } less)
            json.WriteBoolean("restores_less", less);
        else
            json.WriteNull("restores_less");
        json.Number("cheapest_interval_days", CheapestInterval / Day);
        json.WriteEndObject();
    }

    // A straight line by least squares, and a one-sided t-test of its slope at 2.5 %.
    private static (double Slope, bool? Falls) Trend(double[] values)
    {
        if (values.Length < FewestCleanings)
            return (double.NaN, null);
        double middle = (values.Length - 1) / 2.0, mean = values.Average(), spread = values.Select((_, i) => Statistics.Square(i - middle)).Sum();
        double slope = values.Select((value, i) => (i - middle) * (value - mean)).Sum() / spread, degrees = values.Length - 2;
        double deviation = Math.Sqrt(values.Select((value, i) => Statistics.Square(value - mean - slope * (i - middle))).Sum() / degrees / spread);
        return (slope, slope * (values.Length - 1) < -LeastDecline && slope < -Statistics.StudentQuantile(1.96, degrees) * deviation);
    }

    // Cleaning every T costs (cleaning + price · heat lost up to age T) / T. The loss at each age is the mean of the runs that reached it.
    private (double Interval, double PerDay) Cheapest(List<Cycle> runs, IReadOnlyList<ReviewedBlock> blocks)
    {
        double step = longestRun / AgeSteps;
        double[] lost = new double[AgeSteps];
        int run = 0;
        foreach (var block in blocks.Where(block => double.IsFinite(block.LostDuty)))
        {
            while (run < runs.Count - 1 && block.Time > runs[run].End)
                run++;
            if (block.Time < runs[run].Start || block.Time > runs[run].End)
                continue;
            // A block may be longer than a step.
            double end = (block.Time - runs[run].Start) / step, start = Math.Max(0, end - block.Seconds / step);
            for (int i = (int)start; i < Math.Min(end, AgeSteps); i++)
                lost[i] += block.LostDuty * step * (Math.Min(end, i + 1) - Math.Max(start, i));
        }
        var (spent, best, least) = (spec.CleaningCost!.Value, 0, double.PositiveInfinity);
        for (int i = 0; i < AgeSteps; i++)
        {
            spent += spec.EnergyPrice!.Value * lost[i] / runs.Sum(cycle => Math.Clamp((cycle.End - cycle.Start) / step - i, 0, 1));
            if (spent / (i + 1) < least)
                (best, least) = (i + 1, spent / (i + 1));
        }
        // At the very end, the cost may still have been falling.
        return best < 0.95 * AgeSteps ? (best * step, least / step * Day) : (double.NaN, double.NaN);
    }

    private string Cost() => double.IsNaN(LostEnergy) ? $"not known, as that needs {(spec.DutyMeasures == 0 ? "a flow or the duty" : "the temperatures")}"
        : $"{Show.Scaled(LostEnergy / 3600, "Wh")} of heat in {HealthText.Duration(cycles[^1].End - cycles[0].Start)}, at the same inlets and flows"
            + (double.IsNaN(LostMoney) ? "; energy_price would give that in money" : $", worth {Money(LostMoney)}");

    private string Restoration() => RestoresLess switch
    {
        null => $"{cycles.Count - 1} so far, to {string.Join(" and ", restored.Select(share => $"{100 * share:0} %"))} of clean: too few to tell whether they restore less than they did",
        true => $"they restore less than they did, by {-100 * RestorationTrend:0.0#} points each time: the first to {100 * restored[0]:0} % of clean, the last to {100 * restored[^1]:0} %",
        false => $"{restored.Length}, to {100 * restored.Average():0} % of clean on average, with no sign that they restore less than they did",
    };

    private string[][] Interval()
    {
        if (double.IsNaN(LostEnergy) || (longestRun == 0 && cycles.Count < 2))
            return [];
        if (longestRun == 0)
            return spec is { EnergyPrice: > 0, CleaningCost: > 0 } ? [] : [["Cheapest interval", "needs energy_price and cleaning_cost"]];
        if (double.IsNaN(CheapestInterval))
            return [["Cheapest interval", $"longer than the longest run so far, {HealthText.Duration(longestRun)}"]];
        var ended = cycles.Where(cycle => cycle.IsOver).ToList();
        double days = ended.Sum(cycle => cycle.End - cycle.Start) / Day, spent = ended.Sum(cycle => spec.CleaningCost!.Value + cycle.LostEnergy * spec.EnergyPrice!.Value);
        return [["Cheapest interval", $"{HealthText.Duration(CheapestInterval)}, at {Money(CheapestCostPerDay)} a day for cleaning and lost heat"
            + (days > 0 ? $"; the runs so far lasted {HealthText.Duration(days * Day / ended.Count)} and cost {Money(spent / days)} a day" : "")]];
    }
}
