using System.Diagnostics;
using EdgeAgent.Core.Numerics;
using EdgeAgent.Modbus.Serial;
using EdgeAgent.Modbus.Server;
using static EdgeAgent.Tests.OnBoard.Cabinet;

namespace EdgeAgent.Tests.OnBoard;

/// <summary>Pulses, serial ports and permissions, through the kernel's own drivers.</summary>
[Collection(nameof(Cabinet))]
[Trait("Needs", "Board")]
public sealed class KernelDeviceTests(ITestOutputHelper output) : IDisposable
{
    // A pulse is a kilogram, so the flow in kg/s is the rate in Hz.
    private static readonly string PulseConfig = $$"""
        gpio_chip = "gpiochip0"
        store.path = "/var/lib/edge-agent"
        modbus_server.serial = "/dev/ttyS0"
        relay = [{ pin = {{RelayPin}} }]
        [[exchanger]]
        name = "E-101"
        [exchanger.signals]
        hot_in.value = "80 degC"
        hot_out.value = "60 degC"
        cold_in.value = "20 degC"
        cold_out.value = "40 degC"
        cold_flow = { chip = "pulse", pin = {{PulsePin}}, per_pulse = "1 kg" }
        """;

    private readonly Cabinet cabinet = new();

    private Machine Board => cabinet.Board;

    public void Dispose() => cabinet.Dispose();

    [Theory]
    [InlineData("libgpiod.so.2")]
    [InlineData("libgpiod.so.3")]
    public void Pulses_are_counted_and_the_relay_driven_with_either_libgpiod(string library)
    {
        if (library == "libgpiod.so.3")
            Board.Run("rm /usr/lib/*/libgpiod.so.2* && dpkg-deb --extract /root/libgpiod3_*.deb /");
        Board.Apply(PulsePin, high: true);
        cabinet.Install(PulseConfig);
        Board.Run("systemctl start edge-agent");
        cabinet.Until(() => cabinet.RelayIsEnergised);
        string process = cabinet.Service("MainPID");
        Assert.Contains(library, Board.Run($"cat /proc/{process}/maps"));

        Assert.Equal(1, Measure(hertz: 5, bounces: 2) / 5, 0.02);
        Assert.Equal(1, Measure(hertz: 200, bounces: 0) / 200, 0.02);
        // Stopping a process interrupts its system calls, and overflows the kernel's queue if it lasts.
        Board.Run($"kill -STOP {process}");
        Pulse(hertz: 200, bounces: 0, seconds: 5);
        Board.Run($"kill -CONT {process}");
        cabinet.Until(() => cabinet.Log.Contains("pulses were lost"));
        Assert.Equal(1, Measure(hertz: 20, bounces: 1) / 20, 0.02);
        cabinet.Until(() => Flow() == 0);
        Assert.Equal(process, cabinet.Service("MainPID"));
    }

    [Fact]
    public void Devices_that_cannot_be_opened_are_named_with_their_cure_while_Modbus_goes_on()
    {
        using var device = new ModbusRtuServer(new(cabinet.DevicePort, Parity: Parity.None), new Bank(), 1, _ => { });
        cabinet.Install(ReferenceConfig.Replace("bus = 1, cs = 1", "bus = 6, cs = 1").Replace("[[relay]]", """
            hot_pressure = { device = "gauge", address = 250, type = "int16", unit = "kPa" }
            [[device]]
            name = "gauge"
            serial = "/dev/ttyS1"
            timeout = "2 s"
            [[relay]]
            """));
        Board.Run("chgrp root /dev/gpiochip0 /dev/spidev0.0 /dev/i2c-1 && systemctl start edge-agent");
        string[] cures = ["gpiochip0: it must belong to the group gpio", "spidev0.0: it must belong to the group spi", "i2c-1: it must belong to the group i2c", "spidev6.1 does not exist"];
        cabinet.Until(() => cabinet.Status["problems"]!.AsArray() is var problems && cures.All(cure => problems.Any(problem => problem!.ToString().Contains(cure))));
        cabinet.UntilVerdict(Verdict.InstrumentFault);
        Assert.Equal(250, cabinet.Exchanger["signals"]!["hot_pressure"]!.Number("value"));
        Assert.DoesNotContain("did not take", cabinet.Log);
        output.WriteLine(cabinet.Log);

        // A distribution's own rule that gives the pins to dialout wins over the package's and serves as well.
        Board.Run("""echo 'SUBSYSTEM=="gpio", GROUP="dialout", MODE="0660"' >/etc/udev/rules.d/60-gpio.rules && udevadm control --reload""");
        Board.Run("udevadm trigger --settle --sysname-match='gpiochip*' --sysname-match='spidev*' --sysname-match='i2c-*'");
        cabinet.Until(() => cabinet.Status["problems"]!.ToJsonString() is var problems && !problems.Contains("may not open"));
        Assert.Equal(("0", "dialout"), (cabinet.Service("NRestarts"), Board.Run("stat -c %G /dev/gpiochip0")));
    }

    private double Flow() => cabinet.PollOverRtu("E-101.cold_flow", "3:float").Values()[0];

    /// <summary>The median of what the agent reads. An emulated processor is late with an interrupt now and then.</summary>
    private double Measure(double hertz, int bounces)
    {
        var (pulsing, flows) = (Task.Factory.StartNew(() => Pulse(hertz, bounces, seconds: 14), TaskCreationOptions.LongRunning), new List<double>());
        for (Thread.Sleep(3000); !pulsing.IsCompleted; Thread.Sleep(1000))
            flows.Add(Flow());
        output.WriteLine($"{hertz} Hz with {bounces} bounces reads {string.Join(", ", flows.Select(flow => $"{flow:G4}"))}");
        return Statistics.Quantile([.. flows], 0.5);
    }

    private void Pulse(double hertz, int bounces, double seconds)
    {
        var watch = Stopwatch.StartNew();
        void Await(double time)
        {
            while (time - watch.Elapsed.TotalSeconds is > 0 and var left)
                Thread.Sleep(left > 0.002 ? 1 : 0);
        }
        for (int half = 0; half < 2 * hertz * seconds; half++)
        {
            for (int edge = 0; edge <= 2 * bounces; edge++)
            {
                Await(half / (2 * hertz) + edge * 0.0004);
                Board.Apply(PulsePin, high: (half + edge) % 2 == 1);
            }
        }
    }
}
