using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Import;

/// <summary>Screens several exchangers' histories side by side, as a train needs them at one moment.</summary>
internal sealed class Tandem
{
    // A row stands for the moments after it, up to this many of its usual intervals.
    private const double LongestHeld = 1.5;

    private readonly List<Runner> runners;
    private readonly Screen?[] screens;

    /// <param name="histories">By their places in the configuration.</param>
    /// <param name="wanted">The places of those to screen.</param>
    public Tandem(IReadOnlyList<History?> histories, IEnumerable<int> wanted) =>
        (runners, screens) = ([.. wanted.Distinct().Select(place => new Runner(place, histories[place]!))], new Screen?[histories.Count]);

    /// <summary>The earliest time that has not been reached, as <see cref="History.Start"/> counts it; infinite after the last.</summary>
    public double Next => runners.Min(runner => runner.Next);

    /// <summary>Each one's screen at a time, which must not go back; null for one that has no row there.</summary>
    public IReadOnlyList<Screen?> At(double time)
    {
        foreach (var runner in runners)
            screens[runner.Place] = runner.At(time);
        return screens;
    }

    private sealed class Runner
    {
        // A time that has been counted from the first row and back again is this exact, in seconds.
        private const double Rounding = 1e-5;

        private readonly Screen screen;
        private readonly SampleCursor cursor;
        private readonly double start;
        private double last = double.NegativeInfinity;

        public Runner(int place, History history)
        {
            (Place, screen, cursor, start) = (place, new(history.Spec), history.Walk(), history.Start);
            Advance();
        }

        public int Place { get; }

        public double Next { get; private set; }

        public Screen? At(double time)
        {
            for (; Next <= time + Rounding; Advance())
            {
                screen.Apply(cursor.Current);
                last = Next;
            }
            return time - last <= LongestHeld * screen.Interval + Rounding ? screen : null;
        }

        private void Advance() => Next = cursor.Next() ? start + cursor.Current.Time : double.PositiveInfinity;
    }
}
