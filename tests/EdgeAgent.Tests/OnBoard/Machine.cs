using System.Text.RegularExpressions;

namespace EdgeAgent.Tests.OnBoard;

/// <summary>One boot of QEMU's arm64 board, with 512 MB and no network. Disposing it cuts its power.</summary>
internal sealed partial class Machine : IDisposable
{
    // The PL061's registers for the levels and the directions of its eight lines.
    private const string GpioLevels = "0x090303fc", GpioDirections = "0x09030400";

    private readonly Wire commands, chips, pins, monitor;
    private readonly Child qemu;
    private readonly string gpioDevice;

    /// <param name="folder">Holds disk.img and the serial cables' ends.</param>
    /// <param name="bus">The chips behind its SPI and I2C nodes.</param>
    public Machine(Scratch folder, ChipBus bus)
    {
        (commands, chips, pins, monitor) = (new(folder["commands"]), new(folder["chips"]), new(folder["pins"]), new(folder["monitor"]));
        string[] Port(Wire wire, string name) => ["-chardev", $"socket,id={name},path={wire.Path}", "-device", $"virtserialport,chardev={name},name={name}"];
        string[] Uart(string name) => ["-chardev", $"serial,id={name},path={folder[name]}", "-device", $"pci-serial,chardev={name}"];
        qemu = new(
        [
            Child.Tool("qemu-system-aarch64"), "-M", "virt", "-accel", "tcg", "-cpu", "cortex-a72", "-smp", "2", "-m", "512", "-nic", "none", "-display", "none",
            "-kernel", Places.InCheckout("artifacts/board/kernel"), "-initrd", Places.InCheckout("artifacts/board/initrd"),
            "-append", "console=ttyAMA0 quiet cryptomgr.notests", "-serial", "stdio",
            "-drive", $"if=none,id=card,format=raw,file={folder["disk.img"]}", "-device", "virtio-blk-device,drive=card",
            "-device", "virtio-serial-device", .. Port(commands, "commands"), .. Port(chips, "chips"), .. Uart("ttyS0"), .. Uart("ttyS1"),
            "-qtest", $"unix:{pins.Path}", "-qtest-log", "/dev/null", "-monitor", $"unix:{monitor.Path}",
        ]);
        try
        {
            bus.Serve(chips.Stream);
            gpioDevice = FindGpioDevice();
            ReadOutcome();
            Run("until [ -e /dev/spidev1.1 ] && [ -e /dev/i2c-1 ]; do sleep 0.1; done");
        }
        catch (Exception e) when (e is IOException or System.Net.Sockets.SocketException)
        {
            Dispose();
            throw new IOException($"The machine did not boot: {qemu.Output}{qemu.Errors}", e);
        }
    }

    /// <summary>Runs a line of shell as root. It must succeed.</summary>
    public string Run(string command) => Try(command).Text.TrimEnd();

    public Outcome Try(string command)
    {
        commands.WriteLine(command);
        return ReadOutcome();
    }

    /// <summary>Whether a line is driven high, as a meter on the pin would show. It needs no help from the system.</summary>
    public bool IsDrivenHigh(int pin) => ((Register(GpioLevels) & Register(GpioDirections)) >> pin & 1) != 0;

    /// <summary>Sets an input from outside.</summary>
    public void Apply(int pin, bool high) => Ask($"set_irq_in {gpioDevice} unnamed-gpio-in {pin} {(high ? 1 : 0)}");

    public void Dispose()
    {
        qemu.Dispose();
        Array.ForEach([commands, chips, pins, monitor], wire => wire.Dispose());
    }

    [GeneratedRegex(@"(/device\[\d+\]) \(pl061\)")]
    private static partial Regex GpioInTree();

    private long Register(string address) => Convert.ToInt64(Ask($"readl {address}").Split(' ')[1], 16);

    // QEMU's qtest protocol, which reaches a device's registers and input lines.
    private string Ask(string request)
    {
        lock (pins)
        {
            pins.WriteLine(request);
            string answer = pins.ReadLine();
            Assert.StartsWith("OK", answer);
            return answer;
        }
    }

    private string FindGpioDevice()
    {
        monitor.WriteLine("info qom-tree");
        while (true)
        {
            if (GpioInTree().Match(monitor.ReadLine()) is { Success: true } found)
            {
                // The rest of the tree must be read, or QEMU would wait to send it.
                _ = monitor.Stream.CopyToAsync(Stream.Null);
                return $"/machine/unattached{found.Groups[1].Value}";
            }
        }
    }

    private Outcome ReadOutcome()
    {
        var output = new System.Text.StringBuilder();
        while (true)
        {
            string line = commands.ReadLine();
            if (line.Split(' ') is ["ended", var code])
                return new(int.Parse(code), output.ToString(), "");
            output.AppendLine(line);
        }
    }
}
