using EdgeAgent.Core.Monitoring.Transients;

namespace EdgeAgent.Core.Monitoring.Leaks;

/// <summary>
/// Finds a falling cold volume in the cascade filter's innovations. It is far keener than <see cref="VolumeWatch"/>,
/// but only speaks where the exchanger has proved to behave as the cells do.
/// </summary>
internal sealed class CellLeakTest(CascadeFilter filter, CascadeLayout layout, Misfit misfit)
{
    // An onset is supposed every ten residence times, of a loss that grows by about this share in each.
    private const double Spacing = 10, PlausibleRate = 1.2e-3;
    private const int Onsets = 28;

    // Odds of e^10 come by chance about once in 40,000 onsets.
    private const double LogOdds = 10, ImpossibleSigmas = 4.5, VolumeWalk = 2e-3;

    // It waits while a jump in UA has more than this share of its evidence: that jump may be about to be found.
    private const double JumpShare = 0.7;

    // The smallest loss that is reported, where the model is exact and where it nearly is.
    private const double SmallestLeak = 0.005, SmallestLeakIfMisfit = 0.05;

    // The cells are not believed past this misfit, nor if they need a volume that is off the configured one by more than this factor,
    // nor while they know it no better than to this share.
    private const double WorstMisfit = 1.5, FurthestVolume = 1.5, VaguestVolume = 0.025;

    // A sudden loss of this many standard deviations of the oldest onset's evidence passes the test.
    private const double DetectableSigmas = 4.5, DetectableMemory = 60;

    private readonly FaultTest test = new(filter, layout, Onsets, PlausibleRate);
    private Moments logDetectable;
    private double nextOnset;

    public bool IsLeaking { get; set; }

    /// <summary>ln of the volume over its configured value, before any leak.</summary>
    public double SoundVolume { get; set; }

    /// <summary>The smallest loss that the stored heat shows; NaN if none. Cells that fit only roughly add nothing below it but risk.</summary>
    public double OtherwiseDetectable { get; set; } = double.NaN;

    public bool IsTrusted => misfit.WhileMoving <= WorstMisfit && !(Smallest > OtherwiseDetectable) && Math.Abs(SoundVolume) < Math.Log(FurthestVolume)
        && filter.VarianceOf(layout.ColdVolume) < VaguestVolume * VaguestVolume;

    /// <summary>As a share of the volume; NaN where the test does not count.</summary>
    public double Detectable => IsTrusted && logDetectable.Count > 0 ? Math.Max(Smallest, Math.Exp(logDetectable.Mean)) : double.NaN;

    private double Smallest => misfit.IsExact ? SmallestLeak : SmallestLeakIfMisfit * misfit.WhileMoving;

    public void Clear()
    {
        test.Clear();
        nextOnset = 0;
    }

    public void Suppose(double now, double residence)
    {
        if (now < nextOnset || IsLeaking)
            return;
        nextOnset = now + Spacing * residence;
        if (!IsTrusted)
        {
            test.Clear();
            return;
        }
        if (test.SmallestSeen(layout.ColdVolume) is var smallest && double.IsFinite(smallest))
            logDetectable.Add(Math.Log(DetectableSigmas * smallest), DetectableMemory);
        test.Suppose(layout.ColdVolume, now, 0);
    }

    /// <summary>Call it before the filter's prediction.</summary>
    public void Loosen(double share)
    {
        if (IsLeaking)
            filter.Loosen(layout.ColdVolume, VolumeWalk * Math.Sqrt(share));
    }

    public void Predict(double share)
    {
        test.Grow(layout.ColdVolume, -share);
        test.Predict();
    }

    public void Correct(int state, int offset, double innovation, double variance) => test.Correct(state, offset, innovation, variance);

    /// <param name="jumpSigmas">How well a jump in UA explains the same innovations.</param>
    /// <param name="patience">What is added to the bar for the time watched.</param>
    /// <param name="largestCredible">A larger loss would show in the stored heat too, and is left to that.</param>
    public void Decide(double jumpSigmas, double patience, double largestCredible)
    {
        double inflation = misfit.WhileMoving;
        if (IsLeaking)
        {
            IsLeaking = filter[layout.ColdVolume] <= SoundVolume - SmallestLeak / 2 || filter.VarianceOf(layout.ColdVolume) >= SmallestLeak * SmallestLeak;
            return;
        }
        if (test.Best(-1).Sigmas > ImpossibleSigmas * Math.Sqrt(inflation))
        {
            misfit.Distrust();
            return;
        }
        var leak = test.Best(1);
        if (!(IsTrusted && leak.Sigmas > 2 && jumpSigmas < JumpShare * leak.Sigmas && -test.Unabsorbed(leak, layout.ColdVolume) is var loss && loss > Smallest
            && test.LogOdds(inflation) > LogOdds + patience))
            return;
        if (loss > largestCredible)
        {
            misfit.Distrust();
            Clear();
            return;
        }
        SoundVolume = filter[layout.ColdVolume];
        test.Adopt(leak, varianceFactor: 1);
        IsLeaking = true;
    }

    public void Describe(StateArchive archive) => logDetectable.Describe(archive);
}
