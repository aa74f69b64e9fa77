using System.Globalization;

namespace EdgeAgent.Runtime.Baselines;

/// <summary>How today's settings differ from those of a stored baseline.</summary>
internal sealed class SettingsChange
{
    // A scale, range or resistor that changes by less is a calibration. A larger change may mend a mistake or follow
    // the device, and nothing tells which.
    private const double LargestRescaling = 1.15;

    // Past these, the baseline was learned on readings too wrong to be worth keeping.
    private const double LargestCalibrationGain = 2, LargestShiftK = 10, LargestShiftPa = 10_000;

    private const double UsualK = 330, UsualPa = 200_000;

    // Up to this pressure in Pa, water's density and heat capacity are within 0.2 % of those at one atmosphere.
    private const double PlainWaterBelow = 25e5;

    private readonly Dictionary<Signal, Affine> recalibrated = [];
    private readonly SignalSet decisive;
    private SignalSet moved;

    public SettingsChange(BaselineSettings before, BaselineSettings now)
    {
        decisive = Decisive(before).Union(Decisive(now));
        Compare("arrangement", before.Arrangement.Name(), now.Arrangement.Name());
        Compare("hot", Plain(before.Hot), Plain(now.Hot));
        Compare("cold", Plain(before.Cold), Plain(now.Cold));
        Compare((before.Clean + now.Clean).Contains("datasheet", StringComparison.Ordinal) ? "datasheet" : "clean", before.Clean, now.Clean);
        Compare(now.Arrangement == Arrangement.FeedwaterHeater ? "desuperheating" : now.Arrangement is Arrangement.Boiling or Arrangement.Condensing ? "arrangement" : "shells", before.Construction, now.Construction);
        SignalSet replaced = default;
        foreach (var signal in before.Instruments.Keys.Union(now.Instruments.Keys).Order())
        {
            var (was, @is) = (before.Instruments.GetValueOrDefault(signal), now.Instruments.GetValueOrDefault(signal));
            bool comparable = was != null && @is != null && !IsSwapped(signal, before, now) && TryCarry(signal, was, @is);
            if (comparable)
                continue;
            replaced = replaced.With(signal);
            if (decisive.Has(signal))
                Spoilers.Add(signal.Name());
        }
        bool probesChanged = replaced.ToArray().Any(signal => signal.Use() == SignalUse.Probe);
        Edit = new() { Recalibrated = recalibrated, Moved = moved, Replaced = replaced, ChangesCells = probesChanged || Rounded(before.Cells) != Rounded(now.Cells) };
    }

    /// <summary>The keys whose change the baseline cannot follow.</summary>
    public List<string> Spoilers { get; } = [];

    public ConfigurationEdit Edit { get; }

    /// <summary>The recalibrated signals that UA is worked out from.</summary>
    public List<string> Rescaled => [.. recalibrated.Keys.Where(decisive.Has).Select(Signals.Name)];

    /// <summary>Whether UA comes out as it did.</summary>
    public bool IsHarmless => Spoilers.Count == 0 && Rescaled.Count == 0;

    /// <summary>The signals that UA and the heat balance are worked out from.</summary>
    private static SignalSet Decisive(BaselineSettings settings)
    {
        var spec = new ExchangerSpec("", SignalSet.Of(settings.Instruments.Keys)) { Arrangement = settings.Arrangement, IsStirredTank = settings.Construction == ExchangerReader.StirredTank };
        // With both flows, a heat meter only stands in for one that has failed.
        var used = SignalSet.Of(Signal.HotFlow, Signal.ColdFlow, spec.HasBothFlows ? Signal.HotFlow : Signal.Duty);
        if (spec.Arrangement == Arrangement.FeedwaterHeater)
            used = SignalSet.Of(Signal.HotIn, Signal.DrainFlow, Signal.DrainIn);
        return spec.Required.Union(used).Within(spec.Signals);
    }

    private static string Plain(string fluid) =>
        fluid.Split(' ') is ["water", "at", var pascal, "Pa"] && double.Parse(pascal, CultureInfo.InvariantCulture) <= PlainWaterBelow ? "water" : fluid;

    /// <summary>Without the last digits, which depend on the unit that a number was given in.</summary>
    private static string Rounded(string text) =>
        string.Join(' ', text.Split(' ').Select(word => double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? $"{number:G6}" : word));

    // Two signals that trade places were mixed up before, or are now.
    private static bool IsSwapped(Signal signal, BaselineSettings before, BaselineSettings now) =>
        !now.Instruments[signal].HasPlaceOf(before.Instruments[signal]) && before.Instruments.Any(other =>
            other.Value.HasPlaceOf(now.Instruments[signal]) && now.Instruments.GetValueOrDefault(other.Key)?.HasPlaceOf(before.Instruments[signal]) == true);

    private static bool IsWithin(Signal signal, Affine change, double largestGain) =>
        change.Gain <= largestGain && change.Gain >= 1 / largestGain && signal.Kind() switch
        {
            SignalKind.Temperature => Math.Abs(change.Of(UsualK) - UsualK) <= LargestShiftK,
            SignalKind.Pressure => Math.Abs(change.Of(UsualPa) - change.Gain * UsualPa) <= LargestShiftPa,
            _ => true,
        };

    private void Compare(string key, string before, string now)
    {
        if (Rounded(before) != Rounded(now))
            Spoilers.Add(key);
    }

    private bool TryCarry(Signal signal, Instrument before, Instrument now)
    {
        bool stays = now.HasPlaceOf(before);
        moved = stays ? moved : moved.With(signal);
        // A state is on or off, whatever its source. A counter's rate is noisier than the rate that a baseline knows.
        if (signal.Kind() == SignalKind.State)
            return true;
        if ((now.Curve == Instrument.Total) != (before.Curve == Instrument.Total))
            return false;

        // Another kind of source has its own scale and calibration, and gives the same quantity. A constant only stood for it.
        if (now.Kind != before.Kind)
            return now.Kind != Instrument.Constant && before.Kind != Instrument.Constant;
        var rescaling = before.Scale.Inverse.Then(now.Scale);
        bool isSlight = now.Curve == before.Curve && IsWithin(signal, rescaling, LargestRescaling);
        if (stays && !isSlight)
            return false;
        var change = before.Calibration.Inverse.Then(isSlight ? rescaling : Affine.Identity).Then(now.Calibration);
        if (!IsWithin(signal, change, LargestCalibrationGain))
            return false;
        if (!change.IsIdentity)
            recalibrated[signal] = change;
        return true;
    }
}
