using EdgeAgent.Core.Alarms;
using EdgeAgent.Hardware;
using EdgeAgent.Hardware.Gpio;
using EdgeAgent.Simulation.Chips;

namespace EdgeAgent.Tests.Hardware;

public class AnnunciatorTests
{
    private const int Relay = 23, Led = 24, Button = 25, Heartbeat = 26, Due = 1 << (int)EventKind.CleaningDue, Fouling = 1 << (int)EventKind.Fouling;

    private readonly VirtualBoard wires = new();
    private readonly BoardClock clock = new();
    private int presses;

    [Theory]
    [InlineData(0, "TTTTTTTTTTTT")]
    [InlineData(2, "TT--TT--TTTT")]
    public void A_further_alarm_makes_a_relay_with_reflash_trip_anew(int reflash, string eachSecond)
    {
        const int leak = 1 << (int)EventKind.Leak, sensor = 1 << (int)EventKind.Sensor, imbalance = 1 << (int)EventKind.Imbalance;
        int[] active = [Due, Due | leak, Due | leak, Due | leak, Due | leak, Due | leak | sensor, leak | sensor, leak | imbalance, leak, leak, leak | Fouling, leak | Fouling];
        using var annunciator = Open(new(new(Relay)) { Reflash = TimeSpan.FromSeconds(reflash) });
        Assert.Equal(eachSecond, string.Concat(active.Select(bits =>
        {
            clock.Advance(1);
            annunciator.Show([new(bits, 0, 0)], waiting: false);
            annunciator.Beat();
            return wires.Gpio.IsHigh(Relay) ? '-' : 'T';
        })));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_fail_safe_relay_is_energised_only_while_all_is_well_and_never_glitches(bool activeLow)
    {
        var energised = new List<bool>();
        wires.Gpio.Driven += (pin, high) => energised.AddRange(pin == Relay ? [high != activeLow] : []);
        using (var annunciator = Open(new(new(Relay, activeLow))))
        {
            annunciator.Tick();
            Cycle(annunciator, new AlarmSummary(Due, 0, 0));
            Assert.Equal([false], energised);
            Cycle(annunciator, new AlarmSummary(Fouling, Fouling, 0));
            Assert.Equal([false, true], energised);
            clock.Advance(6);
            annunciator.Tick();
            Assert.Equal([false, true, false], energised);
            Cycle(annunciator, default(AlarmSummary));
        }
        Assert.Equal([false, true, false, true, false], energised);
    }

    [Fact]
    public void A_horn_sounds_for_its_own_alarms_until_acknowledged()
    {
        using var annunciator = Open(new(new(Relay)) { FailSafe = false, ResetOnAcknowledge = true, Alarms = [EventKind.Fouling], Exchangers = [1] });
        AlarmSummary[][] steps = [[new(Fouling, Fouling, 0), new(Due, Due, 0)], [default, new(Fouling, Fouling, 0)], [default, new(Fouling, 0, 0)]];
        Assert.Equal([false, true, false], steps.Select(alarms => Cycle(annunciator, alarms)));
    }

    [Theory]
    [InlineData(0, 0, false, 1)]
    [InlineData(0, 0, true, 2)]
    [InlineData(0, Due, false, 8)]
    [InlineData(Due, Due, false, 8)]
    [InlineData(Due, 0, false, 16)]
    public void The_LED_shows_the_state(int active, int unacknowledged, bool waiting, int litSteps)
    {
        using var annunciator = Open(new(new(Relay)));
        annunciator.Show([new(active, unacknowledged, 0)], waiting);
        annunciator.Beat();
        string seen = string.Concat(Enumerable.Range(0, 16).Select(_ =>
        {
            annunciator.Tick();
            clock.Advance(0.125);
            return wires.Gpio.IsHigh(Led) ? '#' : '.';
        }));
        Assert.Equal(litSteps, seen.Count(step => step == '#'));
        Assert.Equal(active != 0 && unacknowledged != 0, seen.Contains("#.#.#"));
    }

    [Fact]
    public void The_heartbeat_moves_with_cycles_only_and_a_press_counts_once()
    {
        using var annunciator = Open(new(new(Relay)));
        Assert.Equal([true, false, true], Enumerable.Range(0, 3).Select(_ =>
        {
            annunciator.Beat();
            annunciator.Tick();
            annunciator.Show([], waiting: false);
            return wires.Gpio.IsHigh(Heartbeat);
        }));
        wires.Gpio.Apply(Button, high: false);
        annunciator.Tick();
        annunciator.Tick();
        Assert.Equal(1, presses);
    }

    [Fact]
    public void A_missing_GPIO_chip_is_reported_and_tried_again()
    {
        wires.Gpio.Fault = BusFault.Absent;
        using var annunciator = Open(new(new(Relay)));
        Assert.False(Cycle(annunciator, default(AlarmSummary)));
        Assert.NotNull(annunciator.Problem);
        wires.Gpio.Fault = BusFault.None;
        clock.Advance(6);
        Assert.True(Cycle(annunciator, default(AlarmSummary)));
        Assert.Null(annunciator.Problem);
    }

    private Annunciator Open(RelaySettings relay) => new(
        new() { Relays = [relay], Led = new(Led), Button = new(Button, ActiveLow: true), Heartbeat = new(Heartbeat) },
        new Board(wires.OpenSpi, wires.OpenI2c, wires.Gpio.Open), clock, TimeSpan.FromSeconds(5), () => presses++);

    private bool Cycle(Annunciator annunciator, AlarmSummary alarms) => Cycle(annunciator, [alarms]);

    private bool Cycle(Annunciator annunciator, AlarmSummary[] alarms)
    {
        annunciator.Show(alarms, waiting: false);
        annunciator.Beat();
        return wires.Gpio.IsHigh(Relay);
    }
}
