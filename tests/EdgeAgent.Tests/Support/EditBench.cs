using EdgeAgent.Configuration;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Support;

/// <summary>A plain exchanger whose configuration is edited. Its instruments' readings go through today's calibration, as in the service.</summary>
internal sealed class EditBench : IDisposable
{
    public const string Original = """
        sample_interval = "60 s"
        [[device]]
        name = "io"
        tcp = "127.0.0.1:1"
        [[exchanger]]
        name = "E-101"
        device = "io"
        learn_for = "1 d"
        [exchanger.signals]
        hot_in = { address = 0, type = "int16", scale = 0.01, unit = "degC" }
        hot_out = { address = 1, type = "int16", scale = 0.01, unit = "degC" }
        cold_in = { address = 2, type = "int16", scale = 0.01, unit = "degC" }
        cold_out = { address = 3, type = "int16", scale = 0.01, unit = "degC" }
        hot_flow = { address = 4, type = "int16", scale = 0.001, unit = "kg/s" }
        cold_flow = { address = 5, type = "int16", scale = 0.001, unit = "kg/s" }
        cold_flow_out = { address = 6, type = "int16", scale = 0.001, unit = "kg/s" }
        hot_makeup = { address = 7, type = "int16", scale = 0.001, unit = "kg/s" }

        """;

    private readonly AgentLog log = new(TextWriter.Null, TextWriter.Null);
    private readonly BoardClock clock = new();
    private readonly Dice dice = new(5);

    public EditBench(string config = Original) => Agent = Open(config);

    public MemoryDisk Disk { get; private set; } = new();

    public Agent Agent { get; private set; }

    public double Cleanliness { get; set; } = 1;

    /// <summary>The share of the cold flow that does not come out.</summary>
    public double Leak { get; set; }

    /// <summary>The cold side's, in Pa.</summary>
    public double PressureDrop { get; set; } = 40e3;

    /// <summary>Its position; NaN while it is lost.</summary>
    public double Selector { get; set; }

    /// <summary>What the instruments do to the truth.</summary>
    public Func<Sample, Sample> Fault { get; set; } = sample => sample;

    public Health Health => Agent.Snapshot.Exchangers[0].Health;

    public AlarmSummary Alarms => Agent.Snapshot.Exchangers[0].Alarms;

    /// <summary>The active alarms of every cycle since the last edit.</summary>
    public HashSet<int> ActiveSinceEdit { get; } = [];

    /// <summary>Called after each cycle.</summary>
    public Action? EachCycle { get; set; }

    public List<string> Findings => [.. Agent.Store.Events().Where(stored => stored.Kind != EventBook.ActionKind).Select(stored => stored.Kind)];

    public string? Notice => Agent.EditNotices.Values.SingleOrDefault();

    /// <summary>Learned clean, and then fouled to a cleanliness.</summary>
    public static EditBench At(double cleanliness, string config = Original)
    {
        var bench = new EditBench(config).Run(1.5);
        bench.Cleanliness = cleanliness;
        return bench.Run(0.5);
    }

    /// <summary>The original, with one more key in a signal.</summary>
    public static string With(string signal, string key, string config = Original) => config.Replace($"\n{signal} = {{ ", $"\n{signal} = {{ {key}, ");

    public EditBench Run(double days)
    {
        for (int minute = 0; minute < days * 1440; minute++)
        {
            clock.Advance(60);
            Agent.Cycle((index, time) => Read(Agent.Config.Exchangers[index], time));
            ActiveSinceEdit.Add(Alarms.Active);
            EachCycle?.Invoke();
        }
        Agent.Flush().GetAwaiter().GetResult();
        return this;
    }

    public EditBench Edit(string config)
    {
        Agent.Dispose();
        Agent = Open(config);
        ActiveSinceEdit.Clear();
        return this;
    }

    /// <summary>Does with a copy of an earlier disk what `restore` does.</summary>
    /// <returns>What the operator is told.</returns>
    public string Restore(MemoryDisk backup, string config)
    {
        Agent.Dispose();
        var replaced = new StoreReader(Disk).State();
        Disk = backup.AfterPowerCut(new Random(1));
        Agent = Open(config);
        Agent.Act(new(ActionKind.Restored, null, "test"));
        return string.Join(' ', Agent.Inherit(replaced));
    }

    public void Dispose()
    {
        Agent.Dispose();
        log.Dispose();
    }

    private Sample Read(ExchangerConfig exchanger, double time)
    {
        var truth = Rig.Counterflow(9000 * Cleanliness, hotIn: 75 + 2 * Math.Sin(time / 5000));
        truth = Fault(truth.With(Signal.ColdFlowOut, 3 * 1.01 * (1 - Leak)).With(Signal.ColdPressureDrop, PressureDrop).With(Signal.HotMakeup, 0.02).With(Signal.Hot1, truth[Signal.HotIn] - 8));
        var sample = new Sample { Time = time };
        foreach (var binding in exchanger.Bindings)
        {
            double value = truth[binding.Signal], noise = binding.Signal.Kind() == SignalKind.Temperature ? 0.03 : 0.003 * value;
            sample[binding.Signal] = binding.Selector == null ? binding.ToSi(binding.Unit!.FromSi(value + dice.Normal(noise)))
                : double.IsNaN(Selector) ? Selector
                : binding.ToSi(Selector);
        }
        return sample;
    }

    private Agent Open(string config) => new(ConfigFile.Parse(config, "/bench/agent.toml"), Disk, clock, log, new Problems(log));
}
