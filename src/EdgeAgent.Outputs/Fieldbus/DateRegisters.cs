using EdgeAgent.Modbus;

namespace EdgeAgent.Outputs.Fieldbus;

/// <summary>The agent's date in the header, in UTC: as seconds since 1970, and as the six numbers that most PLCs keep. Writing either whole sets it.</summary>
internal static class DateRegisters
{
    private const int Seconds = 20, Parts = 22;

    private static readonly string[] PartNames = ["year", "month", "day", "hour", "minute", "second"];

    public static IEnumerable<RegisterInfo> Describe() =>
    [
        new("clock_unix", ModbusTable.Holding, Seconds, "uint32", "s", "The agent's date, in seconds since 1970 UTC; write both registers at once to set it"),
        .. PartNames.Select((name, i) => new RegisterInfo($"clock_{name}", ModbusTable.Holding, Parts + i, "uint16", "", "The agent's date in UTC; write all six at once to set it")),
    ];

    public static void Write(long utcMilliseconds, Span<ushort> header, WordOrder order)
    {
        var date = DateTimeOffset.FromUnixTimeSeconds(Math.Clamp(utcMilliseconds / 1000, 0, uint.MaxValue));
        // Each order is its own inverse.
        uint seconds = (uint)date.ToUnixTimeSeconds(), sent = (uint)RegisterCodec.Bits([(ushort)(seconds >> 16), (ushort)seconds], order);
        int[] words = [(int)(sent >> 16), (ushort)sent, date.Year, date.Month, date.Day, date.Hour, date.Minute, date.Second];
        for (int i = 0; i < words.Length; i++)
            header[Seconds + i] = (ushort)words[i];
    }

    /// <summary>The date in seconds since 1970, or NaN if there is no such day, and the registers that it takes. Null if no whole date starts there.</summary>
    public static (double Date, int Width)? Read(int address, ReadOnlySpan<ushort> values, WordOrder order) => (address, values.Length) switch
    {
        (Seconds, >= 2) => (RegisterCodec.Bits(values[..2], order), 2),
        (Parts, >= 6) => (FromParts(values), PartNames.Length),
        _ => null,
    };

    private static double FromParts(ReadOnlySpan<ushort> parts)
    {
        // Many PLCs keep the year in two digits.
        int year = parts[0] < 100 ? 2000 + parts[0] : parts[0];
        bool exists = year <= 9999 && parts[1] is >= 1 and <= 12 && parts[2] >= 1 && parts[2] <= DateTime.DaysInMonth(year, parts[1]) && parts[3] < 24 && parts[4] < 60 && parts[5] < 60;
        return exists ? new DateTimeOffset(year, parts[1], parts[2], parts[3], parts[4], parts[5], TimeSpan.Zero).ToUnixTimeSeconds() : double.NaN;
    }
}
