namespace EdgeAgent.Modbus.Serial;

/// <summary>Unit, PDU and CRC, as in Modbus over Serial Line, Section 2.5.1.</summary>
public static class RtuFrame
{
    public const int Longest = 256, Shortest = 4;

    /// <summary>Adds the CRC after <paramref name="length"/> bytes and returns the whole frame.</summary>
    public static Span<byte> Seal(Span<byte> buffer, int length)
    {
        ushort crc = Crc(buffer[..length]);
        (buffer[length], buffer[length + 1]) = ((byte)crc, (byte)(crc >> 8));
        return buffer[..(length + 2)];
    }

    public static bool IsIntact(ReadOnlySpan<byte> frame) => frame.Length >= Shortest && Crc(frame) == 0;

    private static ushort Crc(ReadOnlySpan<byte> bytes)
    {
        int crc = 0xFFFF;
        foreach (byte value in bytes)
        {
            crc ^= value;
            for (int bit = 0; bit < 8; bit++)
                crc = crc >> 1 ^ (crc & 1) * 0xA001;
        }
        return (ushort)crc;
    }
}
