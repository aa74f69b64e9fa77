using CsCheck;
using EdgeAgent.Commissioning;
using EdgeAgent.Configuration;
using EdgeAgent.Configuration.Text;
using EdgeAgent.Modbus;
using EdgeAgent.Outputs.Fieldbus;

namespace EdgeAgent.Tests.Configuration;

/// <summary>What a configuration must not give away, misread or assume in silence.</summary>
public class SafeDefaultsTests
{
    [Theory]
    [InlineData("password = hunterSECRET")]
    [InlineData("password = 123SECRET")]
    [InlineData("password = \"a\"SECRET\"")]
    [InlineData("password = \"SECRET\"\npassword = \"b\"")]
    [InlineData("password = \"a\"\n[mqtt\nSECRET")]
    [InlineData("mqtt = { token = SECRET }")]
    [InlineData("pwd = SECRET")]
    public void An_error_in_the_TOML_repeats_no_secret(string text) =>
        Assert.DoesNotContain("SECRET", Assert.Throws<InputException>(() => ConfigFile.Parse(text, "a.toml")).Message);

    [Fact]
    public void A_password_in_an_address_is_never_shown() => Assert.Equal(
        "proxy 'http://****@proxy:3128/' said ****", Safe.Without(["tk_1"], "proxy 'http://skid:p%40ss@proxy:3128/' said tk_1"));

    [Theory]
    [InlineData("b:1883", "", false, true)]
    [InlineData("b:1883", "tls = false", false, false)]
    [InlineData("b:8883", "", true, false)]
    [InlineData("b:8883", "tls = false", false, false)]
    public void An_MQTT_password_goes_in_the_clear_only_where_that_is_written(string broker, string tls, bool encrypts, bool withholds)
    {
        var mqtt = Parse($"[mqtt]\nbroker = \"{broker}\"\nusername = \"u\"\npassword = \"p\"\n{tls}").Mqtt!;
        Assert.Equal((encrypts, withholds), (mqtt.UsesTls, mqtt.WouldExposePassword));
    }

    [Theory]
    [InlineData(UnixFileMode.OtherRead, 2)]
    [InlineData(UnixFileMode.GroupRead, 0)]
    public void Check_names_each_file_with_a_secret_that_all_can_read(UnixFileMode reader, int findings)
    {
        using var scratch = new Scratch();
        string config = scratch.Write("a.toml", $"{Bench.Config}\n[[notify]]\nurl = \"https://h/x\"\ntoken_file = \"token\"");
        Array.ForEach([config, scratch.Write("token", "t")], path => File.SetUnixFileMode(path, UnixFileMode.UserRead | reader));
        Assert.Equal(findings, SecretCheck.Findings(ConfigFile.Load(config)).Count(finding => finding.Contains("every user may read it")));
    }

    [Fact]
    public void A_padded_address_is_decimal() => Gen.Byte.Array[4].Check(parts =>
    {
        var (padded, plain) = (string.Join('.', parts.Select(part => $"{part:000}")), string.Join('.', parts));
        var config = Parse($"[mqtt]\nbroker = \"{padded}\"\n[web]\nlisten = \"{padded}:80\"\n[[notify]]\nurl = \"http://u:010@{padded}/010\"");
        Assert.Equal((plain, plain), (config.Mqtt!.Broker.Host, $"{config.Web!.Listen.Address}"));
        Assert.Equal($"http://u:010@{plain}/010", ((Webhook)config.Notify[0].Route).Url().AbsoluteUri);
    }, cases: 50);

    [Theory]
    [InlineData("192.168.10")]
    [InlineData("0x7f.0.0.1:502")]
    [InlineData("192.168.1.300")]
    public void A_number_that_is_no_plain_address_is_refused(string host) =>
        Assert.Contains("four decimal numbers", Assert.Throws<InputException>(() => Parse($"[mqtt]\nbroker = \"{host}\"")).Message);

    [Theory]
    [InlineData("", "water on both sides and counterflow")]
    [InlineData("hot = { fluid = \"water\" }\nshells = 2", "water on the cold side;")]
    [InlineData("hot.fluid = \"water\"\ncold.fluid = \"air\"\narrangement = \"crossflow\"", null)]
    public void The_notes_say_what_was_assumed(string keys, string? assumed)
    {
        var spec = ConfigFile.Parse(Bench.Config.Replace("cleaning_limit", $"{keys}\ncleaning_limit"), "a.toml").Exchangers[0].Spec;
        var notes = new ExchangerMonitor(spec, _ => { }).Snapshot().Notes();
        Assert.Equal(assumed == null ? 0 : 1, notes.Count(note => note.StartsWith($"it is taken to have {assumed}", StringComparison.Ordinal)));
    }

    [Theory]
    [InlineData("true", 348, 1, ModbusError.None, 1)]
    [InlineData("true", 348, 1234, ModbusError.IllegalValue, 0)]
    [InlineData("[\"signals\", \"date\", \"ack\"]", 348, 1, ModbusError.IllegalFunction, 0)]
    [InlineData("[\"signals\", \"date\", \"ack\"]", 348, 0, ModbusError.None, 0)]
    [InlineData("[\"signals\", \"cleaned\"]", 347, 1, ModbusError.None, 1)]
    public void Only_a_one_is_a_command_and_only_where_it_is_allowed(string allowed, int address, ushort value, ModbusError answer, int actions)
    {
        using var bench = new Bench(config: Bench.Config.Replace("allow_writes = true", $"allow_writes = {allowed}"));
        var registers = new AgentRegisters(bench.Agent, null!, bench.Agent.Config.ModbusServer!);
        Assert.Equal(answer, registers.Write(ModbusTable.Holding, address, [value], null));
        bench.Settle();
        Assert.Equal(actions, bench.StoredKinds.Count(kind => kind == "action"));
        bool maySetDate = allowed == "true" || allowed.Contains("date");
        Assert.Equal(maySetDate, registers.Write(ModbusTable.Holding, 22, [26, 3, 1, 3, 0, 0], null) == ModbusError.None);
    }

    private static AgentConfig Parse(string tables) => ConfigFile.Parse($"{Bench.Config}\n{tables}", "a.toml");
}
