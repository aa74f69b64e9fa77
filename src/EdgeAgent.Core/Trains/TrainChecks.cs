using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Trains;

/// <summary>
/// Something that a train measures twice: an exchanger's duty, or the temperature at which one's outlet is the next one's inlet.
/// </summary>
/// <param name="Member">Its place in the network.</param>
/// <param name="Inlet">Null for its heat balance.</param>
internal readonly record struct Check(int Member, Signal? Inlet);

/// <summary>Reads a network's checks, and how an error of each instrument would move them.</summary>
internal sealed class TrainChecks
{
    private readonly Network network;
    private readonly IReadOnlyList<TrainMember> all;
    private readonly Dictionary<(int Exchanger, Signal Signal), int> instrumentOf = [];

    /// <param name="network">The trains.</param>
    /// <param name="all">Every exchanger of the configuration.</param>
    public TrainChecks(Network network, IReadOnlyList<TrainMember> all)
    {
        (this.network, this.all) = (network, all);
        var uses = network.Members.SelectMany(exchanger => all[exchanger].Spec.Signals.ToArray()
            .Where(signal => signal <= Signal.Duty && !all[exchanger].Loans.Any(loan => loan.Signal == signal)).Select(signal => (Exchanger: exchanger, Signal: signal)));
        Instruments = [.. uses.GroupBy(use => all[use.Exchanger].Places.GetValueOrDefault(use.Signal) ?? $"{use}").Select(same => same.ToArray())];
        foreach (var (index, same) in Instruments.Index())
            Array.ForEach(same, use => instrumentOf[use] = index);
        All =
        [
            .. network.Members.SelectMany((exchanger, member) => ((Signal?[])[null, Signal.HotIn, Signal.ColdIn])
                .Where(inlet => inlet is { } fed ? network.Feeders(member, fed.IsHot()).Count > 0 : all[exchanger].Spec.DutyMeasures > 1)
                .Select(inlet => new Check(member, inlet))),
        ];
    }

    public Check[] All { get; }

    /// <summary>The uses of each. Most have one, and a thermometer between two exchangers has two.</summary>
    public (int Exchanger, Signal Signal)[][] Instruments { get; }

    /// <summary>The places in the configuration of the exchangers that it rests on, its own first.</summary>
    public int[] Concerned(Check check) =>
        [network.Members[check.Member], .. check.Inlet is { } inlet ? network.Feeders(check.Member, inlet.IsHot()).Select(feeder => network.Members[feeder]) : []];

    /// <summary>
    /// The balance as ln(hot duty / cold duty), or else the inlet less what feeds it, in K. With the latter comes the change that
    /// the feeders gave the stream. NaN while any of them cannot be read.
    /// </summary>
    public (double Misfit, double Change) Read(Check check, IReadOnlyList<Screen?> screens)
    {
        if (screens[network.Members[check.Member]] is not { Pause: Pause.None or Pause.CloseApproach, Point.StandIn: null } own)
            return (double.NaN, double.NaN);
        if (check.Inlet is not { } inlet)
            return (Math.Log(own.Transfer.HotDuty / own.Transfer.ColdDuty), 0);
        var feeders = network.Feeders(check.Member, inlet.IsHot());
        double outlets = 0, inlets = 0, weights = 0;
        for (int i = 0; i < feeders.Count; i++)
        {
            var screen = screens[network.Members[feeders[i]]];
            if (screen?.Pause == Pause.Stopped)
                continue;
            if (screen is not { Pause: Pause.None or Pause.CloseApproach, Point.StandIn: null })
                return (double.NaN, double.NaN);
            double weight = feeders.Count == 1 ? 1 : Loan.WeightInMixture(screen, inlet.IsHot());
            (outlets, inlets) = (outlets + weight * screen.Point.Temperature(inlet + 1), inlets + weight * screen.Point.Temperature(inlet));
            weights += weight;
        }
        return (own.Point.Temperature(inlet) - outlets / weights, (outlets - inlets) / weights);
    }

    /// <summary>∂ misfit / ∂ error of each instrument, with errors in K or as logarithms. The check must be readable.</summary>
    public double[] Signature(Check check, IReadOnlyList<Screen?> screens)
    {
        double[] slopes = new double[Instruments.Length];
        int[] concerned = Concerned(check);
        if (check.Inlet is not { } inlet)
        {
            AddBalance(slopes, concerned[0], 1, without: null, screens);
            return slopes;
        }
        AddTemperature(slopes, concerned[0], inlet, 1, screens);
        AddMixture(slopes, concerned[1..], inlet + 1, -1, screens);
        return slopes;
    }

    private void AddMixture(double[] slopes, IReadOnlyList<int> branches, Signal end, double factor, IReadOnlyList<Screen?> screens)
    {
        double WeightOf(int branch) => branches.Count == 1 ? 1 : screens[branch] is { } screen ? Loan.WeightInMixture(screen, end.IsHot()) : 0;
        foreach (int branch in branches.Where(branch => WeightOf(branch) > 0))
            AddTemperature(slopes, branch, end, factor * WeightOf(branch) / branches.Sum(WeightOf), screens);
    }

    private void AddTemperature(double[] slopes, int exchanger, Signal end, double factor, IReadOnlyList<Screen?> screens)
    {
        if (instrumentOf.TryGetValue((exchanger, end), out int instrument))
            slopes[instrument] += factor;
        else if (all[exchanger].Loans.FirstOrDefault(loan => loan.Signal == end) is { } loan)
            AddMixture(slopes, loan.Lenders, loan.Lent, factor, screens);
        else if (all[exchanger].Spec.Unmeasured() == end && screens[exchanger] is { } screen)
            AddBalance(slopes, exchanger, -factor / BalanceSlope(screen.Point, end), without: end, screens); // it is what keeps the balance at zero
    }

    private void AddBalance(double[] slopes, int exchanger, double factor, Signal? without, IReadOnlyList<Screen?> screens)
    {
        foreach (var (meter, inlet, sign) in (ReadOnlySpan<(Signal, Signal, int)>)[(Signal.HotFlow, Signal.HotIn, 1), (Signal.ColdFlow, Signal.ColdIn, -1)])
        {
            bool hasFlow = instrumentOf.TryGetValue((exchanger, meter), out int instrument);
            if (hasFlow || instrumentOf.TryGetValue((exchanger, Signal.Duty), out instrument))
                slopes[instrument] += sign * factor;
            foreach (var end in (ReadOnlySpan<Signal>)[inlet, inlet + 1])
            {
                if (hasFlow && end != without && !all[exchanger].Spec.ChangesPhase(end))
                    AddTemperature(slopes, exchanger, end, factor * BalanceSlope(screens[exchanger]!.Point, end), screens);
            }
        }
    }

    // ∂ ln(hot duty / cold duty) / ∂T
    private static double BalanceSlope(in OperatingPoint point, Signal end) =>
        (end is Signal.HotIn or Signal.ColdIn ? 1 : -1) / (end.IsHot() ? point.HotDrop : point.ColdRise);
}
