using System.Formats.Tar;
using System.IO.Compression;
using System.Text.Json.Nodes;
using EdgeAgent.Configuration.Text;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Outputs.Reports;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Runtime;

public class AgentTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_restart_neither_relearns_nor_repeats_nor_forgets(bool cutPower)
    {
        using var bench = new Bench();
        bench.Run(2);
        bench.Restart(cutPower: cutPower);
        Assert.Equal(2.0 / 3, bench.Health.LearningProgress, 0.02);
        bench.Run(20);
        bench.Agent.Act(new(ActionKind.Shelve, null, "test", EventKind.Fouling, 5 * 86400));
        bench.Settle();
        var before = (bench.Health.Verdict, bench.Agent.Snapshot.Exchangers[0].Alarms);
        bench.Restart(cutPower: cutPower);
        Assert.Equal(before, (bench.Health.Verdict, bench.Agent.Snapshot.Exchangers[0].Alarms));
        bench.Run(2);
        Assert.Equal((AlarmState.Unacknowledged, AlarmState.Shelved), (State(bench, EventKind.CleaningDue), State(bench, EventKind.Fouling)));
        Assert.Equal(["fouling", "cleaning_due", "action"], bench.StoredKinds);
        Assert.InRange(new StoreReader(bench.Disk).Trend(Resolution.Minute).Count(), 24 * 1440 - 5, 24 * 1440);
        Assert.InRange(new StoreReader(bench.Disk).Trend(Resolution.Hour).Count(), 24 * 24 - 3, 24 * 24 + 3);
        Assert.Equal(4 * TrendRecorder.SamplesAroundEvent, new StoreReader(bench.Disk).Trend(Resolution.Raw).Count());
    }

    [Fact]
    public void Blindness_survives_a_power_cut_and_withholds_the_cycles()
    {
        using var bench = new Bench();
        bench.Run(20);
        bench.Agent.Act(new(ActionKind.Cleaned, null, "test"));
        bench.Run(2.5, sample => sample.With(Signal.HotOut, sample[Signal.ColdIn] - 5));
        bench.Restart(cutPower: true);
        var status = JsonNode.Parse(Json.Text(json => StatusReport.Write(json, bench.Agent, running: true)))!["exchangers"]![0]!;
        Assert.Equal(("cannot_tell", "out_of_specification"), (status.Text("verdict"), status.Text("ne107")));
        Assert.Equal("unacknowledged", status["alarms"]!.Text("blind"));
        Assert.InRange(status.Number("coverage"), 0, 0.15);
        Assert.Null(status["cleanliness"]);
        Assert.Empty(status["cycles"]!.AsArray());
    }

    [Theory]
    [InlineData(-20)]
    [InlineData(20)]
    public void A_date_that_jumps_either_way_disturbs_neither_the_monitor_nor_the_export(int years)
    {
        using var scratch = new Scratch();
        using var bench = new Bench();
        bench.Run(2);
        bench.Clock.Date = bench.Clock.Date.AddYears(years);
        bench.Run(0.5);
        Assert.Equal(2.5 / 3, bench.Health.LearningProgress, 0.01);
        bench.Clock.Date = bench.Clock.Date.AddYears(2 * years);
        bench.Restart();
        bench.Run(1.5);
        Assert.Equal(4, bench.Agent.Elapsed / 86400, 0.01);
        Assert.Empty(bench.StoredKinds);

        using (var csv = File.CreateText(scratch["export.csv"]))
            HistoryExport.Trend(csv, bench.Agent.Store, Resolution.Minute, new(null));
        var read = Outcome.Of("analyze", scratch["export.csv"], "--json").Exchanger;
        Assert.Equal(("E-101", 4 * 1440 - 1, "clean"), (read.Text("name"), read.Number("rows"), read.Text("verdict")));
    }

    [Fact]
    public void With_a_full_disk_monitoring_goes_on_says_so_and_catches_up()
    {
        var disk = new MemoryDisk { Failure = "No space left on device" };
        using var bench = new Bench(disk);
        bench.Run(21);
        bench.Run(0.01);
        Assert.Equal(AlarmState.Unacknowledged, State(bench, EventKind.CleaningDue));
        Assert.Contains("No space left", StatusReport.Text(bench.Agent, running: true));
        Assert.Equal(2, bench.Agent.Events.Of("E-101").Count);
        disk.Failure = null;
        Assert.Null(bench.Settle());
        Assert.Equal(["fouling", "cleaning_due"], bench.StoredKinds);
        Child.Until(() =>
        {
            bench.Run(0.001);
            return bench.Agent.Snapshot.StoreProblem == null;
        });
    }

    [Fact]
    public void An_event_that_could_not_be_stored_shares_its_id_with_none_after_a_restart()
    {
        var disk = new MemoryDisk();
        using var bench = new Bench(disk);
        var ids = new List<long>();
        foreach (string? failure in (string?[])[null, "Read-only file system", "Read-only file system", null, null])
        {
            disk.Failure = failure;
            bench.Run(0.01);
            bench.Agent.Act(new(ActionKind.Relearn, null, "test"));
            bench.Settle();
            ids.Add(bench.Agent.Events.LastId);
            bench.Restart();
        }
        Assert.Equal(5, ids.Distinct().Count());
        Assert.Equal([ids[0], ids[3], ids[4]], new StoreReader(disk).Events().Select(stored => stored.Id));
    }

    [Fact]
    public void An_event_that_is_stored_late_keeps_the_id_that_it_was_published_with()
    {
        var disk = new MemoryDisk { Failure = "No space left on device" };
        using var bench = new Bench(disk);
        foreach (string? failure in (string?[])[disk.Failure, null])
        {
            disk.Failure = failure;
            bench.Agent.Act(new(ActionKind.Relearn, null, "test"));
            bench.Settle();
        }
        var stored = new StoreReader(disk).Events().ToList();
        Assert.Equal(bench.Agent.Events.Of("E-101"), stored);
        Assert.Equal(stored[0].Id + 1, stored[1].Id);
    }

    /// <summary>Never remake this fixture: it stands for the stores that released versions have written.</summary>
    [Fact]
    public void A_store_of_format_1_opens_whole()
    {
        using var scratch = new Scratch();
        using (var archive = new GZipStream(File.OpenRead(Places.InCheckout("tests/fixtures/store-format-1.tar.gz")), CompressionMode.Decompress))
            TarFile.ExtractToDirectory(archive, scratch.Root, overwriteFiles: false);
        string config = scratch["agent.toml"];
        var status = Outcome.Of("status", "--config", config, "--json").Json["exchangers"]!;
        Assert.Equal(("cleaning_due", "acknowledged"), (status[0]!.Text("verdict"), status[0]!["alarms"]!.Text("cleaning_due")));
        Assert.Equal(["fouling", "cleaning_due"], status[0]!.EventKinds());
        Assert.Equal(0.9289, status[0]!.Number("cleanliness"), 1e-4);
        Assert.Equal(15.25, status[1]!["days_to_cleaning"]!.Number("estimate"), 0.01);
        Assert.Equal(("learning", 0.48), (status[2]!.Text("verdict"), Math.Round(status[2]!.Number("learning_progress"), 2)));
        int Lines(params string[] options) => Outcome.Of(["export", "--config", config, .. options]).Text.Count(c => c == '\n') - 1;
        Assert.Equal([2793, 1398, 696, 8], new[] { Lines(), Lines("--resolution", "hour"), Lines("--resolution", "raw"), Lines("--events") });
        Assert.Equal(0, Outcome.Of("cleaned", "--config", config, "--exchanger", "E-101").ExitCode);
        Assert.Contains("marked as cleaned", Outcome.Of("status", "--config", config, "--json").Exchanger.Text("summary"));
    }

    private static AlarmState State(Bench bench, EventKind kind) => bench.Agent.Snapshot.Exchangers[0].Alarms.StateOf(kind);
}
