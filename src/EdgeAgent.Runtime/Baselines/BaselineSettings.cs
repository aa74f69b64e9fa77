using System.Globalization;

namespace EdgeAgent.Runtime.Baselines;

/// <summary>
/// What a configuration means for a baseline. It is stored beside one as lines of `key = value`. Limits, prices and
/// methods are not among them.
/// </summary>
/// <param name="Arrangement">The exchanger's.</param>
/// <param name="Hot">The fluid, as <see cref="Fluid.Name"/> has it.</param>
/// <param name="Cold">The same.</param>
/// <param name="Clean">The clean point, or empty.</param>
/// <param name="Cells">The cells and volumes, or empty without a cold volume.</param>
/// <param name="LearnFor">In seconds. It sets the length of the blocks that the baseline knows.</param>
/// <param name="Instruments">One for each signal.</param>
internal sealed record BaselineSettings(
    Arrangement Arrangement, string Hot, string Cold, string Clean, string Cells, double LearnFor, IReadOnlyDictionary<Signal, Instrument> Instruments)
{
    private const string Heading = "meaning = 1";

    /// <summary>The shells and a heater's desuperheating zone, where they are given; otherwise empty.</summary>
    public string Construction { get; init; } = "";

    public static BaselineSettings Of(ExchangerConfig exchanger)
    {
        var spec = exchanger.Spec;
        return new(spec.Arrangement, spec.Hot.Fluid.Name, spec.Cold.Fluid.Name, spec.Datasheet is { } sheet ? Describe(sheet) : Describe(spec.Clean),
            spec.Cold.Volume == null ? "" : $"{spec.Cells} {spec.Hot.Volume} {spec.Cold.Volume}", spec.LearnFor,
            exchanger.Bindings.ToDictionary(binding => binding.Signal, Instrument.Of))
        {
            Construction = spec.IsStirredTank ? ExchangerReader.StirredTank
                : spec.Shells > 1 && spec.Arrangement is Arrangement.ShellAndTube or Arrangement.Crossflow ? $"{spec.Shells}"
                : spec.Arrangement == Arrangement.FeedwaterHeater ? $"{spec.Heater.Desuperheats}{spec.Heater.Recovery}"
                : "",
        };
    }

    /// <param name="stored">What <see cref="ToString"/> or an earlier release wrote.</param>
    /// <param name="today">Stands in for what an earlier release left out.</param>
    public static BaselineSettings Parse(string stored, ExchangerConfig today)
    {
        var lines = stored.Split('\n').Select(line => line.Split(" = ", 2)).ToDictionary(pair => pair[0], pair => pair[^1]);
        var arrangement = Array.Find(ExchangerReader.Arrangements, pair => pair.Name == lines["arrangement"]).Value;
        if (!stored.StartsWith(Heading, StringComparison.Ordinal))
            return FormatOneSettings.Read(lines, today) with { Arrangement = arrangement };
        return new(arrangement, lines["hot"], lines["cold"], lines["clean"], lines["cells"], double.Parse(lines["learn_for"], CultureInfo.InvariantCulture),
            lines.Where(line => Signals.Named(line.Key) != null).ToDictionary(line => Signals.Named(line.Key)!.Value, line => Instrument.Parse(line.Value)))
        {
            Construction = lines.GetValueOrDefault("construction", ""),
        };
    }

    public static string Describe(CleanPoint? clean) => clean == null ? "" : $"{clean.Ua} {clean.HotFlow} {clean.ColdFlow} {clean.SubcoolingUa}";

    private static string Describe(Datasheet sheet)
    {
        var p = sheet.Service;
        return $"datasheet {p.HotIn} {p.HotOut} {p.ColdIn} {p.ColdOut} {p.HotFlow} {p.ColdFlow} {p.MeteredDuty} {sheet.CleanShare}";
    }

    public override string ToString() => string.Join('\n', (string[])
    [
        Heading, $"arrangement = {Arrangement.Name()}", $"hot = {Hot}", $"cold = {Cold}", $"clean = {Clean}", $"cells = {Cells}", $"learn_for = {LearnFor:R}",
        $"construction = {Construction}", .. Instruments.Select(pair => $"{pair.Key.Name()} = {pair.Value}"),
    ]);
}
