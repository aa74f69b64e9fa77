namespace EdgeAgent.Core.Monitoring;

/// <summary>The messages of one surface's events.</summary>
internal sealed class SurfaceText(CleanBaseline baseline, BalanceWatch balance, FoulingTrack track)
{
    // A smaller shift of the heat balance is not worth a mention.
    private const double NotableShift = 0.03;

    /// <summary>Of the latest block.</summary>
    public Pinch Pinch { get; set; }

    private ExchangerSpec Spec => baseline.Spec;

    private string Subject =>
        baseline.Zone != Zone.Whole ? $"The {baseline.Zone.ToString().ToLowerInvariant()} zone's UA"
        : Spec.DutyMeasures == 0 ? "UAF" : "UA";

    public string Fouling() => $"{Finding()}.{Approach()} {Grounds()}{LookAlikes()}";

    public string CleaningDue() => $"{Finding()}; the cleaning limit is {100 * Spec.CleaningLimit:0.#} %.{Approach()}{LookAlikes()}";

    public string Cleaning(in Cycle ended, double cleanliness, bool stopped) =>
        $"{Subject} came back {(stopped ? "across a stop" : "while running")}, {Change(ended.EndCleanliness, cleanliness)} so far."
        + RunBefore(ended) + Advice(cleanliness);

    public static string RunBefore(in Cycle ended) =>
        $" The run before it lasted {HealthText.Duration(ended.End - ended.Start)}, "
        + Change(ended.StartCleanliness, ended.EndCleanliness)
        + (ended.LostEnergy > 0 ? $", and fouling kept {ended.LostEnergy / 3.6e6:N0} kWh from passing." : ".");

    public string Breakaway(in Recovery recovery)
    {
        double before = track.CleanlinessAt(recovery.Before, track.Clean);
        double after = track.CleanlinessAt(recovery.After, track.Clean);
        return $"{Subject} jumped {Change(before, after)} while running: deposit came off, or an unrecorded wash.{Advice(after)}";
    }

    public string PartCleaning(in Recovery recovery)
    {
        double before = track.CleanlinessAt(recovery.Before, track.Clean);
        double after = track.CleanlinessAt(recovery.After, track.Clean);
        return $"{Subject} came back across a stop, but only {Change(before, after)}, so the cycle and its alarms go on.";
    }

    private static string Change(double before, double after) =>
        $"from {100 * before:0.0} to {100 * after:0.0} % of clean";

    private string Advice(double cleanliness) =>
        cleanliness > 1 + Spec.NoticeLoss + track.Doubt.Margin + 2 * baseline.Level.Latitude
        ? " It is now better than its baseline, so consider `relearn`." : "";

    private string Finding()
    {
        var band = track.CleanlinessBand;
        return $"{Subject} is {100 * (1 - band.Value):0.0} % below clean at the same conditions (± {50 * (band.High - band.Low):0.0} %)";
    }

    private string Approach() =>
        Spec.Arrangement is Arrangement.Condensing or Arrangement.Boiling && Spec.Instrumentation != Instrumentation.GivenUa
        && Pinch.WhenClean(track.Cleanliness, Spec.SurfaceShare()) is > 0 and var clean
            ? $" The approach is {Pinch.Approach:0.0} K, and would be {clean:0.0} K at this load if it were clean."
            : "";

    private string LookAlikes() => baseline.Zone != Zone.Subcooling && Caveats.LookAlikes(Spec) is { } causes
        ? $" {char.ToUpperInvariant(causes[0])}{causes[1..]}."
        : "";

    private string Grounds() =>
        Spec.Instrumentation == Instrumentation.GivenUa ? "It is computed elsewhere, so a drifting instrument would look the same."
        : track.Doubt.HasStandIn ? "The heat balance stands in for a failed thermometer, so a drifting flowmeter would look the same."
        : balance.IsActive ? "The heat balance is off too, but no single instrument could explain this much."
        : Math.Abs(balance.Shift) > NotableShift ? "The heat balance has moved a little, but no single instrument could explain this much."
        : baseline.HasBalance ? "The heat balance holds, so the instruments agree."
        : Spec.DutyMeasures == 0 ? "No flow is measured, so a rise in flow would look the same."
        : "There is no heat balance to check, so a drifting instrument would look the same.";
}
