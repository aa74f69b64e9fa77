using System.Text;
using System.Text.Json.Nodes;
using EdgeAgent.Configuration;
using EdgeAgent.Outputs.Fieldbus;

namespace EdgeAgent.Tests.OnBoard;

/// <summary>The virtual board with a fresh card, wired to the simulated skid and to two serial cables. scripts/board.sh prepares what it needs.</summary>
internal sealed class Cabinet : IDisposable
{
    public const int RelayPin = 0, LedPin = 1, ButtonPin = 2, PulsePin = 4;
    public const string Package = "/root/edge-agent.deb", FirstPackage = "/root/first-release.deb", ConfigPath = "/etc/edge-agent/edge-agent.toml";
    public const string AsAgent = "setpriv --reuid edge-agent --regid edge-agent --init-groups edge-agent";

    private const int ModbusPort = 1502;

    private readonly Scratch folder;
    private readonly Child[] cables;

    public Cabinet()
    {
        string? package = Environment.GetEnvironmentVariable("EDGE_AGENT_PACKAGE");
        Assert.SkipWhen(package == null, "This needs the virtual board: run scripts/board.sh.");
        folder = new();
        string disk = folder["disk.img"];
        _ = Child.Run(Child.Tool("mkfs.ext4"), "-q", "-E", "root_owner=0:0", "-d", Places.InCheckout("artifacts/board/root"), disk, "600M").Text;
        foreach (var (from, to) in new[] { (package, Package), (Places.InCheckout("artifacts/board/first-release.deb"), FirstPackage) }.Where(copy => File.Exists(copy.Item1)))
            _ = Child.Run(Child.Tool("debugfs"), "-w", "-R", $"write \"{from}\" {to}", disk).Text;
        cables = [Peers.Cable(folder["ttyS0"], PlcPort), Peers.Cable(folder["ttyS1"], DevicePort)];
        Board = new(folder, Chips);
    }

    /// <summary>The configuration that the package installs, moved to the eight pins that there are, and with a short learning time.</summary>
    public static string ReferenceConfig => File.ReadAllText(Places.InCheckout("packaging/edge-agent.toml"))
        .Replace("pin = 23", $"pin = {RelayPin}").Replace("pin = 24", $"pin = {LedPin}").Replace("pin = 25", $"pin = {ButtonPin}")
        .Replace("[store]", "gpio_chip = \"gpiochip0\"\n[store]").Replace("area =", "learn_for = \"20 s\"\narea =")
        .Replace("[modbus_server]", "[modbus_server]\nserial = \"/dev/ttyS0\"");

    public ChipBus Chips { get; } = new();

    public Machine Board { get; private set; }

    /// <summary>The host's ends of the cables to the board's /dev/ttyS0 and /dev/ttyS1.</summary>
    public string PlcPort => folder["plc"];

    public string DevicePort => folder["device"];

    public bool RelayIsEnergised => Board.IsDrivenHigh(RelayPin);

    public JsonNode Status => Board.Try("edge-agent status --json").Json;

    public JsonNode Exchanger => Status["exchangers"]![0]!;

    public string Log => Board.Run("journalctl --no-pager -u edge-agent -n 60");

    public void Install(string config, string package = Package)
    {
        Board.Apply(ButtonPin, high: true); // this chip has no pull-ups
        Board.Run($"dpkg --install {package}");
        Configure(config);
    }

    public void Configure(string config) => Board.Run($"echo {Convert.ToBase64String(Encoding.UTF8.GetBytes(config))} | base64 -d >{ConfigPath}");

    public string Service(string property) => Board.Run($"systemctl show --value -p {property} edge-agent");

    /// <summary>A register by its name, as mbpoll on the board reads it over TCP.</summary>
    public Outcome PollOverTcp(string name) => Board.Try($"mbpoll -0 -1 -o 5 -p {ModbusPort} -t 3 -r {AddressOf(name)} 127.0.0.1");

    /// <summary>The same from outside, through the kernel's serial port.</summary>
    public Outcome PollOverRtu(string name, string type = "3") => Peers.Mbpoll($"-m rtu -P none -t {type} -r {AddressOf(name)} {PlcPort}");

    public void Until(Func<bool> condition, double seconds = 240)
    {
        for (var waited = System.Diagnostics.Stopwatch.StartNew(); !condition(); Thread.Sleep(100))
        {
            if (waited.Elapsed.TotalSeconds > seconds)
                Assert.Fail($"It never happened.\n{Board.Try("edge-agent status").Output}\n{Log}");
        }
    }

    /// <summary>Waits without starting a program on the board ten times a second, which would starve the agent.</summary>
    public void UntilVerdict(Verdict verdict) => Until(() =>
    {
        Thread.Sleep(900);
        return PollOverRtu("E-101.verdict") is { ExitCode: 0 } read && read.Values()[0] == (int)verdict;
    }, seconds: 400);

    public void CutPowerAndBoot()
    {
        Board.Dispose();
        Board = new(folder, Chips);
    }

    public void Dispose()
    {
        Board.Dispose();
        Array.ForEach(cables, cable => cable.Dispose());
        folder.Dispose();
    }

    private static int AddressOf(string name) =>
        RegisterMap.Describe(ConfigFile.Parse(ReferenceConfig, "/a.toml").Exchangers).First(register => register.Name == name).Address;
}
