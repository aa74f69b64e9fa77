using EdgeAgent.Core.Alarms;
using EdgeAgent.Storage;

namespace EdgeAgent.Runtime.Alarms;

/// <summary>An alarm that is forced for a loop check. It is laid over the real alarms, and changes none of them.</summary>
/// <param name="Exchanger">Whose alarm.</param>
/// <param name="Alarm">Which.</param>
/// <param name="Via">Who asked for it.</param>
/// <param name="EndsAt">On the agent's clock.</param>
/// <param name="EndDate">The same by the board's date, in milliseconds since 1970. The agent's clock may stand still while it is off.</param>
internal sealed record ForcedAlarm(string Exchanger, EventKind Alarm, string Via, double EndsAt, long EndDate)
{
    public bool IsAcknowledged { get; init; }

    public AlarmSummary Over(AlarmSummary real)
    {
        int bit = 1 << (int)Alarm;
        return new(real.Active | bit, real.Unacknowledged | (IsAcknowledged ? 0 : bit), real.Shelved & ~bit);
    }
}

/// <summary>Keeps the one forced alarm, through a restart too, and says when its time is up.</summary>
internal sealed class LoopCheck : IDisposable
{
    private const string MemoName = "test";

    // A cycle may be minutes away.
    private static readonly TimeSpan LookEvery = TimeSpan.FromMilliseconds(250);

    private readonly TimeProvider board;
    private readonly ITimer timer;

    /// <param name="stored">It may hold a test that a restart has interrupted.</param>
    /// <param name="board">Its date and timers.</param>
    /// <param name="look">Called often while an alarm is forced, from another thread.</param>
    public LoopCheck(SavedState stored, TimeProvider board, Action look)
    {
        (this.board, timer) = (board, board.CreateTimer(_ => look(), null, Timeout.InfiniteTimeSpan, Timeout.InfiniteTimeSpan));
        if (stored.Memos.GetValueOrDefault(MemoName) is not { Content.Length: > 0 } memo)
            return;
        using var reader = new BinaryReader(new MemoryStream(memo.Content));
        Forced = new(reader.ReadString(), (EventKind)reader.ReadByte(), reader.ReadString(), reader.ReadDouble(), reader.ReadInt64()) { IsAcknowledged = reader.ReadBoolean() };
    }

    public ForcedAlarm? Forced { get; private set; }

    public bool HasNews { get; private set; }

    public bool IsOver(double now) => Forced != null && (now >= Forced.EndsAt || board.GetUtcNow().ToUnixTimeMilliseconds() >= Forced.EndDate);

    public void Force(string exchanger, EventKind alarm, string via, double now, double seconds) =>
        Change(new(exchanger, alarm, via, now + seconds, board.GetUtcNow().AddSeconds(seconds).ToUnixTimeMilliseconds()));

    /// <summary>Whether that exchanger had a forced alarm that was waiting for it.</summary>
    public bool Acknowledge(string exchanger)
    {
        if (Forced is not { IsAcknowledged: false } forced || forced.Exchanger != exchanger)
            return false;
        Change(forced with { IsAcknowledged = true });
        return true;
    }

    public void End() => Change(null);

    /// <summary>Starts looking, once its owner is ready for that.</summary>
    public void Watch() => timer.Change(Forced == null ? Timeout.InfiniteTimeSpan : LookEvery, LookEvery);

    public Memo Save(long sequence)
    {
        HasNews = false;
        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        if (Forced is { } forced)
        {
            writer.Write(forced.Exchanger);
            writer.Write((byte)forced.Alarm);
            writer.Write(forced.Via);
            writer.Write(forced.EndsAt);
            writer.Write(forced.EndDate);
            writer.Write(forced.IsAcknowledged);
        }
        return new(MemoName, sequence, content.ToArray());
    }

    public void Dispose() => timer.Dispose();

    private void Change(ForcedAlarm? forced)
    {
        (Forced, HasNews) = (forced, true);
        Watch();
    }
}
