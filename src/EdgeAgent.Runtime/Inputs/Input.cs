using EdgeAgent.Configuration.Chips;

namespace EdgeAgent.Runtime.Inputs;

/// <summary>One signal of one exchanger, and the slot that it is sampled from.</summary>
internal sealed class Input(SignalBinding binding, Slot slot)
{
    // The number of the measurement that the last sample had.
    private long sampled;

    public SignalBinding Binding => binding;

    public Slot Slot => slot;

    public void AddTo(ref Sample sample)
    {
        var (measurement, number, isOverdue) = slot.Content;
        sample.Set(binding.Signal, measurement.Reading.IsGood ? Reading.Of(ToSi(measurement.Reading.Value)) : measurement.Reading);
        if (number == sampled && !isOverdue && binding.Source is not ConstantSource)
            sample.Held = sample.Held.With(binding.Signal);
        sampled = number;
    }

    private double ToSi(double value) =>
        binding.ToSi(binding.ArrivesInKelvin ? binding.Unit!.FromSi(value) : binding.Source is PulseSource pulse ? value * pulse.UnitsPerPulse : value);
}
