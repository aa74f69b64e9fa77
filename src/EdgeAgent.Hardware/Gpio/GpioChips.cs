using System.Device.Gpio;
using System.Device.Gpio.Drivers;
using System.Runtime.InteropServices;
using System.Text;
using EdgeAgent.Hardware.Pulse;
using Microsoft.Win32.SafeHandles;

namespace EdgeAgent.Hardware.Gpio;

/// <summary>Finds the header's GPIO chip by its label. Its number differs between Pi models and kernels, and the default controller guesses wrongly on a Pi 5.</summary>
public static class GpioChips
{
    private const string DeviceName = "gpiochip";

    private static readonly string[] HeaderLabels = ["pinctrl-rp1", "pinctrl-bcm2711", "pinctrl-bcm2835"];

    public static GpioChipInfo Choose(IList<GpioChipInfo> chips, string? wanted) =>
        (wanted == null ? HeaderLabels : [wanted]).Select(label => chips.FirstOrDefault(chip => chip.Label == label || chip.Name == label)).FirstOrDefault(chip => chip != null)
        ?? throw new IOException(chips.Count == 0
            ? "this system has no GPIO chip: remove [[relay]], [led] and the other pins"
            : $"no GPIO chip is labelled {wanted ?? "as a Raspberry Pi's header"}; set gpio_chip to one of {string.Join(", ", chips.Select(chip => chip.Label))}");

    /// <summary>The libgpiod API that is installed, 1 or 2. Version 2 has the library number 3, and version 1 the number 2.</summary>
    public static int ApiVersion(Func<string, bool> isInstalled) =>
        isInstalled("libgpiod.so.3") ? 2 : isInstalled("libgpiod.so.2") ? 1 : throw new IOException("libgpiod is not installed: install libgpiod3 or libgpiod2");

    internal static GpioDriver Open(string? wanted)
    {
        var chip = Find(wanted);
        return ApiVersion(name => NativeLibrary.TryLoad(name, out _)) == 2 ? new LibGpiodV2Driver(chip.Id) : new LibGpiodDriver(chip.Id);
    }

    internal static IEdgeSource? OpenEdges(string? wanted, int pin)
    {
        var chip = Find(wanted);
        if (pin >= chip.NumLines)
            throw new IOException($"{chip.Label} has no GPIO {pin}: its last is {chip.NumLines - 1}");
        using var device = OpenDevice(chip.Id);
        return KernelEdges.TryOpen(device, pin);
    }

    // Not by libgpiod: with version 1, listing the chips crashes the process if one of them cannot be opened.
    private static GpioChipInfo Find(string? wanted)
    {
        var (chips, refusals) = (new List<GpioChipInfo>(), new List<string>());
        foreach (string path in Directory.GetFiles("/dev", $"{DeviceName}*").Order(StringComparer.Ordinal))
        {
            try
            {
                if (int.TryParse(Path.GetFileName(path.AsSpan())[DeviceName.Length..], out int number))
                    chips.Add(Describe(number));
            }
            catch (IOException e)
            {
                refusals.Add(e.Message);
            }
        }
        bool isAmongThem = chips.Exists(chip => wanted == null ? HeaderLabels.Contains(chip.Label) : chip.Label == wanted || chip.Name == wanted);
        return !isAmongThem && refusals.Count > 0 ? throw new IOException(refusals[0]) : Choose(chips, wanted);
    }

    private static SafeFileHandle OpenDevice(int number) => DeviceNode.Open($"/dev/{DeviceName}{number}", "gpio", "the chip has gone");

    private static GpioChipInfo Describe(int number)
    {
        // GPIO_GET_CHIPINFO_IOCTL fills a name, a label and the number of lines.
        const uint getChipInfo = 0x8044B401;
        const int textBytes = 32;
        Span<byte> info = stackalloc byte[2 * textBytes + sizeof(int)];
        using var device = OpenDevice(number);
        if (DeviceNode.Control(device, getChipInfo, info) < 0)
            throw new IOException($"/dev/{DeviceName}{number}: {Marshal.GetLastPInvokeErrorMessage()}");
        string label = Encoding.UTF8.GetString(info.Slice(textBytes, textBytes).TrimEnd((byte)0));
        return new(number, $"{DeviceName}{number}", label, BitConverter.ToInt32(info[(2 * textBytes)..]));
    }
}
