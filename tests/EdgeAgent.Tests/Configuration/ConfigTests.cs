using System.Text;
using CsCheck;
using EdgeAgent.Configuration;
using EdgeAgent.Configuration.Chips;
using EdgeAgent.Runtime;

namespace EdgeAgent.Tests.Configuration;

public sealed class ConfigTests : IDisposable
{
    private const string Head = "[[exchanger]]\nname = \"E-101\"\n";

    private readonly Scratch scratch = new();

    public static TheoryData<string> Examples =>
        [.. Directory.GetFiles(Places.InCheckout("hardware"), "*.toml").Select(path => $"hardware/{Path.GetFileName(path)}"), "packaging/edge-agent.toml"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("aera = \"3 m2\"", 3, "area")]
    [InlineData("area = \"3 kg\"", 3, "m2")]
    [InlineData("area = 3", 3, "m2")]
    [InlineData("\n\narrangement = \"counter-flow\"", 5, "counterflow")]
    [InlineData("methods = [\"erm-wavlet\"]", 3, "erm-wavelet")]
    [InlineData("notice_loss = \"30 %\"", 3, "cleaning_limit")]
    [InlineData("cells = 0", 3, "1 to 20")]
    [InlineData("template = \"plate\"", 3, "[template.plate]")]
    [InlineData("area = \"3 m2", 3, "")]
    [InlineData("[[exchanger]]\nname = \"E-101\"", 4, "two exchangers")]
    [InlineData("[exchanger.signals]\nhot_inn = { column = \"a\" }", 4, "hot_in")]
    [InlineData("[exchanger.signals]\nhot_in = { column = \"a\", unit = \"kg/s\" }", 4, "degC")]
    [InlineData("[exchanger.signals]\nhot_in = { device = \"io\", address = 0 }", 4, "no [[device]]")]
    [InlineData("[exchanger.signals]\nhot_in = { pushed = true }", 4, "allow_writes")]
    [InlineData("[exchanger.signals]\nhot_flow = { chip = \"mcp3208\", cs = 0, channel = 0, shunt = \"250 ohm\", range = [0, 5], unit = \"kg/s\" }", 4, "153 ohm or less")]
    [InlineData("signals.hot_flow = { chip = \"ads1115\", channel = 0, shunt = \"250 ohm\", range = [0, 5], unit = \"kg/s\" }", 3, "153 ohm or less, or give supply")]
    [InlineData("signals.hot_flow = { chip = \"ads1115\", channel = 0, shunt = \"250 ohm\", supply = \"5 V\", range = [0, 5], unit = \"kg/s\" }", 3, "232 ohm or less.")]
    [InlineData("formerly = \"E-101\"", 3, "already a name")]
    [InlineData("[[device]]\nname = \"io\"\nserial = \"a\"\nframing = \"tcp\"", 6, "only RTU")]
    [InlineData("[[device]]\nname = \"io\"\ntcp = \"a\"\nmax_registers = 126", 6, "1 to 125")]
    [InlineData("[[device]]\nname = \"a\"\ntcp = \"a\"\n[[device]]\nname = \"b\"\ntcp = \"a\"\nframing = \"rtu\"", 9, "another framing")]
    [InlineData("signals.hot_in = { device = \"io\", address = 0, type = \"float32\" }\n[[device]]\nname = \"io\"\ntcp = \"a\"\nmax_registers = 1", 3, "takes 2 registers")]
    [InlineData("[[relay]]\npin = 23\n[led]\npin = 23", 5, "GPIO 23")]
    public void A_mistake_is_refused_with_file_line_and_fix(string text, int line, string fix) =>
        Outcome.Of("registers", "--config", scratch.Write("plant.toml", Head + text)).AssertRefused($"plant.toml:{line}", fix);

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", true, "\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("iso-8859-1", false, "\r\n")]
    public void Encodings_and_line_ends_do_not_matter(string encodingName, bool marked, string lineEnd)
    {
        var encoding = Encoding.GetEncoding(encodingName);
        File.WriteAllBytes(scratch["a.toml"], [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("[[exchanger]]\nname = \"Kühler\"\narea = \"3.5 m²\"\n".ReplaceLineEndings(lineEnd))]);
        var spec = InstalledConfig.Load(scratch["a.toml"]).Exchangers[0].Spec;
        Assert.Equal(("Kühler", 3.5), (spec.Name, spec.Area));
    }

    [Fact]
    public void A_template_gives_what_the_exchanger_leaves_out()
    {
        var config = ConfigFile.Parse("""
            [[device]]
            name = "io"
            tcp = "127.0.0.1:1503"
            [template.plate]
            area = "10 ft2"
            cleaning_limit = "15 %"
            device = "io"
            signals.hot_in = { address = 2, type = "int16", unit = "degF" }
            [[exchanger]]
            name = "A"
            template = "plate"
            cleaning_limit = "30 %"
            address_offset = 100
            """, scratch["a.toml"]).Exchangers[0];
        Assert.Equal((0.929, 0.3, 102), (Math.Round(config.Spec.Area!.Value, 3), config.Spec.CleaningLimit, ((ModbusSource)config.Bindings[0].Source!).Point.Address));
    }

    [Theory]
    [MemberData(nameof(Examples))]
    public void The_examples_are_ready_to_run(string path) => Assert.NotEmpty(InstalledConfig.LoadLive(Places.InCheckout(path)).Exchangers);

    [Fact]
    public void An_ADS1115_input_above_its_supply_does_not_stop_an_agent_that_has_run_with_it()
    {
        const string loop = Head + "signals.hot_flow = { chip = \"ads1115\", channel = 0, shunt = \"220 ohm\", range = [0, 5], unit = \"kg/s\" }";
        Assert.Empty(ConfigFile.Parse(loop.Replace("shunt", "supply = \"5 V\", shunt"), scratch["a.toml"]).Objections());
        scratch.Write("a.toml", loop);
        Assert.Contains("reaches 4.73 V", Assert.Throws<InputException>(() => InstalledConfig.Load(scratch["a.toml"])).Message);
        Directory.CreateDirectory(scratch["data"]);
        scratch.Write("data/state-a.db", "");
        Assert.Contains("reaches 4.73 V", Assert.Single(InstalledConfig.Load(scratch["a.toml"]).Objections()));
    }

    [Fact]
    public void The_examples_dividers_put_under_a_fifth_of_a_milliwatt_into_their_sensors()
    {
        var dividers = InstalledConfig.Load(Places.InCheckout("hardware/steam-heater.toml")).Exchangers[0].Bindings
            .Select(binding => (binding.Source as Mcp3208Source)?.Input).OfType<EdgeAgent.Hardware.RtdDivider>().ToList();
        Assert.Equal(2, dividers.Count);
        // A Pt1000 has 1,385 Ω at 100 °C.
        Assert.All(dividers, divider => Assert.InRange(Math.Pow(divider.SupplyVolts / (divider.SeriesOhms + 1385), 2) * 1385, 0, 2e-4));
    }

    [Fact]
    public void Damaged_text_is_read_or_refused_but_never_crashes()
    {
        string text = File.ReadAllText(Places.InCheckout("packaging/edge-agent.toml"));
        Gen.Select(Gen.Int[0, text.Length - 9], Gen.Int[0, 8], Gen.Char["[]{}=,.\"'\n#-0e9x "].Array[0, 3]).Check(edit =>
            Assert.True(Record.Exception(() => ConfigFile.Parse(text.Remove(edit.Item1, edit.Item2).Insert(edit.Item1, new(edit.Item3)), "/a.toml")) is null or InputException), 2000);
    }

    [Fact]
    public void Oversized_input_is_refused()
    {
        Outcome.Of("registers", "--config", scratch.Write("big.toml", new string('#', ConfigFile.LargestBytes + 1))).AssertRefused("4 MB");
        Outcome.Of("registers", "--config", scratch.Write("deep.toml", "a = " + new string('[', 100_000))).AssertRefused("deep.toml:1");
        Outcome.Of("registers", "--config", scratch.Write("dots.toml", string.Concat(Enumerable.Repeat("a.", 50_000)) + "a = 1")).AssertRefused("dots.toml:1", "nested");
        Outcome.Of("registers", "--config", scratch.Write("tables.toml", string.Concat(Enumerable.Repeat("[[relay]]\n", 390_000)))).AssertRefused("keys, values, marks and lines");
        Outcome.Of("registers", "--config", scratch.Write("many.toml", string.Concat(Enumerable.Range(0, 251).Select(i => $"[[exchanger]]\nname = \"{i}\"\n")))).AssertRefused("up to 250");
    }
}
