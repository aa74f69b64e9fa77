namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>The cleanliness that fouling and cleaning can bring about. Beyond it, the model or an instrument is wrong.</summary>
internal static class Believable
{
    public const double Least = 0.1, Most = 1.4;

    /// <summary>Only a cleaning after a dirty start can take it this high.</summary>
    public const double IfCleaned = 1.9;

    /// <summary>The arithmetic stops here, so that it stays finite.</summary>
    public const double Ceiling = 5;
}
