namespace EdgeAgent.Core.Trains;

/// <summary>
/// Trains that share exchangers, and so must be solved together. It is solved for small changes from what is measured:
///
///     δQ     = direct + ∂Q/∂h(hot) · δh(hot in) + ∂Q/∂h(cold) · δh(cold in)      for each exchanger
///     δh out = δh in ± δQ / flow                                                 along each stream
///     δh in  = the mean, by flow, of δh out of the exchangers that feed it
///
/// h is the enthalpy in J/kg. The inlets of the whole and all flows stay as they are.
/// </summary>
public sealed class Network
{
    /// <summary>Twice a large refinery's preheat. A choice of cleanings is one bit for each.</summary>
    public const int MostMembers = 60;

    // Only two streams that meet each other more than once need more than two sweeps.
    private const int MostSweeps = 400;
    private const double Settled = 1e-5;

    private readonly int[] members;
    private readonly int[][] hotFeeders, coldFeeders;
    private readonly int[] hotOrder, coldOrder;

    private Network(List<Train> trains, int[] members)
    {
        (Trains, this.members) = (trains, members);
        (hotFeeders, coldFeeders) = (FeedersOn(isHot: true), FeedersOn(isHot: false));
        (hotOrder, coldOrder) = (Downstream(hotFeeders), Downstream(coldFeeders));
    }

    public IReadOnlyList<Train> Trains { get; }

    /// <summary>Their places in the configuration. Everything else here counts them in this order.</summary>
    public IReadOnlyList<int> Members => members;

    public string Name => string.Join(" and ", Trains.Select(train => train.Name).Distinct());

    /// <param name="trains">Without a loop.</param>
    public static List<Network> Of(IEnumerable<Train> trains)
    {
        var groups = new List<List<Train>>();
        foreach (var train in trains)
        {
            var joined = groups.FindAll(group => group.Exists(other => other.Route.Exchangers.Intersect(train.Route.Exchangers).Any()));
            groups.RemoveAll(joined.Contains);
            groups.Add([.. joined.SelectMany(group => group), train]);
        }
        return groups.ConvertAll(group => new Network(group, [.. group.SelectMany(train => train.Route.Exchangers).Distinct()]));
    }

    /// <summary>An exchanger that is in no train.</summary>
    public static Network Alone(int exchanger) => new([], [exchanger]);

    /// <summary>The members whose outlets, on one side, make up a member's inlet.</summary>
    public IReadOnlyList<int> Feeders(int member, bool isHot) => (isHot ? hotFeeders : coldFeeders)[member];

    /// <summary>How much more heat all of them pass together, in W. NaN if a change reaches one whose response is not known.</summary>
    public double Gain(ReadOnlySpan<Response> responses)
    {
        Span<Passage> hot = stackalloc Passage[members.Length], cold = stackalloc Passage[members.Length];
        Span<double> gains = stackalloc double[members.Length];
        double total = 0;
        for (int sweep = 0; sweep < MostSweeps; sweep++)
        {
            double moved = 0, size = 0;
            total = 0;
            foreach (int i in sweep % 2 == 0 ? coldOrder : hotOrder)
            {
                ref readonly var response = ref responses[i];
                double hotIn = Mixed(hotFeeders[i], hot), coldIn = Mixed(coldFeeders[i], cold);
                double gain = response.To(hotIn, coldIn);
                hot[i] = new(hotIn, gain == 0 ? 0 : -gain / response.HotFlow, response.HotFlow, response.Service);
                cold[i] = new(coldIn, gain == 0 ? 0 : gain / response.ColdFlow, response.ColdFlow, response.Service);
                (moved, size, total) = (moved + Math.Abs(gain - gains[i]), size + Math.Abs(gain), total + response.Service * gain);
                gains[i] = gain;
            }
            if (sweep > 0 && !(moved > Settled * size))
                break;
        }
        return total;
    }

    // While an exchanger stands, the stream takes the other branches. If there are none, it goes round it.
    private static double Mixed(int[] feeders, ReadOnlySpan<Passage> passages)
    {
        if (feeders is [var only])
            return passages[only].In + passages[only].Service * passages[only].Added;
        double heat = 0, flow = 0, passedRound = 0, carried = 0;
        foreach (int feeder in feeders)
        {
            var passage = passages[feeder];
            double own = passage.Service > 0 && !double.IsInfinity(passage.Flow) ? passage.Service * passage.Flow : 0;
            (heat, flow) = (heat + own * (passage.In + passage.Added), flow + own);
            (passedRound, carried) = (passedRound + passage.In / feeders.Length, carried + Math.Abs(passage.In + passage.Added));
        }
        return flow == 0 || carried == 0 ? passedRound : heat / flow;
    }

    // A depth-first walk, which lists each after all that feed it.
    private static int[] Downstream(int[][] feeders)
    {
        var order = new List<int>();
        void Visit(int member)
        {
            if (order.Contains(member))
                return;
            Array.ForEach(feeders[member], Visit);
            order.Add(member);
        }
        for (int member = 0; member < feeders.Length; member++)
            Visit(member);
        return [.. order];
    }

    private int[][] FeedersOn(bool isHot)
    {
        var links = Trains.Where(train => train.IsHot == isHot).SelectMany(train => train.Route.Links).Distinct().ToLookup(link => link.To);
        return Array.ConvertAll(members, member => links[member].Select(link => Array.IndexOf(members, link.From)).ToArray());
    }

    /// <summary>One side of an exchanger: the change of enthalpy that comes in, and that which it adds while it runs, in J/kg.</summary>
    private readonly record struct Passage(double In, double Added, double Flow, double Service);
}
