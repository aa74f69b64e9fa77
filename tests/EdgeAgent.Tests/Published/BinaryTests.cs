using System.Net.Sockets;
using System.Text;

namespace EdgeAgent.Tests.Published;

/// <summary>What trimming and ahead-of-time compilation break shows only in the published binaries.</summary>
[Trait("Needs", "Tools")]
public sealed class BinaryTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<string> Rids => ["linux-x64", "linux-arm64"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Rids))]
    public async Task It_polls_serves_stores_and_carries_on_after_a_restart(string rid)
    {
        int web = Child.FreePort();
        using var plant = new Plant(scratch, "skid-clean", speed: 100_000, $"[web]\nlisten = \"127.0.0.1:{web}\"");
        using (var agent = plant.Start(rid))
        {
            Child.Until(() => Peers.Register(plant.ModbusPort, 138, "3:float") == 1, () => agent.Errors);
            Assert.InRange(Peers.Register(plant.ModbusPort, 100, "3:float"), 8000, 16_000);
            using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false });
            Assert.Contains("edge_agent_cleanliness_ratio{exchanger=\"E-101\"}", await http.GetStringAsync($"http://127.0.0.1:{web}/metrics"));
            Assert.Contains("already using the store", plant.Command(rid, "run").Errors);
            Assert.Equal(0, plant.Command(rid, "cleaned").ExitCode);
            Assert.Equal(0, agent.Stop().ExitCode);
        }
        Assert.Contains(Directory.GetFiles(scratch["data"]), file => file.EndsWith(".db", StringComparison.Ordinal));
        Assert.Contains("cleaning", plant.Command(rid, "export", "--events").Text);
        using var again = plant.Start(rid);
        var status = plant.Command(rid, "status", "--json");
        Assert.Equal((true, 1), (status.Json["running"]!.GetValue<bool>(), status.Exchanger.Number("learning_progress")));
    }

    [Theory]
    [MemberData(nameof(Rids))]
    public void It_analyses_text_and_workbooks_and_writes_a_report(string rid)
    {
        Assert.Equal(0, Outcome.Of("simulate", "skid-fouling", "--days", "16", "--out", scratch["a.csv"]).ExitCode);
        Assert.Equal(["fouling"], Child.Run([.. Child.Published(rid), "analyze", scratch["a.csv"], "--json", "--report", scratch["a.html"]]).Exchanger.EventKinds());
        Assert.Contains("uPlot", File.ReadAllText(scratch["a.html"]));
        Workbook.Write(scratch["a.xlsx"], File.ReadLines(scratch["a.csv"]).Take(100).Select((line, i) => line.Split(',').Select(cell => i == 0 ? cell : (object)double.Parse(cell)).ToArray()));
        Assert.Equal(99, Child.Run([.. Child.Published(rid), "analyze", scratch["a.xlsx"], "--json"]).Exchanger.Number("rows_used"));
    }

    [Theory]
    [MemberData(nameof(Rids))]
    public void The_demo_learns_fouls_and_trips_its_relay(string rid) =>
        Assert.Matches("(?s)Learning.*No fouling.*Fouling: .*Cleaning is due.*relay has tripped", Child.Run([.. Child.Published(rid), "demo", "--exit-on-trip", "--web-port", "0", "--modbus-port", "0"]).Text);

    [Fact]
    public void Fixed_point_gives_the_same_bits_on_both_processors()
    {
        string[] methods = ["am-htc", "am-vc", "am-sim", "cso-htc", "cso-vc", "simp-htc", "simp-vc"];
        Assert.Equal(0, Outcome.Of("simulate", "cascade-slow-both-all", "--out", scratch["a.csv"], "--write-config", scratch["a.toml"]).ExitCode);
        File.AppendAllText(scratch["a.toml"], $"arithmetic = \"fixed\"\nmethods = [\"{string.Join("\", \"", methods)}\"]\n");
        List<string> Statistics(string rid)
        {
            Assert.Equal(0, Child.Run([.. Child.Published(rid), "analyze", scratch["a.csv"], "--config", scratch["a.toml"], "--trend", scratch[rid]]).ExitCode);
            return [.. File.ReadLines(scratch[rid]).Select(line => string.Join(',', line.Split(',')[^methods.Length..]))];
        }
        var x64 = Statistics("linux-x64");
        Assert.Matches(@"^(\d+\.\d{11,},){6}", x64[^1]); // more digits than the last bit needs
        Assert.Equal(x64, Statistics("linux-arm64"));
    }

    [Fact]
    public void The_version_is_the_projects()
    {
        string version = System.Xml.Linq.XDocument.Load(Places.InCheckout("Directory.Build.props")).Descendants("Version").Single().Value;
        Assert.Equal(version, Child.Run([.. Child.Published(), "--version"]).Text.Trim().Split('+')[0]);
    }

    [Fact]
    public void Systemd_is_told_when_it_is_ready_and_that_the_loop_lives()
    {
        using var plant = new Plant(scratch, "skid-clean", speed: 600);
        using var systemd = new Socket(AddressFamily.Unix, SocketType.Dgram, ProtocolType.Unspecified) { ReceiveTimeout = 60_000 };
        systemd.Bind(new UnixDomainSocketEndPoint(scratch["notify"]));
        using var agent = new Child(["env", $"NOTIFY_SOCKET={scratch["notify"]}", "WATCHDOG_USEC=2000000", .. Child.Published(), "run", "--config", plant.Config]);
        var (buffer, awaited) = (new byte[256], new List<string> { "READY=1", "WATCHDOG=1", "WATCHDOG=1" });
        for (int message = 0; message < 20 && awaited.Count > 0; message++)
            awaited.Remove(Encoding.ASCII.GetString(buffer, 0, systemd.Receive(buffer)));
        Assert.Empty(awaited);
    }
}
