using EdgeAgent.Modbus;
using EdgeAgent.Modbus.Client;

namespace EdgeAgent.Tests.Modbus;

/// <summary>The client on a simulated RS-485 bus, with a fake clock.</summary>
public sealed class ClientTests : IDisposable
{
    private readonly BoardClock clock = new();
    private readonly SimulatedBus bus;
    private readonly RtuTransport transport;

    public ClientTests()
    {
        bus = new SimulatedBus(clock);
        transport = new RtuTransport(new("bus"), clock, _ => bus.IsUnplugged ? throw new IOException("no such device") : bus);
    }

    public void Dispose()
    {
        transport.Dispose();
        bus.Dispose();
    }

    [Theory]
    [InlineData(ModbusError.IllegalFunction)]
    [InlineData(ModbusError.IllegalAddress)]
    [InlineData(ModbusError.IllegalValue)]
    [InlineData(ModbusError.DeviceFailure)]
    [InlineData(ModbusError.Busy)]
    public void Near_registers_are_read_together_and_split_while_the_device_refuses_the_gap(ModbusError refusal)
    {
        var poller = Poller(1, [0, 1, 6, 200]);
        Assert.Equal([0, 1, 6, 200], Poll(poller, 4));
        Assert.Equal(2, bus.Requests.Count);
        bus.Devices[1].OnRead = (address, count) => address <= 3 && address + count > 3 ? refusal : ModbusError.None;
        Assert.Equal([0, 1, 6, 200], Poll(poller, 4));
        bus.Requests.Clear();
        Assert.Equal([0, 1, 6, 200], Poll(poller, 4));
        Assert.Equal(3, bus.Requests.Count);

        bus.Devices[1].OnRead = (_, _) => ModbusError.None;
        bus.Requests.Clear();
        clock.Advance(3600);
        Assert.Equal([0, 1, 6, 200], Poll(poller, 4));
        Assert.Equal(2, bus.Requests.Count);
    }

    [Fact]
    public void A_read_that_a_gateway_says_was_ignored_is_split_too()
    {
        var poller = Poller(1, [0, 6]);
        bus.Devices[1].OnRead = (_, count) => count > 1 ? ModbusError.GatewayTarget : ModbusError.None;
        Poll(poller, 2);
        Assert.Equal([0, 6], Poll(poller, 2));
    }

    [Fact]
    public void No_read_is_longer_than_the_device_takes()
    {
        int[] addresses = [.. Enumerable.Range(0, 10)];
        Assert.Equal(addresses.Select(address => (double)address), Poll(Poller(1, addresses, mostRegisters: 4), 10));
        Assert.Equal(3, bus.Requests.Count);
    }

    [Fact]
    public void A_damaged_reply_is_asked_for_again_without_waiting_for_the_timeout()
    {
        bus.Mishaps.Enqueue(new(IsDamaged: true));
        Assert.Equal([10, 100], Poll(Poller(1, [10, 100]), 2));
        Assert.InRange(clock.GetElapsedTime(0).TotalSeconds, 0, 0.2);
    }

    [Theory]
    [InlineData(0, 1)]
    [InlineData(4, 5)]
    public void A_lost_reply_is_asked_for_again_as_often_as_is_configured(int retries, int requests)
    {
        bus.Devices.Remove(1);
        Assert.Equal([double.NaN], Poll(Poller(1, [7], retries: retries)));
        Assert.Equal(requests, bus.Requests.Count);
    }

    [Fact]
    public void One_read_that_is_never_answered_is_lost_and_the_rest_are_not()
    {
        var poller = Poller(1, [10, 100, 200]);
        bus.Ignores = address => address == 10;
        for (int round = 0; round < 5; round++)
            Poll(poller, 3);
        Assert.Equal([double.NaN, 100, 200], Poll(poller, 3));
        Assert.Equal((true, false, false), (poller.IsLost(0), poller.IsLost(1), poller.IsLost(2)));
    }

