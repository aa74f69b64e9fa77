using System.Text.RegularExpressions;
using EdgeAgent.Core.Trains;

namespace EdgeAgent.Import.Proposals;

/// <summary>What a proposal says of exchangers together: the trains that their shared columns suggest, and a pair's selector.</summary>
internal static partial class TrainDraft
{
    /// <summary>Empty if there is no train.</summary>
    public static string Toml(List<ProposedExchanger> exchangers) => string.Concat(((bool[])[false, true])
        .SelectMany(isHot => TrainGuess.On(isHot, [.. exchangers.Select((exchanger, place) => PassOf(exchanger, place, isHot))]))
        .Select(train => "\n# These share instruments, and by their temperatures the stream passes them in this order. Without a train, their losses would be overstated.\n"
            + TrainReader.Toml(train, place => exchangers[place].Name)));

    public static ProposedExchanger WithSelectorRemark(ProposedExchanger exchanger, IEnumerable<Column> columns) =>
        columns.FirstOrDefault(column => Selector().IsMatch(column.Title) && column.Title.Split(' ', '_', '.').Contains(exchanger.Name)) is not { } selector ? exchanger : exchanger with
        {
            Remarks =
            [
                .. exchanger.Remarks,
                $"If {Safe.Quote(selector.Title)} says which of two shells is in service, list this exchanger twice, each with its own name and "
                    + $"running = {{ column = {Safe.TomlString(selector.Title)}, equals = \"A\" }} or the like. Otherwise a swap looks like a cleaning.",
            ],
        };

    private static StreamPass PassOf(ProposedExchanger exchanger, int place, bool isHot)
    {
        double Usual(Signal signal) => exchanger.Signals.Find(line => line.Signal == signal) is { } line ? line.Unit.ToSi(line.Trace.Median) : double.NaN;
        double Mass(Signal flow) => exchanger.Signals.Find(line => line.Signal == flow) is { } line ? line.Trace.Median * MeterSearch.WaterPerUnit(line.Unit) : double.NaN;
        var (own, other) = isHot ? (Signal.HotIn, Signal.ColdIn) : (Signal.ColdIn, Signal.HotIn);
        var (inlet, outlet, flows) = (Usual(own), Usual(own + 1), Mass(Signal.HotFlow) / Mass(Signal.ColdFlow));
        // An end that is not measured follows roughly from the balance, with like heat capacities.
        double change = (Usual(other) - Usual(other + 1)) * (isHot ? 1 / flows : flows);
        return new(place, exchanger.Signals.ToDictionary(line => line.Signal, line => line.Trace.Column.Title),
            double.IsNaN(inlet) ? outlet - change : inlet, double.IsNaN(outlet) ? inlet + change : outlet);
    }

    [GeneratedRegex("in.?service|stand.?by|selector", RegexOptions.IgnoreCase)]
    private static partial Regex Selector();
}
