using CsCheck;
using EdgeAgent.Configuration;

namespace EdgeAgent.Tests.Trains;

public sealed class TrainConfigTests
{
    private const string Three = """
        [[exchanger]]
        name = "E1"
        [[exchanger]]
        name = "E2"
        [[exchanger]]
        name = "E3"
        arrangement = "condensing"

        """;

    [Theory]
    [InlineData("cold = ['E1', 'E22']", 9, "no exchanger called that. Did you mean")]
    [InlineData("cold = ['E1', 'E2', 'E1']", 9, "loop: it passes \"E1\" twice")]
    [InlineData("cold = ['E1', 'E2']\n[[train]]\ncold = ['E2', 'E3', 'E1']", 11, "loop: E2 → E3 → E1 → E2")]
    [InlineData("cold = ['E1']", 9, "at least two")]
    [InlineData("cold = 'E1'", 9, "at least two")]
    [InlineData("cold = ['E1', []]", 9, "a train is a list")]
    [InlineData("cold = ['E1', 2]", 9, "a train is a list")]
    [InlineData("hot = ['E1', 'E3']", 9, "keeps its temperature")]
    [InlineData("name = 'x'", 8, "needs cold")]
    [InlineData("cool = ['E1', 'E2']", 9, "unknown key")]
    public void A_wrong_train_is_refused_at_its_line(string train, int line, string says)
    {
        string message = Assert.Throws<InputException>(() => ConfigFile.Parse($"{Three}[[train]]\n{train}", "a.toml")).Message;
        Assert.StartsWith($"a.toml:{line}: ", message);
        Assert.Contains(says, message);
    }

    [Fact]
    public void Two_streams_may_pass_the_same_exchangers_against_each_other()
    {
        var config = ConfigFile.Parse($"{Three}[[train]]\ncold = ['E1', ['E2', ['E3']]]\nhot = ['E2', 'E1']", "a.toml");
        Assert.Equal([0, 1, 2], Assert.Single(config.Trains.Networks).Members);
        Assert.Equal([(0, 1), (0, 2)], config.Trains.Networks[0].Trains[0].Route.Links);
        Assert.Empty(IdleKeys.In(config, live: false));
    }

    [Fact]
    public void A_property_by_temperature_is_exact_at_its_points_and_straight_between_them()
    {
        var crude = Side("density = { '20 degC' = '860 kg/m3', '572 degF' = '660 kg/m3' }, heat_capacity = { '300 degC' = '2910 J/kgK', '20 degC' = '1.874 kJ/kgK' }");
        Gen.Double[0, 350].Check(celsius =>
        {
            Assert.Equal(1800 + 3.7 * celsius, crude.At(Rig.Zero + celsius).HeatCapacity, 0.5);
            Assert.Equal(860 - (celsius - 20) * 200 / 280, crude.At(Rig.Zero + celsius).Density, 0.2);
        });
    }

    [Theory]
    [InlineData("{ '20 degC' = '1874 J/kgK' }", "2 to 50 different temperatures")]
    [InlineData("{ '20 degC' = '1874 J/kgK', '68 degF' = '1900 J/kgK' }", "2 to 50 different temperatures")]
    [InlineData("{ '20' = '1874 J/kgK', '90 degC' = '1900 J/kgK' }", "must be a temperature")]
    [InlineData("{ '20 degC' = '1.874 J/kgK', '90 degC' = '1900 J/kgK' }", "must be from 50 J/kgK")]
    public void A_wrong_table_is_refused(string table, string says) =>
        Assert.Contains(says, Assert.Throws<InputException>(() => Side($"density = '850 kg/m3', heat_capacity = {table}")).Message);

    [Theory]
    [InlineData("device = 'io', address = 0, equals = 2", 2, 1)]
    [InlineData("device = 'io', address = 0, equals = 2", 1, 0)]
    [InlineData("device = 'io', address = 0, equals = [1, 3]", 3, 1)]
    [InlineData("device = 'io', address = 0, equals = 0", 0, 1)]
    [InlineData("device = 'io', address = 0, column = 'S', equals = [2, 'B']", 2, 1)]
    [InlineData("pin = 5, equals = 1", 1, 1)]
    [InlineData("pin = 5, equals = 0", 1, 0)]
    [InlineData("pin = 5, equals = false", 0, 1)]
    public void A_selector_is_on_only_in_its_own_position(string entry, double read, double running) => Assert.Equal(running, Running(entry).ToSi(read));

    [Theory]
    [InlineData("device = 'io', address = 0, equals = 'B'", "gives a number")]
    [InlineData("column = 'S', equals = 'B', above = 1", "Give one")]
    [InlineData("column = 'S', equals = ''", "selector's value")]
    public void A_wrong_selector_is_refused(string entry, string says) => Assert.Contains(says, Assert.Throws<InputException>(() => Running(entry)).Message);

    private static Fluid Side(string keys) => ConfigFile.Parse($"[[exchanger]]\nname = 'x'\ncold = {{ {keys} }}", "a.toml").Exchangers[0].Spec.Cold.Fluid;

    private static SignalBinding Running(string entry) =>
        ConfigFile.Parse($"[[device]]\nname = 'io'\ntcp = '127.0.0.1:1'\n[[exchanger]]\nname = 'x'\nsignals.running = {{ {entry} }}", "a.toml").Exchangers[0].Bindings[0];
}
