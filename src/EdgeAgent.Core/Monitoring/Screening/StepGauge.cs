namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>How coarsely the instruments are recorded: rounding, or a historian's deadband.</summary>
/// <param name="Kelvin">The step of the temperatures.</param>
/// <param name="Share">The step of the flows and duty, as a share of their value.</param>
internal readonly record struct Steps(double Kelvin, double Share);

/// <summary>Finds the <see cref="Steps"/> as the smallest change that each signal makes.</summary>
internal sealed class StepGauge(ExchangerSpec spec)
{
    // No instrument worth reading is coarser; a larger smallest change is the process.
    private const double CoarsestK = 1;
    private const double CoarsestShare = 0.03;

    // Per change, so that the gauge follows a recorder that is made coarser.
    private const double Creep = 1.01;

    private readonly SignalSet watched = spec.Signals.Except(spec.Totals).Within(
        SignalSet.Of(Signal.HotOut, Signal.ColdOut, Signal.HotFlow, Signal.ColdFlow, Signal.Duty));

    private readonly double[] last = new double[(int)Signal.Duty + 1], steps = new double[(int)Signal.Duty + 1];

    public Steps Steps => new(
        Math.Max(steps[(int)Signal.HotOut], steps[(int)Signal.ColdOut]),
        Math.Max(steps[(int)Signal.Duty], Math.Max(steps[(int)Signal.HotFlow], steps[(int)Signal.ColdFlow])));

    /// <param name="raw">As it was read, before any conversion.</param>
    public void Add(in Sample raw)
    {
        foreach (var signal in watched)
        {
            double value = raw[signal], before = last[(int)signal];
            if (!(value > 0) || value == before)
                continue;
            last[(int)signal] = value;
            if (before == 0)
                continue;
            double change = signal < Signal.HotFlow
                ? double.MinNative(Math.Abs(value - before), CoarsestK)
                : double.MinNative(Math.Abs(value - before) / before, CoarsestShare);
            ref double step = ref steps[(int)signal];
            step = step == 0 ? change : double.MinNative(Creep * step, change);
        }
    }

    public void Describe(StateArchive archive) => archive.Fields(steps);
}
