using EdgeAgent.Backup;
using EdgeAgent.Hardware;
using EdgeAgent.Hardware.Gpio;
using EdgeAgent.Modbus.Server;
using EdgeAgent.Outputs.Fieldbus;
using EdgeAgent.Outputs.Reports;
using EdgeAgent.Outputs.Web;
using EdgeAgent.Reporting;
using EdgeAgent.Runtime;
using EdgeAgent.Runtime.Inputs;
using EdgeAgent.Storage;

namespace EdgeAgent.Hosting;

/// <summary>The whole path, wired together: sensors, agent, relay and Modbus server. `run`, `demo` and the tests differ only in the board and the clock.</summary>
internal sealed class Station : IStation, IDisposable
{
    private readonly Stack<IDisposable> parts = [];
    private readonly Acquisition acquisition;
    private readonly TimeProvider clock;
    private Listener<ModbusTcpServer>? modbus;

    /// <exception cref="StoreRefusedException">Another agent has the store, or a later release wrote it.</exception>
    public Station(AgentConfig config, Board board, TimeProvider clock, AgentLog log)
    {
        this.clock = clock;
        try
        {
            StoreFolder.RequireWhole(config.StorePath);
            Problems = new Problems(log);
            Agent = Own(new Agent(config, Own(new FolderDisk(config.StorePath)).Claim(), clock, log, Problems, identity: BoardIdentity.OfThisMachine()));
            Agent.Events.Published += stored => log.Say($"{Show.Utc(stored.Utc - stored.Utc % 1000)} {stored.Exchanger} {ReportText.Label(stored.Shown())}: {stored.Message}");
            acquisition = Own(new Acquisition(config, board, clock, Problems));
            if (config.ModbusServer is { } server)
                Serve(server);
            Annunciator = new Annunciator(config.Outputs, board, clock, config.StallAfter, OnButton);
            Annunciator.Tick();
            Problems.Set(Problems.Outputs, Annunciator.Problem);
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

    public System.Net.IPEndPoint? ModbusAddress => modbus?.Server?.Address;

    /// <summary>Ends when the button's last press has been acted on.</summary>
    public Task ButtonPress { get; private set; } = Task.CompletedTask;

    public void Cycle(TimeSpan patience, int missed = 0)
    {
        acquisition.Poll(patience);
        Agent.Cycle(acquisition.SampleOf, missed);
        Annunciator.Beat();
        Problems.Set(Problems.Outputs, Annunciator.Problem);
    }

    /// <param name="web">Where to listen.</param>
    /// <param name="token">What actions need.</param>
    /// <param name="demo">The simulated skid, if this is the demo.</param>
    public Listener<WebServer> ServePage(WebConfig web, string token, IDemo? demo = null) => Own(new Listener<WebServer>(
        "web page", $"{web.Listen}", "change listen under [web], or stop what uses that port",
        () => new(web.Listen, new WebRoutes(Agent, new RequestGuard(web.Hosts, token), demo).AnswerAsync), Problems, clock));

    public void Dispose()
    {
        // The relay is the first thing to be made safe.
        Annunciator?.Dispose();
        while (parts.TryPop(out var part))
            part.Dispose();
    }

    private T Own<T>(T part) where T : IDisposable
    {
        parts.Push(part);
        return part;
    }

    // Acting waits for the cycle's lock, and the thread that sees the button must stay free to drop the relay if that cycle hangs.
    private void OnButton()
    {
        if (ButtonPress.IsCompleted)
            ButtonPress = Task.Run(() => Agent.Act(new(ActionKind.Ack, null, "button")));
    }

    private void Annunciate(AgentSnapshot now) => Annunciator.Show(
        [.. now.Exchangers.Select(exchanger => exchanger.Alarms)], waiting: now.Exchangers.Any(exchanger => exchanger.Health.Verdict is Verdict.Learning or Verdict.CannotTell));

    private void Serve(ModbusServerConfig server)
    {
        var registers = new AgentRegisters(Agent, acquisition, server);
        if (server.Serial is { } serial)
            Own(new ModbusRtuServer(serial, registers, server.Unit, problem => Problems.Set("Modbus RTU server", problem)));
        if (server.Tcp is { } address)
        {
            modbus = Own(new Listener<ModbusTcpServer>("Modbus TCP server", $"{address}", "change tcp under [modbus_server], or stop what uses that port",
                () => new(address, registers, server.Unit), Problems, clock));
        }
    }
}
