namespace EdgeAgent.Core.Monitoring;

/// <summary>What the last block said, and how that compared with what the tracker expected. NaN is unknown.</summary>
/// <param name="BlockCleanliness">The block's own UA over the clean UA at its conditions.</param>
/// <param name="Surprise">Its resistance less the expected one, as a share of the whole. Positive is dirtier.</param>
/// <param name="Deviation">The standard deviation that the tracker gave to <paramref name="Surprise"/>.</param>
public readonly record struct Innovation(double BlockCleanliness, double Surprise, double Deviation)
{
    public static Innovation Unknown { get; } = new(double.NaN, double.NaN, double.NaN);
}
