using System.Text;

namespace EdgeAgent.Runtime.Alarms;

/// <summary>One change that has yet to reach one receiver, and how the tries have gone.</summary>
internal sealed class WaitingChange(AlarmChange change)
{
    // The date, the alarm's name and its priority.
    private const int BytesBesideNames = 70;

    public AlarmChange Change { get; set; } = change;

    /// <summary>The recipients who lack it, once others have it. Empty while nobody has it.</summary>
    public IReadOnlyList<string> Owed { get; set; } = [];

    /// <summary>Why its own last try failed, or null.</summary>
    public string? Cause { get; set; }

    /// <summary>
    /// Whether that was for good. It is then kept only while its alarm is active, in case the receiver is mended.
    /// </summary>
    public bool IsRefused { get; set; }

    /// <summary>On the agent's clock. A restart tries at once.</summary>
    public double NotBefore { get; set; }

    public int Setbacks { get; set; }

    /// <summary>Halved whenever a message that it shares is refused, until the one at fault is alone.</summary>
    public int MostCompany { get; set; } = int.MaxValue;

    /// <summary>What it takes to name it in a message.</summary>
    public int Bytes => BytesBesideNames + Change.Exchangers.Sum(name => Encoding.UTF8.GetByteCount(name) + ", ".Length);

    /// <param name="reader">Of the store's memo.</param>
    /// <param name="hasTries">Store format 3 kept only the change.</param>
    public static WaitingChange Read(BinaryReader reader, bool hasTries)
    {
        var waiting = new WaitingChange(
            new(reader.ReadInt64(), reader.ReadString().Split('\n'), (EventKind)reader.ReadByte(), reader.ReadString())
            {
                IsTest = reader.ReadBoolean(),
                HasCleared = reader.ReadBoolean(),
            });
        if (!hasTries)
            return waiting;
        waiting.Owed = reader.ReadString().Split(' ', StringSplitOptions.RemoveEmptyEntries);
        waiting.Cause = reader.ReadString() is { Length: > 0 } cause ? cause : null;
        waiting.IsRefused = reader.ReadBoolean();
        return waiting;
    }

    public void Write(BinaryWriter writer)
    {
        writer.Write(Change.Utc);
        writer.Write(string.Join('\n', Change.Exchangers));
        writer.Write((byte)Change.Alarm);
        writer.Write(Change.Message);
        writer.Write(Change.IsTest);
        writer.Write(Change.HasCleared);
        writer.Write(string.Join(' ', Owed));
        writer.Write(Cause ?? "");
        writer.Write(IsRefused);
    }

    public bool IsAbout(AlarmChange other) => Change.Alarm == other.Alarm && Change.Exchangers.Any(other.Exchangers.Contains);
}
