using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Trains;

/// <summary>A temperature that an exchanger has from its neighbours in a train, as it has no sensor for it.</summary>
/// <param name="Signal">An inlet, from the outlets that feed it; or an outlet, from the inlet that only it feeds.</param>
/// <param name="Lenders">Their places in the configuration. They measure it, or have it from their heat balances.</param>
public sealed record Loan(Signal Signal, IReadOnlyList<int> Lenders)
{
    /// <summary>What the lenders call it.</summary>
    public Signal Lent => Signal switch
    {
        Signal.HotIn => Signal.HotOut,
        Signal.HotOut => Signal.HotIn,
        Signal.ColdIn => Signal.ColdOut,
        _ => Signal.ColdIn,
    };

    /// <summary>The loans that let each exchanger be judged, each after those that it rests on. One that needs none gets none.</summary>
    /// <param name="network">The trains.</param>
    /// <param name="specs">Of all exchangers, with their own signals.</param>
    public static List<(int Borrower, Loan Loan)> Arrange(Network network, IReadOnlyList<ExchangerSpec> specs)
    {
        var loans = new List<(int, Loan)>();
        var known = network.Members.Where(member => KnowsItsEnds(specs[member])).ToHashSet();
        for (int before = -1; before < known.Count;)
        {
            before = known.Count;
            foreach (var (place, member) in network.Members.Index().Where(member => !known.Contains(member.Item)))
            {
                var spec = specs[member];
                var offers = Offers(network, place).Where(loan => spec.Ends().Except(spec.Signals).Has(loan.Signal) && loan.Lenders.All(known.Contains));
                // The fewest that will do, so that any other is left to be checked.
                var enough = Subsets([.. offers]).FirstOrDefault(some =>
                    KnowsItsEnds(spec with { Signals = spec.Signals.Union(SignalSet.Of(some.Select(loan => loan.Signal))) }));
                if (enough == null || spec.Instrumentation != Instrumentation.Insufficient)
                    continue;
                loans.AddRange(enough.Select(loan => (member, loan)));
                known.Add(member);
            }
        }
        return loans;
    }

    /// <summary>Gives a sample this temperature, which is missing if the lenders do not have it.</summary>
    /// <param name="sample">The borrower's.</param>
    /// <param name="screens">Of every exchanger, after its sample of that moment; null for one that has none.</param>
    public void AddTo(ref Sample sample, IReadOnlyList<Screen?> screens)
    {
        double sum = 0, weights = 0, passedOn = 0;
        for (int i = 0; i < Lenders.Count; i++)
        {
            var lender = screens[Lenders[i]];
            if (lender is { Pause: Pause.Stopped })
            {
                // The balance of an exchanger that stands is noise, and it changes no temperature.
                passedOn += lender.Point.Temperature(double.IsNaN(lender.Sample[Lent]) ? Signal : Lent) / Lenders.Count;
                continue;
            }
            double weight = lender == null ? double.NaN : Lenders.Count == 1 ? 1 : WeightInMixture(lender, Signal.IsHot());
            (sum, weights) = (sum + weight * (lender?.Point.Temperature(Lent) ?? 0), weights + weight);
        }
        double kelvin = weights == 0 ? passedOn : sum / weights;
        sample.Set(Signal, double.IsFinite(kelvin) ? Reading.Of(kelvin) : Reading.Bad(Quality.Missing));
    }

    /// <summary>A branch's capacity rate in W/K: 0 while it stands, and NaN if it is not known.</summary>
    internal static double WeightInMixture(Screen branch, bool isHot) =>
        branch.Pause == Pause.Stopped ? 0 : branch.Transfer.Duty / (isHot ? branch.Point.HotDrop : branch.Point.ColdRise);

    private static bool KnowsItsEnds(ExchangerSpec spec) => spec.Instrumentation is Instrumentation.Complete or Instrumentation.ByBalance;

    private static IEnumerable<Loan[]> Subsets(Loan[] offers) => Enumerable.Range(1, (1 << offers.Length) - 1).OrderBy(int.PopCount)
        .Select(bits => offers.Where((_, i) => (bits >> i & 1) != 0).ToArray());

    private static IEnumerable<Loan> Offers(Network network, int member)
    {
        foreach (var (inlet, outlet) in ((Signal, Signal)[])[(Signal.ColdIn, Signal.ColdOut), (Signal.HotIn, Signal.HotOut)])
        {
            if (network.Feeders(member, inlet.IsHot()) is { Count: > 0 } feeders)
                yield return new(inlet, [.. feeders.Select(feeder => network.Members[feeder])]);
            foreach (int follower in Enumerable.Range(0, network.Members.Count).Where(other => network.Feeders(other, inlet.IsHot()).SequenceEqual([member])).Take(1))
                yield return new(outlet, [network.Members[follower]]);
        }
    }
}
