using EdgeAgent.Storage;

namespace EdgeAgent.Runtime.Alarms;

/// <summary>What goes out as one message. All are tests, or none is.</summary>
/// <param name="Changes">Oldest first.</param>
/// <param name="Dropped">How many before them did not fit the queue.</param>
internal sealed record Notification(IReadOnlyList<AlarmChange> Changes, int Dropped = 0);

/// <summary>What waits for each [[notify]] target, and how much it may be sent. It is stored with the alarms, so a restart loses nothing and resets no limit.</summary>
internal sealed class NotificationQueue
{
    public const int MostWaiting = 100;

    private const string MemoName = "notify";
    private const int LongestMessage = 1500;
    private const double Hour = 3600;

    private readonly Lock gate = new();
    private readonly AgentConfig config;
    private readonly Dictionary<string, Target> targets;
    private volatile bool hasNews;

    public NotificationQueue(AgentConfig config, SavedState stored)
    {
        (this.config, targets) = (config, config.Notify.ToDictionary(target => target.Name, _ => new Target()));
        using var reader = new BinaryReader(new MemoryStream(stored.Memos.GetValueOrDefault(MemoName)?.Content ?? []));
        while (reader.BaseStream.Position < reader.BaseStream.Length)
            (targets.GetValueOrDefault(reader.ReadString()) ?? new()).Read(reader);
    }

    public bool HasNews => hasNews;

    public int WaitingFor(NotifyConfig target)
    {
        lock (gate)
            return targets[target.Name].Waiting.Count;
    }

    public void Add(AlarmChange change)
    {
        change = change with { Message = Safe.Shortened(change.Message, LongestMessage) };
        lock (gate)
        {
            foreach (var target in config.Notify.Where(target => target.Alarms.Contains(change.Alarm) && (target.TellsOfClearing || !change.HasCleared)))
            {
                if (change.Exchangers.Where(name => target.Exchangers?.Contains(name) != false).ToList() is { Count: > 0 } theirs)
                    Add(targets[target.Name], change with { Exchangers = theirs });
            }
        }
    }

    /// <summary>Null if nothing waits, or the limit has been reached. Near the limit, all that waits goes in one message.</summary>
    /// <param name="target">For whom.</param>
    /// <param name="now">On the agent's clock.</param>
    public Notification? Next(NotifyConfig target, double now)
    {
        lock (gate)
        {
            var own = targets[target.Name];
            // Tests have an allowance of their own and go last, so that they never hold back a real alarm.
            foreach (bool isTest in (ReadOnlySpan<bool>)[false, true])
            {
                var waiting = own.Waiting.FindAll(change => change.IsTest == isTest);
                double allowed = Math.Floor((Hour - Math.Max(0, own.PaidUntil(isTest) - now)) * target.PerHour / Hour + 1e-6);
                if (waiting.Count > 0 && allowed >= 1)
                    return new(waiting.Count <= allowed ? waiting[..1] : waiting, isTest ? 0 : own.Dropped);
            }
            return null;
        }
    }

    public void NoteSent(NotifyConfig target, Notification sent, double now)
    {
        lock (gate)
        {
            var own = targets[target.Name];
            own.Waiting.RemoveAll(change => sent.Changes.Contains(change, ReferenceEqualityComparer.Instance));
            own.Dropped -= sent.Dropped;
            ref double paidUntil = ref own.PaidUntil(sent.Changes[0].IsTest);
            paidUntil = Math.Max(paidUntil, now) + Hour / target.PerHour;
            hasNews = true;
        }
    }

    public Memo Save(long sequence)
    {
        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        lock (gate)
        {
            hasNews = false;
            foreach (var (name, target) in targets)
            {
                writer.Write(name);
                target.Write(writer);
            }
        }
        return new(MemoName, sequence, content.ToArray());
    }

    private void Add(Target target, AlarmChange change)
    {
        target.Waiting.Add(change);
        hasNews = true;
        if (target.Waiting.Count <= MostWaiting)
            return;
        var least = target.Waiting.Index().MinBy(pair => (!pair.Item.IsTest, !pair.Item.HasCleared, config.Advice[pair.Item.Alarm].Priority, pair.Index));
        target.Waiting.RemoveAt(least.Index);
        target.Dropped += least.Item.IsTest ? 0 : 1;
    }

    private sealed class Target
    {
        private double alarmsPaidUntil, testsPaidUntil;

        public List<AlarmChange> Waiting { get; } = [];

        public int Dropped { get; set; }

        /// <summary>Each message pays for its share of an hour, and none is sent while a whole hour ahead is paid for.</summary>
        public ref double PaidUntil(bool isTest) => ref isTest ? ref testsPaidUntil : ref alarmsPaidUntil;

        public void Read(BinaryReader reader)
        {
            (alarmsPaidUntil, testsPaidUntil, Dropped) = (reader.ReadDouble(), reader.ReadDouble(), reader.ReadInt32());
            for (int left = reader.ReadInt32(); left > 0; left--)
            {
                Waiting.Add(new(reader.ReadInt64(), reader.ReadString().Split('\n'), (EventKind)reader.ReadByte(), reader.ReadString())
                {
                    IsTest = reader.ReadBoolean(),
                    HasCleared = reader.ReadBoolean(),
                });
            }
        }

        public void Write(BinaryWriter writer)
        {
            writer.Write(alarmsPaidUntil);
            writer.Write(testsPaidUntil);
            writer.Write(Dropped);
            writer.Write(Waiting.Count);
            foreach (var change in Waiting)
            {
                writer.Write(change.Utc);
                writer.Write(string.Join('\n', change.Exchangers));
                writer.Write((byte)change.Alarm);
                writer.Write(change.Message);
                writer.Write(change.IsTest);
                writer.Write(change.HasCleared);
            }
        }
    }
}
