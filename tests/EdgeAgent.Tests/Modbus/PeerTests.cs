using System.Net;
using System.Net.Sockets;
using EdgeAgent.Modbus;
using EdgeAgent.Modbus.Client;
using EdgeAgent.Modbus.Serial;
using EdgeAgent.Modbus.Server;

namespace EdgeAgent.Tests.Modbus;

/// <summary>Both directions against libmodbus and pymodbus, over loopback and pseudo-terminals.</summary>
[Trait("Needs", "Tools")]
public class PeerTests
{
    private static readonly IPEndPoint AnyPort = new(IPAddress.Loopback, 0);
    private static readonly DeviceSettings Patient = new(Unit: 5, TimeSpan.FromSeconds(5));

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Libmodbus_and_pymodbus_can_use_every_function_of_our_server(bool serial)
    {
        using var scratch = new Scratch();
        using var cable = serial ? Peers.Cable(scratch["ours"], scratch["theirs"]) : null;
        using var opened = new ManualResetEventSlim(!serial);
        var bank = new Bank();
        using IDisposable server = serial ? new ModbusRtuServer(new(scratch["ours"], Parity: Parity.None), bank, 5, _ => opened.Set()) : new ModbusTcpServer(AnyPort, bank, 5);
        opened.Wait();
        string port = serial ? scratch["theirs"] : $"{((ModbusTcpServer)server).Address.Port}";
        Outcome Mbpoll(string options, string values = "") => Peers.Mbpoll($"-a 5 {options} {(serial ? $"-m rtu -b 19200 -P none {port}" : $"-p {port} 127.0.0.1")} {values}".Trim());

        Assert.Equal(Enumerable.Range(10, 125).Select(i => (double)i), Mbpoll("-t 3 -r 10 -c 125").Values());
        Assert.Equal([0, 1, 0, 1], [.. Mbpoll("-t 1 -r 0 -c 2").Values(), .. Mbpoll("-t 0 -r 2 -c 2").Values()]);
        foreach (var (options, values) in new[] { ("-t 4 -r 20", "7"), ("-t 4 -r 21", "8 9"), ("-t 0 -r 23", "0"), ("-t 0 -r 24", "1 0") })
            Assert.Contains("Written", Mbpoll(options, values).Text);
        Assert.Equal([7, 8, 9, 0, 1, 0], Mbpoll("-t 4 -r 20 -c 6").Values());
        Assert.Contains("Illegal data address", Mbpoll("-t 3 -r 299 -c 2").Errors);
        Assert.Equal("[40, 41] [70, 80, 90] [True, False, True] [False, True] 2 1 Maker Thing 1.2", Child.Run(Peers.Pymodbus("client", port)).Text.Trim());
    }

    [Theory]
    [InlineData("pymodbus", false)]
    [InlineData("pymodbus", true)]
    [InlineData("libmodbus", false)]
    [InlineData("libmodbus", true)]
    public void Our_client_reads_their_servers_and_comes_back_after_an_unplug(string peer, bool serial)
    {
        using var scratch = new Scratch();
        int port = Child.FreePort();
        string[] command = peer == "pymodbus" ? Peers.Pymodbus("server") : [scratch["peer"], "server"];
        if (peer == "libmodbus")
            _ = Child.Run(Child.Tool("cc"), "-Wall", "-Wextra", "-Werror", "-o", scratch["peer"], Places.InCheckout("tests/peers/libmodbus_peer.c"), "-lmodbus").Text;
        using IModbusTransport transport = serial ? new RtuTransport(new(scratch["ours"], Parity: Parity.None)) : new TcpTransport("127.0.0.1", port);
        var clock = new BoardClock();
        // Both peers hold n in register n, and the float 12.5 at 200.
        var poller = new DevicePoller(transport, Patient,
            [new(ModbusTable.Input, 3, RegisterType.Int16) { Scale = 0.5 }, new(ModbusTable.Holding, 1, RegisterType.UInt32) { Order = WordOrder.CDAB }, new(ModbusTable.Input, 200, RegisterType.Float32)],
            clock, Thread.Sleep);
        double[] Poll()
        {
            clock.Advance(60);
            return ClientTests.Poll(poller, 3);
        }
        for (int plugged = 0; plugged < 2; plugged++)
        {
            using (serial ? Peers.Cable(scratch["ours"], scratch["theirs"]) : null)
            using (new Child([.. command, serial ? scratch["theirs"] : $"{port}"]).Await("ready"))
                Child.Until(() => Poll().SequenceEqual([1.5, 0x00020001, 12.5]), () => $"{poller.Problem}");
            // The kernel hands a closed pseudo-terminal's number to the next who asks, so the links must go too.
            File.Delete(scratch["ours"]);
            File.Delete(scratch["theirs"]);
            Assert.All(Poll(), value => Assert.Equal(double.NaN, value));
        }
    }

