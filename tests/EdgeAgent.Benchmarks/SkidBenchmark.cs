namespace EdgeAgent.Benchmarks;

public static class SkidBenchmark
{
    private static readonly string[] Rivals = ["erm-wavelet", "ekf-cusum", "u-cusum", "pressure-drop-corrected", "model-rmse", "friebel-ua"];

    public static bool IsRight(SkidCase what, Trial trial)
    {
        var events = trial.Events();
        bool Has(EventKind kind) => events.Exists(e => e.Kind == kind);
        bool noneEarly = trial.Scenario.Injections.Count == 0 || events.TrueForAll(e => e.Time >= trial.Scenario.Injections[0].Time);
        return noneEarly && what switch
        {
            SkidCase.Drift or SkidCase.Meter => Has(EventKind.Imbalance) && events.TrueForAll(e => e.Kind == EventKind.Imbalance),
            SkidCase.Stuck => events.Exists(e => e is { Kind: EventKind.Sensor, Signal: Signal.HotOut }) && !Has(EventKind.Fouling),
            SkidCase.Fouling => trial.LossAtDetection() < 0.05 && events.TrueForAll(e => e.Kind is EventKind.Fouling or EventKind.CleaningDue),
            SkidCase.Cleaned => trial.LossAtDetection() < 0.05 && events.Select(e => e.Kind).SequenceEqual([EventKind.Fouling, EventKind.Cleaning]),
            _ => events.Count == 0,
        };
    }

    internal static void Cases(int firstSeed)
    {
        Table.Start("Skid: runs with the right answer, of 10", ["Case", "default", "its worst final cleanliness error", .. Rivals]);
        foreach (var what in Enum.GetValues<SkidCase>().Where(c => c <= SkidCase.Cleaned))
        {
            var trials = Trial.Many(firstSeed + 100 * (int)what, 10, seed => new Trial(SkidScenario.Create(what, seed), Rivals, Trial.AsPublished));
            // The papers' methods cannot name an instrument, so they need only be right about fouling.
            bool RivalIsRight(Trial trial, string method) =>
                what >= SkidCase.Fouling ? trial.LossAtDetection(method) is > 0 and < 0.05 : trial.Times(EventKind.Fouling, method).Count == 0;
            Table.Row([
                what.ToString().ToLowerInvariant(), trials.Count(t => IsRight(what, t)),
                $"{trials.Max(t => Math.Abs(t.Final.Cleanliness.Value - t.TrueCleanliness)):0.0000}",
                .. Rivals.Select(method => (object)trials.Count(t => RivalIsRight(t, method)))]);
        }
    }

    internal static void CleanYears(int firstSeed)
    {
        var trials = Trial.Many(firstSeed, 10, seed => new Trial(SkidScenario.Create(SkidCase.Seasons, seed)));
        Table.Start("Ten clean skid-years with seasons and stops", "Method", "False alarms", "Target");
        Table.Row("default", trials.Sum(t => t.Events().Count), "1 or fewer");
    }
}
