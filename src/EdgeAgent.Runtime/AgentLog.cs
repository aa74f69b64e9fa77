using System.Collections.Concurrent;

namespace EdgeAgent.Runtime;

/// <summary>Events to one stream, warnings to the other, from a thread of its own: a blocked terminal or journal must not hold up sampling.</summary>
internal sealed class AgentLog : IDisposable
{
    private const int MostWaitingLines = 2000;

    private readonly BlockingCollection<(TextWriter To, string Line)> lines = new(MostWaitingLines);
    private readonly TextWriter output, errors;
    private readonly Thread thread;

    public AgentLog(TextWriter output, TextWriter errors)
    {
        (this.output, this.errors) = (output, errors);
        thread = new Thread(Drain, 128 * 1024) { IsBackground = true, Name = "log" };
        thread.Start();
    }

    public void Say(string line) => Add(output, line);

    public void Warn(string line) => Add(errors, line);

    public void Dispose()
    {
        lines.CompleteAdding();
        thread.Join(TimeSpan.FromSeconds(2));
    }

    private void Add(TextWriter to, string line)
    {
        try
        {
            lines.TryAdd((to, Safe.Line(line)));
        }
        catch (InvalidOperationException)
        {
            // A straggler after shutdown.
        }
    }

    private void Drain()
    {
        foreach (var (to, line) in lines.GetConsumingEnumerable())
        {
            try
            {
                to.WriteLine(line);
            }
            catch (Exception e) when (e is IOException or ArgumentOutOfRangeException)
            {
                // The log is on the full disk, and there is nowhere else to say so.
            }
        }
    }
}
