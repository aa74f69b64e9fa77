using EdgeAgent.Configuration;
using EdgeAgent.Runtime;

namespace EdgeAgent.Tests.Configuration;

/// <summary>Keys that would have no effect, and pins that cannot have theirs.</summary>
public sealed class IdleKeyTests : IDisposable
{
    private const string Live = """
        #top
        [[device]]
        name = "io"
        tcp = "127.0.0.1:1"
        #device
        [[exchanger]]
        name = "E"
        device = "io"
        #exchanger
        [exchanger.signals]
        hot_in = { address = 0, type = "int16", unit = "degC" }
        hot_out = { address = 1, type = "int16", unit = "degC" }
        cold_in = { address = 2, type = "int16", unit = "degC" }
        cold_out = { address = 3, type = "int16", unit = "degC" }
        #signals
        #end
        """;

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("#exchanger", "clean_period = [\"2 h\", \"9 h\"]", "a.toml:9: clean_period has no effect")]
    [InlineData("#exchanger", "erm.window = 9", "erm has no effect")]
    [InlineData("#exchanger", "arithmetic = \"fixed\"\nmethods = [\"u-weco\"]", "arithmetic has no effect")]
    [InlineData("#exchanger", "heater.height = \"3 m\"", "heater has no effect")]
    [InlineData("#exchanger", "energy_price = \"0.1 /kWh\"", "energy_price has no effect")]
    [InlineData("#exchanger", "hot = { fluid = \"seawater\", pressure = \"3 bar\" }", "pressure has no effect")]
    [InlineData("#device", "baud = 9600", "a.toml:5: device.baud has no effect")]
    [InlineData("#signals", "hot_flow = { value = \"2 kg/s\", stale_after = \"5 s\" }", "exchanger.signals.hot_flow.stale_after has no effect")]
    [InlineData("#signals", "hot_flow = { value = \"2 kg/s\", missing = [-1] }", "missing has no effect")]
    [InlineData("#signals", "hot_flow = { value = \"2 kg/s\", column = \"F\" }", "only `analyze` and `learn` read column")]
    [InlineData("#top", "gpio_chip = \"gpiochip0\"", "gpio_chip has no effect")]
    [InlineData("#end", "[import]\ntimezone = \"UTC\"", "only `analyze` and `learn` read import.timezone")]
    [InlineData("#end", "[template.spare]\narea = \"3 m2\"", "template.spare has no effect")]
    [InlineData("#end", "[[device]]\nname = \"spare\"\ntcp = \"127.0.0.1:2\"", "\"spare\" has no effect")]
    [InlineData("#end", "[modbus_server]\ntcp = \"127.0.0.1:0\"\nwrite_clients = [\"127.0.0.1\"]", "write_clients has no effect")]
    [InlineData("#end", "[alarms.leak]\ndeadband = \"1 %\"", "deadband has no effect")]
    [InlineData("#end", "[mqtt]\nbroker = \"127.0.0.1\"\ntls = false\nca_file = \"a.crt\"", "ca_file has no effect")]
    [InlineData("#end", "[web]\ntoken = \"a-token-that-is-long\"\ntoken_file = \"t\"", "web.token_file has no effect")]
    public void A_key_without_effect_is_warned_of_once(string place, string keys, string warning) =>
        Assert.Contains(warning, Assert.Single(ConfigWarnings.ForLive(ConfigFile.Parse(Live.Replace(place, keys), "a.toml"))));

    [Fact]
    public void Check_warns_and_still_succeeds() => Assert.Contains("clean_period has no effect",
        Outcome.Of("check", "--config", scratch.Write("a.toml", Live.Replace("#exchanger", "clean_period = [\"2 h\", \"9 h\"]"))).Text);

    [Fact]
    public void Our_own_examples_have_no_such_key()
    {
        string[] examples = [Places.InCheckout("packaging/edge-agent.toml"), .. Directory.GetFiles(Places.InCheckout("hardware"), "*.toml", SearchOption.AllDirectories)];
        Assert.InRange(examples.Length, 2, 100);
        Assert.Empty(examples.Select(File.ReadAllText).Append(Live).Append(Demo.DemoLoop.Configuration("127.0.0.1:0", "127.0.0.1:0"))
            .Select(toml => ConfigFile.Parse(toml, "a.toml")).SelectMany(config => ConfigWarnings.ForLive(config).Concat(config.Objections())));
    }

    [Theory]
    [InlineData("[[relay]]\npin = 8", "GPIO 8 is chip select 0 of SPI bus 0")]
    [InlineData("[[relay]]\npin = 21", "GPIO 21 is the clock of SPI bus 1")]
    [InlineData("[heartbeat]\npin = 9", "GPIO 9 is MISO of SPI bus 0")]
    [InlineData("[button]\npin = 3", "GPIO 3 is SCL of I2C bus 1")]
    [InlineData("[button]\npin = 14\n[modbus_server]\nserial = \"/dev/serial0\"", "GPIO 14 is TX of /dev/serial0")]
    public void A_pin_that_a_bus_uses_is_refused_on_a_Pi(string table, string refusal)
    {
        string toml = $"[[exchanger]]\nname = \"E\"\n{VirtualSkid.Wiring}\n{table}";
        Outcome.Of("status", "--config", scratch.Write("a.toml", toml)).AssertRefused("a.toml:", refusal, "another pin");
        Assert.Empty(ConfigFile.Parse($"gpio_chip = \"pinctrl-sunxi\"\n{toml}", "a.toml").Objections());
    }
}
