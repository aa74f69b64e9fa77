using EdgeAgent.Modbus;

namespace EdgeAgent.Commissioning;

/// <summary>Where Modbus values are implausible, finds the address, type or word order that would make them plausible.</summary>
internal sealed class RegisterHints(ExchangerConfig exchanger, Sample asRead, RegisterProbe probe)
{
    private const int MostGuessesForSignal = 3;
    private const double ZeroCelsius = 273.15;

    public List<string> Find()
    {
        var hints = new List<string>();
        var answering = exchanger.Bindings.Where(binding => binding.Source is ModbusSource && HasKnownRange(binding) && asRead.QualityOf(binding.Signal) != Quality.Stale);
        foreach (var signals in answering.GroupBy(binding => SourceOf(binding).Device).Select(group => group.ToList()))
        {
            var doubtful = signals.FindAll(binding => !IsPlausible(binding.Signal, asRead[binding.Signal], orZero: true));
            // One mistake for the whole device is likelier than one for each signal, and only it can mend values that look right alone.
            if (ForAll(signals, isNeeded: doubtful.Count > 0) is { } common)
                hints.Add(common);
            else
                hints.AddRange(doubtful.Select(ForOne).OfType<string>());
        }
        return hints;
    }

    private static bool HasKnownRange(SignalBinding binding) => !binding.IsTotal && binding.Unit != Unit.None;

    private static ModbusSource SourceOf(SignalBinding binding) => (ModbusSource)binding.Source!;

    /// <summary>Whether a plant might well read it. The ranges are narrower than what is possible, or garbage would often pass.</summary>
    private static bool IsPlausible(Signal signal, double si, bool orZero) => signal.Kind() switch
    {
        SignalKind.Temperature => si - ZeroCelsius is (> -40 and < -0.05) or (> 0.05 and < 250),
        _ when si == 0 => orZero,
        SignalKind.Flow => si is > 1e-6 and < 2e4,
        SignalKind.Power or SignalKind.Conductance => si is > 1 and < 2e9,
        SignalKind.Length => si is > 1e-3 and < 100,
        _ => si is > 10 and < 4e7,
    };

    private string? ForAll(List<SignalBinding> signals, bool isNeeded)
    {
        foreach (var guess in RegisterGuess.All.Where(guess => isNeeded || guess is { Mistakes: 1, Type: null, Order: null }))
        {
            var sample = asRead;
            bool plausible = signals.TrueForAll(binding => IsPlausible(binding.Signal, sample[binding.Signal] = ValueIf(guess, binding), orZero: true));
            if (!plausible || !WiringCheck.LooksRight(exchanger, sample))
                continue;
            var changed = signals.FindAll(binding => KeysOf(guess, binding).Count > 0);
            if (changed.Count == 0)
                continue;
            string shift = guess.Shift == 0 ? "" : $", with every address {Math.Abs(guess.Shift)} {(guess.Shift < 0 ? "lower" : "higher")} (addresses count from 0 here)";
            return $"All of device {Safe.Quote(SourceOf(signals[0]).Device.Name)} would be plausible{shift}:"
                + string.Concat(changed.Select(binding => $"\n      {binding.Signal.Name()} {WouldRead(guess, binding)}"));
        }
        return null;
    }

    private string? ForOne(SignalBinding binding)
    {
        var fitting = RegisterGuess.All.Where(guess => KeysOf(guess, binding).Count > 0 && IsPlausible(binding.Signal, ValueIf(guess, binding), orZero: false)).ToList();
        // A neighbouring register often holds another plausible value, so those that suit the other signals come first.
        var likeliest = fitting.GroupBy(guess => (Misfits: !SuitsTheOthers(guess, binding), guess.Mistakes)).MinBy(group => group.Key);
        var texts = likeliest?.DistinctBy(guess => ValueIf(guess, binding)).Take(MostGuessesForSignal).Select(guess => WouldRead(guess, binding));
        return texts == null ? null : $"{binding.Signal.Name()} {string.Join("; or it ", texts)}.";
    }

    private bool SuitsTheOthers(RegisterGuess guess, SignalBinding binding)
    {
        var sample = asRead;
        sample[binding.Signal] = ValueIf(guess, binding);
        return WiringCheck.LooksRight(exchanger, sample);
    }

    private string WouldRead(RegisterGuess guess, SignalBinding binding) =>
        $"would read {binding.Unit!.FromSi(ValueIf(guess, binding)):G5} {binding.Unit.Name} with {string.Join(", ", KeysOf(guess, binding))}";

    private List<string> KeysOf(RegisterGuess guess, SignalBinding binding) => guess.Apply(SourceOf(binding).Point) is { } point
        ? RegisterGuess.Keys(SourceOf(binding).Point, point, SignalReader.AddressOffset(exchanger.Source))
        : [];

    private double ValueIf(RegisterGuess guess, SignalBinding binding) =>
        guess.Apply(SourceOf(binding).Point) is { } point && probe.Read(SourceOf(binding).Device, point) is { Status: PointStatus.Good } read
            ? binding.ToSi(read.Value)
            : double.NaN;
}
