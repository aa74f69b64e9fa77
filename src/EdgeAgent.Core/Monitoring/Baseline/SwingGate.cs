namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Tells a true swing of a driver from its instruments' noise. UA is computed from the same readings,
/// so a fit on their noise would find a confident, wrong slope.
/// </summary>
internal sealed class SwingGate
{
    // Noise passes about once in two million swings.
    private const double Sigmas = 5;

    // The most that one row's noise can be. Anything more that looks like noise is the process, sampled slowly.
    private const double MostNoiseK = 0.5;
    private const double MostNoiseShare = 0.02;

    // Slow errors of about this size do not average out, and nor does rounding, which can fake a swing of two steps.
    private const double LeastSwingK = 0.2;
    private const double LeastSwingShare = 0.02;
    private const double StepsPerSwing = 2.5;

    // ln μ per K, for water and the stand-in for other fluids.
    private const double ViscosityPerK = 0.02;
    private const double AirViscosityPerK = 0.0026;

    // A context often has no noise, and follows other conditions. Its small swings would be credited with theirs.
    private const double LeastContextSwing = 0.06;

    // The approach magnifies errors of the duty by about the NTU.
    private const double ApproachPerDuty = 5;

    // At a wider one, in K, an offset hardly shows, and its term would only soak up other errors.
    private const double WidestTellingApproachK = 4, WidestTellingInAirK = 12;

    // A block this many usual swings from both its neighbours is a wild reading or a start, and no condition.
    private const double LoneSpike = 6;

    private readonly RobustScale[] jitter = new RobustScale[Driver.Count];
    private Drivers mostNoise, leastSwing;

    /// <summary>Works out from the latest block what the instruments alone could do to each driver.</summary>
    public void Set(in Observation at, double approach, Steps steps)
    {
        double perDrop = at.Drop > 0 ? 1 / at.Drop : 0, perRise = at.Rise > 0 ? 1 / at.Rise : 0;
        double perDuty = at.DropShare * perDrop + at.RiseShare * perRise;
        void Limit(int driver, double perKelvin, double perShare)
        {
            mostNoise[driver] = perKelvin * MostNoiseK + perShare * MostNoiseShare;
            leastSwing[driver] = perKelvin * (LeastSwingK + StepsPerSwing * steps.Kelvin)
                + perShare * (LeastSwingShare + StepsPerSwing * steps.Share);
        }
        // A flow that is not metered comes from the duty and that side's own temperatures.
        bool bothFromTemperatures = at.DropShare > 0 && at.RiseShare > 0 && double.IsNaN(at.Balance);
        Limit(Driver.HotFlow, at.DropShare > 0 && !bothFromTemperatures ? 0 : perDrop + perDuty, 1);
        Limit(Driver.ColdFlow, at.RiseShare > 0 && !bothFromTemperatures ? 0 : perRise + perDuty, 1);
        Limit(Driver.HotViscosity, at.HotIsAir ? AirViscosityPerK : ViscosityPerK, 0);
        Limit(Driver.ColdViscosity, at.ColdIsAir ? AirViscosityPerK : ViscosityPerK, 0);
        Limit(Driver.Load, perDuty, 1);
        for (int driver = Driver.FirstContext; driver < Driver.Count; driver++)
            (mostNoise[driver], leastSwing[driver]) = (MostNoiseShare, LeastContextSwing);
        Limit(Driver.Approach, ApproachPerDuty * perDuty, ApproachPerDuty);
        leastSwing[Driver.Approach] = approach < (at.HotIsAir || at.ColdIsAir ? WidestTellingInAirK : WidestTellingApproachK)
            ? leastSwing[Driver.Approach] / ApproachPerDuty
            : double.PositiveInfinity;
    }

    /// <summary>
    /// Learns each driver's noise from three blocks in a row, and tells whether the middle one is a lone spike.
    /// </summary>
    public bool IsSpike(in Drivers before, in Drivers middle, in Drivers after)
    {
        bool spike = false;
        for (int driver = 0; driver < Driver.Count; driver++)
        {
            double rise = middle[driver] - before[driver], fall = middle[driver] - after[driver];
            if (!jitter[driver].IsKnown)
                jitter[driver].Start(mostNoise[driver], worth: 1);
            double least = Math.Max(LoneSpike * jitter[driver].Deviation, leastSwing[driver]);
            spike |= driver <= Driver.Load && rise * fall > 0 && Math.Min(Math.Abs(rise), Math.Abs(fall)) > least;
            jitter[driver].Add((rise + fall) / Math.Sqrt(SwingScale.SwingVariance));
        }
        return spike;
    }

    /// <summary>
    /// Whether a swing between means of some number of blocks is beyond what the instruments could fake.
    /// </summary>
    public bool IsTrue(int driver, double swing, int blocks) => Math.Abs(swing) > leastSwing[driver] && IsBeyondNoise(driver, swing, blocks);

    public bool IsBeyondNoise(int driver, double swing, int blocks)
    {
        double noise = Math.Min(jitter[driver].Variance, mostNoise[driver] * mostNoise[driver]);
        return swing * swing * blocks > Sigmas * Sigmas * SwingScale.SwingVariance * noise;
    }

    /// <summary>Keeps the noise found so far only as a first guess.</summary>
    public void Loosen()
    {
        foreach (ref var scale in jitter.AsSpan())
        {
            if (scale.IsKnown)
                scale.Start(scale.Deviation, LearnedModel.GuessWorth);
        }
    }

    public void Describe(StateArchive archive)
    {
        for (int driver = 0; driver < Driver.Count; driver++)
            jitter[driver].Describe(archive);
    }
}
