using EdgeAgent.Modbus.Client;

namespace EdgeAgent.Tests.Modbus;

/// <summary>The client against devices on TCP that bend the standard.</summary>
public class GatewayTests
{
    private static readonly TimeSpan Patient = TimeSpan.FromSeconds(30), Brief = TimeSpan.FromMilliseconds(300);

    [Theory]
    [InlineData(0)]
    [InlineData(255)]
    public void A_device_that_answers_as_no_unit_is_read(byte unit)
    {
        using var device = new QuirkyDevice(registers: 42) { Quirk = reply => As(unit, reply) };
        using var transport = new TcpTransport("127.0.0.1", device.Port);
        Assert.Equal(42, Read(transport, Patient));
    }

    [Fact]
    public void Another_units_reply_is_passed_over_and_named()
    {
        using var device = new QuirkyDevice(registers: 42) { Quirk = reply => [.. As(2, [.. reply[..^1], 99]), .. reply] };
        using var transport = new TcpTransport("127.0.0.1", device.Port);
        Assert.Equal(42, Read(transport, Patient));
        device.Quirk = reply => As(2, reply);
        Child.Until(() => Assert.Throws<TimeoutException>(() => Read(transport, Brief)).Message.Contains("came from unit 2"));
    }

    [Fact]
    public void A_device_that_never_repeats_the_transaction_id_needs_its_key()
    {
        using var device = new QuirkyDevice(registers: 42) { Quirk = reply => [0, 0, .. reply[2..]] };
        using (var strict = new TcpTransport("127.0.0.1", device.Port))
            Child.Until(() => Assert.Throws<TimeoutException>(() => Read(strict, Brief)).Message.Contains("check_transaction_id = false"));
        using var lenient = new TcpTransport("127.0.0.1", device.Port, new(ChecksTransactionId: false));
        Assert.Equal(42, Read(lenient, Patient));
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Without_transaction_ids_a_late_reply_is_not_taken_for_the_next(bool rtu)
    {
        byte[] withheld = [];
        using var device = new QuirkyDevice(rtu, 42, 43);
        device.Quirk = reply =>
        {
            byte[] due = withheld.Length == 0 ? [] : [.. withheld, .. reply];
            withheld = reply;
            device.Quirk = due.Length == 0 ? device.Quirk : later => later;
            return due;
        };
        using var transport = new TcpTransport("127.0.0.1", device.Port, new(rtu, ChecksTransactionId: false));
        Assert.Throws<TimeoutException>(() => Read(transport, Brief));
        int value = 0;
        Child.Until(() => Record.Exception(() => value = Read(transport, Brief, address: 1)) == null);
        Assert.Equal(43, value);
    }

    [Fact]
    [Trait("Length", "Long")]
    public void A_device_that_hangs_up_after_every_reply_is_read_also_just_after_a_lost_one()
    {
        using var device = new QuirkyDevice(rtu: true, 42, 43) { HangsUpAfterReply = true };
        device.Quirk = _ =>
        {
            device.Quirk = later => later;
            return [];
        };
        using var transport = new TcpTransport("127.0.0.1", device.Port, new(RtuFraming: true));
        var timeout = TimeSpan.FromSeconds(2);
        Assert.Throws<TimeoutException>(() => Read(transport, timeout));
        Assert.Equal([42, 43, 42], ((byte[])[0, 1, 0]).Select(address => Read(transport, timeout, address)));
    }

    [Fact]
    public void The_rest_of_a_reply_that_broke_off_is_not_made_up_from_the_next()
    {
        using var device = new QuirkyDevice(registers: 42);
        device.Quirk = reply =>
        {
            device.Quirk = later => later;
            return reply[..^2];
        };
        using var transport = new TcpTransport("127.0.0.1", device.Port, new(ChecksTransactionId: false));
        Assert.Throws<TimeoutException>(() => Read(transport, Brief));
        Assert.Equal(42, Read(transport, Patient));
    }

    [Fact]
    public void A_device_that_hangs_up_before_any_reply_gets_the_likely_cure()
    {
        using var device = new QuirkyDevice { Quirk = _ => null };
        using var transport = new TcpTransport("127.0.0.1", device.Port);
        Assert.Contains("connect_delay", Assert.Throws<IOException>(() => Read(transport, Patient)).Message);
    }

    private static byte[] As(byte unit, byte[] reply) => [.. reply[..6], unit, .. reply[7..]];

    private static int Read(TcpTransport transport, TimeSpan timeout, byte address = 0)
    {
        var reply = new byte[253];
        transport.Exchange(1, [3, 0, address, 0, 1], reply, timeout);
        return reply[2] << 8 | reply[3];
    }
}
