namespace EdgeAgent.Tests.Monitoring;

public sealed class AllocationTests
{
    public static TheoryData<string> Plants =>
        [.. Enum.GetValues<FieldKind>().Select(kind => $"field-{kind.Name()}-fouling"), "heater-condensing-loss", "crossflow-fouling", "refinery"];

    [Theory]
    [MemberData(nameof(Plants))]
    [Trait("Length", "Long")]
    public void A_sample_allocates_nothing_whatever_the_instruments(string plant)
    {
        var run = ScenarioCatalog.Create(plant, seed: 3);
        Sample[] samples = [.. run.Rows.Take(20_000).Select(row => row.Sample)];
        // The runtime's own one-time allocations and collections can disturb a pass, but never hide an allocation of ours.
        Assert.Contains(0, Enumerable.Range(0, 5).Select(_ => AllocatedBy(run.Spec, samples)));
    }

    /// <summary>Leaves out the samples that raise an event, for its message, and the one that ends learning, for its fit.</summary>
    internal static long AllocatedBy(ExchangerSpec spec, Sample[] samples)
    {
        bool raised = false;
        var monitor = new ExchangerMonitor(spec, _ => raised = true);
        long total = 0;
        foreach (var sample in samples)
        {
            (raised, bool wasLearning, long before) = (false, monitor.IsLearning, GC.GetAllocatedBytesForCurrentThread());
            monitor.Update(sample);
            total += raised || wasLearning != monitor.IsLearning ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;
        }
        return total;
    }
}
