using System.Net.Sockets;
using EdgeAgent.Fieldbus;
using EdgeAgent.Hardware;
using EdgeAgent.Modbus;
using EdgeAgent.Reporting;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Hosting;

/// <summary>The whole path, wired together: sensors, agent, relay and Modbus server. `run`, `demo` and the tests differ only in the board and the clock.</summary>
internal sealed class Station : IStation, IDisposable
{
    private readonly Stack<IDisposable> parts = [];
    private readonly Acquisition acquisition;

    /// <exception cref="StoreRefusedException">Another agent has the store, or a later release wrote it.</exception>
    /// <exception cref="IOException">The Modbus port cannot be listened on.</exception>
    public Station(AgentConfig config, Board board, TimeProvider clock, AgentLog log)
    {
        try
        {
            Problems = new Problems(log);
            Agent = Own(new Agent(config, Own(new FolderDisk(config.StorePath)).Claim(), clock, log, Problems));
            Agent.Events.Published += stored => log.Say($"{Show.Utc(stored.Utc - stored.Utc % 1000)} {stored.Exchanger} {ReportText.Label(ShownEvent.Of(stored))}: {stored.Message}");
            acquisition = Own(new Acquisition(config, board, clock, Problems));
            if (config.ModbusServer is { } server)
                Serve(server);
            // Owned last, so that the relay is the first thing to be made safe.
            Annunciator = Own(new Annunciator(config.Outputs, board, clock, StallAfter(config), () => Agent.Act(new(ActionKind.Ack, null, "button"))));
            Agent.Changed += Annunciate;
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    public Agent Agent { get; }

    public Problems Problems { get; }

    public Annunciator Annunciator { get; }

    public System.Net.IPEndPoint? ModbusAddress { get; private set; }

    /// <summary>How long without a cycle means that the loop has stalled.</summary>
    public static TimeSpan StallAfter(AgentConfig config) => TimeSpan.FromSeconds(Math.Max(5, 3 * config.SampleInterval.TotalSeconds));

    public void Cycle(TimeSpan patience, int missed = 0)
    {
        acquisition.Poll(patience);
        Agent.Cycle(acquisition.SampleOf, missed);
        Annunciator.Beat();
        Problems.Set("GPIO outputs", Annunciator.Problem);
    }

    public void Dispose()
    {
        while (parts.TryPop(out var part))
            part.Dispose();
    }

    private T Own<T>(T part) where T : IDisposable
    {
        parts.Push(part);
        return part;
    }

    private void Annunciate(AgentSnapshot now) => Annunciator.Show(
        [.. now.Exchangers.Select(exchanger => exchanger.Alarms)], waiting: now.Exchangers.Any(exchanger => exchanger.Health.Verdict is Verdict.Learning or Verdict.CannotTell));

    private void Serve(ModbusServerConfig server)
    {
        var registers = new AgentRegisters(Agent, acquisition, server);
        if (server.Serial is { } serial)
            Own(new ModbusRtuServer(serial, registers, server.Unit, problem => Problems.Set("Modbus RTU server", problem)));
        try
        {
            ModbusAddress = server.Tcp is { } address ? Own(new ModbusTcpServer(address, registers, server.Unit)).Address : null;
        }
        catch (SocketException e)
        {
            throw new IOException($"The Modbus server cannot listen on {server.Tcp}: {e.Message}. Change tcp under [modbus_server], or stop what uses that port.", e);
        }
    }
}
