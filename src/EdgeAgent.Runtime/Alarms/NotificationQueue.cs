using System.Text;
using EdgeAgent.Storage;

namespace EdgeAgent.Runtime.Alarms;

/// <summary>What goes out as one message. All are tests, or none is.</summary>
/// <param name="Changes">Oldest first.</param>
/// <param name="Dropped">How many before them did not fit the queue.</param>
internal sealed record Notification(IReadOnlyList<AlarmChange> Changes, int Dropped = 0)
{
    /// <summary>Those of a mail's recipients who still lack it. Empty for all of them.</summary>
    public IReadOnlyList<string> Recipients { get; init; } = [];

    /// <summary>Whether more was to go with it than fits. The parts count as one message.</summary>
    public bool IsPart { get; init; }
}

/// <summary>What has not reached a receiver.</summary>
/// <param name="Change">The alarm.</param>
/// <param name="Recipients">Empty if nobody has it.</param>
/// <param name="Cause">Why not.</param>
/// <param name="IsRefused">Whether the receiver has refused it for good.</param>
internal sealed record Unsent(AlarmChange Change, IReadOnlyList<string> Recipients, string Cause, bool IsRefused);

/// <summary>
/// What waits for each [[notify]] table. Every active alarm reaches every receiver that wants it, or is listed here with the cause.
/// It is stored with the alarms, so a restart loses nothing and resets no limit.
/// </summary>
internal sealed class NotificationQueue
{
    private const string MemoName = "notify";
    private const int LongestMessage = 1500;

    private readonly Lock gate = new();
    private readonly Dictionary<NotifyConfig, ReceiverQueue> queues = new(ReferenceEqualityComparer.Instance);
    private readonly Action<string> tell;
    private readonly List<NotifyConfig> newcomers;
    private readonly List<StoredReceiver> orphans;
    private volatile bool hasNews;

    /// <param name="config">Today's.</param>
    /// <param name="stored">What the last run left.</param>
    /// <param name="tell">Is told of each message that is given up.</param>
    public NotificationQueue(AgentConfig config, SavedState stored, Action<string> tell)
    {
        (this.tell, newcomers) = (tell, [.. config.Notify]);
        orphans = StoredReceiver.ReadAll(stored.Memos.GetValueOrDefault(MemoName)?.Content ?? []);
        foreach (var target in config.Notify)
            queues[target] = new(target, config.Advice);
        List<NotifyConfig> unmatched = [.. config.Notify];
        // A table is known by where it sends, whatever its name or place. Failing that, its address has been mended.
        Match(unmatched, (target, old) => old.Address == target.Address && old.Interests == target.Interests);
        Match(unmatched, (target, old) => old.Address == target.Address);
        Match(unmatched, (target, old) => old.Name == target.Name);
    }

    public bool HasNews => hasNews;

    public List<Unsent> UnsentTo(NotifyConfig target)
    {
        lock (gate)
        {
            var queue = queues[target];
            return queue.Waiting.ConvertAll(waiting => new Unsent(waiting.Change, waiting.Owed,
                waiting.Cause ?? queue.Problem ?? "it waits for its turn, or for per_hour", waiting.IsRefused));
        }
    }

    /// <summary>Null while all is well.</summary>
    public string? ProblemOf(NotifyConfig target)
    {
        lock (gate)
        {
            var queue = queues[target];
            var failed = queue.Waiting.FindAll(waiting => waiting.Cause != null || queue.Problem != null);
            if (failed.Count == 0)
                return queue.Problem;
            return $"{queue.Problem ?? failed[0].Cause}; not sent: {Names(failed)}"
                + (failed.TrueForAll(waiting => waiting.IsRefused) ? "" : "; the message is kept, and tried again");
        }
    }

    /// <summary>
    /// Call it when the watch begins. A receiver that is new, or has been edited, hears of what is active already.
    /// </summary>
    public void Begin(Func<List<AlarmChange>> active)
    {
        lock (gate)
        {
            foreach (var orphan in orphans.Where(orphan => orphan.Waiting.Count > 0))
                tell($"The notification {Safe.Quote(orphan.Name)} is no longer configured, and never got: {Names(orphan.Waiting)}.");
            if (newcomers.Count > 0)
                active().ForEach(TellNewcomers);
            hasNews |= orphans.Count + newcomers.Count > 0;
            orphans.Clear();
            newcomers.Clear();
        }
    }

