namespace EdgeAgent.Configuration;

/// <summary>What `check`, `run` and `status` say of a configuration that is valid, but will not do what it seems to ask.</summary>
internal static class ConfigWarnings
{
    // A learned exchanger's state takes up to an eighth of this. It is kept twice, and should leave half of the store for history.
    private const double StoreBytesPerExchanger = 0.5e6;

    public static List<string> ForLive(AgentConfig config) => [.. IdleKeys.In(config, live: true), .. OfStoreSize(config), .. OfUnnamedTrains(config)];

    private static IEnumerable<string> OfUnnamedTrains(AgentConfig config)
    {
        var places = config.Exchangers.Select(exchanger => exchanger.Places).ToList();
        foreach (var (side, inlet) in ((string, Signal)[])[("cold", Signal.ColdIn), ("hot", Signal.HotIn)])
        {
            var free = Enumerable.Range(0, places.Count).Except(config.Trains.Tables.Keys.Where(train => train.Side == side).SelectMany(train => train.Route.Exchangers)).ToList();
            var fed = free.Where(to => places[to].ContainsKey(inlet)).ToLookup(to => places[to][inlet]);
            foreach (var (from, to) in free.SelectMany(from => fed[places[from].GetValueOrDefault(inlet + 1, "")].Where(to => to != from).Select(to => (from, to))).Take(1))
            {
                string first = Safe.TomlString(config.Exchangers[from].Name), second = Safe.TomlString(config.Exchangers[to].Name);
                yield return $"{config.File}: the {side} outlet of {first} is the inlet of {second}, so their losses do not add up, and each is overstated. "
                    + $"Add a [[train]] with {side} = [{first}, {second}], and any others that the stream passes.";
            }
        }
    }

    private static IEnumerable<string> OfStoreSize(AgentConfig config)
    {
        double needed = StoreBytesPerExchanger * config.Exchangers.Count;
        if (config.StoreCap < needed)
        {
            yield return $"{config.File}: max_size = \"{config.StoreCap / 1e6:0.#} MB\" is too small for {config.Exchangers.Count} exchangers. Their state may fill it, "
                + $"and then hardly any trend is kept. Raise it to {Math.Ceiling(needed / 1e6)} MB or more.";
        }
    }
}
