using System.Formats.Tar;
using System.IO.Compression;
using EdgeAgent.Configuration;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Runtime;

/// <summary>Never remake the fixture: it stands for the stores that release 0.2.0 has written.</summary>
public sealed class SecondReleaseUpgradeTests : IDisposable
{
    private readonly Scratch scratch = new();

    public SecondReleaseUpgradeTests()
    {
        using var file = File.OpenRead(Places.InCheckout("tests/fixtures/store-format-2.tar.gz"));
        using var archive = new GZipStream(file, CompressionMode.Decompress);
        TarFile.ExtractToDirectory(archive, scratch.Root, overwriteFiles: false);
    }

    public void Dispose() => scratch.Dispose();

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
        var status = Status(index);
        Assert.Equal((verdict, state, cycles), (status.Text("verdict"), status["alarms"]!.Text(alarm), status["cycles"]!.AsArray().Count));
        Assert.Equal(cleanliness, status.Number("cleanliness"), 5e-4);
    }

    [Fact]
    public void Its_learning_forecast_balance_and_history_are_whole()
    {
        Assert.Equal(0.8565, Status(0).Number("learning_progress"), 1e-4);
        Assert.Equal(0.1746, Status(4).Number("balance_shift"), 1e-4);
        Assert.Equal(2.94, Status(7)["days_to_cleaning"]!.Number("estimate"), 0.01);
        int Lines(params string[] options) =>
            Outcome.Of(["export", "--config", scratch["agent.toml"], .. options]).Text.Count(c => c == '\n');
        Assert.Equal([12961, 6490, 1955, 21], new[] { Lines(), Lines("--resolution", "hour"), Lines("--resolution", "raw"), Lines("--events") });
    }

    [Fact]
    public void Its_baselines_carry_on_through_two_starts_and_only_news_is_announced()
    {
        const int restart = (SecondReleaseSite.StoredCycles + SecondReleaseSite.Cycles) / 2;
        var rows = SecondReleaseSite.Rows();
        long lastStored = Watch(rows, 0, 0).Events.Max(stored => stored.Id);
        Watch(rows, SecondReleaseSite.StoredCycles, restart);
        var (last, events) = Watch(rows, restart, SecondReleaseSite.Cycles);

        string News(Health health) =>
            string.Join(' ', events.Where(stored => stored.Id > lastStored && stored.Exchanger == health.Spec.Name).Select(stored => stored.Kind));
        const string twoWashes = "cleaning_due cleaning fouling cleaning_due cleaning fouling";
        Assert.Equal(["", "", "", twoWashes, "", "cleaning_due", "", "cleaning_due", ""], last.Select(News));
        Assert.Equal(rows.Select(plant => plant[^1].Cleanliness), last.Select(health => health.Cleanliness.Value), (a, b) => Math.Abs(a - b) < 0.05);
        Assert.Equal(5, last[3].PastCycles.Count);
        Assert.Equal(Verdict.InstrumentFault, last[4].Verdict);
    }

    private System.Text.Json.Nodes.JsonNode Status(int index) =>
        Outcome.Of("status", "--config", scratch["agent.toml"], "--json").Json["exchangers"]![index]!;

    private (Health[] Last, List<StoredEvent> Events) Watch(List<SimulatedRow>[] rows, int from, int to)
    {
        var clock = new BoardClock();
        using var log = new AgentLog(TextWriter.Null, TextWriter.Null);
        using var disk = new FolderDisk(scratch["data"]);
        using var agent = new Agent(ConfigFile.Load(scratch["agent.toml"]), disk, clock, log, new Problems(log));
        for (int cycle = from; cycle < to; cycle++)
        {
            agent.Cycle((index, time) => rows[index][cycle].Sample with { Time = time });
            clock.Advance(cycle + 1 < to ? SecondReleaseSite.Interval : 0);
        }
        agent.Flush().GetAwaiter().GetResult();
        return ([.. agent.Snapshot.Exchangers.Select(exchanger => exchanger.Health)], [.. agent.Store.Events()]);
    }
}
