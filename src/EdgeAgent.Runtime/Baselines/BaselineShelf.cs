using EdgeAgent.Core.Alarms;
using EdgeAgent.Storage;

namespace EdgeAgent.Runtime.Baselines;

/// <summary>
/// How the store names an exchanger's states: the one in use by the exchanger's name, and those set aside by that and a
/// second line. The store deletes nothing, so a state that has moved leaves an empty one behind.
/// </summary>
internal static class BaselineShelf
{
    public static List<ExchangerState> Of(SavedState store, string exchanger) =>
        [.. store.Exchangers.Values.Where(state => !IsEmpty(state) && !ReplacedBaselines.Holds(state) && OwnerOf(state).SequenceEqual(exchanger))];

    public static ExchangerState Vacated(string key) => new(key, 0, "", false, [], [], []);

    public static bool IsInUse(ExchangerState state) => !state.Exchanger.Contains('\n', StringComparison.Ordinal);

    /// <summary>The records that leave exactly <paramref name="kept"/> set aside for an exchanger, and none of its other states but the one in use.</summary>
    public static List<ExchangerState> Rearrange(string exchanger, List<ExchangerState> stored, List<ExchangerState> kept)
    {
        bool IsInPlace(ExchangerState state) => state.Exchanger.StartsWith($"{exchanger}\n", StringComparison.Ordinal);
        var taken = kept.Where(IsInPlace).Select(state => state.Exchanger).Append(exchanger).ToHashSet();
        var records = new List<ExchangerState>();
        foreach (var state in kept.Where(state => !IsInPlace(state)))
            records.Add(state with { Exchanger = Enumerable.Range(1, int.MaxValue).Select(n => $"{exchanger}\n(previous {n})").First(taken.Add) });
        records.AddRange(stored.Where(state => !taken.Contains(state.Exchanger)).Select(state => Vacated(state.Exchanger)));
        return records;
    }

    /// <summary>A sentence for each exchanger that the store has and the configuration does not.</summary>
    public static List<string> LeftBehind(SavedState store, AgentConfig config) => Unconfigured(store, config).ConvertAll(Describe);

    /// <summary>
    /// Where a new name has come as one with active alarms has gone, it is likely a rename, and a fouled exchanger is
    /// about to be learned as clean. Null otherwise.
    /// </summary>
    public static string? LikelyRename(SavedState store, AgentConfig config)
    {
        var alarmed = Unconfigured(store, config).Find(state => AlarmsOf(state).Summary.Active != 0);
        return alarmed != null && config.Exchangers.Any(exchanger => exchanger.FormerNames.Count == 0 && Of(store, exchanger.Name).Count == 0) ? Describe(alarmed) : null;
    }

    public static List<ExchangerState> Unconfigured(SavedState store, AgentConfig config)
    {
        var known = config.Exchangers.SelectMany(exchanger => exchanger.FormerNames.Append(exchanger.Name)).ToHashSet();
        return [.. store.Exchangers.Values.Where(state => IsInUse(state) && !IsEmpty(state) && !known.Contains(state.Exchanger)).OrderBy(state => state.Exchanger, StringComparer.Ordinal)];
    }

    public static AlarmPanel AlarmsOf(ExchangerState state)
    {
        var panel = new AlarmPanel(new Dictionary<EventKind, AlarmSettings>());
        panel.Restore(state.Alarms);
        return panel;
    }

    public static string Names(int conditions) => string.Join(", ", AlarmPanel.Kinds.Where(kind => (conditions >> (int)kind & 1) != 0).Select(EventKinds.Name));

    private static ReadOnlySpan<char> OwnerOf(ExchangerState state) =>
        state.Exchanger.IndexOf('\n', StringComparison.Ordinal) is >= 0 and var end ? state.Exchanger.AsSpan(0, end) : state.Exchanger;

    private static bool IsEmpty(ExchangerState state) => state.Monitor.Length == 0;

    private static string Describe(ExchangerState unconfigured) =>
        $"The store has {Holdings(unconfigured)} of {Safe.TomlString(unconfigured.Exchanger)}, which is no longer configured and is not watched. "
        + $"If it was renamed, add formerly = {Safe.TomlString(unconfigured.Exchanger)} under its new name.";

    private static string Holdings(ExchangerState state) => (state.IsLearned ? "the baseline and history" : "the history")
        + (AlarmsOf(state).Summary.Active is not 0 and var active ? $", with active alarms ({Names(active)})," : "");
}
