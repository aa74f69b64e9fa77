namespace EdgeAgent.Runtime.Alarms;

/// <summary>
/// What waits for one [[notify]] table: what goes next, and what follows from each try. Times are on the agent's clock.
/// </summary>
internal sealed class ReceiverQueue(NotifyConfig target, IReadOnlyDictionary<EventKind, AlarmAdvice> advice)
{
    /// <summary>Past this, only what is no longer news is dropped. The latest word of each alarm always stays.</summary>
    public const int MostWaiting = 100;

    /// <summary>What the names in one message may take, so that a chat cuts none of them off.</summary>
    public const int MostBytesOfNames = 2200;

    private const double Hour = 3600, FirstBackOff = 2, LongestBackOff = 120;

    // A token or a filter may be mended at the far end, with no restart here.
    private const double RefusedRests = Hour;

    // After so many failures, a message lets the others go first.
    private const int SetbacksPerTurn = 3;

    // Thousands may wait on a large site, and each is stored.
    private const int ShortMessage = 200;

    private double notBefore, askedToWaitUntil, alarmsPaidUntil, testsPaidUntil;
    private int failures, dropped;
    private bool isSendingParts;

    public List<WaitingChange> Waiting { get; } = [];

    /// <summary>Why the last try failed, or null.</summary>
    public string? Problem { get; private set; }

    public void Add(AlarmChange change)
    {
        if (Waiting.Count >= MostWaiting)
            change = change with { Message = Safe.Shortened(change.Message, ShortMessage) };
        Waiting.Add(new(change));
        if (Waiting.Count <= MostWaiting)
            return;
        var least = Waiting.Where(IsDispensable).MinBy(waiting => (!waiting.Change.IsTest, Urgency(waiting)));
        if (least != null && Waiting.Remove(least) && !least.Change.IsTest)
            dropped++;
    }

    /// <summary>
    /// Null if nothing may go now. Near the limit on messages, all that waits is joined, the most urgent first.
    /// </summary>
    public Notification? Next(double now)
    {
        if (now < Math.Max(notBefore, askedToWaitUntil))
            return null;
        // Tests have an allowance of their own and go last, so that they never hold back a real alarm.
        var ready = Waiting.Where(waiting => waiting.NotBefore <= now && !WouldOvertake(waiting))
            .OrderBy(PlaceInLine)
            .GroupBy(waiting => (PlaceInLine(waiting), string.Join(' ', waiting.Owed)));
        foreach (var alike in ready)
        {
            var first = alike.First();
            // The rest of a mail's recipients were paid for with the first.
            double allowed = first.Owed.Count > 0 ? 1 : Allowance(first.Change.IsTest, now);
            bool goesAlone = (alike.Count() <= allowed && !isSendingParts) || first.IsRefused;
            if (allowed >= 1)
                return goesAlone ? Join([first], isPart: false) : JoinMostUrgent([.. alike]);
        }
        return null;
    }

    public void Note(Notification tried, Delivery delivery, double now)
    {
        var parts = Waiting.FindAll(waiting => tried.Changes.Contains(waiting.Change, ReferenceEqualityComparer.Instance));
        // One recipient who is put off holds nobody else's mail back.
        bool isAnswered = delivery.Fate is Fate.Sent or Fate.Refused
            || (delivery.Fate == Fate.PutOff && tried.Recipients.Count > 0);
        (Problem, failures) = (delivery.Problem, isAnswered ? 0 : failures + 1);
        (notBefore, askedToWaitUntil) = (isAnswered ? 0 : now + BackOff(failures), now + delivery.RetryAfter);
        if (delivery.Fate == Fate.Sent)
            NoteSent(tried, parts, delivery, now);
        foreach (var part in parts)
        {
            if (delivery.Fate == Fate.PutOff)
                (part.Cause, part.Setbacks, part.NotBefore) =
                    (delivery.Problem, part.Setbacks + 1, isAnswered ? now + BackOff(part.Setbacks + 1) : 0);
            else if (delivery.Fate == Fate.Refused && parts.Count > 1)
                part.MostCompany = parts.Count / 2;
            else if (delivery.Fate == Fate.Refused)
                (part.Cause, part.IsRefused, part.NotBefore) = (delivery.Problem, true, now + RefusedRests);
        }
    }

