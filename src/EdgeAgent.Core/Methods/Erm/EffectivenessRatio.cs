namespace EdgeAgent.Core.Methods.Erm;

/// <summary>
/// The ratio of Ingimundardóttir (2010), Table 3.1: the lowest smoothed effectiveness of an expanding window over that window's mean.
/// </summary>
/// <param name="settings">θ, and ω or κ and ξ.</param>
/// <param name="wavelet">Smooth by wavelets rather than by the moving average of Eq. 3.4.</param>
/// <param name="burnIn">Points at the start that count towards the mean only.</param>
public sealed class EffectivenessRatio(ErmSettings settings, bool wavelet, int burnIn)
{
    private readonly WaveletApproximation? approximation = wavelet ? new(settings.WaveletLength, settings.Scale) : null;
    private readonly Ring window = new(wavelet ? 1 : settings.Window);
    private Moments smoothed;
    private double windowSum, lowest = double.PositiveInfinity, points, skipped;

    /// <summary>The points that one smoothed value spans.</summary>
    public int Span => wavelet ? 1 << settings.Scale : settings.Window;

    /// <summary>Eq. 3.1. Where the hot side condenses it has no drop, and the cold side's rise is used.</summary>
    public static double Effectiveness(in OperatingPoint point) => (point.HotDrop > 0 ? point.HotDrop : point.ColdRise) / (point.HotIn - point.ColdIn);

    /// <summary>Takes a point; returns the ratio at every θth one after the burn-in, and NaN otherwise.</summary>
    public double Add(double effectiveness)
    {
        if (approximation != null)
        {
            foreach (double value in approximation.Add(effectiveness))
            {
                if (++skipped > approximation.Delay)
                    Take(value, smoothed.Count);
            }
        }
        else
        {
            windowSum += effectiveness - (window.IsFull ? window[settings.Window - 1] : 0);
            window.Add(effectiveness);
            if (window.IsFull)
                Take(windowSum / settings.Window, points);
        }
        return ++points % settings.Offset == 0 && double.IsFinite(lowest) ? lowest / smoothed.Mean : double.NaN;
    }

    internal void ForgetLowest() => lowest = double.PositiveInfinity;

    internal void Describe(StateArchive parent)
    {
        var archive = parent.Section($"{settings.Window}/{settings.WaveletLength}/{settings.Scale}");
        smoothed.Describe(archive.Field(ref windowSum).Field(ref lowest).Field(ref points).Field(ref skipped));
        window.Describe(archive);
        approximation?.Describe(archive);
    }

    private void Take(double value, double position)
    {
        smoothed.Add(value);
        if (position >= burnIn)
            lowest = Math.Min(lowest, value);
    }
}
