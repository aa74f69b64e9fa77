using EdgeAgent.Core.Numerics;

namespace EdgeAgent.Benchmarks;

/// <summary>
/// One run of a plant that is cleaned again and again, marked against its truth from the end of learning on.
/// </summary>
public sealed class CycleRun
{
    private const double Day = 86400, Lead = 7 * Day;
    private const int FirstForecastCycle = 4;

    private readonly List<(double Time, double Truth, double Estimate, Estimate Days)> rows = [];

    public CycleRun(Scenario scenario)
    {
        Trial = new Trial(scenario, afterEach: (monitor, row) =>
        {
            if (!monitor.IsLearning && monitor.Screen.Pause != Pause.Stopped)
                rows.Add((row.Sample.Time, row.Cleanliness, monitor.Cleanliness, monitor.Forecast.Days));
        });
        var known = rows.FindAll(row => double.IsFinite(row.Estimate));
        Correlation =
            Statistics.Correlation([.. known.Select(row => row.Truth)], [.. known.Select(row => row.Estimate)]);
        var washes = Trial.Injected(EventKind.Cleaning);
        for (int i = 1; i < washes.Count && rows.Count > 0; i++)
        {
            if (washes[i - 1] > rows[0].Time)
                Mark(washes[i - 1], washes[i], cycle: i + 1);
        }
    }

    public Trial Trial { get; }

    public double Correlation { get; }

    public int Cleanings { get; private set; }

    public int Found { get; private set; }

    /// <summary>
    /// Any other `cleaning`, a second `cleaning_due` in a cycle, and every event of a fault that is not there.
    /// </summary>
    public int False { get; private set; }

    public int PastTheLimit { get; private set; }

    public int Due { get; private set; }

    /// <summary>The forecast from a week before each cycle reached its limit, and the true days.</summary>
    public List<(Estimate Days, double Truth)> Forecasts { get; } = [];

    private void Mark(double wash, double nextWash, int cycle)
    {
        var between = rows.FindAll(row => row.Time >= wash && row.Time < nextWash);
        if (between.Count == 0)
            return;
        // A cleaning counts if it is reported before a quarter of the following run has passed.
        double cleanest = between.Max(row => row.Truth);
        double start = between.Find(row => row.Truth == cleanest).Time;
        double restart = between.FindLast(row => row.Truth == cleanest).Time;
        var events = Trial.Events().FindAll(e => e.Time >= wash && e.Time < nextWash);
        int found = events.Exists(e => e.Kind == EventKind.Cleaning && e.Time <= restart + (nextWash - restart) / 4)
            ? 1
            : 0;
        int due = Trial.Times(EventKind.CleaningDue).Count(time => time > start && time <= nextWash);
        Cleanings++;
        Found += found;
        False += events.Count(e => e.Kind is not (EventKind.Fouling or EventKind.CleaningDue)) - found
            + Math.Max(0, due - 1);

        int crossing = between.FindIndex(row => row.Time > start && row.Truth <= 1 - Trial.Scenario.Spec.CleaningLimit);
        if (crossing < 0)
            return;
        PastTheLimit++;
        Due += Math.Min(due, 1);
        var ahead = between.FindLast(row => row.Time <= between[crossing].Time - Lead);
        if (cycle >= FirstForecastCycle && ahead.Time >= start)
            Forecasts.Add((ahead.Days, (between[crossing].Time - Trial.Scenario.Interval / 2 - ahead.Time) / Day));
    }
}
