namespace EdgeAgent.Tests.Monitoring;

/// <summary>
/// Committed simulated logs against committed output, so that any change of behaviour shows as a diff.
/// When the change is meant, run the tests with EDGE_AGENT_UPDATE_GOLDEN=1 and commit that diff with it.
/// </summary>
public sealed class GoldenReplayTests : IDisposable
{
    private const int EveryRows = 20;

    // Another processor's logarithms may differ in their last bit.
    private const double Tolerance = 0.003;

    private static readonly string[] Columns =
        ["elapsed_s", "cleanliness", "cleanliness_low", "cleanliness_high", "days_to_cleaning", "coverage", "detectable_loss", "innovation", "innovation_sd"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("campaigns")]
    [InlineData("evaporator")]
    [InlineData("heating-season")]
    [InlineData("thermostat")]
    public void A_replay_gives_what_it_gave(string name)
    {
        string stem = Places.InCheckout($"tests/fixtures/golden/{name}");
        var result = Outcome.Of("analyze", $"{stem}.csv", "--config", $"{stem}.toml", "--json", "--trend", scratch["trend.csv"]).Exchanger;
        var rows = File.ReadLines(scratch["trend.csv"]).Select(line => line.Split(',')).ToList();
        // Counted from the end, as the reason for leaving a row out may hold a comma.
        string Cell(string[] row, int column) => column <= Array.IndexOf(rows[0], "time") ? row[column] : row[^(rows[0].Length - column)];
        string[] lines =
        [
            $"verdict,{result.Text("verdict")},cycles,{result["cycles"]!.AsArray().Count}",
            .. result["events"]!.AsArray().Select(raised => $"{raised!.Text("kind")},at {raised!.Number("elapsed_s")} s"),
            .. rows.Where((_, i) => i % EveryRows == 0).Select(row => string.Join(',', Columns.Select(column => Cell(row, Array.IndexOf(rows[0], column))))),
        ];
        if (Environment.GetEnvironmentVariable("EDGE_AGENT_UPDATE_GOLDEN") == "1")
            File.WriteAllLines($"{stem}.expected", lines);
        Assert.Equal(File.ReadAllLines($"{stem}.expected"), lines, (expected, actual) => expected.Split(',').SequenceEqual(actual.Split(','), EqualityComparer<string>.Create(IsNear)));
    }

    private static bool IsNear(string? expected, string? actual) => expected == actual
        || (double.TryParse(expected, out double a) && double.TryParse(actual, out double b) && Math.Abs(a - b) <= Tolerance * Math.Max(1, Math.Abs(a)));
}
