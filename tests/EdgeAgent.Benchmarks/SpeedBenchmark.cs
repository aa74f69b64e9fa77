using System.Diagnostics;

namespace EdgeAgent.Benchmarks;

internal static class SpeedBenchmark
{
    private const int Passes = 10;

    public static void Run(int firstSeed)
    {
        var cascade = new CascadeScenario { Layout = ProbeLayout.All, Samples = 8000 }.Create(firstSeed);
        var skid = SkidScenario.Create(SkidCase.Clean, firstSeed, days: 8);
        var shell = new LongShellScenario().Create(firstSeed);
        Table.Start("Cost of one sample after learning", "Method", "Double, ns", "Fixed point, ns", "Bytes allocated");
        var usual = Fastest(skid, skid.Spec);
        Table.Row("default", $"{usual.Nanoseconds:0}", "-", $"{usual.Bytes:0.#}");
        foreach (var (name, scenario) in new[] { ("long shell", shell), ("cascade with four more probes", cascade) })
        {
            var (with, without) = (Fastest(scenario, scenario.Spec), Fastest(scenario, scenario.Spec with { Cold = scenario.Spec.Cold with { Volume = null } }));
            Table.Row($"following the volume: {name}", $"{with.Nanoseconds - without.Nanoseconds:0}, of {with.Nanoseconds:0} in all", "-", $"{with.Bytes:0.#}");
        }
        foreach (string method in MethodCatalog.Names)
        {
            var scenario = MethodCatalog.Lacks(method, skid.Spec) == null ? skid : cascade;
            var floating = MeasureAlone(scenario, method, Arithmetic.FloatingPoint);
            var fixedPoint = FixedPointBenchmark.Methods.Contains(method) ? MeasureAlone(scenario, method, Arithmetic.FixedPoint) : (double.NaN, 0);
            Table.Row(method, $"{floating.Nanoseconds:0}", Table.Mean([fixedPoint.Item1], "0"), $"{Math.Max(floating.Bytes, fixedPoint.Item2):0.#}");
        }
    }

    // Other work on the machine can only add to a pass's time.
    private static (double Nanoseconds, double Bytes) Fastest(Scenario scenario, ExchangerSpec spec) =>
        Enumerable.Range(0, Passes).Select(_ => Measure(scenario, spec)).MinBy(pass => pass.Nanoseconds);

    // A method cannot run without the default monitor, so many copies run beside it and the difference is shared out.
    private static (double Nanoseconds, double Bytes) MeasureAlone(Scenario scenario, string method, Arithmetic arithmetic)
    {
        const int copies = 300;
        var spec = scenario.Spec with { MethodSettings = new() { Arithmetic = arithmetic } };
        var with = Measure(scenario, spec with { Methods = [.. Enumerable.Repeat(method, copies)] });
        return ((with.Nanoseconds - Measure(scenario, spec).Nanoseconds) / copies, with.Bytes / copies);
    }

    /// <summary>Samples that raise an event are left out of the bytes: its message is the one thing allocated.</summary>
    private static (double Nanoseconds, double Bytes) Measure(Scenario scenario, ExchangerSpec spec)
    {
        Sample[] samples = [.. scenario.Rows.Select(row => row.Sample)];
        bool raised = false;
        var monitor = new ExchangerMonitor(spec, _ => raised = true);
        int half = samples.Length / 2;
        foreach (ref readonly var sample in samples.AsSpan(0, half))
            monitor.Update(sample);
        long bytes = 0, start = Stopwatch.GetTimestamp();
        foreach (ref readonly var sample in samples.AsSpan(half))
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            raised = false;
            monitor.Update(sample);
            bytes += raised ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;
        }
        return (Stopwatch.GetElapsedTime(start).TotalNanoseconds / half, (double)bytes / half);
    }
}
