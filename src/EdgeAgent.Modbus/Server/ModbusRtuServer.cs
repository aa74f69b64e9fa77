using EdgeAgent.Modbus.Serial;

namespace EdgeAgent.Modbus.Server;

/// <summary>Serves one unit on a serial line, and opens the port again whenever it has gone.</summary>
public sealed class ModbusRtuServer : IDisposable
{
    private static readonly TimeSpan Idle = TimeSpan.FromMilliseconds(500), Reopen = TimeSpan.FromSeconds(1);

    private readonly SerialSettings settings;
    private readonly IModbusData data;
    private readonly int unit;
    private readonly Action<string?> onProblem;
    private readonly ManualResetEventSlim stopping = new();
    private readonly Thread thread;

    /// <param name="settings">The port.</param>
    /// <param name="data">What to serve.</param>
    /// <param name="unit">Our address, from 1 to 247.</param>
    /// <param name="onProblem">Told why the port cannot be used, and once it is open, what it lacks or null.</param>
    public ModbusRtuServer(SerialSettings settings, IModbusData data, int unit, Action<string?> onProblem)
    {
        (this.settings, this.data, this.unit, this.onProblem) = (settings, data, unit, onProblem);
        thread = new Thread(Run, 256 * 1024) { IsBackground = true, Name = "modbus-rtu" };
        thread.Start();
    }

    public void Dispose()
    {
        stopping.Set();
        thread.Join();
        stopping.Dispose();
    }

    private void Run()
    {
        do
        {
            try
            {
                using var line = new SerialLine(settings);
                onProblem(line.Shortfall);
                Serve(line);
            }
            catch (IOException e)
            {
                onProblem(e.Message);
            }
        }
        while (!stopping.Wait(Reopen));
    }

    private void Serve(SerialLine line)
    {
        // Longer than the 16 ms for which a USB adapter may hold bytes back.
        var quiet = settings.FrameGap + TimeSpan.FromMilliseconds(20);
        var framer = new RtuRequestFramer(unit, request => Answer(line, request));
        Span<byte> bytes = stackalloc byte[RtuFrame.Longest];
        for (bool settled = true; !stopping.IsSet;)
        {
            int count = line.Read(bytes, settled ? Idle : quiet);
            if (count > 0)
                framer.Receive(bytes[..count]);
            else if (settled)
                framer.Reset();
            else
                framer.Silence();
            settled = count == 0 || !framer.HasPending;
        }
    }

    private void Answer(SerialLine line, ReadOnlySpan<byte> request)
    {
        Span<byte> reply = stackalloc byte[RtuFrame.Longest];
        int length = RequestHandler.Answer(data, request[1..], reply[1..], client: null);
        if (request[0] == 0)
            return; // a broadcast is obeyed but never answered
        reply[0] = request[0];
        Thread.Sleep((int)Math.Ceiling(settings.FrameGap.TotalMilliseconds));
        line.Write(RtuFrame.Seal(reply, 1 + length));
    }
}
