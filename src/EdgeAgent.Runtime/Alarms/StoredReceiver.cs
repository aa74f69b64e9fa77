namespace EdgeAgent.Runtime.Alarms;

/// <summary>
/// A <see cref="ReceiverQueue"/> as the store has it. The address and the interests are empty from store format 3.
/// </summary>
internal sealed record StoredReceiver(
    string Name, string Address, string Interests, double AlarmsPaidUntil, double TestsPaidUntil, double AskedToWaitUntil, int Dropped,
    List<WaitingChange> Waiting)
{
    // Format 3 began with a name, which is never empty.
    private const string Marker = "";

    public static List<StoredReceiver> ReadAll(byte[] memo)
    {
        using var reader = new BinaryReader(new MemoryStream(memo));
        var all = new List<StoredReceiver>();
        while (reader.BaseStream.Position < memo.Length)
        {
            string name = reader.ReadString();
            bool isFormatThree = name != Marker;
            var (address, interests, asked) = isFormatThree ? ("", "", 0) : (reader.ReadString(), reader.ReadString(), reader.ReadDouble());
            all.Add(new(isFormatThree ? name : reader.ReadString(), address, interests, reader.ReadDouble(), reader.ReadDouble(), asked,
                reader.ReadInt32(), [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => WaitingChange.Read(reader, !isFormatThree))]));
        }
        return all;
    }

    public void Write(BinaryWriter writer)
    {
        Array.ForEach([Marker, Address, Interests], writer.Write);
        writer.Write(AskedToWaitUntil);
        writer.Write(Name);
        writer.Write(AlarmsPaidUntil);
        writer.Write(TestsPaidUntil);
        writer.Write(Dropped);
        writer.Write(Waiting.Count);
        Waiting.ForEach(waiting => waiting.Write(writer));
    }
}
