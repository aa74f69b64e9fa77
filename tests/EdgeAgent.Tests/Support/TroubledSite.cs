using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Tests.Support;

/// <summary>
/// The plants behind tests/fixtures/store-format-1-faults.tar.gz, sped up to one row a second. Release 0.1.0 watched
/// them for <see cref="StoredCycles"/> cycles, and the tests carry on from there, so their rows must never change.
/// </summary>
internal static class TroubledSite
{
    public const int StoredCycles = 11_000, Cycles = 14_400;

    private const int Seed = 21, SkidRowsPerCycle = 3, MassLeakCycle = 8000;

    /// <summary>In the order of the fixture's configuration.</summary>
    public static List<Sample>[] Rows() =>
    [
        Samples(new CascadeScenario { Leaks = true, Samples = Cycles }.Create(Seed), 1),
        LosingColdFlow(),
        Samples(SkidScenario.Create(SkidCase.Meter, Seed), SkidRowsPerCycle),
        Samples(HeaterScenario.ForMonitoring(Zone.Condensing, Seed), 1),
        Samples(SkidScenario.Create(SkidCase.Fouling, Seed), SkidRowsPerCycle)
            .ConvertAll(sample => sample.With(Signal.HotFlow, double.NaN)),
    ];

    private static List<Sample> Samples(Scenario run, int every) =>
        [.. run.Rows.Where((_, i) => i % every == 0).Select(row => row.Sample)];

    private static List<Sample> LosingColdFlow()
    {
        var dice = new Dice(Seed);
        return [.. Samples(SkidScenario.Create(SkidCase.Clean, Seed), SkidRowsPerCycle).Select((sample, cycle) =>
        {
            double returned = cycle > MassLeakCycle ? 0.925 : 0.985;
            return sample.With(Signal.ColdFlowOut, returned * sample[Signal.ColdFlow] + dice.Normal(0.005));
        })];
    }
}
