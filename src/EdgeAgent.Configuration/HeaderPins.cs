using EdgeAgent.Modbus.Serial;

namespace EdgeAgent.Configuration;

/// <summary>The GPIOs that a Raspberry Pi's buses take, as the README of its overlays gives them. Pins that overlays often move are left out.</summary>
internal static class HeaderPins
{
    /// <summary>Whether pin numbers on this chip are those of a Pi's header.</summary>
    public static bool ApplyTo(string? gpioChip, string boardModel) =>
        gpioChip == null || gpioChip == "pinctrl-rp1" || gpioChip.StartsWith("pinctrl-bcm", StringComparison.Ordinal)
        || (gpioChip == "gpiochip0" && boardModel.StartsWith("Raspberry Pi", StringComparison.Ordinal));

    public static IEnumerable<(int Pin, string Use)> OfSpi(int bus, int chipSelect, string boardModel)
    {
        (int[] Shared, int[] Selects) pins = (bus, IsPi5(boardModel)) switch
        {
            (0, _) => ([9, 10, 11], [8, 7]),
            (1, _) => ([19, 20, 21], [18, 17, 16]),
            (3, false) or (2, true) => ([1, 2, 3], [0, 24]),
            (4, false) or (3, true) => ([5, 6, 7], [4, 25]),
            (5, _) => ([13, 14, 15], [12, 26]),
            (6, false) => ([19, 20, 21], [18]),
            _ => ([], []),
        };
        return pins.Shared.Zip(["MISO", "MOSI", "the clock"]).Concat(pins.Selects.Skip(chipSelect).Take(1).Zip([$"chip select {chipSelect}"]))
            .Select(pin => (pin.First, $"{pin.Second} of SPI bus {bus}"));
    }

    public static IEnumerable<(int Pin, string Use)> OfI2c(int bus) => bus > 1 ? [] : [(2 * bus, $"SDA of I2C bus {bus}"), (2 * bus + 1, $"SCL of I2C bus {bus}")];

    public static IEnumerable<(int Pin, string Use)> OfSerial(SerialSettings? port, string boardModel)
    {
        if (port?.Path is not ("/dev/serial0" or "/dev/ttyAMA0" or "/dev/ttyS0"))
            return [];
        // A Pi 5 gets its RTS only from the `ctsrts` overlay, which takes CTS too.
        int lines = port.Direction == Direction.Automatic ? 2 : IsPi5(boardModel) ? 4 : 3;
        (int Pin, string Line)[] pins = [(14, "TX"), (15, "RX"), (17, "RTS"), (16, "CTS")];
        return pins.Take(lines).Select(pin => (pin.Pin, $"{pin.Line} of {port.Path}"));
    }

    private static bool IsPi5(string boardModel) =>
        boardModel.Contains("Pi 5", StringComparison.Ordinal) || boardModel.Contains("Module 5", StringComparison.Ordinal);
}
