using EdgeAgent.Simulation.Plants;
using EdgeAgent.Simulation.Scenarios;

namespace EdgeAgent.Simulation.Field;

/// <summary>
/// Plant instruments and what records them: errors of about 0.15 K and 2 %, noise, and the habits set below.
/// </summary>
internal sealed class FieldInstruments
{
    public const double ErrorK = 0.15, ErrorShare = 0.02;

    private readonly Dice dice;
    private readonly SignalSet signals;
    private readonly Instruments plain;
    private readonly Dictionary<Signal, Wander> drifts = [];
    private readonly Queue<Sample> inPipe = [];
    private Sample held;
    private double nextRefresh;

    public FieldInstruments(Dice dice, SignalSet signals)
    {
        this.dice = dice.Fork();
        this.signals = signals;
        plain = new Instruments(
            this.dice, signals, this.dice.Uniform(0.02, 0.1), this.dice.Uniform(0.003, 0.012), ErrorK, ErrorShare);
    }

    /// <summary>Temperatures are rounded to this, in K.</summary>
    public double StepK { get; set; }

    /// <summary>A value is kept until the reading has moved by this, in K or as a share.</summary>
    public (double Kelvin, double Share) Deadband { get; set; }

    /// <summary>Seconds between a meter's new values.</summary>
    public double MeterRefresh { get; set; }

    /// <summary>What a flowmeter reads with no flow, in kg/s.</summary>
    public double ZeroFlow { get; set; }

    /// <summary>Seconds that the fluid takes from the exchanger to the outlet thermometers.</summary>
    public double OutletDelay { get; set; }

    /// <summary>The next few samples each have one wild value.</summary>
    public int WildSamples { get; set; }

    public Signal WildSignal { get; set; }

    /// <summary>Lets each instrument wander within its class, turning every month or three.</summary>
    public void Drift()
    {
        foreach (var signal in signals)
        {
            double most = signal.Kind() == SignalKind.Temperature ? ErrorK : ErrorShare;
            drifts[signal] = new Wander(dice, -most, most, dice.Uniform(30, 90) * Scenario.Day);
        }
    }

    public Sample Read(in Sample truth)
    {
        var read = plain.Read(Delayed(truth));
        bool refresh = truth.Time >= nextRefresh;
        nextRefresh = refresh ? truth.Time + MeterRefresh : nextRefresh;
        foreach (var signal in signals)
        {
            double drift = drifts.GetValueOrDefault(signal)?.At(truth.Time) ?? 0;
            if (signal.Kind() == SignalKind.Temperature)
                Hold(signal, Rounded(read[signal] + drift), Deadband.Kelvin);
            else if (refresh)
                Hold(signal, read[signal] == 0 ? ZeroFlow * dice.Uniform(0.5, 1.5) : read[signal] * (1 + drift),
                    Deadband.Share * held[signal]);
        }
        held = held with { Time = truth.Time };
        read = held;
        if (WildSamples-- > 0)
            read[WildSignal] = Wild(read[WildSignal]);
        return read;
    }

    private double Wild(double value) => WildSignal.Kind() == SignalKind.Temperature
        ? Scenario.Zero + dice.Uniform(-20, 200)
        : value * (WildSignal == Signal.HotFlow ? 30 : 5) * dice.Uniform(0.9, 1.1);

    private double Rounded(double kelvin) =>
        StepK == 0 ? kelvin : Scenario.Zero + StepK * Math.Round((kelvin - Scenario.Zero) / StepK);

    private void Hold(Signal signal, double value, double deadband)
    {
        if (!(Math.Abs(value - held[signal]) < deadband))
            held[signal] = value;
    }

    private Sample Delayed(Sample truth)
    {
        inPipe.Enqueue(truth);
        while (inPipe.Peek().Time < truth.Time - OutletDelay)
            inPipe.Dequeue();
        (truth[Signal.HotOut], truth[Signal.ColdOut]) = (inPipe.Peek()[Signal.HotOut], inPipe.Peek()[Signal.ColdOut]);
        return truth;
    }
}
