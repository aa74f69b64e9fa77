using EdgeAgent.Configuration;
using EdgeAgent.Configuration.Text;
using EdgeAgent.Outputs.Reports;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Support;

/// <summary>A board's clocks: one that only runs forwards, and a date that can jump either way.</summary>
internal sealed class BoardClock : TimeProvider, EdgeAgent.Runtime.Time.IKernelClock
{
    private long ticks;

    public DateTimeOffset Date { get; set; } = new(2026, 3, 1, 0, 0, 0, TimeSpan.Zero);

    public double BootId { get; set; } = double.NaN;

    public bool IsSynchronised { get; set; }

    public double EarliestDate { get; set; } = double.NaN;

    /// <summary>Called at each whole second that the clock passes.</summary>
    public Action<long>? OnSecond { get; set; }

    public override long TimestampFrequency => TimeSpan.TicksPerSecond;

    public override long GetTimestamp() => Interlocked.Read(ref ticks);

    public override DateTimeOffset GetUtcNow() => Date;

    public void Advance(double seconds)
    {
        long end = ticks + TimeSpan.FromSeconds(seconds).Ticks;
        for (long second = ticks / TimeSpan.TicksPerSecond + 1; OnSecond != null && second * TimeSpan.TicksPerSecond <= end; second++)
        {
            Interlocked.Exchange(ref ticks, second * TimeSpan.TicksPerSecond);
            OnSecond(second);
        }
        Interlocked.Exchange(ref ticks, end);
        Date += TimeSpan.FromSeconds(seconds);
    }
}

/// <summary>An agent on a disk in memory, fed from a simulated skid that fouls, and restarted at will.</summary>
internal sealed class Bench : IDisposable
{
    public const string Config = """
        sample_interval = "60 s"
        [modbus_server]
        tcp = "127.0.0.1:0"
        allow_writes = true
        [[exchanger]]
        name = "E-101"
        cleaning_limit = "8 %"
        [exchanger.signals]
        hot_in = { pushed = true }
        hot_out = { pushed = true }
        cold_in = { pushed = true }
        cold_out = { pushed = true }
        hot_flow = { pushed = true }
        cold_flow = { pushed = true }
        """;

    public static string ConfigOfTwo => Config + Config[Config.IndexOf("\n[[exchanger]]", StringComparison.Ordinal)..].Replace("E-101", "E-102");

    private readonly IEnumerator<SimulatedRow> rows = SkidScenario.Create(SkidCase.Fouling, seed: 7).Rows.GetEnumerator();
    private readonly AgentLog log = new(TextWriter.Null, TextWriter.Null);

    public Bench(IDisk? disk = null, string config = Config, BoardClock? clock = null, BoardIdentity? board = null)
    {
        (Clock, Board) = (clock ?? new(), board);
        Agent = Open(Disk = disk ?? new MemoryDisk(), config);
    }

    public IDisk Disk { get; private set; }

    public BoardClock Clock { get; }

    /// <summary>That of the next start.</summary>
    public BoardIdentity? Board { get; set; }

    public Problems Problems { get; private set; } = null!;

    public Agent Agent { get; private set; }

    public Health Health => Agent.Snapshot.Exchangers[0].Health;

    public System.Text.Json.Nodes.JsonNode Status => System.Text.Json.Nodes.JsonNode.Parse(Json.Text(json => StatusReport.Write(json, Agent, running: true)))!;

    public List<string> StoredKinds => [.. new StoreReader(Disk).Events().Select(stored => stored.Kind)];

    public void Run(double days, Func<Sample, Sample>? fault = null)
    {
        for (int minute = 0; minute < days * 1440 && rows.MoveNext(); minute++)
        {
            Clock.Advance(60);
            Agent.Cycle((_, time) => (fault?.Invoke(rows.Current.Sample) ?? rows.Current.Sample) with { Time = time });
        }
        Settle();
    }

    /// <summary>Waits until the store's thread has dealt with all that came before.</summary>
    public string? Settle() => Agent.Flush().GetAwaiter().GetResult();

    /// <param name="config">The configuration after the restart.</param>
    /// <param name="cutPower">Without it, the agent shuts down in order.</param>
    /// <param name="meanwhile">What happens while it is down.</param>
    public void Restart(string config = Config, bool cutPower = false, Action? meanwhile = null)
    {
        var survivor = cutPower ? ((MemoryDisk)Disk).AfterPowerCut(new Random(1)) : Disk;
        Agent.Dispose();
        meanwhile?.Invoke();
        Agent = Open(Disk = survivor, config);
    }

    public void Dispose()
    {
        Agent.Dispose();
        rows.Dispose();
        log.Dispose();
    }

    private Agent Open(IDisk disk, string config) => new(ConfigFile.Parse(config, "/bench/agent.toml"), disk, Clock, log, Problems = new(log), identity: Board);
}
