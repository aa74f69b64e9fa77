using EdgeAgent.Configuration;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Runtime;

public sealed class ClonedCardTests
{
    private const string Config = Bench.Config + "\n[mqtt]\nbroker = \"127.0.0.1:1\"";

    [Theory]
    [InlineData("serial=1\nmachine=m", "serial=2\nmachine=m", true)]
    [InlineData("serial=1\nmac=a\nmachine=m", "serial=1\nmac=b\nmachine=n", false)]
    [InlineData("mac=a\nmac=b\nmachine=m", "mac=b\nmac=c\nmachine=m", false)]
    [InlineData("mac=a\nmachine=m", "mac=b\nmachine=m", true)]
    [InlineData("mac=a\nmachine=m", "machine=m", false)]
    [InlineData("machine=m", "machine=n", true)]
    [InlineData("", "serial=1", false)]
    public void The_best_mark_in_common_tells_boards_apart(string one, string other, bool differ) =>
        Assert.Equal((differ, differ), (new BoardIdentity(one).IsOtherThan(new(other)), new BoardIdentity(other).IsOtherThan(new(one))));

    [Fact]
    public void Only_marks_of_the_hardware_are_read()
    {
        using var root = new Scratch();
        foreach (string folder in (string[])["sys/firmware/devicetree/base", "sys/class/net/eth0/device", "sys/class/net/wlan0/device", "sys/class/net/tun0"])
            Directory.CreateDirectory(root[folder]);
        root.Write("sys/firmware/devicetree/base/serial-number", "10000000abcdef01\0");
        foreach (var (adapter, type) in new[] { ("eth0", 0), ("wlan0", 3), ("tun0", 0) })
        {
            root.Write($"sys/class/net/{adapter}/addr_assign_type", $"{type}\n");
            root.Write($"sys/class/net/{adapter}/address", $"of-{adapter}\n");
        }
        Assert.Equal("serial=10000000abcdef01\nmac=of-eth0", BoardIdentity.OfThisMachine(root.Root).Lines);
    }

    [Fact]
    public async Task On_another_board_nothing_is_judged_or_changed_until_it_is_adopted()
    {
        using var bench = new Bench(config: Config, board: new("serial=1"));
        bench.Run(16);
        var (cleanliness, mqtt) = (bench.Health.Cleanliness.Value, bench.Agent.MqttSettings);
        bench.Board = new("serial=2");
        bench.Restart(Config);
        byte[] baseline = new StoreReader(bench.Disk).State().Exchangers["E-101"].Monitor;
        for (int start = 0; start < 2; start++)
        {
            bench.Run(0.1);
            var (status, exchanger) = (bench.Status, bench.Status["exchangers"]![0]!);
            Assert.Equal(("cannot_tell", "unacknowledged"), (exchanger.Text("verdict"), exchanger["alarms"]!.Text("sensor")));
            Assert.All((string[])["cleanliness", "days_to_cleaning", "lost_duty_w"], figure => Assert.Null(exchanger[figure]));
            Assert.Contains("edge-agent adopt", (string?)Assert.Single(status["problems"]!.AsArray()));
            Assert.Null(status["mqtt"]);
            Assert.Throws<InputException>(() => { _ = bench.Agent.Act(new(ActionKind.Relearn, null, "a test")); });
            bench.Restart(Config);
        }
        Assert.Equal(baseline, new StoreReader(bench.Disk).State().Exchangers["E-101"].Monitor);

        await bench.Agent.Act(new(ActionKind.Adopt, null, "a test"));
        bench.Restart(Config, cutPower: true);
        bench.Run(0.05);
        Assert.Equal((Verdict.Fouling, mqtt), (bench.Health.Verdict, bench.Agent.MqttSettings));
        Assert.Equal(cleanliness, bench.Health.Cleanliness.Value, 0.01);
        Assert.Empty(bench.Problems.All);
    }
}
