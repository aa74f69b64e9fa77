namespace EdgeAgent.Core.Monitoring.Growth;

/// <summary>Fits every growth law and onset time to one cycle's history, and weighs them by their evidence.</summary>
internal static class GrowthLaws
{
    private const int Onsets = 10, MostKept = 48;

    // Against a straight line in loss, which is kept until the data bend beyond doubt: a few weeks of wandering flow look like a bend.
    // A straight line in resistance would give a later date, so the error is on the safe side.
    private const double StraightResistancePrior = 1e-3, CurvedPrior = 4e-5;

    // However quiet the blocks, they measure a rise only to about this share of it. A smaller bend is the measurement's own.
    private const double LeastMisfit = 0.015;

    // Multiples of the best curvature, tried afterwards, as the grid is too coarse for quiet data.
    private static ReadOnlySpan<double> Refinements => [0.88, 0.92, 0.96, 1.04, 1.08, 1.13];

    // Per length of the history.
    private static ReadOnlySpan<double> Curvatures => [0, 0.12, 0.25, 0.4, 0.6, 0.85, 1.15, 1.5, 2, 2.6, 3.4, 4.5, 6, 9, -0.12, -0.25, -0.4, -0.6, -0.85, -1.15, -1.5, -2, -2.6, -3.4, -4.5];

    /// <summary>How many curves <see cref="FitAll"/> makes.</summary>
    public static int Count => (2 + Curvatures.Length + Refinements.Length) * Onsets;

    /// <summary>A cheap upper bound on the growth, which spares a clean exchanger the full fit.</summary>
    public static double RiseWithinSegments(ReadOnlySpan<Epoch> epochs)
    {
        double rise = 0, lowest = epochs[0].Fouling;
        for (int i = 0; i < epochs.Length; i++)
        {
            lowest = i > 0 && epochs[i].Segment != epochs[i - 1].Segment ? epochs[i].Fouling : Math.Min(lowest, epochs[i].Fouling);
            if (i + 1 == epochs.Length || epochs[i + 1].Segment != epochs[i].Segment)
                rise += epochs[i].Fouling - lowest;
        }
        return rise;
    }

    public static void FitAll(ReadOnlySpan<Epoch> epochs, ReadOnlySpan<double> times, Span<GrowthCurve> curves)
    {
        Span<double> shapes = stackalloc double[epochs.Length], values = stackalloc double[epochs.Length];
        var bestCurved = new GrowthCurve { SquaredError = double.PositiveInfinity };
        for (int family = 0; family < curves.Length / Onsets; family++)
        {
            int step = family - 2;
            var law = family == 0 ? new GrowthCurve { InLoss = true, Prior = 1 }
                : family == 1 ? new GrowthCurve { Broken = true, Prior = CurvedPrior }
                : step < Curvatures.Length ? new GrowthCurve { Curvature = Curvatures[step], Prior = step == 0 ? StraightResistancePrior : CurvedPrior }
                : new GrowthCurve { Curvature = bestCurved.Curvature * Refinements[step - Curvatures.Length], Prior = CurvedPrior / 2 };
            for (int i = 0; i < epochs.Length; i++)
                (shapes[i], values[i]) = (GrowthCurve.Shape(law.Curvature, times[i]), law.Transform(epochs[i].Fouling));
            FitOnsets(law, epochs, times, shapes, values, curves.Slice(family * Onsets, Onsets));
            foreach (ref readonly var curve in curves.Slice(family * Onsets, step > 0 && step < Curvatures.Length ? Onsets : 0))
                bestCurved = curve.SquaredError < bestCurved.SquaredError ? curve : bestCurved;
        }
    }

    /// <summary>Tries a grid of onsets, then homes in on the best: with quiet data the grid alone would be the largest error.</summary>
    private static void FitOnsets(
        in GrowthCurve law, ReadOnlySpan<Epoch> epochs, ReadOnlySpan<double> times, ReadOnlySpan<double> shapes, ReadOnlySpan<double> values, Span<GrowthCurve> curves)
    {
        const double latest = -0.07, spacing = (1 + latest) / (Onsets - 1);
        int best = 0;
        for (int i = 0; i < Onsets; i++)
        {
            curves[i] = law with { Onset = -1 + i * spacing, Prior = law.Prior * (i == 0 ? Onsets : 1) };
            curves[i].Fit(epochs, times, shapes, values);
            best = curves[i].SquaredError < curves[best].SquaredError ? i : best;
        }
        for (double step = spacing / 2; step > spacing / 20; step /= 2)
        {
            double centre = curves[best].Onset;
            foreach (double onset in (ReadOnlySpan<double>)[centre - step, centre + step])
            {
                var trial = curves[best] with { Onset = Math.Clamp(onset, -1, latest) };
                trial.Fit(epochs, times, shapes, values);
                curves[best] = trial.SquaredError < curves[best].SquaredError ? trial : curves[best];
            }
        }
    }

