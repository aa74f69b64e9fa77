namespace EdgeAgent.Runtime;

/// <summary>Reads one chip or one Modbus line on a thread of its own, so that one that hangs makes only its own signals stale.</summary>
internal sealed class Poller : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(1), Closing = TimeSpan.FromSeconds(1);

    private readonly object gate = new();
    private readonly Thread thread;
    private readonly Action poll;
    private readonly IDisposable resource;
    private bool busy, stopping;

    /// <param name="poll">Reads everything once.</param>
    /// <param name="resource">Disposed on the poller's thread when it ends.</param>
    public Poller(Action poll, IDisposable resource)
    {
        (this.poll, this.resource) = (poll, resource);
        thread = new Thread(Run, 256 * 1024) { IsBackground = true, Name = "poller" };
        thread.Start();
    }

    /// <summary>False if the last poll is still going on.</summary>
    public bool Start()
    {
        lock (gate)
        {
            if (busy)
                return false;
            busy = true;
            Monitor.PulseAll(gate);
            return true;
        }
    }

    /// <summary>False if the poll is still going on.</summary>
    public bool Wait(TimeSpan longest)
    {
        lock (gate)
        {
            if (busy && longest > TimeSpan.Zero)
                Monitor.Wait(gate, longest < LongestWait ? longest : LongestWait);
            return !busy;
        }
    }

    /// <summary>Unless a poll is going on, the port or connection is closed on return, as many devices take only one client.</summary>
    public void Dispose()
    {
        bool idle;
        lock (gate)
        {
            (stopping, idle) = (true, !busy);
            Monitor.PulseAll(gate);
        }
        if (idle)
            thread.Join(Closing);
    }

    private void Run()
    {
        using (resource)
        {
            while (AwaitTurn())
            {
                poll();
                lock (gate)
                {
                    busy = false;
                    Monitor.PulseAll(gate);
                }
            }
        }
    }

    private bool AwaitTurn()
    {
        lock (gate)
        {
            while (!busy && !stopping)
                Monitor.Wait(gate);
            return !stopping;
        }
    }
}
