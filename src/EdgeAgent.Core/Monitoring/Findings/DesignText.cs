namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>How an exchanger stands against its datasheet, in words.</summary>
internal static class DesignText
{
    /// <summary>A sentence with a space before it, or nothing without the figures.</summary>
    public static string Standing(double allowanceUsed, double dutyAvailable) => double.IsNaN(dutyAvailable) ? ""
        : $" It {(double.IsNaN(allowanceUsed) ? "" : $"has used {100 * allowanceUsed:0} % of its fouling allowance, and ")}"
            + $"can make {(dutyAvailable < 1 ? "only " : "")}{Math.Floor(100 * dutyAvailable):0} % of its design duty.";

    public static string AfterCleaning(double cleanliness) =>
        $"after the last cleaning UA was at {100 * cleanliness:0} % of the datasheet's clean UA at the same conditions";
}
