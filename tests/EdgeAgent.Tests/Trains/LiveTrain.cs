using System.Text.RegularExpressions;
using EdgeAgent.Configuration;
using EdgeAgent.Simulation.Trains;

namespace EdgeAgent.Tests.Trains;

/// <summary>A simulated train whose instruments are one device's registers.</summary>
internal sealed class LiveTrain(TrainScenario scenario)
{
    private readonly List<TrainRow> rows = [.. scenario.Rows()];

    public TrainRow Last => rows[^1];

    public string Toml => "sample_interval = '2 h'\n[[device]]\nname = 'io'\ntcp = '127.0.0.1:1'\n" + Regex.Replace(scenario.Toml(), "column = \"([^\"]*)\"(, equals = \"(.)\")?", column =>
        column.Groups[3].Success ? $"device = 'io', address = 999, equals = {column.Groups[3].Value[0] - 'A'}"
        : scenario.Instruments.Index().Single(instrument => instrument.Item.Title == column.Groups[1].Value) is var (index, found)
            ? $"{column.Value}, device = 'io', address = {2 * index}, type = 'float32', unit = '{(found.IsFlow ? "t/h" : "degC")}'" : "");

    public void Run(Bench bench, double fromDay = 0, double toDay = double.PositiveInfinity)
    {
        foreach (var row in rows.Where(row => row.Time >= fromDay * Rig.Day && row.Time < toDay * Rig.Day))
        {
            bench.Clock.Advance(TrainScenario.Interval);
            bench.Agent.Cycle((index, time) => bench.Agent.Config.Exchangers[index].Bindings.Aggregate(new Sample { Time = time }, (sample, binding) =>
                binding.Source is not ModbusSource { Point.Address: var address } ? sample
                : sample.With(binding.Signal, binding.ToSi(address == 999 ? row.Conditions.Selector : row.Readings[address / 2]))));
        }
        bench.Settle();
    }
}
