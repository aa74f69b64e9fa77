namespace EdgeAgent.Simulation.Trains;

/// <summary>One column of a simulated train's history.</summary>
/// <param name="Title">With its unit.</param>
/// <param name="Truth">From the shells' true states.</param>
/// <param name="Uses">The shells that it serves, and as what.</param>
public sealed record TrainInstrument(string Title, Func<ShellState[], double> Truth, List<(int Shell, Signal Signal)> Uses)
{
    public bool IsFlow => Uses[0].Signal.Kind() == SignalKind.Flow;
}

/// <summary>What a simulated train measures. Neighbours share the thermometer between them, and a duty and standby pair all that it has.</summary>
internal static class TrainInstruments
{
    private const double TonnesAnHour = 3.6;

    /// <param name="plant">The train.</param>
    /// <param name="isSparse">Leaves out the crude's thermometer after the first stage, and the second stage's hot outlet, so that only the train gives those.</param>
    public static List<TrainInstrument> Of(TrainPlant plant, bool isSparse)
    {
        var shells = plant.Shells;
        IEnumerable<(int, Signal)> UsesIn(int stage, Signal signal) => Enumerable.Range(0, shells.Count).Where(i => shells[i].Stage == stage).Select(i => (i, signal));
        List<TrainInstrument> all =
        [
            new("Crude flow (t/h)", states => TonnesAnHour * states[0].ColdFlow, [.. Enumerable.Range(0, shells.Count).Where(i => shells[i].Split == 1).Select(i => (i, Signal.ColdFlow))]),
            new("Crude to E1 (degC)", states => states[0].ColdIn, [(0, Signal.ColdIn)]),
        ];
        foreach (int[] behind in Enumerable.Range(0, shells.Count).GroupBy(i => shells[i].Position == null ? i : -1).Select(group => group.ToArray()))
        {
            var shell = shells[behind[0]];
            string name = behind.Length > 1 ? shell.Name[..^1] : shell.Name;
            void Add(string title, Signal signal, Func<ShellState, double> read, IEnumerable<(int, Signal)>? others = null) =>
                all.Add(new(title, states => behind.Sum(i => read(states[i])), [.. behind.Select(i => (i, signal)), .. others ?? []]));
            bool isBranch = shell.Split < 1, feedsNext = !isBranch && shell.Stage < plant.Stages - 1;
            if (!isSparse || shell.Stage > 0)
                Add($"Crude {name} out{(feedsNext ? $" to E{shell.Stage + 2}" : "")} (degC)", Signal.ColdOut, state => state.ColdOut, feedsNext ? UsesIn(shell.Stage + 1, Signal.ColdIn) : []);
            if (isBranch)
                Add($"Crude {name} flow (t/h)", Signal.ColdFlow, state => TonnesAnHour * state.ColdFlow);
            if (shell.HotFeeder == null)
            {
                bool feedsFirst = shells[0].HotFeeder == behind[0];
                Add($"{name} hot in (degC)", Signal.HotIn, state => state.HotIn);
                Add($"{name} hot flow (t/h)", Signal.HotFlow, state => TonnesAnHour * state.HotFlow, feedsFirst ? [(0, Signal.HotFlow)] : []);
            }
            if (!isSparse || shell.Stage != 1)
                Add($"{name} hot out (degC)", Signal.HotOut, state => state.HotOut, shells[0].HotFeeder == behind[0] ? [(0, Signal.HotIn)] : []);
        }
        return all;
    }
}
