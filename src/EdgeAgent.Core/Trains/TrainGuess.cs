namespace EdgeAgent.Core.Trains;

/// <summary>One side of an exchanger, as far as a guess at a train needs it.</summary>
/// <param name="Exchanger">Its place in the configuration.</param>
/// <param name="Places">The column or wiring of each of its signals.</param>
/// <param name="Inlet">This side's usual temperature there, in K.</param>
/// <param name="Outlet">The same.</param>
public sealed record StreamPass(int Exchanger, IReadOnlyDictionary<Signal, string> Places, double Inlet, double Outlet);

/// <summary>Finds exchangers that share instruments as those of a train do.</summary>
public static class TrainGuess
{
    /// <summary>One for each stream that passes several in turn. Exchangers that are only side by side make none, as their losses add.</summary>
    /// <param name="isHot">Which side.</param>
    /// <param name="passes">That side of each exchanger.</param>
    public static IEnumerable<Train> On(bool isHot, IReadOnlyList<StreamPass> passes)
    {
        Signal[] own = isHot ? [Signal.HotIn, Signal.HotOut, Signal.HotFlow] : [Signal.ColdIn, Signal.ColdOut, Signal.ColdFlow];
        IEnumerable<string> PlacesOf(StreamPass pass) => own.Select(signal => pass.Places.GetValueOrDefault(signal)).OfType<string>();
        var streams = new List<List<StreamPass>>();
        foreach (var pass in passes.Where(pass => Math.Abs(pass.Outlet - pass.Inlet) > 0))
        {
            var joined = streams.FindAll(stream => stream.SelectMany(PlacesOf).Intersect(PlacesOf(pass)).Any());
            streams.RemoveAll(joined.Contains);
            streams.Add([.. joined.SelectMany(stream => stream), pass]);
        }
        return streams.Select(stream => RouteOf([.. stream.OrderBy(pass => isHot ? -pass.Inlet : pass.Inlet)], own[0], own[1]))
            .Where(route => route.Links.Any())
            .Select((route, i) => new Train($"{(isHot ? "hot" : "cold")} stream{(i == 0 ? "" : $" {i + 1}")}", isHot, route));
    }

    // Each exchanger goes after the one whose outlet is nearest its inlet, or else starts a branch beside the last.
    private static Route RouteOf(List<StreamPass> ordered, Signal inlet, Signal outlet)
    {
        static bool AreOne(StreamPass one, Signal its, StreamPass other, Signal theirs) =>
            one.Places.TryGetValue(its, out string? place) && place == other.Places.GetValueOrDefault(theirs);
        var stages = new List<List<List<StreamPass>>>();
        foreach (var pass in ordered)
        {
            var branches = stages.LastOrDefault();
            var first = branches?[0][0];
            bool isBeside = first != null && !branches!.Exists(branch => AreOne(branch[^1], outlet, pass, inlet))
                && (AreOne(first, inlet, pass, inlet) || Math.Abs(pass.Inlet - first.Inlet) < Math.Abs(first.Outlet - first.Inlet) / 2);
            if (isBeside)
                branches!.Add([pass]);
            else if (branches?.Count > 1 && branches.FindAll(branch => AreOne(branch[^1], outlet, pass, inlet)) is [var continued])
                continued.Add(pass);
            else
                stages.Add([[pass]]);
        }
        static Route Branch(List<StreamPass> passes) =>
            passes is [var only] ? Route.Through(only.Exchanger) : Route.InTurn(passes.Select(pass => Route.Through(pass.Exchanger)));
        return Route.InTurn(stages.Select(branches => branches is [var only] ? Branch(only) : Route.SideBySide(branches.Select(Branch))));
    }
}
