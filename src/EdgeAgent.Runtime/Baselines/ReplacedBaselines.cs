using EdgeAgent.Storage;

namespace EdgeAgent.Runtime.Baselines;

/// <summary>One exchanger's baselines that `relearn` has replaced, newest first. Unlike those that an edit sets aside, they come back only when asked for.</summary>
internal sealed class ReplacedBaselines
{
    public const int MostKept = 4;

    private const string Marker = "\n(replaced ";

    private readonly string name;
    private readonly List<ExchangerState> kept;
    private List<string> storedAs;

    public ReplacedBaselines(ExchangerConfig config, SavedState store)
    {
        name = config.Name;
        kept = [.. store.Exchangers.Values
            .Where(state => state.Monitor.Length > 0 && config.FormerNames.Append(name).Any(owner => state.Exchanger.StartsWith(owner + Marker, StringComparison.Ordinal)))
            .OrderBy(state => state.Exchanger, StringComparer.Ordinal)];
        storedAs = kept.ConvertAll(state => state.Exchanger);
        HasNews = storedAs.Exists(key => !key.StartsWith(name + Marker, StringComparison.Ordinal));
    }

    public ExchangerState? Newest => kept.FirstOrDefault();

    public bool HasNews { get; private set; }

    public static bool Holds(ExchangerState state) => state.Exchanger.Contains(Marker, StringComparison.Ordinal);

    public void Keep(ExchangerState replaced)
    {
        kept.Insert(0, replaced);
        HasNews = true;
    }

    /// <summary>Gives up the newest. What it displaces goes last, so that asking again and again reaches each in turn.</summary>
    public void Swap(ExchangerState? displaced)
    {
        kept.RemoveAt(0);
        if (displaced != null)
            kept.Add(displaced);
        HasNews = true;
    }

    /// <summary>The records that bring the store up to date. Each still needs a new sequence number.</summary>
    public List<ExchangerState> Save()
    {
        if (kept.Count > MostKept)
            kept.RemoveRange(MostKept, kept.Count - MostKept);
        var records = kept.Select((state, i) => state with { Exchanger = $"{name}{Marker}{i + 1})" }).ToList();
        var (before, now) = (storedAs, records.ConvertAll(state => state.Exchanger));
        (storedAs, HasNews) = (now, false);
        return [.. records, .. before.Except(now).Select(BaselineShelf.Vacated)];
    }
}
