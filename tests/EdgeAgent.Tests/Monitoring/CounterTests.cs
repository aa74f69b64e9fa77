using CsCheck;
using EdgeAgent.Benchmarks;
using EdgeAgent.Core.Monitoring.Screening;
using static EdgeAgent.Tests.Support.Rig;

namespace EdgeAgent.Tests.Monitoring;

/// <summary>Meters that give only a total.</summary>
public class CounterTests
{
    private const double Rate = 10;

    private static readonly ExchangerSpec Metered =
        new("E-101", Liquid.Signals.Without(Signal.HotFlow).Without(Signal.ColdFlow).With(Signal.Duty)) { Totals = SignalSet.Of(Signal.Duty) };

    private static readonly Dictionary<string, Func<double, double>> Totals = new()
    {
        ["plain"] = t => Math.Floor(Rate * t),
        ["16 bits"] = t => Math.Floor(Rate * t) % 65_536,
        ["rolls over every few readings"] = t => Math.Floor(Rate * t) % 5000,
        ["reset each midnight"] = t => Math.Floor(Rate * (t % Day)),
        ["a step in seven readings"] = t => 4321 * Math.Floor(Rate * t / 4321),
        ["updated each quarter of an hour"] = t => Math.Floor(Rate * 907 * Math.Floor(t / 907)),
        ["updated a little less often than read"] = t => Math.Floor(Rate * 71 * Math.Floor(t / 71)),
        ["updated a little more often"] = t => Math.Floor(Rate * 43 * Math.Floor(t / 43)),
        ["drops to zero"] = t => t % 6000 == 3000 ? 0 : 1e6 + Math.Floor(Rate * t),
        ["wild values"] = t => t % 6000 == 3000 ? 4e9 : Math.Floor(Rate * t),
        ["another meter"] = t => Math.Floor(Rate * t) + (t > Day ? 5e7 : 0),
        ["a float"] = t => (float)(1e9 + Rate * t),
    };

    public static TheoryData<string> Habits => [.. Totals.Keys];

    [Theory]
    [MemberData(nameof(Habits))]
    public void A_steady_rate_is_read_whatever_the_counters_habits(string habit)
    {
        var rates = Rates(Totals[habit], days: 2).Skip(360).ToList();
        Assert.All(rates, rate => Assert.Equal(Rate, rate, 0.08 * Rate));
        Assert.Equal(Rate, rates.Average(), 0.005 * Rate);
    }

    [Fact]
    public void After_any_garbage_the_rate_comes_right() => Gen.OneOf(Gen.Double[-1e12, 1e12], Gen.Double[0, 1e-3], Gen.Const(0.0), Gen.Const(double.NaN))
        .Array[1, 60].Check(garbage =>
            Assert.Equal(Rate, Rates(t => t / 60 < garbage.Length ? garbage[(int)(t / 60)] : Math.Floor(Rate * t), days: 2)[^1], 0.03 * Rate), cases: 200);

    [Fact]
    public void A_counter_that_stands_is_a_stop_and_one_that_slows_down_tenfold_is_not()
    {
        Assert.Equal(0, Rates(t => Math.Floor(Rate * Math.Min(t, Hour)), days: 65.0 / 1440)[^1]);
        Assert.Equal(Rate / 10, Rates(t => 900 * Math.Floor(Rate * (Math.Min(t, Day) + Math.Max(0, t - Day) / 10) / 900), days: 3)[^1], 0.05);
    }

    [Fact]
    public void A_counter_that_only_runs_backwards_is_a_failed_sensor()
    {
        var trial = new Trial(Run(Metered, 60, 1, _ => Counterflow(12e3)).Changed(sample => sample.With(Signal.Duty, 1e12 - 4e5 * sample.Time)));
        Assert.Equal((EventKind.Sensor, Signal.Duty), (trial.Events()[0].Kind, trial.Events()[0].Signal));
    }

    [Fact]
    public void A_slow_counter_is_paired_with_the_temperatures_of_its_own_stretch()
    {
        // The duty swings by a third within two hours, and is counted only each half hour.
        double total = 0, shown = 0;
        var run = Run(Metered, 60, 1, day => Counterflow(12e3, hotIn: 75 + 20 * Math.Sin(Math.Tau * 12 * day))).Changed(sample =>
        {
            total += 60 * sample[Signal.Duty];
            shown = sample.Time % 1800 == 0 ? 3.6e6 * Math.Floor(total / 3.6e6) : shown;
            return sample.With(Signal.Duty, shown);
        });
        var errors = new List<double>();
        _ = new Trial(run, afterEach: (monitor, _) => errors.AddRange(monitor.Pause == Pause.None ? [Math.Abs(monitor.Screen.Transfer.Ua / 12e3 - 1)] : []));
        Assert.InRange(errors.Count, 500, 1440);
        Assert.InRange(errors.Max(), 0, 0.02);
    }

    private static List<double> Rates(Func<double, double> totalAt, double days)
    {
        var counter = new Counter();
        return [.. Enumerable.Range(0, (int)(days * 1440)).Select(minute =>
        {
            counter.Add(totalAt(60 * minute), 60 * minute);
            return counter.Rate;
        })];
    }
}
