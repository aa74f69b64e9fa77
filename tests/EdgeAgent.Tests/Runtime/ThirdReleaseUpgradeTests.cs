using EdgeAgent.Storage;
using EdgeAgent.Tests.Trains;

namespace EdgeAgent.Tests.Runtime;

/// <summary>Never remake the fixture: it stands for the stores that release 0.3.0 has written.</summary>
public sealed class ThirdReleaseUpgradeTests : IDisposable
{
    private readonly ReleasedStore site = new("store-format-3", "site");

    public void Dispose() => site.Dispose();

    [Theory]
    [InlineData(1, "clean", "fouling", "normal", 1.0000, 1)]
    [InlineData(2, "cleaning_due", "cleaning_due", "acknowledged", 0.7291, 1)]
    [InlineData(3, "fouling", "cleaning_due", "returned_unacknowledged", 0.8083, 4)]
    [InlineData(4, "cleaning_due", "cleaning_due", "unacknowledged", 0.7095, 0)]
    [InlineData(5, "fouling", "fouling", "unacknowledged", 0.8717, 1)]
    [InlineData(6, "leak", "leak", "unacknowledged", 1.0000, 1)]
    [InlineData(7, "instrument_fault", "imbalance", "unacknowledged", 1.0003, 1)]
    [InlineData(8, "cannot_tell", "sudden_loss", "unacknowledged", 0.6980, 1)]
    [InlineData(9, "fouling", "blockage", "unacknowledged", 1.0000, 1)]
    [InlineData(10, "fouling", "fouling", "unacknowledged", 0.9042, 1)]
    public void A_released_store_shows_what_it_showed(int index, string verdict, string alarm, string state, double cleanliness, int cycles)
    {
        var status = site.Status(index);
        Assert.Equal((verdict, state, cycles), (status.Text("verdict"), status["alarms"]!.Text(alarm), status["cycles"]!.AsArray().Count));
        Assert.Equal(cleanliness, status.Number("cleanliness"), 5e-4);
    }

    [Fact]
    public void Its_learning_forecast_balance_datasheet_drop_and_history_are_whole()
    {
        Assert.Equal(0.8560, site.Status(0).Number("learning_progress"), 1e-4);
        Assert.Equal(2.057, site.Status(4).Number("allowance_used"), 1e-3);
        Assert.Equal(0.728, site.Status(5).Number("allowance_used"), 1e-3);
        Assert.Equal(77.78, site.Status(5)["days_to_cleaning"]!.Number("estimate"), 0.01);
        Assert.Equal(-0.1020, site.Status(7).Number("balance_shift"), 1e-4);
        Assert.Equal(1.844, site.Status(9).Number("cold_pressure_drop_ratio"), 1e-3);
        Assert.Equal([7921, 7921, 24], new[] { site.ExportedLines(), site.ExportedLines("--resolution", "hour"), site.ExportedLines("--events") });
    }

    [Fact]
    public void Its_baselines_carry_on_through_two_starts_and_only_news_is_announced()
    {
        var rows = ThirdReleaseSite.Rows();
        var (last, news) = site.CarryOn(rows, ThirdReleaseSite.StoredCycles, ThirdReleaseSite.Cycles);
        const string twoWashes = "cleaning_due cleaning fouling cleaning_due cleaning fouling";
        Assert.Equal(["", "", "", twoWashes, "", "", "", "", "", "", ""], news);
        Assert.Equal(rows.Select(plant => plant[^1].Cleanliness), last.Select(health => health.Cleanliness.Value), (a, b) => Math.Abs(a - b) < 0.025);
        Assert.Equal(
            "clean clean cleaning_due fouling cleaning_due fouling leak instrument_fault clean fouling fouling",
            string.Join(' ', last.Select(health => health.Verdict.Name())));
        Assert.Equal(5, last[3].PastCycles.Count);
    }

    [Fact]
    public void Its_train_keeps_its_gains_and_carries_on()
    {
        using var store = new ReleasedStore("store-format-3", "train");
        double[] gains = [58_076, 150_433, 571_611];
        Assert.Equal(gains, gains.Select((_, index) => store.Status(index).Number("recoverable_duty_w")), (a, b) => Math.Abs(a / b - 1) < 1e-3);

        var train = new LiveTrain(ThirdReleaseSite.Train);
        using var disk = new FolderDisk(store.Data);
        using var bench = new Bench(disk, File.ReadAllText(store.Config));
        train.Run(bench, fromDay: ThirdReleaseSite.StoredTrainDays);
        var cleanliness = bench.Agent.Snapshot.Exchangers.Select(exchanger => exchanger.Health.Cleanliness.Value);
        Assert.Equal(train.Last.Fouling.Select(fouling => 1 / (1 + fouling)), cleanliness, (a, b) => Math.Abs(a - b) < 0.03);
        Assert.Equal(["fouling", "fouling", "fouling"], bench.StoredKinds);
    }
}
