using System.Diagnostics;

namespace EdgeAgent.Text;

/// <summary>One line of progress on a terminal, once the work has proved slow. Silent anywhere else.</summary>
internal sealed class Progress : IDisposable
{
    private readonly Stopwatch sinceShown = Stopwatch.StartNew();
    private readonly Lock gate = new();
    private bool shown;

    public void Report(string doing, double share)
    {
        lock (gate)
        {
            if (Console.IsErrorRedirected || sinceShown.ElapsedMilliseconds < 250)
                return;
            Console.Error.Write($"\r{Safe.Line(doing)}: {100 * share:0} %\e[K");
            shown = true;
            sinceShown.Restart();
        }
    }

    public void Dispose()
    {
        if (shown)
            Console.Error.Write("\r\e[K");
    }
}
