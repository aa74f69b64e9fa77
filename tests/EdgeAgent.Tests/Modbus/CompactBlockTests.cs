using EdgeAgent.Configuration;
using EdgeAgent.Hardware;
using EdgeAgent.Modbus;
using EdgeAgent.Outputs.Fieldbus;
using EdgeAgent.Runtime.Inputs;

namespace EdgeAgent.Tests.Modbus;

/// <summary>The map as a PLC's programmer meets it.</summary>
[Trait("Needs", "Tools")]
public sealed class CompactBlockTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(2, "", "input")]
    [InlineData(2, "address = 9700\nvalues = [\"heartbeat\", \"E 1.hot_in\", \"E 0.hot_in_quality\"]\neach = ALL", "input")]
    [InlineData(40, "each = [\"verdict\", \"duty_w_div1000\", \"approach_k\"]", "holding")]
    public void Each_value_reads_as_it_does_at_its_own_address(int exchangers, string keys, string table)
    {
        string all = $"[{string.Join(", ", RegisterArea.Block.Figures.Concat(RegisterArea.Annex.Figures).SelectMany(figure => (string[])[$"'{figure.Name}'", $"'{figure.Name}{figure.Suffix}'"]))}]";
        string toml = Site(Enumerable.Range(0, exchangers).Select(i => $"E {i}"), keys.Replace("ALL", all));
        using var bench = new Bench(config: toml);
        using var acquisition = new Acquisition(bench.Agent.Config, Board.Real(null), bench.Clock, bench.Problems);
        bench.Run(exchangers > 2 ? 0.01 : 4);
        var (registers, map) = (new AgentRegisters(bench.Agent, acquisition, bench.Agent.Config.ModbusServer!), Map(toml).ToDictionary(row => row[0]));
        ushort[] Read(string[] row, ModbusTable from)
        {
            var values = new ushort[row[3] == "float32" ? 2 : 1];
            Assert.Equal(ModbusError.None, registers.Read(from, int.Parse(row[2]), values));
            return values;
        }
        var compact = map.Values.Where(row => row[0].EndsWith("_compact", StringComparison.Ordinal)).ToList();
        Assert.Contains(compact, row => row[0] == "E 1.approach_k_compact");
        Assert.All(compact, row =>
        {
            Assert.Equal(Read(map[row[0][..^"_compact".Length]], ModbusTable.Input), Read(row, ModbusTable.Holding));
            Assert.Equal((table, $"{40001 + int.Parse(row[2])}"), (row[1], row[^2]));
        });
        Assert.Equal(compact.Skip(1).Select(row => int.Parse(row[2])), compact.SkipLast(1).Select(row => int.Parse(row[2]) + (row[3] == "float32" ? 2 : 1)));
        Assert.Equal(["365473", "465473", "E_0_approach_k"], map["E 0.approach_k"][^3..]);
        Assert.Equal(["10105", "", "E_0_alarm_leak"], map["E 0.alarm_leak"][^3..]);
    }

    [Fact]
    public void The_recoverable_duty_can_be_had_in_the_compact_block()
    {
        string toml = Site(["E"], "values = []\neach = [\"lost_duty_w\", \"recoverable_duty_w\"]");
        using var bench = new Bench(config: toml);
        using var acquisition = new Acquisition(bench.Agent.Config, Board.Real(null), bench.Clock, bench.Problems);
        bench.Run(days: 4);
        ushort[] words = new ushort[4];
        new AgentRegisters(bench.Agent, acquisition, bench.Agent.Config.ModbusServer!).Read(ModbusTable.Holding, RegisterSpace.UsualCompactAddress, words);
        Assert.True(double.IsFinite(bench.Health.RecoverableDuty));
        Assert.Equal(words[..2], words[2..]);
        Assert.Contains(Map(toml), row => row[0] == "E.recoverable_duty_w_compact");
    }

    [Fact]
    public void Names_suit_a_PLC_whatever_the_exchangers_are_called()
    {
        string[] names = [.. Map(Site(["E-1", "e_1", "E 1_2", "7", "Kühler", "冷却器", "冷凝器", "agent", "X1", "a (* b", new string('L', 80), "E-1 hot"], "")).Select(row => row[^1])];
        Assert.All(names, name => Assert.Matches("^(?=.{1,40}$)[A-Za-z][A-Za-z0-9]*(_[A-Za-z0-9]+)+$", name));
        Assert.Equal(names.Length, names.Distinct(StringComparer.OrdinalIgnoreCase).Count());
    }

    [Theory]
    [InlineData("values = [\"cleanliness\"]", "needs its exchanger")]
    [InlineData("values = [\"C.cleanliness\"]", "no exchanger called")]
    [InlineData("each = [\"cleanlyness\"]", "Did you mean \"cleanliness\"")]
    [InlineData("each = [\"duty\"]", "A has no value called")]
    [InlineData("each = [\"verdict\", \"verdict\"]", "twice")]
    [InlineData("address = 9990", "must be 9952 or less")]
    [InlineData("address = 20", "the agent's own")]
    public void A_block_that_cannot_be_served_is_refused_at_its_line(string keys, string why) =>
        Assert.All((string[])["check", "registers"], command => Outcome.Of(command, "--config", scratch.Write("a.toml", Site(["A", "B"], keys))).AssertRefused("a.toml:6:", why));

    [Theory]
    [InlineData(WordOrder.ABCD)]
    [InlineData(WordOrder.CDAB)]
    [InlineData(WordOrder.BADC)]
    [InlineData(WordOrder.DCBA)]
    public void The_structured_text_unpacks_what_the_block_holds(WordOrder order)
    {
        string toml = Site(["E-101"], "values = [\"heartbeat\", \"cleanliness\", \"duty_w\", \"saturation_degc\", \"balance_shift\", \"ttd_k_x10\"]")
            .Replace("allow_writes", $"word_order = \"{order}\"\nallow_writes");
        using var bench = new Bench(config: toml);
        bench.Run(4);
        var health = bench.Health with { BalanceShift = -0.0123 };
        var now = bench.Agent.Snapshot with { Exchangers = [new(health, default, 0, 0)] };
        string program = Outcome.Of("registers", "--format", "st", "--config", scratch.Write("a.toml", toml)).Text;
        var outputs = StructuredTextRunner.Run(program, CompactBlock.Of(ConfigFile.Parse(toml, "a.toml"))!.Fill(now, 0, order), scratch);
        Assert.Equal((5760, short.MinValue, 0, 1), (outputs["agent_heartbeat"], outputs["E_101_ttd_k_x10"], outputs["E_101_saturation_degc_ok"], outputs["E_101_duty_w_ok"]));
        Assert.Equal([(float)health.Cleanliness.Value, (float)health.Duty, -0.0123f, 0],
            ((string[])["cleanliness", "duty_w", "balance_shift", "saturation_degc"]).Select(name => (float)outputs[$"E_101_{name}"]));
    }

    private static string Site(IEnumerable<string> names, string compact) =>
        $"sample_interval = \"60 s\"\n[modbus_server]\ntcp = \"127.0.0.1:0\"\nallow_writes = true\n{(compact == "" ? "" : "[modbus_server.compact]")}\n{compact}\n"
        + string.Concat(names.Select(name => $"{Bench.Config[Bench.Config.IndexOf("[[exchanger]]", StringComparison.Ordinal)..].Replace("E-101", name)}\n"));

    // Only the description can hold a comma, and it is not looked at.
    private List<string[]> Map(string toml) =>
        [.. Outcome.Of("registers", "--config", scratch.Write("a.toml", toml)).Text.TrimEnd().Split('\n').Skip(1).Select(line => line.Split(','))];
}