    [Fact]
    public void Idle_clients_cannot_lock_the_PLC_out_nor_push_it_off()
    {
        using var server = new ModbusTcpServer(AnyPort, new Bank(), 5);
        using var plc = new TcpClient("127.0.0.1", server.Address.Port);
        int Ask(TcpClient client)
        {
            var reply = new byte[11];
            client.GetStream().Write(FramingTests.Bytes("0001 0000 0006 05 04 002A 0001"));
            client.GetStream().ReadExactly(reply);
            return reply[^1];
        }
        Assert.Equal((42, 42), (Ask(plc), Ask(plc)));
        var idlers = Enumerable.Range(0, 2 * ModbusTcpServer.MostClients).Select(_ => new TcpClient("127.0.0.1", server.Address.Port)).ToList();
        using var newcomer = new TcpClient("127.0.0.1", server.Address.Port);
        Assert.Equal((42, 42), (Ask(newcomer), Ask(plc)));
        Assert.ThrowsAny<IOException>(() => Ask(idlers[0]));
        idlers.ForEach(idler => idler.Dispose());
    }

    [Theory]
    [InlineData(Parity.None, null)]
    [InlineData(Parity.Even, "did not take parity = \"even\", so")]
    public void A_port_that_drops_parity_as_a_pseudo_terminal_does_is_reported(Parity parity, string? shortfall)
    {
        using var scratch = new Scratch();
        using var cable = Peers.Cable(scratch["ours"], scratch["theirs"]);
        using var line = new SerialLine(new(scratch["ours"], 9600, parity, StopBits: 2));
        Assert.Equal(shortfall == null, line.Shortfall == null);
        Assert.Contains(shortfall ?? "", line.Shortfall ?? "");
    }

    [Fact]
    public void A_port_that_cannot_switch_direction_is_reported()
    {
        using var scratch = new Scratch();
        using var cable = Peers.Cable(scratch["ours"], scratch["theirs"]);
        var config = EdgeAgent.Configuration.ConfigFile.Parse($"{Bench.Config}\n[[device]]\nname = \"io\"\nserial = \"ours\"\nparity = \"none\"\ndirection = \"rts\"".Replace("hot_in = { pushed = true", "hot_in = { device = \"io\", address = 0, type = \"int16\", unit = \"degC\""), scratch["a.toml"]);
        using var line = new SerialLine(((EdgeAgent.Configuration.ModbusSource)config.Exchangers[0].Bindings[0].Source!).Device.Serial!);
        Assert.Contains("cannot switch RS-485 direction", line.Shortfall);
    }

    [Fact]
    public void A_late_TCP_reply_is_dropped_by_its_transaction_number()
    {
        using var release = new ManualResetEventSlim();
        var bank = new Bank { OnRead = (address, _) => address != 10 || release.Wait(60_000) ? ModbusError.None : ModbusError.Busy };
        using var server = new ModbusTcpServer(AnyPort, bank, 5);
        using var transport = new TcpTransport("127.0.0.1", server.Address.Port);
        var reply = new byte[253];
        Assert.Throws<TimeoutException>(() => transport.Exchange(5, FramingTests.Bytes("04 000A 0001"), reply, TimeSpan.FromMilliseconds(200)));
        release.Set();
        Assert.Equal(FramingTests.Bytes("04 02 0014"), reply[..transport.Exchange(5, FramingTests.Bytes("04 0014 0001"), reply, Patient.Timeout)]);
    }

    [Fact]
    public void On_a_real_line_the_server_regains_step_after_noise_and_keeps_quiet_for_others()
    {
        using var scratch = new Scratch();
        using var cable = Peers.Cable(scratch["ours"], scratch["theirs"]);
        using var opened = new ManualResetEventSlim();
        var bank = new Bank();
        using var server = new ModbusRtuServer(new(scratch["ours"]), bank, 5, _ => opened.Set());
        using var master = new SerialLine(new(scratch["theirs"]));
        opened.Wait();
        master.Write([.. FramingTests.Frame("00 06 0009 004D"), .. FramingTests.Frame("06 03 0009 0001"), 0x09, 0x10, 0, 0, 0, 0x70, 0xE0, .. FramingTests.Frame("05 03 0009 0001")]);
        var (reply, buffer) = (new List<byte>(), new byte[64]);
        Child.Until(() =>
        {
            reply.AddRange(buffer[..master.Read(buffer, TimeSpan.FromMilliseconds(100))]);
            return reply.Count >= 7;
        });
        Assert.Equal(FramingTests.Frame("05 03 02 004D"), reply);
    }
}
