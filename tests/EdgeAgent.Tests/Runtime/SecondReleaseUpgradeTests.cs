namespace EdgeAgent.Tests.Runtime;

/// <summary>Never remake the fixture: it stands for the stores that release 0.2.0 has written.</summary>
public sealed class SecondReleaseUpgradeTests : IDisposable
{
    private readonly ReleasedStore site = new("store-format-2");

    public void Dispose() => site.Dispose();

    [Theory]
    [InlineData(1, "clean", "fouling", "normal", 1.0058, 1)]
    [InlineData(2, "cleaning_due", "cleaning_due", "acknowledged", 0.8458, 1)]
    [InlineData(3, "fouling", "cleaning_due", "returned_unacknowledged", 0.8012, 4)]
    [InlineData(4, "instrument_fault", "imbalance", "unacknowledged", 0.9995, 1)]
    [InlineData(5, "fouling", "fouling", "unacknowledged", 0.8243, 1)]
    [InlineData(6, "cleaning_due", "cleaning_due", "unacknowledged", 0.7646, 1)]
    [InlineData(7, "fouling", "fouling", "unacknowledged", 0.8218, 1)]
    [InlineData(8, "cleaning_due", "cleaning_due", "unacknowledged", 0.7951, 1)]
    public void A_released_store_shows_what_it_showed(int index, string verdict, string alarm, string state, double cleanliness, int cycles)
    {
        var status = site.Status(index);
        Assert.Equal((verdict, state, cycles), (status.Text("verdict"), status["alarms"]!.Text(alarm), status["cycles"]!.AsArray().Count));
        Assert.Equal(cleanliness, status.Number("cleanliness"), 5e-4);
    }

    [Fact]
    public void Its_learning_forecast_balance_and_history_are_whole()
    {
        Assert.Equal(0.8565, site.Status(0).Number("learning_progress"), 1e-4);
        Assert.Equal(0.1746, site.Status(4).Number("balance_shift"), 1e-4);
        Assert.Equal(2.94, site.Status(7)["days_to_cleaning"]!.Number("estimate"), 0.01);
        string[][] exports = [[], ["--resolution", "hour"], ["--resolution", "raw"], ["--events"]];
        Assert.Equal([12961, 6490, 1955, 21], exports.Select(site.ExportedLines));
    }

    [Fact]
    public void Its_baselines_carry_on_through_two_starts_and_only_news_is_announced()
    {
        var rows = SecondReleaseSite.Rows();
        var (last, news) = site.CarryOn(rows, SecondReleaseSite.StoredCycles, SecondReleaseSite.Cycles);
        const string twoWashes = "cleaning_due cleaning fouling cleaning_due cleaning fouling";
        Assert.Equal(["", "", "", twoWashes, "", "cleaning_due", "", "cleaning_due", ""], news);
        Assert.Equal(rows.Select(plant => plant[^1].Cleanliness), last.Select(health => health.Cleanliness.Value), (a, b) => Math.Abs(a - b) < 0.05);
        Assert.Equal(5, last[3].PastCycles.Count);
        Assert.Equal(Verdict.InstrumentFault, last[4].Verdict);
    }
}
