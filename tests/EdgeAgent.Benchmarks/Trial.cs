namespace EdgeAgent.Benchmarks;

/// <summary>One scenario run through the monitor, with the truth beside each event.</summary>
public sealed class Trial
{
    private readonly List<(MonitorEvent Event, double TrueLoss)> raised = [];

    public Trial(Scenario scenario, string[]? methods = null, MethodSettings? settings = null, Action<ExchangerMonitor, SimulatedRow>? afterEach = null)
    {
        Scenario = scenario;
        var monitor = new ExchangerMonitor(
            scenario.Spec with { Methods = methods ?? [], MethodSettings = settings ?? new() }, e => raised.Add((e, 1 - TrueCleanliness)));
        foreach (var row in scenario.Rows)
        {
            TrueCleanliness = row.Cleanliness;
            monitor.Update(row.Sample);
            afterEach?.Invoke(monitor, row);
        }
        Final = monitor.Snapshot();
    }

    /// <summary>The methods raise events as their papers have them, whether or not their assumptions hold.</summary>
    public static MethodSettings AsPublished { get; } = new() { IgnoreAssumptions = true };

    public Scenario Scenario { get; }

    public Health Final { get; }

    public double TrueCleanliness { get; private set; }

    public static List<T> Many<T>(int firstSeed, int count, Func<int, T> run) => [.. Enumerable.Range(firstSeed, count).AsParallel().AsOrdered().Select(run)];

    public List<MonitorEvent> Events(string method = EventKinds.DefaultMethod) => [.. raised.Select(r => r.Event).Where(e => e.Method == method)];

    public List<double> Times(EventKind kind, string method = EventKinds.DefaultMethod) => [.. Events(method).Where(e => e.Kind == kind).Select(e => e.Time)];

    /// <summary>The true loss when fouling was first raised; NaN if it never was.</summary>
    public double LossAtDetection(string method = EventKinds.DefaultMethod) =>
        raised.Where(r => r.Event.Method == method && r.Event.Kind == EventKind.Fouling).Select(r => r.TrueLoss).FirstOrDefault(double.NaN);

    /// <summary>The true loss at each of the default monitor's events of a kind.</summary>
    public List<double> LossesAt(EventKind kind) =>
        [.. raised.Where(r => r.Event.Method == EventKinds.DefaultMethod && r.Event.Kind == kind).Select(r => r.TrueLoss)];

    public List<double> Injected(EventKind kind) => [.. Scenario.Injections.Where(i => i.Kind == kind).Select(i => i.Time)];

    /// <summary>Pairs each injection with the first event within a window after it. Delays are in seconds, NaN when missed; other events are false.</summary>
    public (List<double> Delays, int False) Match(EventKind kind, double window, string method = EventKinds.DefaultMethod)
    {
        var times = Times(kind, method);
        var delays = Injected(kind).ConvertAll(at => times.Where(t => t >= at && t <= at + window).Select(t => t - at).FirstOrDefault(double.NaN));
        return (delays, times.Count - delays.Count(double.IsFinite));
    }
}