    public void Add(AlarmChange change)
    {
        lock (gate)
        {
            foreach (var target in queues.Keys)
                Add(target, change);
        }
    }

    /// <inheritdoc cref="ReceiverQueue.Next"/>
    public Notification? Next(NotifyConfig target, double now)
    {
        lock (gate)
            return queues[target].Next(now);
    }

    public void Note(NotifyConfig target, Notification tried, Delivery delivery, double now)
    {
        lock (gate)
        {
            queues[target].Note(tried, delivery, now);
            hasNews |= delivery.Fate is Fate.Sent or Fate.Refused || delivery.RetryAfter > 0;
        }
    }

    /// <summary>Gives up on what was refused for good, once it tells of no active alarm.</summary>
    public void Forget(NotifyConfig target, Func<string, EventKind, bool> isActive)
    {
        List<WaitingChange> over;
        lock (gate)
        {
            var waiting = queues[target].Waiting;
            over = waiting.FindAll(each => each is { IsRefused: true, Change: var change }
                && (change.IsTest || change.HasCleared || !change.Exchangers.Any(name => isActive(name, change.Alarm))));
            hasNews |= waiting.RemoveAll(over.Contains) > 0;
        }
        over.ForEach(lost => tell($"The notification {Safe.Quote(target.Name)} never got {Names([lost])}: {lost.Cause}."));
    }

    public Memo Save(long sequence)
    {
        using var content = new MemoryStream();
        using var writer = new BinaryWriter(content);
        lock (gate)
        {
            hasNews = false;
            // A command that has only opened the store leaves it to the next run to welcome the new, and to mourn the lost.
            foreach (var (target, queue) in queues)
                (newcomers.Contains(target) ? queue.Save() with { Interests = "?" } : queue.Save()).Write(writer);
            orphans.ForEach(orphan => orphan.Write(writer));
        }
        return new(MemoName, sequence, content.ToArray());
    }

    private static string Names(List<WaitingChange> unsent)
    {
        const int longest = 400;
        return Safe.Shortened(string.Join(", ", unsent.Select(waiting => Label(waiting.Change)).Distinct()), longest);
    }

    private static string Label(AlarmChange change)
    {
        string kind = change.IsTest ? "the test of " : change.HasCleared ? "the end of " : "";
        return $"{kind}{change.Alarm.Name()} on {string.Join(", ", change.Exchangers)}";
    }

    private void TellNewcomers(AlarmChange change)
    {
        foreach (var target in newcomers)
        {
            var alreadyNamed = queues[target].Waiting
                .Where(waiting => waiting is { Owed: [], Change.IsTest: false } && waiting.Change.Alarm == change.Alarm)
                .SelectMany(waiting => waiting.Change.Exchangers);
            Add(target, change with { Exchangers = [.. change.Exchangers.Except(alreadyNamed)] });
        }
    }

    private void Match(List<NotifyConfig> unmatched, Func<NotifyConfig, StoredReceiver, bool> isSame)
    {
        foreach (var target in unmatched.ToList())
        {
            if (orphans.Find(old => isSame(target, old)) is not { } found)
                continue;
            queues[target].Resume(found);
            orphans.Remove(found);
            unmatched.Remove(target);
            if (found.Address == "" || (found.Address, found.Interests) == (target.Address, target.Interests))
                newcomers.Remove(target);
        }
    }

    private void Add(NotifyConfig target, AlarmChange change)
    {
        if (!target.Alarms.Contains(change.Alarm) || (change.HasCleared && !target.TellsOfClearing))
            return;
        int bytes = 0;
        // Hundreds may share one cause, and a message must have room for all of its names.
        var groups = change.Exchangers.Where(name => target.Exchangers?.Contains(name) != false)
            .GroupBy(name => (bytes += Encoding.UTF8.GetByteCount(name) + ", ".Length) / (ReceiverQueue.MostBytesOfNames - 300));
        foreach (var names in groups)
        {
            queues[target].Add(change with { Exchangers = [.. names], Message = Safe.Shortened(change.Message, LongestMessage) });
            hasNews = true;
        }
    }
}
