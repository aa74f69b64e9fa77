namespace EdgeAgent.Runtime.Inputs;

/// <summary>Reads one chip or one Modbus line on a thread of its own, so that one that hangs makes only its own signals stale.</summary>
internal sealed class Poller : IDisposable
{
    private static readonly TimeSpan LongestWait = TimeSpan.FromDays(1), Closing = TimeSpan.FromSeconds(1);

    private readonly object gate = new();
    private readonly Thread thread;
    private readonly Action poll;
    private readonly IDisposable resource;
    private readonly Action<string?> onBug;
    private bool busy, stopping;

    /// <param name="poll">Reads everything once.</param>
    /// <param name="resource">Disposed on the poller's thread when it ends.</param>
    /// <param name="onBug">Told after each poll what it threw, or null.</param>
    public Poller(Action poll, IDisposable resource, Action<string?> onBug)
    {
        (this.poll, this.resource, this.onBug) = (poll, resource, onBug);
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
                onBug(PollOnce());
                lock (gate)
                {
                    busy = false;
                    Monitor.PulseAll(gate);
                }
            }
        }
    }

    // Its signals then go stale, which raises the alarm of the exchangers that depend on them, and of no other.
    private string? PollOnce()
    {
        try
        {
            poll();
            return null;
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            return $"it has failed, which is a bug in EdgeAgent {Product.Version}: {e.GetType().Name}: {e.Message}";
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
