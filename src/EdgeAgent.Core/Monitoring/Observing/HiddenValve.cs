using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Observing;

/// <summary>
/// Recognises a steam heater whose pressure is read at the header. To hold its outlet at a higher flow, a surface needs hotter steam.
/// If neither seems to move, a valve between the gauge and the shell is doing the work, and it will make up for fouling as well.
/// </summary>
internal static class HiddenValve
{
    // A flow that swings by less than this, as a logarithm, asks too little of the steam to tell.
    private const double TellingSwing = 0.05;

    // d ln(approach) / d ln(flow) at a held outlet is at least 0.2, as no film grows faster than flow^0.8.
    private const double LeastResponse = 0.08;

    // An outlet that moves by less than this share of its rise, for a swing of 1 in the flow, is under control.
    private const double HeldOutlet = 0.15;

    public static bool IsShownBy(ExchangerSpec spec, IReadOnlyList<Block> blocks)
    {
        if (spec.Arrangement != Arrangement.Condensing || spec.IsStirredTank || spec.Hot.Fluid.Kind == FluidKind.Refrigerant)
            return false;
        OperatingPoint[] points = [.. blocks.Select(block => block.Mean).Where(at => at.ColdFlow > 0 && at.HotIn > at.ColdOut)];
        if (points.Length < Commissioning.FewestBlocks)
            return false;
        double swing = SwingOf(points, at => Math.Log(at.ColdFlow));
        double approach = Statistics.Median(points.Select(at => at.HotIn - at.ColdOut));
        double rise = Statistics.Median(points.Select(at => at.ColdRise));
        return swing > TellingSwing
            && SwingOf(points, at => at.ColdOut) < HeldOutlet * swing * rise
            && Math.Abs(ResponseOf(points)) < LeastResponse * approach;
    }

    private static double SwingOf(OperatingPoint[] points, Func<OperatingPoint, double> value)
    {
        double[] values = [.. points.Select(value)];
        return (Statistics.Quantile(values, 0.85) - Statistics.Quantile(values, 0.15)) / 2;
    }

    /// <summary>d approach / d ln(flow), in K, between the lower and the upper half of the flows.</summary>
    private static double ResponseOf(OperatingPoint[] points)
    {
        OperatingPoint[] byFlow = [.. points.OrderBy(at => at.ColdFlow)];
        double Gap(Func<OperatingPoint, double> value) =>
            Statistics.Median(byFlow[(byFlow.Length / 2)..].Select(value)) - Statistics.Median(byFlow[..(byFlow.Length / 2)].Select(value));
        return Gap(at => at.HotIn - at.ColdOut) / Gap(at => Math.Log(at.ColdFlow));
    }
}
