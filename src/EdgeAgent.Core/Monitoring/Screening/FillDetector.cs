namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>
/// Finds readings that a source has made up. A gateway that has lost its field side answers 0, or one other number, for
/// everything, and that looks like a plant at rest. But a plant's thermometers come to rest gradually, and never quite agree.
/// </summary>
internal sealed class FillDetector
{
    private const double ZeroCelsius = 273.15;

    // In K. Readings this close are the same number, and a register of all ones reads within a digit of zero.
    private const double SameK = 1e-4, DigitK = 0.11;

    // In K. Coarse thermometers may step to zero by a digit, and the weather may take a lone one there by several.
    private const double LeapK = 1.5, LoneLeapK = 10;

    // In K. A plant that stops does not make all its thermometers this much warmer at once.
    private const double LeapUpK = 50;

    private readonly Thermometer[] thermometers;
    private readonly (Signal Signal, double Zero)[] zeros;
    private readonly SignalSet[] sources;

    public FillDetector(ExchangerSpec spec)
    {
        static double UsualZero(Signal signal) => signal.Kind() == SignalKind.Temperature ? ZeroCelsius : 0;
        zeros = spec.Zeros is { } given
            ? [.. given.Where(pair => spec.Signals.Has(pair.Key)).Select(pair => (pair.Key, pair.Value))]
            : Array.ConvertAll(spec.Signals.ToArray(), signal => (signal, UsualZero(signal)));
        thermometers = [.. zeros.Where(pair => pair.Signal.Kind() == SignalKind.Temperature).Select(pair => new Thermometer(pair.Signal, pair.Zero))];
        // A file does not say which columns share a source.
        sources = spec.Sources.Count == 0 ? [spec.Signals] : [SignalSet.Of(thermometers.Select(each => each.Signal)), .. spec.Sources];
    }

    /// <summary>Marks such readings as <see cref="Quality.Filled"/>.</summary>
    public void Apply(ref Sample sample)
    {
        bool anyIsSuspect = false;
        foreach (ref var thermometer in thermometers.AsSpan())
            anyIsSuspect |= thermometer.Follow(sample[thermometer.Signal]);
        if (!anyIsSuspect)
            return;
        foreach (var signal in FilledIn(sample))
            sample.Set(signal, Reading.Bad(Quality.Filled));
    }

    public void Describe(StateArchive archive)
    {
        foreach (ref var thermometer in thermometers.AsSpan())
        {
            var signal = thermometer.Signal;
            archive.Section(signal.Name()).Field(ref thermometer.Last).Field(ref thermometer.Leap);
        }
    }

    private SignalSet FilledIn(in Sample sample)
    {
        SignalSet filled = default, atZero = default;
        foreach (var (signal, zero) in zeros)
            atZero = sample[signal] == zero ? atZero.With(signal) : atZero;
        foreach (ref var thermometer in thermometers.AsSpan())
        {
            if (thermometer.IsRead && thermometer.HasLeaptToZero)
                filled = filled.With(thermometer.Signal);
        }
        foreach (var source in sources)
        {
            if (LeaptTogether(source) is { IsEmpty: false } together)
                filled = filled.Union(together).Union(atZero.Within(source));
        }
        return filled;
    }

    /// <summary>The source's thermometers, if they have all come to one number in a way that no plant does.</summary>
    private SignalSet LeaptTogether(SignalSet source)
    {
        SignalSet alike = default;
        double number = double.NaN;
        int count = 0, leaps = 0, leapsUp = 0;
        foreach (ref var thermometer in thermometers.AsSpan())
        {
            if (!source.Has(thermometer.Signal) || !thermometer.IsRead)
                continue;
            if (Math.Abs(thermometer.AboveZero - number) > SameK)
                return default;
            (number, alike) = (thermometer.AboveZero, alike.With(thermometer.Signal));
            count++;
            // One that has never read anything else has not been seen to get there gradually either.
            leaps += Math.Abs(thermometer.Leap) < LeapK ? 0 : 1;
            leapsUp += thermometer.Leap > LeapUpK ? 1 : 0;
        }
        bool fellToZero = Math.Abs(number) < DigitK && 2 * leaps >= count;
        return count > 1 && (fellToZero || leapsUp == count) ? alike : default;
    }

    private struct Thermometer(Signal signal, double zero)
    {
        public readonly Signal Signal = signal;

        /// <summary>Its latest reading, and the change that brought it there; NaN until there is one.</summary>
        public double Last = double.NaN, Leap = double.NaN;

        public bool IsRead { get; private set; }

        /// <summary>A file may have been converted from °C, so that zero counts too.</summary>
        public readonly double AboveZero => Math.Abs(Last - ZeroCelsius) < SameK ? 0 : Last - zero;

        public readonly bool HasLeaptToZero => Math.Abs(AboveZero) < SameK && Math.Abs(Leap) > LoneLeapK;

        /// <returns>Whether it needs a closer look.</returns>
        public bool Follow(double kelvin)
        {
            // Zero kelvin is simply impossible.
            IsRead = kelvin > DigitK;
            if (IsRead && kelvin != Last)
                (Leap, Last) = (kelvin - Last, kelvin);
            return IsRead && (Math.Abs(AboveZero) < DigitK || Leap > LeapUpK);
        }
    }
}
