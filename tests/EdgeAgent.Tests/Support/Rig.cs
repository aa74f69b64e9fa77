using EdgeAgent.Benchmarks;

namespace EdgeAgent.Tests.Support;

/// <summary>Steady exchangers from the textbook relations, for tests that must say exactly what the plant does.</summary>
internal static class Rig
{
    public const double Hour = 3600, Day = 86400, Zero = 273.15;

    private const double HeatCapacity = 4185;

    public static ExchangerSpec Liquid { get; } =
        new("E-101", SignalSet.Of(Signal.HotIn, Signal.HotOut, Signal.ColdIn, Signal.ColdOut, Signal.HotFlow, Signal.ColdFlow));

    public static ExchangerSpec Condenser { get; } =
        new("E-101", SignalSet.Of(Signal.HotIn, Signal.ColdIn, Signal.ColdOut)) { Arrangement = Arrangement.Condensing };

    /// <summary>UA in W/K, flows in kg/s, inlets in °C.</summary>
    public static Sample Counterflow(double ua, double hotFlow = 2, double coldFlow = 3, double hotIn = 75, double coldIn = 18)
    {
        double hot = hotFlow * HeatCapacity, cold = coldFlow * HeatCapacity, least = Math.Min(hot, cold);
        double duty = least * (hotIn - coldIn) * HeatExchange.Effectiveness(Arrangement.Counterflow, ua / least, least / Math.Max(hot, cold));
        return new Sample().With(Signal.HotIn, Zero + hotIn).With(Signal.HotOut, Zero + hotIn - duty / hot)
            .With(Signal.ColdIn, Zero + coldIn).With(Signal.ColdOut, Zero + coldIn + duty / cold)
            .With(Signal.HotFlow, hotFlow).With(Signal.ColdFlow, coldFlow).With(Signal.Duty, duty);
    }

    /// <summary>A condenser that warms 20 kg/s of water from 18 °C by some kelvin.</summary>
    public static Sample Condensing(double ntu, double rise) => new Sample().With(Signal.ColdFlow, 20)
        .With(Signal.ColdIn, Zero + 18).With(Signal.ColdOut, Zero + 18 + rise).With(Signal.HotIn, Zero + 18 + rise / (1 - Math.Exp(-ntu)));

    /// <summary>Reads the truth through instruments with 0.05 K and 0.5 % of noise.</summary>
    public static Scenario Run(ExchangerSpec spec, double interval, double days, Func<double, Sample> truthOnDay)
    {
        var instruments = new Instruments(new Dice(7), spec.Signals, 0.05, 0.005);
        var rows = Enumerable.Range(0, (int)(days * Day / interval)).Select(i => i * interval)
            .Select(time => new SimulatedRow(instruments.Read(truthOnDay(time / Day) with { Time = time }), double.NaN));
        return new(spec, interval, [.. rows], []);
    }

    public static Scenario Changed(this Scenario run, Func<Sample, Sample> change) =>
        run with { Rows = [.. run.Rows.Select(row => row with { Sample = change(row.Sample) })] };

    public static List<EventKind> Kinds(this Trial trial) => trial.Events().ConvertAll(raised => raised.Kind);
}