    [Fact]
    public void No_mix_of_lost_late_and_damaged_replies_gives_a_wrong_value()
    {
        var random = new Random(3);
        for (int i = 0; i < 50_000; i++)
            bus.Mishaps.Enqueue(random.Next(20) switch { 0 => new(IsLost: true), 1 => new(IsDamaged: true), 2 => new(Delay: 1.9 * random.NextDouble()), _ => new() });
        int[] addresses = [10, 100, 200];
        DevicePoller[] pollers = [Poller(1, addresses), Poller(2, addresses)];
        foreach (int address in addresses)
            bus.Devices[2].Registers[address] += 1000;
        int rounds = 0, whole = 0;
        for (; bus.Mishaps.Count > 0; rounds++)
        {
            double[] values = Poll(pollers[rounds % 2], 3);
            Assert.All(addresses.Zip(values), pair => Assert.True(double.IsNaN(pair.Second) || pair.Second == pair.First + 1000 * (rounds % 2)));
            whole += values.Any(double.IsNaN) ? 0 : 1;
        }
        Assert.InRange((double)whole / rounds, 0.93, 1);
    }

    [Theory]
    [InlineData(0x0123, 291)]
    [InlineData(0x8123, -291)]
    [InlineData(0x8000, 0)]
    public void Sign_and_magnitude_are_decoded(int word, double value) =>
        Assert.Equal(new PointValue(PointStatus.Good, value, value), new ModbusPoint(ModbusTable.Input, 0, RegisterType.SignMag16).Decode([(ushort)word]));

    [Fact]
    public void One_bad_address_costs_only_its_own_value()
    {
        var poller = Poller(1, [298, 299, 300]);
        Assert.Equal([298, 299, double.NaN], Poll(poller, 3));
        Assert.Contains("register 300", poller.Problem);
    }

    [Fact]
    public void A_dead_device_backs_off_is_never_served_from_memory_and_leaves_the_other_alone()
    {
        var (dying, healthy, bank) = (Poller(1, [7]), Poller(2, [8]), bus.Devices[1]);
        Assert.Equal([7], Poll(dying));
        bus.Devices.Remove(1);
        for (int second = 0; second < 120; second++, clock.Advance(1))
            Assert.Equal([double.NaN, 8], [.. Poll(dying), .. Poll(healthy)]);
        Assert.InRange(bus.Requests.Count(request => request.Unit == 1), 15, 30);
        bus.Devices[1] = bank;
        clock.Advance(10);
        Assert.Equal([7], Poll(dying));
    }

    [Theory]
    [InlineData(0.7)]
    [InlineData(1.6)]
    [InlineData(1.9)]
    public void A_late_reply_is_never_taken_for_another_register(double lateness)
    {
        var poller = Poller(1, [10, 100], retries: 0);
        bus.Mishaps.Enqueue(new());
        bus.Mishaps.Enqueue(new(lateness));
        Assert.Equal([10, double.NaN], Poll(poller, 2));
        clock.Advance(1.01);
        bus.Mishaps.Enqueue(new(0.4));
        Assert.Equal([10, 100], Poll(poller, 2));
        Assert.Equal([10, 100], Poll(poller, 2));
    }

    [Fact]
    public void Busy_is_tried_three_times_and_a_pause_is_kept_between_requests()
    {
        bus.Devices[1].OnRead = (_, _) => ModbusError.Busy;
        Assert.Equal([double.NaN], Poll(Poller(1, [7], pause: 0.2)));
        Assert.Equal(3, bus.Requests.Count);
        Assert.All(bus.Requests.Zip(bus.Requests.Skip(1)), pair => Assert.InRange(pair.Second.At - pair.First.At, 0.2, 0.4));
    }

    [Fact]
    public void Noise_before_a_reply_is_passed_over_and_an_unplugged_port_is_opened_again()
    {
        var poller = Poller(1, [7]);
        bus.Noise = [0x01, 0x04, 0x02, 0x00];
        Assert.Equal([7], Poll(poller));
        bus.IsUnplugged = true;
        Assert.Equal([double.NaN], Poll(poller));
        bus.IsUnplugged = false;
        clock.Advance(2);
        Assert.Equal([7], Poll(poller));
    }

    internal static double[] Poll(DevicePoller poller, int count = 1)
    {
        var values = new PointValue[count];
        poller.Poll(values);
        return Array.ConvertAll(values, value => value.Value);
    }

    private DevicePoller Poller(int unit, int[] addresses, double pause = 0, int retries = 2, int mostRegisters = 125) => new(
        transport, new(unit, TimeSpan.FromSeconds(0.5), TimeSpan.FromSeconds(pause)) { Retries = retries, MostRegisters = mostRegisters },
        [.. addresses.Select(address => new ModbusPoint(ModbusTable.Input, address, RegisterType.UInt16))], clock, time => clock.Advance(time.TotalSeconds));
}
