using EdgeAgent.Configuration;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Runtime;

/// <summary>Never remake the fixture: it stands for the stores that release 0.1.0 has written.</summary>
public sealed class UpgradeTests : IDisposable
{
    private readonly ReleasedStore site = new("store-format-1-faults");

    public void Dispose() => site.Dispose();

    [Theory]
    [InlineData(0, "leak", "leak", "unacknowledged", 1.0010)]
    [InlineData(1, "leak", "leak", "acknowledged", 1.0004)]
    [InlineData(2, "instrument_fault", "imbalance", "unacknowledged", 1.0001)]
    [InlineData(3, "fouling", "fouling", "unacknowledged", 0.9495)]
    [InlineData(4, "cleaning_due", "cleaning_due", "unacknowledged", 0.9029)]
    public void A_released_store_shows_what_it_showed(int index, string verdict, string alarm, string state, double cleanliness)
    {
        var status = site.Status(index);
        Assert.Equal((verdict, state), (status.Text("verdict"), status["alarms"]!.Text(alarm)));
        Assert.Equal(cleanliness, status.Number("cleanliness"), 5e-4);
    }

    [Fact]
    [Trait("Length", "Long")]
    public void Its_baselines_and_alarms_carry_on_through_two_starts_without_a_new_event()
    {
        var (rows, clock) = (TroubledSite.Rows(), new BoardClock());
        using var log = new AgentLog(TextWriter.Null, TextWriter.Null);
        Health[] last = [];
        const int restart = (TroubledSite.StoredCycles + TroubledSite.Cycles) / 2;
        foreach (var (from, to) in new[] { (TroubledSite.StoredCycles, restart), (restart, TroubledSite.Cycles) })
        {
            using var disk = new FolderDisk(site.Data);
            using var agent = new Agent(ConfigFile.Load(site.Config), disk, clock, log, new Problems(log));
            AlarmSummary[] Alarms() => [.. agent.Snapshot.Exchangers.Select(exchanger => exchanger.Alarms)];
            var (alarms, lastEvent) = (Alarms(), agent.Events.LastId);
            for (int cycle = from; cycle < to; cycle++)
            {
                clock.Advance(1);
                agent.Cycle((index, time) => rows[index][cycle] with { Time = time });
                Assert.Equal(alarms, Alarms());
            }
            last = [.. agent.Snapshot.Exchangers.Select(exchanger => exchanger.Health)];
            agent.Dispose();
            Assert.Equal(lastEvent, agent.Events.LastId);
        }
        double stillFouling = SkidScenario.Create(SkidCase.Fouling, 21).Rows.Last().Cleanliness;
        Assert.Equal([1, 1, 1, 0.95, stillFouling], last.Select(health => health.Cleanliness.Value), (a, b) => Math.Abs(a - b) < 0.015);
    }
}
