using CsCheck;
using EdgeAgent.Hardware;
using EdgeAgent.Hardware.Pulse;
using EdgeAgent.Simulation.Chips;

namespace EdgeAgent.Tests.Hardware;

public class PulseTests
{
    private readonly BoardClock clock = new();
    private readonly VirtualBoard wires = new();

    [Fact]
    public void By_default_any_rate_and_pulse_width_is_counted() => Gen.Select(Gen.Double[0, 3.3], Gen.Double[0.02, 0.98]).Check(given =>
    {
        double hertz = Math.Pow(10, given.Item1);
        Assert.Equal(1, Count(Train(hertz, lowShare: given.Item2, bounces: 0)).Value / hertz, 0.001);
    }, cases: 200);

    [Fact]
    public void By_default_a_reed_contact_counts_once_however_it_bounces() => Gen.Select(Gen.Double[0.5, 25], Gen.Double[0.3, 0.7], Gen.Int[1, 4]).Check(given =>
        Assert.Equal(1, Count(Train(given.Item1, given.Item2, given.Item3)).Value / given.Item1, 0.001), cases: 200);

    [Theory]
    [InlineData(0.03, 2, 0.01, Quality.Good, 2)] // a worn contact, slower than the default allows for
    [InlineData(0, 2, 0.0004, Quality.Good, 6)] // turned off, each bounce counts
    [InlineData(0.03, 40, 0.0004, Quality.OutOfRange, double.NaN)]
    public void A_given_debounce_is_kept_to_and_pulses_too_quick_for_it_are_no_good_reading(double debounce, double hertz, double bounceGap, Quality quality, double read)
    {
        var reading = Count(Train(hertz, 0.5, bounces: 1, bounceGap), TimeSpan.FromSeconds(debounce));
        Assert.Equal(quality, reading.Quality);
        Assert.Equal(read, reading.Value, 0.01);
    }

    [Fact]
    public void Pulses_too_short_for_the_kernel_to_see_their_level_are_counted() =>
        Assert.Equal(50, Count(Train(50, 0.001, bounces: 0).Where(edge => !edge.IsFalling)).Value, 0.05);

    [Fact]
    public void Lost_edges_spoil_one_reading_and_are_named()
    {
        var source = new Replay(clock, Train(100, 0.5, bounces: 0).Where((_, i) => i is < 250 or >= 300).Select((edge, i) => edge with { FollowsLoss = i == 250 }));
        using var meter = new PulseMeter(17, new(wires.OpenSpi, wires.OpenI2c, wires.Gpio.Open) { OpenEdges = _ => source }, clock);
        Assert.Equal([Quality.Missing, Quality.Good, Quality.Failed], ((int[])[0, 1, 1]).Select(seconds => ReadAfter(meter, seconds).Quality));
        Assert.Contains("pulses were lost", meter.Problem);
        Assert.Equal(100, ReadAfter(meter, 1).Value, 0.01);
        Assert.Null(meter.Problem);
    }

    [Fact]
    public void A_driver_whose_event_thread_has_ended_never_reads_as_no_flow()
    {
        var fake = new Microsoft.Extensions.Time.Testing.FakeTimeProvider();
        using var meter = new PulseMeter(17, new(wires.OpenSpi, wires.OpenI2c, wires.Gpio.Open), fake);
        var readings = new List<Measurement>();
        for (int tick = 0; tick < 2000; tick++, fake.Advance(TimeSpan.FromMilliseconds(10)))
        {
            if (tick == 550)
                wires.Gpio.StopEvents();
            wires.Gpio.Apply(17, tick % 14 < 7);
            if (tick % 100 != 0)
                continue;
            var read = new Measurement[1];
            meter.Read(read);
            readings.Add(read[0]);
        }
        Assert.Contains(readings, read => read.Reading.Quality == Quality.Absent);
        Assert.All(readings.Where(read => read.Reading.IsGood), read => Assert.Equal(100 / 14.0, read.Reading.Value, 0.01));
        Assert.True(readings[^1].Reading.IsGood);
    }

    /// <summary>Twelve seconds of edges from now. Each change of level is followed by its bounces.</summary>
    private List<Edge> Train(double hertz, double lowShare, int bounces, double bounceGap = 0.0004)
    {
        var (edges, start) = (new List<Edge>(), clock.GetTimestamp());
        for (int half = 0; half < 24 * hertz; half++)
        {
            double time = 0.01 + (half / 2 + half % 2 * lowShare) / hertz;
            edges.AddRange(Enumerable.Range(0, 2 * bounces + 1).Select(i => new Edge(start + TimeSpan.FromSeconds(time + i * bounceGap).Ticks, (half + i) % 2 == 0)));
        }
        return edges;
    }

    private Reading Count(IEnumerable<Edge> edges, TimeSpan? debounce = null)
    {
        var source = new Replay(clock, edges);
        using var meter = new PulseMeter(17, new(wires.OpenSpi, wires.OpenI2c, wires.Gpio.Open) { OpenEdges = _ => source }, clock) { Debounce = debounce };
        ReadAfter(meter, 0);
        ReadAfter(meter, 5);
        return ReadAfter(meter, 5);
    }

    private Reading ReadAfter(PulseMeter meter, double seconds)
    {
        var read = new Measurement[1];
        clock.Advance(seconds);
        meter.Read(read);
        return read[0].Reading;
    }

    private sealed class Replay(TimeProvider clock, IEnumerable<Edge> edges) : IEdgeSource
    {
        private readonly Queue<Edge> coming = new(edges);

        public void Drain(Action<Edge> take)
        {
            while (coming.TryPeek(out var edge) && edge.Timestamp <= clock.GetTimestamp())
                take(coming.Dequeue());
        }

        public void Dispose() => coming.Clear();
    }
}
