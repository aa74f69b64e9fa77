using EdgeAgent.Configuration;
using EdgeAgent.Import;

namespace EdgeAgent.Tests.Configuration;

public class UnitTests
{
    [Theory]
    [InlineData("inHg|in Hg|IN. HG|inHgA", 3386.39)]
    [InlineData("mmHg|mm Hg|Torr", 133.322)]
    [InlineData("inH2O|in H₂O|inWC|in. w.c.", 249.089)]
    [InlineData("kg/cm2|kg/cm²|KGF/CM2|kg/cm^2", 98_066.5)]
    [InlineData("TR|RT|tons|tons of refrigeration", 3516.85)]
    [InlineData("kcal/h|kcal/hr|Kcal/H", 1.163)]
    [InlineData("Gcal/h|GCAL/HR", 1.163e6)]
    [InlineData("cfm|CFM|ft3/min", 4.71947e-4)]
    [InlineData("Nm3/h|Nm³/hr", 2.77778e-4)]
    [InlineData("klb/hr|KLB/HR|kpph|klbs/h", 0.125998)]
    [InlineData("DEG F|deg_F|Degrees F|°F", 255.928)]
    [InlineData("MW/K|mw/k", 1e6)]
    [InlineData("W/m2K|W/(m²·K)|W/m2/K|W/m^2-K|W/m2°C", 1)]
    [InlineData("Btu/hr-ft2-F|BTU/(HR FT2 DEG F)|Btu/h/ft²/°F", 5.67826)]
    [InlineData("MWh|MWH|MWhr", 3.6e9)]
    [InlineData("mPa·s|cP", 1e-3)]
    public void Every_spelling_gives_the_same_SI_value_for_one(string spellings, double si) =>
        Assert.All(spellings.Split('|'), spelling => Assert.Equal(1, Units.Find(spelling)!.ToSi(1) / si, 1e-5));

    [Theory]
    [InlineData("mW")]
    [InlineData("mW/K")]
    [InlineData(" mW / K")]
    [InlineData("mWh")]
    [InlineData("mPa")]
    [InlineData("mJ/h")]
    public void Milli_is_never_read_as_mega(string spelling) => Assert.Null(Units.Find(spelling));

    [Fact]
    public void A_metre_of_water_is_no_megawatt() => Assert.Equal(9806.65, Units.Find("mWC")!.Factor, 1e-6);

    [Theory]
    [InlineData("inHg", 2, 6773)]
    [InlineData("mmHg", 50, 6666)]
    [InlineData("inHg vac", 28, 6506)]
    [InlineData("kg/cm2g", 1, 199_392)]
    public void Only_a_gauge_or_a_vacuum_counts_from_the_atmosphere(string unit, double reading, double pascal) =>
        Assert.Equal(pascal, Binding($"signals.hot_pressure = {{ column = \"p\", unit = \"{unit}\" }}").ToSi(reading), 1.0);

    [Fact]
    public void A_normal_flow_of_air_is_a_mass_flow_at_any_altitude() => Assert.Equal(1.2923, Binding(
        "atmosphere = \"80 kPa\"\ncold.fluid = \"air\"\nsignals.cold_flow = { column = \"f\", unit = \"Nm3/h\" }").ToSi(3600), 1e-3);

    [Fact]
    public void A_header_may_have_brackets_within_its_unit() => Assert.Equal("W/m2K", Column.Of(0, "U [W/(m2 K)]").Unit?.Name);

    private static SignalBinding Binding(string keys) => ConfigFile.Parse($"[[exchanger]]\nname = \"x\"\n{keys}", "a.toml").Exchangers[0].Bindings.Single();
}
