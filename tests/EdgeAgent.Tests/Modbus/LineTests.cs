using EdgeAgent.Configuration;
using EdgeAgent.Modbus;
using EdgeAgent.Modbus.Client;
using EdgeAgent.Runtime;
using EdgeAgent.Runtime.Inputs;

namespace EdgeAgent.Tests.Modbus;

/// <summary>From a simulated RS-485 bus to the monitor's alarms, on a fake clock.</summary>
public sealed class LineTests : IDisposable
{
    private static readonly ExchangerSpec Spec = new("E", SignalSet.Of(Signal.HotIn, Signal.HotOut, Signal.ColdIn, Signal.ColdOut));

    private readonly BoardClock clock = new();
    private readonly AgentLog log = new(TextWriter.Null, TextWriter.Null);
    private readonly List<MonitorEvent> events = [];
    private readonly SimulatedBus bus;
    private readonly Problems problems;

    public LineTests() => (bus, problems) = (new(clock), new(log));

    public void Dispose()
    {
        bus.Dispose();
        log.Dispose();
    }

    [Theory]
    [InlineData(0.05)]
    [InlineData(0.5)]
    [InlineData(5)]
    public void With_one_reply_in_twenty_lost_nine_samples_in_ten_are_used_and_nothing_is_raised(double timeout)
    {
        var random = new Random(1);
        for (int i = 0; i < 100_000; i++)
            bus.Mishaps.Enqueue(new(IsLost: random.Next(20) == 0));
        Assert.InRange(ShareUsed(timeout, seconds: 20_000), 0.9, 1);
        Assert.Empty(events);
    }

    [Fact]
    public void A_slow_bus_that_answers_everything_is_said_to_be_slow_and_raises_nothing()
    {
        for (int i = 0; i < 1000; i++)
            bus.Mishaps.Enqueue(new(Delay: 4));
        Assert.InRange(ShareUsed(timeout: 5, seconds: 600), 0.95, 1);
        Assert.Empty(events);
        Assert.Matches(@"a round of polling takes 16\.\d+ s, which does not fit the cycle of 1 s", Assert.Single(problems.All));
    }

    [Theory]
    [InlineData(8, false)]
    [InlineData(1000, true)]
    public void A_device_that_stays_silent_is_an_alarm_within_seconds_and_a_short_silence_is_none(int lostInARow, bool isAlarm)
    {
        for (int i = 0; i < 40 + lostInARow; i++)
            bus.Mishaps.Enqueue(new(IsLost: i >= 40));
        ShareUsed(timeout: 0.5, seconds: 60);
        Assert.Equal(isAlarm ? 4 : 0, events.Count);
        Assert.All(events, raised => Assert.InRange(raised.Time, 10, 25));
        Assert.Equal(isAlarm ? ["device io: unit 1 does not answer within 500 ms"] : [], problems.All);
    }

    /// <summary>Polls four scattered registers, and samples them each second as the clock passes it.</summary>
    private double ShareUsed(double timeout, int seconds)
    {
        double[] kelvin = [353, 333, 293, 313];
        var device = new DeviceConfig("io", null, new("bus"), new(1, TimeSpan.FromSeconds(timeout)), WordOrder.ABCD);
        var inputs = Spec.Signals.ToArray().Select(signal => new Input(
            new(signal) { Unit = Units.Find("K"), Source = new ModbusSource(device, new(ModbusTable.Input, 50 * (int)signal, RegisterType.UInt16)) }, new Slot(clock))).ToList();
        for (int i = 0; i < kelvin.Length; i++)
            bus.Devices[1].Registers[50 * i] = (ushort)kelvin[i];
        using var transport = new RtuTransport(device.Serial!, clock, _ => bus);
        var line = new ModbusLine(transport, inputs.ConvertAll(input => ((ModbusSource)input.Binding.Source!, input.Slot)), TimeSpan.FromSeconds(1), clock, problems);
        var monitor = new ExchangerMonitor(Spec, events.Add);
        int used = 0, samples = 0;
        clock.OnSecond = second =>
        {
            var sample = new Sample { Time = second };
            inputs.ForEach(input => input.AddTo(ref sample));
            monitor.Update(sample);
            (used, samples) = (used + (monitor.Pause == Pause.None ? 1 : 0), samples + 1);
        };
        while (samples < seconds)
        {
            line.Poll();
            clock.Advance(1.001 - clock.GetElapsedTime(0).TotalSeconds % 1);
        }
        return (double)used / samples;
    }
}
