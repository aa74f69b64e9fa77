namespace EdgeAgent.Benchmarks;

/// <summary>One run of a field plant, marked against its truth.</summary>
public sealed class FieldRun
{
    private const double FoulingBy = 0.10, DueFrom = 0.16, DueBy = 0.26, Tolerance = 0.05, ShareWithinTolerance = 0.95;
    private const double SensorWithin = 86400, LeastShareFigured = 0.5;

    public FieldRun(Scenario scenario)
    {
        int close = 0, held = 0, running = 0;
        double worstLoss = 0;
        Trial = new Trial(scenario, afterEach: (monitor, row) =>
        {
            worstLoss = Math.Max(worstLoss, 1 - row.Cleanliness);
            running += monitor.IsLearning || monitor.Screen.Pause == Pause.Stopped ? 0 : 1;
            if (monitor.Screen.Pause == Pause.Stopped || monitor.CleanlinessBand is not { Value: > 0 } band)
                return;
            Values++;
            close += Math.Abs(band.Value - row.Cleanliness) <= Tolerance ? 1 : 0;
            held += band.Low <= row.Cleanliness && row.Cleanliness <= band.High ? 1 : 0;
        });
        BandHolds = (double)held / Values;
        double onset = Trial.Injected(EventKind.Fouling).FirstOrDefault(double.PositiveInfinity);
        var (fouling, due) = (Trial.LossesAt(EventKind.Fouling), Trial.LossesAt(EventKind.CleaningDue));
        var wrong =
            Trial.Events().Find(e => e.Kind is not (EventKind.Fouling or EventKind.CleaningDue or EventKind.Sensor) || (e.Kind != EventKind.Sensor && e.Time < onset));
        var (sensorDelays, falseSensors) = Trial.Match(EventKind.Sensor, SensorWithin);
        Mistake = wrong != null ? $"false {wrong.Kind.Name()} on day {wrong.Time / 86400:0.0}"
            : falseSensors > 0 ? $"false sensor by day {Trial.Times(EventKind.Sensor)[^1] / 86400:0.0}"
            : sensorDelays.Exists(double.IsNaN) ? "no sensor event"
            : worstLoss > FoulingBy && fouling is not [<= FoulingBy] ? $"fouling at {Losses(fouling)}"
            : (worstLoss > DueBy || due.Count > 0)
            && due is not [>= DueFrom and <= DueBy] ? $"cleaning_due at {Losses(due)}"
            : !(close >= ShareWithinTolerance * Math.Max(1, Values)) ? $"{close} of {Values} values within {Tolerance}"
            : Values < LeastShareFigured * running ? $"a cleanliness for only {Values} of {running} rows"
            : null;
    }

    public Trial Trial { get; }

    /// <summary>Why the run is not right; null if it is.</summary>
    public string? Mistake { get; }

    /// <summary>The share of its cleanliness values whose 90 % band held the truth.</summary>
    public double BandHolds { get; }

    private int Values { get; set; }

    private static string Losses(List<double> losses) =>
        losses.Count == 0 ? "no time" : string.Join(" and ", losses.Select(loss => $"{100 * loss:0.0} %"));
}
