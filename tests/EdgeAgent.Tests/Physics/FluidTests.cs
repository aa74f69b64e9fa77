using CsCheck;
using static EdgeAgent.Tests.Support.Rig;

namespace EdgeAgent.Tests.Physics;

public class FluidTests
{
    // From the reference equations of state behind the published tables. R410A is at its dew point.
    [Theory]
    [InlineData("R134a", 51.21, 292.8, 1016.6, 1681.8, 198.6)]
    [InlineData("R410A", 174.85, 798.1, 2418.7, 3834.7, 221.4)]
    [InlineData("R32", 177.41, 813.1, 2478.3, 3933.2, 315.3)]
    [InlineData("R1234ze", 36.74, 216.5, 766.4, 1276.4, 184.2)]
    [InlineData("R290", 111.13, 474.4, 1369.4, 2117.0, 373.9)]
    [InlineData("ammonia", 71.62, 429.4, 1554.9, 2614.3, 1262.3)]
    public void A_refrigerants_kilopascals_give_its_temperature(string name, double at40Below, double at0, double at40, double at60, double latentAt0)
    {
        var refrigerant = Refrigerant.All.Single(known => known.Names[0] == name);
        Assert.All([(-40, at40Below), (0, at0), (40, at40), (60, at60)],
            point => Assert.Equal(Zero + point.Item1, refrigerant.TemperatureAt(1000 * point.Item2), 0.08));
        Assert.Equal(1, refrigerant.LatentHeat(Zero) / (1000 * latentAt0), 0.013);
    }

    [Fact]
    public void Temperature_and_pressure_are_inverses_over_the_whole_range() => Gen.Select(Gen.Int[0, 5], Gen.Double[1e-6, 1 - 1e-6]).Check(pick =>
    {
        var refrigerant = Refrigerant.All[pick.Item1];
        double pascal = refrigerant.LowestPressure * Math.Pow(refrigerant.HighestPressure / refrigerant.LowestPressure, pick.Item2);
        Assert.Equal(1, refrigerant.PressureAt(refrigerant.TemperatureAt(pascal)) / pascal, 1e-6);
    });

    [Fact]
    public void Air_and_seawater_have_their_tabulated_properties()
    {
        static void AssertNear(FluidProperties found, double density, double heatCapacity, double viscosity)
        {
            Assert.Equal(1, found.Density / density, 0.002);
            Assert.Equal(1, found.HeatCapacity / heatCapacity, 0.003);
            Assert.Equal(Math.Log(viscosity), found.LogViscosity, 0.01);
        }
        AssertNear(Fluid.AirAt(101_325).At(Zero + 20), 1.204, 1006, 1.82e-5);
        AssertNear(Fluid.AirAt(80_000).At(500), 0.5574, 1030, 2.68e-5);
        AssertNear(Fluid.Seawater(0.035).At(Zero + 20), 1024.9, 3999, 1.077e-3);
    }

    [Theory]
    [InlineData(40, 46)]
    [InlineData(100, 6.8)]
    [InlineData(20, 134)] // by ASTM D341's chart
    [InlineData(60, 20.6)]
    public void An_oils_viscosity_follows_from_two_points(double celsius, double centistokes)
    {
        var oil = Fluid.Oil(870, 2000, new(Zero + 40, 46e-6), new(Zero + 100, 6.8e-6));
        Assert.Equal(Math.Log(870e-6 * centistokes), oil.At(Zero + celsius).LogViscosity, 0.02);
    }

    [Fact]
    public void Shells_in_series_match_the_correction_chart_and_invert()
    {
        // Equal rates and P = 0.6 are beyond one shell, and give F = 0.897 in two.
        Assert.True(double.IsNaN(HeatExchange.Ntu(Arrangement.ShellAndTube, 0.6, 1, shells: 1)));
        Assert.Equal(0.897, 1.5 / HeatExchange.Ntu(Arrangement.ShellAndTube, 0.6, 1, shells: 2), 0.002);
        Gen.Select(Gen.Double[0.05, 6], Gen.Double[0.01, 1], Gen.Int[2, 6]).Check(pick =>
        {
            var (ntu, ratio, shells) = pick;
            double effectiveness = HeatExchange.Effectiveness(Arrangement.ShellAndTube, ntu, ratio, shells);
            Assert.Equal(OtherPatterns.Shells(shells, ntu, 1, 1 / ratio, 1), effectiveness, 1e-6);
            Assert.Equal(ntu, HeatExchange.Ntu(Arrangement.ShellAndTube, effectiveness, ratio, shells), 1e-4);
        });
    }
}
