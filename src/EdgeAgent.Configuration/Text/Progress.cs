using System.Diagnostics;

namespace EdgeAgent.Configuration.Text;

/// <summary>One line of progress on a terminal, once the work has proved slow. Silent anywhere else.</summary>
internal sealed class Progress : IDisposable
{
    private readonly Stopwatch sinceShown = Stopwatch.StartNew();
    private readonly Lock gate = new();

    // The old line is covered with blanks, as not every console knows the code that erases it.
    private int shownLength;

    public void Report(string doing, double share)
    {
        lock (gate)
        {
            if (Console.IsErrorRedirected || sinceShown.ElapsedMilliseconds < 250)
                return;
            string line = $"{Safe.Line(doing)}: {100 * share:0} %".PadRight(shownLength);
            Console.Error.Write($"\r{line}");
            shownLength = line.Length;
            sinceShown.Restart();
        }
    }

    public void Dispose()
    {
        if (shownLength > 0)
            Console.Error.Write($"\r{new string(' ', shownLength)}\r");
    }
}
