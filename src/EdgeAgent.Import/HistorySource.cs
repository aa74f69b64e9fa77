using EdgeAgent.Import.Proposals;

namespace EdgeAgent.Import;

/// <summary>A history's files together with its configuration, given or implied by their header.</summary>
internal sealed class HistorySource : IDisposable
{
    /// <summary>More than a year of daily exports.</summary>
    public const int MostFiles = 500;

    private readonly List<HistoryFile> files = [];
    private readonly AgentConfig? given;
    private readonly List<HistoryScan> scans = [];
    private readonly Dictionary<TimeBinding, List<ColumnPlan>> plans = [];

    /// <param name="paths">Files of one plant, in any order.</param>
    /// <param name="config">It may have no exchangers, and only say how to read the files.</param>
    public HistorySource(IReadOnlyList<string> paths, AgentConfig? config)
    {
        given = config;
        if (paths.Count > MostFiles)
            throw new InputException($"{paths[MostFiles]}: one history may have up to {MostFiles} files. Join some first.");
        try
        {
            foreach (string path in paths)
                files.Add(new HistoryFile(path, config?.Import ?? new(), ColumnPlan.Titles(config)));
            IsConfigured = config is { Exchangers.Count: > 0 };
            Config = IsConfigured ? config! : Implied();
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public AgentConfig Config { get; }

    /// <summary>Whether the user has named the exchangers.</summary>
    public bool IsConfigured { get; }

    /// <summary>What to call the files together: what their names begin with.</summary>
    public string Name
    {
        get
        {
            var names = files.ConvertAll(file => Path.GetFileNameWithoutExtension(file.Path));
            string common = names[0][..names.Min(name => name.AsSpan().CommonPrefixLength(names[0]))];
            string whole = files.Count == 1 ? common : common.TrimEnd("0123456789 -_.(".ToCharArray());
            return string.Concat(whole.Where(c => !char.IsControl(c)).Take(60)).Trim() is { Length: > 0 } plain ? plain : "exchanger";
        }
    }

    public string Title => Path.GetFileName(files[0].Path) + (files.Count == 1 ? "" : $" and {files.Count - 1} more");

    /// <inheritdoc cref="ReadAll"/>
    public History Read(ExchangerConfig exchanger, Progress progress) =>
        Read([Config.IndexOf(exchanger.Name)], progress)[Config.IndexOf(exchanger.Name)]!;

    /// <summary>Every exchanger's history, in the order of the configuration. They last as long as this source.</summary>
    /// <exception cref="ProposalException">No exchanger is configured, and the header does not say enough.</exception>
    public History[] ReadAll(Progress progress) => [.. Read([.. Enumerable.Range(0, Config.Exchangers.Count)], progress).OfType<History>()];

    public List<ColumnPlan> Plans(TimeBinding time) => plans.TryGetValue(time, out var known) ? known : plans[time] = files.ConvertAll(file =>
        new ColumnPlan(new(file, time, ColumnPlan.Wanted(given), isOneOfAlike: files.Count > 2 && files.TrueForAll(other => HaveSameTitles(file, other)) && StartTogether()),
            sharesColumns: given?.Exchangers.Count > 1));

    public TableProfile Profile() => new(Plans(Config.Exchangers[0].Time));

    public ConfigProposal Propose(TableProfile profile) => new(profile, Plans(new())[0], Name, IsConfigured ? null : Config.Source);

    public void Dispose()
    {
        scans.ForEach(scan => scan.Dispose());
        files.ForEach(file => file.Dispose());
    }

    private static bool HaveSameTitles(HistoryFile one, HistoryFile other) => one.Header.Columns.Select(column => column.Key).SequenceEqual(other.Header.Columns.Select(column => column.Key));

    // Files of one tag each cover the same period, and those of one month each do not.
    private bool StartTogether() => files.Select(file => TimeColumn.Find(file.Header) is { } time ? file.Header.CellsOf(time).FirstOrDefault()?.Split(' ', 'T')[0] : null)
        .Distinct().ToList() is [not null];

    /// <summary>By their places in the configuration: those that are wanted, and those that they have a temperature from.</summary>
    private History?[] Read(List<int> wanted, Progress progress)
    {
        var columns = new List<ExchangerColumns>();
        while (columns.Count < wanted.Count)
        {
            columns.Add(FindColumns(Config.Exchangers[wanted[columns.Count]]));
            wanted.AddRange([.. columns[^1].Loans.SelectMany(loan => loan.Lenders).Except(wanted)]);
        }
        var settled = new Dictionary<ExchangerColumns, HistoryScan>();
        foreach (var together in columns.GroupBy(each => each.Exchanger.Time).Select(group => group.ToList()))
        {
            using var pass = new SharedPass(together, Config.SampleInterval.TotalSeconds, progress);
            for (int i = 0; i < together.Count; i++)
                scans.Add(settled[together[i]] = pass.Settled(i));
        }
        var histories = new History?[Config.Exchangers.Count];
        void Finish(int place) => histories[place] = new History(settled[columns[wanted.IndexOf(place)]], histories);
        var byThemselves = wanted.Except(Config.Trains.Borrowers).ToList();
        Cores.ForEach(byThemselves.Count, i => Finish(byThemselves[i]));
        foreach (int borrower in Config.Trains.Borrowers.Where(wanted.Contains))
            Finish(borrower);
        return histories;
    }

    private ExchangerColumns FindColumns(ExchangerConfig exchanger)
    {
        try
        {
            return new(Plans(exchanger.Time), exchanger);
        }
        catch (UnknownColumnsException e) when (!IsConfigured)
        {
            var proposal = Propose(Profile());
            throw new ProposalException($"{e.Message.Split(". ")[0]}. {proposal.Summary}", proposal.Toml);
        }
    }

    private AgentConfig Implied()
    {
        var named = Plans(new()).Where(plan => plan.Exchanger != null).SelectMany(plan => plan.ExchangerNames())
            .Select(name => name is ['\'', .. var plain] && Safe.Defused(plain) == name ? plain : name).Distinct();
        var implied = ConfigFile.Parse(string.Concat(named.DefaultIfEmpty(Name).Select(name => $"[[exchanger]]\nname = {Safe.TomlString(name)}\n")), files[0].Path);
        return (given ?? implied with { Source = null }) with { Exchangers = implied.Exchangers };
    }
}

internal sealed class ProposalException(string message, string proposal) : InputException(message)
{
    /// <summary>The proposed configuration, as TOML.</summary>
    public string Proposal => proposal;
}
