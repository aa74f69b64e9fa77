using EdgeAgent.Modbus.Client;

namespace EdgeAgent.Commissioning;

/// <summary>Where Modbus values are implausible, finds the address, type or word order that would make them plausible.</summary>
internal sealed class RegisterHints(ExchangerConfig exchanger, Sample asRead, RegisterProbe probe)
{
    private const int MostGuessesForSignal = 3;
    private const double ZeroCelsius = 273.15, AirDensity = 1.2, WaterDensity = 1000;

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

    /// <summary>In SI units, with flows by mass.</summary>
    private static (double Low, double High) UsualSizes(Signal signal) => signal.Kind() switch
    {
        SignalKind.Temperature => (ZeroCelsius - 40, ZeroCelsius + 250),
        SignalKind.Flow => (0.05, 200),
        SignalKind.Power => (1e3, 5e7),
        SignalKind.Conductance => (1e2, 5e6),
        SignalKind.Length => (0.05, 10),
        _ => (1e3, 4e6),
    };

    private string? ForAll(List<SignalBinding> signals, bool isNeeded)
    {
        var (best, least) = ((RegisterGuess?)null, double.PositiveInfinity);
        foreach (var guess in RegisterGuess.All.Where(guess => isNeeded || guess is { Mistakes: 1, Type: null, Order: null }).TakeWhile(guess => guess.Mistakes < least))
        {
            var sample = asRead;
            bool plausible = signals.TrueForAll(binding => IsPlausible(binding.Signal, sample[binding.Signal] = ValueIf(guess, binding), orZero: true));
            // Unused registers read zero, so a stopped flow alone bears no guess out.
            if (plausible && WiringCheck.LooksRight(exchanger, sample) && signals.Exists(binding => KeysOf(guess, binding).Count > 0 && sample[binding.Signal] != 0)
                && signals.Max(binding => Doubt(guess, binding)) is var doubt && doubt < least)
                (best, least) = (guess, doubt);
        }
        if (best == null)
            return null;
        string shift = best.Shift == 0 ? "" : $", with every address {Math.Abs(best.Shift)} {(best.Shift < 0 ? "lower" : "higher")} (addresses count from 0 here)";
        return $"All of device {Safe.Quote(SourceOf(signals[0]).Device.Name)} would be plausible{shift}:"
            + string.Concat(signals.Where(binding => KeysOf(best, binding).Count > 0).Select(binding => $"\n      {binding.Signal.Name()} {WouldRead(best, binding)}"));
    }

    private string? ForOne(SignalBinding binding)
    {
        var fitting = RegisterGuess.All.Where(guess => KeysOf(guess, binding).Count > 0 && IsPlausible(binding.Signal, ValueIf(guess, binding), orZero: false)).ToList();
        // A neighbouring register often holds another plausible value, so those that suit the other signals come first.
        var suiting = fitting.FindAll(guess => SuitsTheOthers(guess, binding)) is { Count: > 0 } some ? some : fitting;
        var ranked = suiting.OrderBy(guess => Doubt(guess, binding)).ToList();
        var texts = ranked.TakeWhile(guess => Doubt(guess, binding) < Doubt(ranked[0], binding) + 1)
            .DistinctBy(guess => ValueIf(guess, binding)).Take(MostGuessesForSignal).Select(guess => WouldRead(guess, binding));
        return ranked.Count == 0 ? null : $"{binding.Signal.Name()} {string.Join("; or it ", texts)}.";
    }

    /// <summary>
    /// How unlikely a guess is, counted in mistakes. Any bits make an integer, and few make a sensible float, so a guess that
    /// turns a float into an integer has less to show for itself. Each power of ten outside the usual sizes counts as a mistake too.
    /// </summary>
    private double Doubt(RegisterGuess guess, SignalBinding binding)
    {
        double value = Math.Abs(ValueIf(guess, binding));
        if (exchanger.Spec.Volumetric.Has(binding.Signal))
            value *= exchanger.Spec.SideOf(binding.Signal).Fluid.Kind == FluidKind.Air ? AirDensity : WaterDensity;
        var (low, high) = UsualSizes(binding.Signal);
        double decadesOutside = value == 0 ? 1 : Math.Max(0, Math.Max(Math.Log10(low / value), Math.Log10(value / high)));
        bool dropsFloat = RegisterGuess.IsFloat(SourceOf(binding).Point.Type) && guess.Type is { } type && !RegisterGuess.IsFloat(type);
        return guess.Mistakes + (dropsFloat ? 1 : 0) + decadesOutside;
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