    /// <summary>
    /// A wash that was too small to see when it happened stands out after some weeks, and must not pass for a bend.
    /// Returns its time, if a straight line with one step down has a squared error below the given one.
    /// </summary>
    public static double? MissedWash(ReadOnlySpan<Epoch> epochs, ReadOnlySpan<double> times, double errorToBeat)
    {
        const int margin = 3;
        Span<Epoch> split = stackalloc Epoch[epochs.Length];
        Span<double> losses = stackalloc double[epochs.Length];
        var line = new GrowthCurve { InLoss = true, Onset = -1 };
        for (int i = 0; i < epochs.Length; i++)
            (split[i], losses[i]) = (epochs[i] with { Segment = epochs[i].Segment + 1 }, line.Transform(epochs[i].Fouling));
        double? time = null;
        for (int after = 1; after <= epochs.Length - margin; after++)
        {
            split[after - 1] = epochs[after - 1];
            if (after < margin || epochs[after - margin].Segment != epochs[after + margin - 1].Segment || losses[after] + losses[after + 1] >= losses[after - 1] + losses[after - 2])
                continue;
            line.Fit(split, times, times, losses);
            if (line.SquaredError < errorToBeat)
                (errorToBeat, time) = (line.SquaredError, (epochs[after - 1].End + epochs[after].Start) / 2);
        }
        return time;
    }

    /// <summary>Squared errors in loss are smaller than the same errors in resistance by this factor.</summary>
    public static double LossToResistance(ReadOnlySpan<Epoch> epochs)
    {
        double sum = 0;
        foreach (var epoch in epochs)
            sum += Statistics.Square(Statistics.Square(1 + epoch.Fouling));
        return sum / epochs.Length;
    }

    /// <summary>Sets each curve's posterior weight. Returns the variance of one block and the degrees of freedom, both allowing for correlated residuals.</summary>
    public static (double BlockVariance, double Degrees) Weigh(
        ReadOnlySpan<Epoch> epochs, ReadOnlySpan<double> times, Span<GrowthCurve> curves)
    {
        double toResistance = LossToResistance(epochs);
        int best = 0;
        for (int i = 0; i < curves.Length; i++)
        {
            curves[i].SquaredError *= curves[i].InLoss ? toResistance : 1;
            best = curves[i].SquaredError < curves[best].SquaredError ? i : best;
        }
        double unknowns = 3 + epochs[^1].Segment - epochs[0].Segment, least = curves[best].SquaredError;
        // The sample correlation of a fitted series is biased low by about this much.
        double correlation = Math.Clamp(curves[best].ResidualCorrelation(epochs, times) + (unknowns + 1) / epochs.Length, 0, 0.9);
        double inflation = (1 + correlation) / (1 - correlation), degrees = Math.Max(3, (epochs.Length - unknowns) / inflation);
        double unsure = 0;
        foreach (var epoch in epochs)
            unsure += epoch.Blocks * Statistics.Square(LeastMisfit * (epochs[^1].Fouling - epochs[0].Fouling));
        foreach (ref var curve in curves)
        {
            double excess = (curve.SquaredError + unsure) / (least + unsure);
            curve.Weight = curve.Prior * Math.Exp(-degrees / 2 * Math.Log(excess));
        }
        return (least / degrees * Statistics.Square(Statistics.StudentQuantile(Statistics.Z90, degrees) / Statistics.Z90), degrees);
    }

    /// <summary>Moves the curves that matter to the front, likeliest first, and returns how many there are.</summary>
    public static int KeepLikely(Span<GrowthCurve> curves)
    {
        for (int kept = 0; kept < MostKept; kept++)
        {
            int next = kept;
            for (int i = kept + 1; i < curves.Length; i++)
                next = curves[i].Weight > curves[next].Weight ? i : next;
            (curves[kept], curves[next]) = (curves[next], curves[kept]);
            if (curves[kept].Weight < 1e-3 * curves[0].Weight)
                return kept;
        }
        return MostKept;
    }
}
