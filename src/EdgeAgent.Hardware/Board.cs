using System.Device.Gpio;
using System.Device.I2c;
using System.Device.Spi;
using EdgeAgent.Hardware.Gpio;
using EdgeAgent.Hardware.Pulse;

namespace EdgeAgent.Hardware;

/// <summary>How to open the buses: the real ones, or a simulator's. The caller owns what is opened.</summary>
public sealed record Board(Func<SpiConnectionSettings, SpiDevice> OpenSpi, Func<I2cConnectionSettings, I2cDevice> OpenI2c, Func<GpioDriver> OpenGpio)
{
    /// <summary>Opens a pin for its edges. Without it, or where it gives null, they come from the GPIO driver.</summary>
    public Func<int, IEdgeSource?>? OpenEdges { get; init; }

    /// <param name="gpioChip">The GPIO chip's label or name; null picks a Raspberry Pi's header.</param>
    public static Board Real(string? gpioChip) => new(OpenRealSpi, OpenRealI2c, () => GpioChips.Open(gpioChip))
    {
        OpenEdges = pin => GpioChips.OpenEdges(gpioChip, pin),
    };

    /// <summary>Whether an exception is one of the many ways in which the device libraries report missing or failing hardware.</summary>
    public static bool IsHardwareFailure(Exception e) =>
        e is IOException or TimeoutException or UnauthorizedAccessException or NotSupportedException or InvalidOperationException
            or ArgumentException or DllNotFoundException or EntryPointNotFoundException;

    private static SpiDevice OpenRealSpi(SpiConnectionSettings settings)
    {
        string cure = "check bus and cs, and that this SPI bus is turned on (on a Pi, by dtparam=spi=on or its overlay in config.txt)";
        DeviceNode.Open($"/dev/spidev{settings.BusId}.{settings.ChipSelectLine}", "spi", cure).Dispose();
        return SpiDevice.Create(settings);
    }

    private static I2cDevice OpenRealI2c(I2cConnectionSettings settings)
    {
        string cure = "check bus, that I2C is turned on (on a Pi, by dtparam=i2c_arm=on in config.txt), and that the module i2c-dev is loaded";
        DeviceNode.Open($"/dev/i2c-{settings.BusId}", "i2c", cure).Dispose();
        return I2cDevice.Create(settings);
    }
}
