namespace EdgeAgent.Simulation.Plants;

/// <summary>Turns true values into readings: each signal has a fixed error and white noise, in K for temperatures and as a share otherwise.</summary>
public sealed class Instruments
{
    private readonly Dice dice;
    private readonly SignalSet signals;
    private readonly double[] errors = new double[Signals.Count];
    private readonly double noiseK, noiseShare;

    public Instruments(Dice dice, SignalSet signals, double noiseK, double noiseShare, double errorK = 0, double errorShare = 0)
    {
        (this.dice, this.signals, this.noiseK, this.noiseShare) = (dice.Fork(), signals, noiseK, noiseShare);
        foreach (var signal in signals)
            errors[(int)signal] = this.dice.Normal(signal.Kind() == SignalKind.Temperature ? errorK : errorShare);
    }

    public Sample Read(in Sample truth)
    {
        var read = new Sample { Time = truth.Time };
        foreach (var signal in signals)
        {
            read[signal] = signal.Kind() == SignalKind.Temperature
                ? truth[signal] + errors[(int)signal] + dice.Normal(noiseK)
                : truth[signal] * (1 + errors[(int)signal] + dice.Normal(noiseShare));
        }
        return read;
    }
}
