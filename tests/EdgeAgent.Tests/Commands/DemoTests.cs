using System.Net;
using System.Net.Sockets;
using EdgeAgent.Configuration;
using EdgeAgent.Demo;

namespace EdgeAgent.Tests.Commands;

public sealed class DemoTests
{
    private const double Step = 600;

    [Theory]
    [InlineData(SkidFault.Fouling, EventKind.Fouling)]
    [InlineData(SkidFault.Breakaway, EventKind.Breakaway)]
    [InlineData(SkidFault.Leak, EventKind.Leak)]
    [InlineData(SkidFault.BrokenSensor, EventKind.Sensor)]
    [InlineData(SkidFault.Drift, EventKind.Imbalance)]
    [Trait("Length", "Long")]
    public void A_button_gives_the_event_that_it_names_whatever_came_before(SkidFault button, EventKind expected)
    {
        var misses = new List<string>();
        foreach (var before in Enum.GetValues<SkidFault>())
        {
            foreach (var (firstDay, daysBetween) in new[] { (0.0, 0.2), (0.5, 1.7), (1.3, 0.05), (1.3, 0.6), (1.4, 1.1), (2, 2.9), (3.1, 6.3) })
            {
                var events = EventsAfter(before, firstDay, button, firstDay + daysBetween);
                if (!events.Contains(expected))
                    misses.Add($"{before} on day {firstDay}, and {daysBetween} days later: {string.Join(", ", events)}");
            }
        }
        Assert.True(misses.Count == 0, string.Join('\n', misses));
    }

    [Fact]
    public void Repair_of_a_fouled_skid_is_a_cleaning() => Assert.Equal([EventKind.Cleaning], EventsAfter(SkidFault.Fouling, 1.3, SkidFault.Repair, 4));

    [Fact]
    public void A_port_that_is_asked_for_and_cannot_be_had_is_refused()
    {
        using var taken = new TcpListener(IPAddress.Loopback, 0);
        taken.Start();
        Outcome.Of("demo", "--modbus-port", "0", "--web-port", $"{((IPEndPoint)taken.LocalEndpoint).Port}").AssertRefused("--web-port", "cannot be used");
        Outcome.Of("demo", "--modbus-port", "70000").AssertRefused("from 0 to 65535");
    }

    /// <summary>The events in the six days after the second button, which are 72 seconds on the page.</summary>
    private static List<EventKind> EventsAfter(SkidFault first, double firstDay, SkidFault second, double secondDay)
    {
        var (skid, events) = (new VirtualSkid(seed: 1), new List<MonitorEvent>());
        var spec = ConfigFile.Parse(DemoLoop.Configuration("127.0.0.1:0", "127.0.0.1:0"), "demo.toml").Exchangers[0].Spec with { Methods = [] };
        var (monitor, director) = (new ExchangerMonitor(spec, events.Add), new DemoDirector(skid));
        for (int step = 0; step * Step < (secondDay + 6) * Rig.Day; step++)
        {
            if (step == (int)(firstDay * Rig.Day / Step))
                director.Ask(first);
            if (step == (int)(secondDay * Rig.Day / Step))
            {
                director.Ask(second);
                events.Clear();
            }
            skid.Advance(Step);
            var sample = skid.Sensed;
            if (skid.Faults.Contains(SkidFault.BrokenSensor))
                sample.Set(Signal.HotOut, Reading.Bad(Quality.Open));
            monitor.Update(sample);
            director.Step(monitor.Snapshot(), events.FindLast(raised => raised.Kind == EventKind.Breakaway)?.Time ?? double.NaN);
        }
        return events.ConvertAll(raised => raised.Kind);
    }
}
