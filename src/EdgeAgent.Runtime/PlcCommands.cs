using EdgeAgent.Modbus;
using EdgeAgent.Storage;

namespace EdgeAgent.Runtime;

/// <summary>Who writes where. One client's 0 must not make another's held 1 count again.</summary>
internal sealed record CommandPlace(string Client, ModbusTable Table, int Address);

/// <summary>
/// Turns a PLC's writes into commands. One that writes its outputs on every scan holds a 1 for many writes, through pauses of
/// its link and our restarts. That is one command until it writes 0. A slow scan looks like a 1 that is
/// written by itself, so `cleaned` and `relearn` count again only after a 0, or after an hour.
/// </summary>
internal sealed class PlcCommands
{
    private const string MemoName = "held commands", MemoOfSingles = "recent commands";

    // Longer than most scans, and shorter than an operator takes to want the same command again.
    private const double PauseSeconds = 10;

    // An hour, and what such a scan may run late by.
    private const double SlowestScanSeconds = 4000;

    // An acknowledgement that is held on a slow scan shows by its gaps, which differ by less than this factor.
    private const double UnevenScan = 2;

    // One repeat may be a retry or a double click.
    private const int RepeatsOfHold = 2;

    // An earlier release kept no record of holds, so for this long after an upgrade any 1 may be one.
    private const double UpgradeSeconds = 600;

    // Well above 250 exchangers with three commands from two clients.
    private const int MostPlaces = 8192;

    private readonly Lock gate = new();
    private readonly Dictionary<CommandPlace, Writes> places = [];
    private readonly List<Writes> waiting = [];
    private readonly double doubtUntil, startedAt;
    private readonly Action<string> tell;
    private bool hasNews;

    /// <param name="stored">What the last run left.</param>
    /// <param name="startedAt">This start, on the agent's clock.</param>
    /// <param name="tell">Is told when a 1 that could be meant as a new command is not taken for one.</param>
    public PlcCommands(SavedState stored, double startedAt, Action<string> tell)
    {
        (this.tell, this.startedAt) = (tell, startedAt);
        var memo = stored.Memos.GetValueOrDefault(MemoName);
        (hasNews, doubtUntil) = (memo == null, memo == null && stored.Exchangers.Values.Any(state => state.IsLearned) ? UpgradeSeconds : 0);
        using var reader = new BinaryReader(new MemoryStream(memo?.Content ?? []));
        while (reader.BaseStream.Position < reader.BaseStream.Length)
            places[ReadPlace(reader)] = new() { Repeats = RepeatsOfHold, IsOn = true, IsFromLastRun = true };
        using var singles = new BinaryReader(new MemoryStream(stored.Memos.GetValueOrDefault(MemoOfSingles)?.Content ?? []));
        while (singles.BaseStream.Position < singles.BaseStream.Length)
            places[ReadPlace(singles)] =
                new() { At = singles.ReadDouble() - startedAt, IsOn = true, IsLasting = true, IsFromLastRun = true };
    }

    /// <summary>Whether a hold may have begun, or has ended, since it was last saved.</summary>
    public bool HasNews => Volatile.Read(ref hasNews);

    /// <summary>Takes a write, and tells whether to act on it now. Times are seconds since the start.</summary>
    public bool IsNew(CommandPlace place, bool on, OperatorAction action, double now)
    {
        lock (gate)
        {
            bool isFirst = !places.TryGetValue(place, out var writes);
            writes ??= Add(place);
            writes.IsLasting = action.Kind != ActionKind.Ack;
            bool wasHeld = writes.IsHeld, isNew = on && TakeOne(writes, action, now);
            hasNews |= writes.IsLasting && !wasHeld && (on || writes.IsOn);
            if (!on)
                (writes.IsOn, writes.Repeats, writes.Gap, writes.WasToldOf) = (false, 0, 0, false);
            (writes.At, writes.IsFromLastRun) = (now, false);
            hasNews |= writes.IsHeld != wasHeld;
            if (!isNew || !isFirst || action.Kind == ActionKind.Ack || !MayBeOldHold(place, now))
                return isNew;
            writes.Waiting = action;
            waiting.Add(writes);
            return false;
        }
    }

