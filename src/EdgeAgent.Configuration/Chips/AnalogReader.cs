using EdgeAgent.Hardware;

namespace EdgeAgent.Configuration.Chips;

/// <summary>Reads what is wired to an ADC's input, whichever chip it is.</summary>
internal static class AnalogReader
{
    public static IReadOnlyList<string> Keys { get; } = ["bus", "channel", "shunt", "volts", "range", "square_root", "sensor", "series", "supply"];

    public static int NominalOhms(Section entry, Signal signal) => signal.Kind() != SignalKind.Temperature
        ? throw entry.Error("chip", $"an RTD measures temperature, so it cannot give {signal.Name()}.")
        : entry.Choice("sensor", ("pt100", 100), ("pt1000", 1000)) ?? 100;

    public static AnalogInput Input(Section entry, Signal signal, int channels)
    {
        int channel = entry.Whole("channel", 0, channels - 1) ?? throw entry.Missing("channel", "0");
        if (((string[])["shunt", "volts", "series"]).Count(entry.Has) != 1)
            throw entry.Error("chip", $"{signal.Name()} needs exactly one of shunt (4-20 mA), volts (a voltage output) or series (an RTD in a divider).");
        if (entry.Quantity("series", Dimension.Resistance, "10 ohm", "1000 kohm") is { } series)
            return new RtdDivider(channel, series, Supply(entry), NominalOhms(entry, signal));
        var (low, high) = entry.Pair("range") ?? throw entry.Missing("range", "[0, 10] (the values at both ends of the signal)");
        bool root = entry.Flag("square_root") ?? false;
        return entry.Pair("volts") is var (lowVolts, highVolts)
            ? lowVolts >= 0 && highVolts > lowVolts ? new VoltageInput(channel, lowVolts, highVolts, low, high, root) : throw entry.Error("volts", "volts must rise from zero or more, such as [0.5, 2.5].")
            : new CurrentLoop(channel, entry.Quantity("shunt", Dimension.Resistance, "1 ohm", "1000 ohm")!.Value, low, high, root);
    }

    public static double Supply(Section entry) => entry.Quantity("supply", Dimension.Voltage, "0.1 V", "5.5 V") ?? 3.3;

    /// <summary>Null if the chip can read all of the input's signal.</summary>
    public static InputException? Overdrive(Section entry, Signal signal, AnalogInput input, double highestVolts, string limit, string orElse = "") =>
        input.HighestVolts <= highestVolts ? null : entry.Error("chip",
            $"{signal.Name()} reaches {input.HighestVolts:0.00} V, and this chip reads up to {limit}, {highestVolts} V. "
            + $"Use {(input is CurrentLoop loop ? $"a shunt of {Math.Floor(highestVolts / loop.HighestVolts * loop.ShuntOhms)} ohm or less" : "a divider")}{orElse}.");
}
