using EdgeAgent.Core.Trains;

namespace EdgeAgent.Configuration;

/// <summary>The [[train]] tables of a configuration.</summary>
/// <param name="Tables">That of each train, for errors that show only later.</param>
/// <param name="Borrowers">The exchangers that have a temperature from their neighbours, each after those that it rests on.</param>
internal sealed record TrainsConfig(IReadOnlyDictionary<Train, Section> Tables, IReadOnlyList<Network> Networks, IReadOnlyList<int> Borrowers)
{
    public static TrainsConfig None { get; } = new(new Dictionary<Train, Section>(), [], []);

    /// <summary>The places of all exchangers, so that none comes before one that it borrows from.</summary>
    public int[] LendersFirst(int exchangers) => [.. Enumerable.Range(0, exchangers).Except(Borrowers), .. Borrowers];

    /// <summary>One for each network, for the instruments that are read live.</summary>
    public TrainWatch[] Watches(IReadOnlyList<ExchangerConfig> exchangers)
    {
        var members = exchangers.Select(exchanger => new TrainMember(exchanger.Spec, exchanger.Places, [.. exchanger.Loans])).ToList();
        return [.. Networks.Select(network => new TrainWatch(network, members))];
    }

    /// <summary>At its train's line; null if no finding contradicts one.</summary>
    public InputException? Contradiction(IEnumerable<TrainFinding> findings) => findings.FirstOrDefault(finding => finding.Contradicted != null) is { Contradicted: { } train } found
        ? Tables[train].Error(train.Side, $"the train {Safe.Quote(train.Name)} contradicts its temperatures: {Safe.Line(found.Text)}.")
        : null;
}
