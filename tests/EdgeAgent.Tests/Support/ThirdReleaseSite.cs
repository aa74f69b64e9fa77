using EdgeAgent.Simulation.Trains;
using static EdgeAgent.Tests.Support.Rig;

namespace EdgeAgent.Tests.Support;

/// <summary>
/// The plants behind tests/fixtures/store-format-3.tar.gz. Release 0.3.0 watched the site for <see cref="StoredCycles"/> cycles,
/// and the train for <see cref="StoredTrainDays"/>. The tests carry on from there, so their rows must never change.
/// </summary>
internal static class ThirdReleaseSite
{
    public const int StoredCycles = 30 * 24, Cycles = 45 * 24, StoredTrainDays = 60;
    public const double Interval = Hour;

    private const double Days = Cycles * Interval / Day;

    // The clean UA in W/K that the fixture's datasheet gives, at 2 and 3 kg/s.
    private const double RatedUa = 12e3;

    public static TrainScenario Train => new(3, seed: 3, days: 90);

    /// <summary>In the order of the fixture's configuration.</summary>
    public static List<SimulatedRow>[] Rows() =>
    [
        Plant(_ => 1),
        Plant(_ => 1),
        Plant(day => 1 - 0.011 * Math.Clamp(day - 5, 0, 28)),
        Plant(day => 1 / (1 + day % 8 / 24)),
        Plant(_ => 0.7),
        Plant(day => 0.9 - 0.001 * day),
        Plant(_ => 1, (day, sample) => sample.With(Signal.ColdFlowOut, (day > 20 ? 0.92 : 0.99) * sample[Signal.ColdFlow])),
        Plant(_ => 1, (day, sample) => sample.With(Signal.HotOut, sample[Signal.HotOut] + (day > 20 ? 4 : 0))),
        Plant(day => day is > 29 and < 31 ? 0.7 : 1),
        Plant(_ => 1, (day, sample) => sample.With(Signal.ColdPressureDrop, CleanDrop(sample) * (1 + 0.04 * Math.Max(0, day - 8)))),
        Plant(day => 1 - 0.01 * Math.Clamp(day - 5, 0, 10), (day, sample) => day > 20 ? sample.With(Signal.HotOut, sample[Signal.HotOut] - 2) : sample),
    ];

    private static double CleanDrop(in Sample sample) => 30e3 * Math.Pow(sample[Signal.ColdFlow] / 3, 1.8);

    private static List<SimulatedRow> Plant(Func<double, double> cleanliness, Func<double, Sample, Sample>? fault = null)
    {
        var everything = Liquid with { Signals = Liquid.Signals.With(Signal.ColdFlowOut).With(Signal.ColdPressureDrop) };
        Sample Truth(double day)
        {
            var (hot, cold) = (1 + 0.1 * Math.Sin(9 * day), 1 + 0.1 * Math.Sin(5.3 * day));
            double ua = RatedUa * cleanliness(day) * Math.Pow(hot * cold, 0.3);
            var sample = Counterflow(ua, 2 * hot, 3 * cold, 75 + 3 * Math.Sin(3.1 * day));
            return fault?.Invoke(day, sample) ?? sample;
        }
        return [.. Run(everything, Interval, Days, Truth).Rows.Select(row => row with { Cleanliness = cleanliness(row.Sample.Time / Day) })];
    }
}
