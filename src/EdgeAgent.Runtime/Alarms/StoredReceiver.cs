namespace EdgeAgent.Runtime.Alarms;

/// <summary>
/// A <see cref="ReceiverQueue"/> as the store has it. The address and the interests are empty from store format 3.
/// </summary>
internal sealed record StoredReceiver(
    string Name, string Address, string Interests, double AlarmsPaidUntil, double TestsPaidUntil, double AskedToWaitUntil,
    int Dropped, List<WaitingChange> Waiting)
{
    // Format 3 began with a name, which is never empty.
    private const string Marker = "";

    public static List<StoredReceiver> ReadAll(byte[] memo)
    {
        using var reader = new BinaryReader(new MemoryStream(memo));
        var all = new List<StoredReceiver>();
        while (reader.BaseStream.Position < memo.Length)
            all.Add(Read(reader));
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

    private static StoredReceiver Read(BinaryReader reader)
    {
        string name = reader.ReadString(), address = "", interests = "";
        double askedToWaitUntil = 0;
        bool isMarked = name == Marker;
        if (isMarked)
        {
            address = reader.ReadString();
            interests = reader.ReadString();
            askedToWaitUntil = reader.ReadDouble();
            name = reader.ReadString();
        }
        double alarmsPaidUntil = reader.ReadDouble(), testsPaidUntil = reader.ReadDouble();
        int dropped = reader.ReadInt32(), count = reader.ReadInt32();
        List<WaitingChange> waiting = [.. Enumerable.Range(0, count).Select(_ => WaitingChange.Read(reader, isMarked))];
        return new(name, address, interests, alarmsPaidUntil, testsPaidUntil, askedToWaitUntil, dropped, waiting);
    }
}