    /// <summary>Takes over what was stored for its table, which may have been edited since.</summary>
    public void Resume(StoredReceiver stored)
    {
        (alarmsPaidUntil, testsPaidUntil, dropped) = (stored.AlarmsPaidUntil, stored.TestsPaidUntil, stored.Dropped);
        askedToWaitUntil = stored.Address == target.Address ? stored.AskedToWaitUntil : 0;
        var recipients = (target.Route as Mailbox)?.To ?? [];
        foreach (var waiting in stored.Waiting.Where(waiting => waiting.Owed.Count == 0 || waiting.Owed.Any(recipients.Contains)))
        {
            waiting.Owed = [.. waiting.Owed.Where(recipients.Contains)];
            Waiting.Add(waiting);
        }
    }

    public StoredReceiver Save() =>
        new(target.Name, target.Address, target.Interests, alarmsPaidUntil, testsPaidUntil, askedToWaitUntil, dropped, Waiting);

    private static double BackOff(int tries) => Math.Min(FirstBackOff * Math.Pow(2, tries - 1), LongestBackOff);

    private static (bool IsTest, bool IsRefused, int Turn) PlaceInLine(WaitingChange waiting) =>
        (waiting.Change.IsTest, waiting.IsRefused, waiting.Setbacks / SetbacksPerTurn);

    private int Urgency(WaitingChange waiting) => waiting.Change.HasCleared ? -1 : (int)advice[waiting.Change.Alarm].Priority;

    private bool IsDispensable(WaitingChange waiting) => waiting.Change.IsTest || waiting.Change.HasCleared
        || Waiting.SkipWhile(other => other != waiting).Skip(1).Any(later => later.Change.Alarm == waiting.Change.Alarm
            && !later.Change.IsTest && waiting.Change.Exchangers.All(later.Change.Exchangers.Contains));

    // The news of one alarm keeps its order, so that the last word is the true one.
    private bool WouldOvertake(WaitingChange waiting) => Waiting.TakeWhile(earlier => earlier != waiting).Any(earlier =>
        earlier.Change.HasCleared != waiting.Change.HasCleared && earlier is { IsRefused: false, Owed: [], Change.IsTest: false }
        && earlier.Setbacks / SetbacksPerTurn > waiting.Setbacks / SetbacksPerTurn && earlier.IsAbout(waiting.Change));

    // Each message pays for its share of an hour, and none is sent while a whole hour ahead is paid for.
    private ref double PaidUntil(bool isTest) => ref isTest ? ref testsPaidUntil : ref alarmsPaidUntil;

    private double Allowance(bool isTest, double now) =>
        Math.Floor((Hour - Math.Max(0, PaidUntil(isTest) - now)) * target.PerHour / Hour + 1e-6);

    private Notification JoinMostUrgent(List<WaitingChange> alike)
    {
        int most = alike.Min(waiting => waiting.MostCompany), bytes = 0;
        int room = target.Route is Mailbox ? int.MaxValue : MostBytesOfNames;
        var taken = alike.OrderByDescending(Urgency).Take(most)
            .TakeWhile((waiting, place) => (bytes += waiting.Bytes) <= room || place == 0)
            .ToHashSet();
        return Join(alike.FindAll(taken.Contains), isPart: taken.Count < alike.Count);
    }

    private Notification Join(List<WaitingChange> parts, bool isPart) =>
        new(parts.ConvertAll(waiting => waiting.Change), parts[0] is { Change.IsTest: false, Owed: [] } ? dropped : 0)
        {
            Recipients = parts[0].Owed,
            IsPart = isPart,
        };

    private void NoteSent(Notification tried, List<WaitingChange> parts, Delivery delivery, double now)
    {
        (dropped, isSendingParts) = (dropped - tried.Dropped, tried.IsPart);
        ref double paidUntil = ref PaidUntil(tried.Changes[0].IsTest);
        if (!tried.IsPart && tried.Recipients.Count == 0)
            paidUntil = Math.Max(paidUntil, now) + Hour / target.PerHour;
        if (delivery.LeftOut.Count == 0)
            Waiting.RemoveAll(parts.Contains);
        Waiting.FindAll(waiting => waiting.Owed.Count == 0).ForEach(waiting => waiting.Setbacks = 0);
        foreach (var part in parts)
        {
            (part.Owed, part.Cause) = ([.. delivery.LeftOut.Select(left => left.Address)], delivery.Problem);
            part.IsRefused = delivery.LeftOut.All(left => left.IsForGood);
            part.NotBefore = now + (part.IsRefused ? RefusedRests : BackOff(++part.Setbacks));
        }
    }
}
