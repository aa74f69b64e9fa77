using EdgeAgent.Benchmarks;
using EdgeAgent.Core.Fitting;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Tests.Physics;

public class HeaterTests
{
    [Theory]
    [InlineData(0.5, 0)]
    [InlineData(15, 0)]
    [InlineData(2, 5)]
    public void The_plant_conserves_mass_and_energy_through_a_load_swing_and_holds_its_level(double step, double derivativeTime)
    {
        var plant = new HeaterPlant(new HeaterGeometry(), HeaterScenario.SupplyAt(225), new()) { Loop = new(DerivativeTime: derivativeTime) };
        var (mass, energy, lowestLevel) = (plant.StoredMass, plant.StoredEnergy, 1.0);
        for (double time = 0; time < 2400; time += step)
        {
            var supply = HeaterScenario.SupplyAt(Math.Max(140, 225 - time / 10));
            plant.Advance(supply, step);
            lowestLevel = Math.Min(lowestLevel, plant.Sense(supply)[Signal.Level]);
        }
        Assert.InRange(plant.StoredEnergy - energy, -1e9, -5e8);
        Assert.Equal(1, plant.EnergyGained / (plant.StoredEnergy - energy), 1e-5);
        Assert.Equal(plant.StoredMass - mass, plant.MassGained, 1e-3);
        Assert.InRange(lowestLevel, 0.9, 0.999);
        Assert.Equal(1, plant.Sense(HeaterScenario.SupplyAt(140))[Signal.Level], 1e-3);
    }

    [Fact]
    public void Every_start_of_the_paper_leads_to_the_true_coefficients()
    {
        var truth = new HeaterCoefficients();
        foreach (var (_, start) in HeaterBenchmark.Starts)
        {
            var run = HeaterScenario.ForFitting(seed: 3, withShell: start.Length == 4);
            var fit = HeaterBenchmark.Fit(run.Spec, [.. FitRow.From(run.Spec, run.Rows.Select(row => row.Sample))], start);
            Assert.True(fit.Converged && fit.Iterations <= 10);
            Assert.True(HeaterBenchmark.IsRight(fit.Parameters[0], truth.Condensing) && HeaterBenchmark.IsRight(fit.Parameters[1], truth.Subcooling));
            Assert.Equal(start.Select((_, i) => i < 2), fit.Parameters.Select(p => p.IsIdentified));
            Assert.All(fit.Outlets, outlet => Assert.InRange(outlet.Correlation, 0.99, 1));
        }
    }

    [Theory]
    [InlineData(null)]
    [InlineData(Zone.Condensing)]
    [InlineData(Zone.Subcooling)]
    [Trait("Length", "Long")]
    public void A_loss_is_put_down_to_its_zone_and_load_swings_raise_nothing(Zone? zone) =>
        Assert.True(HeaterBenchmark.BlamesOnly(zone, new Trial(HeaterScenario.ForMonitoring(zone, seed: 3))));

    [Fact]
    public void An_ordinary_exchanger_gives_up_its_volumes_but_no_exponent_for_a_steady_flow()
    {
        var run = new CascadeScenario { Samples = 4000 }.Create(seed: 3);
        var spec = run.Spec with { Hot = run.Spec.Hot with { Volume = null }, Cold = run.Spec.Cold with { Volume = null } };
        var fitted = new LeastSquares(new ExchangerModel(spec, [.. FitRow.From(spec, run.Rows.Select(row => row.Sample))])).Solve().Parameters.ToDictionary(p => p.Parameter.Name);
        Assert.Equal(0.5, fitted[ExchangerModel.HotVolume].Value, 0.05);
        Assert.Equal(1, fitted[ExchangerModel.ColdVolume].Value, 0.1);
        Assert.True(fitted[ExchangerModel.Ua].IsIdentified);
        Assert.False(fitted[ExchangerModel.HotExponent].IsIdentified);
    }
}