    /// <summary>The commands that had to wait, and have turned out to be no hold.</summary>
    public List<OperatorAction> TakeDue(double now)
    {
        lock (gate)
        {
            var due = waiting.FindAll(writes => writes.IsHeld || !writes.IsOn || now - writes.At > PauseSeconds);
            waiting.RemoveAll(due.Contains);
            due.FindAll(writes => writes.IsHeld).ForEach(writes => TellOfHold(writes, writes.Waiting!));
            return [.. due.Where(writes => !writes.IsHeld).Select(writes => writes.Waiting!)];
        }
    }

    public Memo SaveHeld(long sequence) => Save(MemoName, sequence, writes => writes.IsHeld, withTimes: false);

    /// <summary>The 1s that may be the first of a slow scan.</summary>
    public Memo SaveSingle(long sequence) =>
        Save(MemoOfSingles, sequence, writes => writes is { IsHeld: false, IsOn: true, IsLasting: true }, withTimes: true);

    private static CommandPlace ReadPlace(BinaryReader reader) =>
        new(reader.ReadString(), (ModbusTable)reader.ReadByte(), reader.ReadUInt16());

    private Memo Save(string name, long sequence, Func<Writes, bool> which, bool withTimes)
    {
        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        lock (gate)
        {
            foreach (var (place, writes) in places.Where(pair => which(pair.Value)))
            {
                writer.Write(place.Client);
                writer.Write((byte)place.Table);
                writer.Write((ushort)place.Address);
                if (withTimes)
                    writer.Write(startedAt + writes.At);
            }
            hasNews = false;
        }
        return new(name, sequence, content.ToArray());
    }

    private Writes Add(CommandPlace place)
    {
        if (places.Count == MostPlaces)
            places.Remove(places.MinBy(pair => (pair.Value.IsHeld, pair.Value.At)).Key);
        return places[place] = new();
    }

    private bool TakeOne(Writes writes, OperatorAction action, double now)
    {
        double gap = writes.IsOn ? now - writes.At : double.PositiveInfinity;
        bool isQuick = gap <= PauseSeconds;
        // Operators acknowledge often, from panels that never write 0, and one acknowledgement too many loses no alarm.
        bool isScan =
            gap <= SlowestScanSeconds && (writes.IsLasting || Math.Max(gap / writes.Gap, writes.Gap / gap) < UnevenScan);
        bool isRepeat = isQuick || isScan || (writes.IsHeld && writes.IsLasting);
        writes.Repeats = isRepeat ? Math.Min(writes.Repeats + 1, RepeatsOfHold) : 0;
        (writes.IsOn, writes.Gap) = (true, gap);
        if (isRepeat && writes.IsLasting && (!isQuick || writes.IsFromLastRun))
            TellOfHold(writes, action);
        return !isRepeat;
    }

    // A standby PLC that takes over holds what its partner held.
    private bool MayBeOldHold(CommandPlace place, double now) =>
        now < doubtUntil || places.Any(other => other.Value.IsHeld && other.Key with { Client = place.Client } == place);

    private void TellOfHold(Writes writes, OperatorAction action)
    {
        if (!writes.WasToldOf)
            tell($"{action.Via} holds {action.Kind.ToString().ToLowerInvariant()} of {action.Exchanger} at 1. That is no new command until it has written 0.");
        writes.WasToldOf = true;
    }

    private sealed class Writes
    {
        public double At, Gap;
        public int Repeats;
        public bool IsOn, IsFromLastRun, WasToldOf;

        /// <summary>Whether its command does something that lasts, as all do but an acknowledgement.</summary>
        public bool IsLasting;
        public OperatorAction? Waiting;

        public bool IsHeld => Repeats == RepeatsOfHold;
    }
}
