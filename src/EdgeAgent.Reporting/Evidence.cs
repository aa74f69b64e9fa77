using System.Text.Json;
using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Numerics;

namespace EdgeAgent.Reporting;

/// <summary>What a verdict rests on, as the charts of a report and of the live page need it.</summary>
internal sealed record Evidence(ExchangerSpec Spec, Timeline Timeline, IReadOnlyList<ReviewedBlock> Blocks, IReadOnlyList<Cycle> Cycles)
{
    private const int MostDots = 500, CurvePoints = 14, MostOverlaid = 40, PointsPerCycle = 60;

    // A condition that moved by less than this share shows no curve.
    private const double LeastRange = 0.03;

    /// <summary>The period that was learned from, on the monitor's clock, if it is known.</summary>
    public (double From, double To)? Learning { get; init; }

    /// <param name="json">Inside an object.</param>
    /// <param name="origin">The date at which the monitor's clock was zero, in seconds since 1970; null without a calendar.</param>
    /// <param name="now">The present on the monitor's clock.</param>
    /// <param name="unitOf">What to write each signal in.</param>
    public void Write(Utf8JsonWriter json, double? origin, double now, Func<Signal, Unit> unitOf)
    {
        json.ChartClock(origin, now);
        Timeline.Write(json, unitOf);
        json.Numbers("learning_s", Learning is var (from, to) ? [from, to] : []);
        bool isMetered = Spec.DutyMeasures > 0;
        json.WriteString("ua_unit", isMetered ? "W/K" : "");
        (string Name, string Unit, Func<ReviewedBlock, double> Of)[] conditions =
        [
            (Spec.Signals.Has(Signal.HotFlow) ? "hot flow" : "hot flow, from the duty", "kg/s", block => block.HotFlow),
            (Spec.Signals.Has(Signal.ColdFlow) ? "cold flow" : "cold flow, from the duty", "kg/s", block => block.ColdFlow),
            (isMetered ? "duty" : "temperature change", isMetered ? "W" : "K", block => block.Load),
        ];
        var curves = conditions.Select(condition => (condition.Name, condition.Unit, Dots: Dots(condition.Of))).Where(curve => curve.Dots.Count > 0);
        json.Objects("curves", curves, curve => WriteCurve(json, curve.Name, curve.Unit, curve.Dots));
        json.Objects("overlay", Cycles.Count > 1 ? Cycles.TakeLast(MostOverlaid).Select(cycle => (cycle, Points: Course(cycle))).Where(run => run.Points.Count > 1) : [], run =>
        {
            json.WriteBoolean("is_over", run.cycle.IsOver);
            json.Numbers("age_s", run.Points.Select(point => point.Age));
            json.Numbers("cleanliness", run.Points.Select(point => point.Cleanliness));
        });
    }

    private static void WriteCurve(Utf8JsonWriter json, string name, string unit, List<(double X, ReviewedBlock Block)> dots)
    {
        json.WriteString("name", name);
        json.WriteString("unit", unit);
        var shown = dots.Where((_, i) => i % (1 + dots.Count / MostDots) == 0).ToList();
        json.Numbers("x", shown.Select(dot => dot.X));
        json.Numbers("ua", shown.Select(dot => dot.Block.Ua));
        json.Numbers("cleanliness", shown.Select(dot => dot.Block.Cleanliness));
        // The other conditions move with this one, so the curve is the clean UA at the conditions that really came with each value.
        double least = dots[0].X, range = dots[^1].X - least;
        var groups = dots.GroupBy(dot => Math.Min((int)((dot.X - least) / range * CurvePoints), CurvePoints - 1)).Where(group => group.Count() > dots.Count / (20 * CurvePoints)).ToList();
        json.Numbers("curve_x", groups.Select(group => Statistics.Median(group.Select(dot => dot.X))));
        json.Numbers("curve_ua", groups.Select(group => Statistics.Median(group.Select(dot => dot.Block.CleanUa))));
    }

    /// <summary>In rising order, without the outermost hundredths.</summary>
    private List<(double X, ReviewedBlock Block)> Dots(Func<ReviewedBlock, double> condition)
    {
        var all = Blocks.Select(block => (X: condition(block), Block: block)).Where(dot => double.IsFinite(dot.X + dot.Block.Ua)).OrderBy(dot => dot.X).ToList();
        var dots = all[(all.Count / 100)..(all.Count - all.Count / 100)];
        return dots.Count > 2 && dots[^1].X > (1 + LeastRange) * dots[0].X ? dots : [];
    }

    private List<(double Age, double Cleanliness)> Course(Cycle cycle) =>
    [
        .. Blocks.Where(block => block.Time >= cycle.Start && block.Time <= cycle.End && cycle.End > cycle.Start && !double.IsNaN(block.Cleanliness))
            .GroupBy(block => (int)((block.Time - cycle.Start) / (cycle.End - cycle.Start) * PointsPerCycle))
            .Select(group => (group.Average(block => block.Time) - cycle.Start, group.Average(block => block.Cleanliness))),
    ];
}
