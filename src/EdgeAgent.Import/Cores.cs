using System.Runtime.ExceptionServices;

namespace EdgeAgent.Import;

/// <summary>Shares numbered jobs among the processors. Unlike Parallel.For, it throws what a plain loop would have thrown.</summary>
internal static class Cores
{
    public static void ForEach(int count, Action<int> job)
    {
        var failures = new ExceptionDispatchInfo?[count];
        int taken = 0;
        void Work()
        {
            for (int next; (next = Interlocked.Increment(ref taken) - 1) < count;)
            {
                try
                {
                    job(next);
                }
                catch (Exception e)
                {
                    failures[next] = ExceptionDispatchInfo.Capture(e);
                    Interlocked.Exchange(ref taken, count);
                }
            }
        }
        var helpers = Enumerable.Range(0, Math.Max(0, Math.Min(count, Environment.ProcessorCount) - 1)).Select(_ => Task.Run(Work)).ToArray();
        Work();
        Task.WaitAll(helpers);
        Array.Find(failures, failure => failure != null)?.Throw();
    }
}
