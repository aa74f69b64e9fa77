using System.Text;
using System.Text.Json.Nodes;
using CsCheck;
using EdgeAgent.Configuration.Text;
using EdgeAgent.Reporting;

namespace EdgeAgent.Tests.Web;

public sealed class UsUnitsTests
{
    [Theory]
    [InlineData("it loses 450 kg/h (5.1 %), or 0.125 kg/s.", "it loses 992 lb/h (5.1 %), or 992 lb/h.")]
    [InlineData("1.250 MWh of heat, worth 62.50", "4.265 MMBtu of heat, worth 62.50")]
    [InlineData("310.0 kWh, and 12.00 kW", "1057.8 kBtu, and 40.95 kBtu/h")]
    [InlineData("reads 0.5 to 1.0 K too high at (80.0 °C)", "reads 0.9 to 1.8 °F too high at (176.0 °F)")]
    [InlineData("+2.0 kPa; holds 0.120 m³.", "+0.29 psi; holds 31.7 gal.")]
    [InlineData("1.76e-4 ± 1.8e-5 m²K/W (U 5.678 kW/m²K)", "9.99e-4 ± 1.02e-4 h·ft²·°F/Btu (U 1.0000 kBtu/h·ft²·°F)")]
    [InlineData("E-101 K and TT-2 W are 5 % off", "E-101 K and TT-2 W are 5 % off")]
    public void Quantities_in_a_sentence_are_converted(string metric, string us) => Assert.Equal(us, UsUnits.Sentence(metric));

    [Fact]
    public void Nothing_else_in_the_JSON_changes() => Gen.String[Gen.Char["a \"\\<é\n"], 0, 20].Check(text =>
    {
        var json = UsUnits.SentencesIn(Json.Bytes(writer =>
        {
            writer.WriteString("message", $"{text} 1.0 K {text}");
            writer.WriteString("name", $"1.0 K {text}");
        }));
        var read = JsonNode.Parse(Encoding.UTF8.GetString(json.Span))!;
        Assert.Equal(($"{text} 1.8 °F {text}", $"1.0 K {text}"), (read.Text("message"), read.Text("name")));
    });
}
