using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using EdgeAgent.Modbus;
using EdgeAgent.Modbus.Serial;
using EdgeAgent.Modbus.Server;
using EdgeAgent.Simulation.Scenarios;

namespace EdgeAgent.Simulator;

/// <summary>Plays scenarios as a Modbus device. Each signal of exchanger k is a float32 at register 80·k + <see cref="AddressOf"/>, in the units of `registers`.</summary>
internal sealed class SimulatedDevice : IModbusData, IDisposable
{
    public const int RegistersPerExchanger = 80;

    // Signals from the fortieth on have a second run of registers, past those of the most exchangers.
    private const int SecondRun = RegistersPerExchanger * ConfigFile.MostExchangers;

    private readonly List<IEnumerator<SimulatedRow>> runs;
    private readonly List<ExchangerSpec> specs;
    private readonly IDisposable server;
    private volatile ushort[] registers = [];

    /// <summary>Serves on the TCP address, or without one on the serial port.</summary>
    public SimulatedDevice(List<Scenario> scenarios, IPEndPoint? address, string serialPort, Action<string> warn)
    {
        specs = scenarios.ConvertAll(scenario => scenario.Spec);
        runs = scenarios.ConvertAll(scenario => scenario.Rows.GetEnumerator());
        runs.ForEach(run => run.MoveNext());
        Publish();
        try
        {
            server = address != null ? new ModbusTcpServer(address, this, unit: 1) : new ModbusRtuServer(new SerialSettings(serialPort), this, unit: 1, problem =>
            {
                if (problem != null)
                    warn(problem);
            });
        }
        catch (SocketException e)
        {
            throw new IOException($"The simulator cannot listen on {address}: {e.Message}.", e);
        }
    }

    public DeviceIdentity Identity { get; } = new("EdgeAgent", "simulator", Product.Version);

    /// <summary>The line of a [[device]] table that reaches it.</summary>
    public string Connection => server is ModbusTcpServer tcp ? $"tcp = \"{tcp.Address}\"" : "serial = \"/dev/ttyUSB0\"";

    public static int AddressOf(Signal signal) => 2 * (int)signal / RegistersPerExchanger * SecondRun + 2 * (int)signal % RegistersPerExchanger;

    public void Play(double speed)
    {
        for (long start = Stopwatch.GetTimestamp(); runs.TrueForAll(run => run.MoveNext()); Publish())
        {
            var early = TimeSpan.FromSeconds(runs[0].Current.Sample.Time / speed) - Stopwatch.GetElapsedTime(start);
            Thread.Sleep(early > TimeSpan.Zero ? early : TimeSpan.Zero);
        }
    }

    public ModbusError Read(ModbusTable table, int address, Span<ushort> values)
    {
        ushort[] now = registers;
        if (table is ModbusTable.Coil or ModbusTable.Discrete || address + values.Length > now.Length)
            return ModbusError.IllegalAddress;
        now.AsSpan(address, values.Length).CopyTo(values);
        return ModbusError.None;
    }

    public ModbusError Write(ModbusTable table, int address, ReadOnlySpan<ushort> values, IPAddress? client) => ModbusError.IllegalFunction;

    public void Dispose()
    {
        server.Dispose();
        runs.ForEach(run => run.Dispose());
    }

    private void Publish()
    {
        var signals = Enumerable.Range(0, Signals.Count).Select(number => (Signal)number)
            .Where(signal => AddressOf(signal) < SecondRun || specs[0].Signals.Has(signal)).ToList();
        var next = new ushort[AddressOf(signals[^1]) / SecondRun * SecondRun + runs.Count * RegistersPerExchanger];
        for (int run = 0; run < runs.Count; run++)
        {
            var sample = runs[run].Current.Sample;
            foreach (var signal in signals)
            {
                double value = ScenarioFiles.UnitOf(specs[run], signal).FromSi(sample[signal]);
                RegisterCodec.WriteFloat(value, next.AsSpan(run * RegistersPerExchanger + AddressOf(signal)), WordOrder.ABCD);
            }
        }
        registers = next;
    }
}
