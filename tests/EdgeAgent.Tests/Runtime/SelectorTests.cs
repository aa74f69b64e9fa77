using EdgeAgent.Runtime;

namespace EdgeAgent.Tests.Runtime;

/// <summary>Two shells behind one set of instruments. A is due for cleaning and stands by, while clean B runs.</summary>
public sealed class SelectorTests : IDisposable
{
    private readonly EditBench bench;

    public SelectorTests()
    {
        string shell = EditBench.Original[EditBench.Original.IndexOf("[[exchanger]]", StringComparison.Ordinal)..];
        static string Running(int position) => $"running = {{ address = 20, equals = {position} }}\n";
        bench = new(EditBench.Original + Running(1) + shell.Replace("E-101", "B") + Running(2));
        Run(position: 1, cleanliness: 1, days: 1.5);
        Run(position: 1, cleanliness: 0.65, days: 1);
        Run(position: 2, cleanliness: 1, days: 1.5);
    }

    private IReadOnlyList<ExchangerSnapshot> Shells => bench.Agent.Snapshot.Exchangers;

    public void Dispose() => bench.Dispose();

    [Fact]
    public void A_lost_selector_is_a_fault_and_gives_no_shell_the_others_readings()
    {
        Run(position: double.NaN, cleanliness: 1, days: 1);
        Assert.Equal((Verdict.CleaningDue, Verdict.InstrumentFault), (Shells[0].Health.Verdict, Shells[1].Health.Verdict));
        Assert.Equal(0.65, Shells[0].Health.Cleanliness.Value, 0.02);
        Assert.DoesNotContain("cleaning", bench.Findings);
    }

    [Fact]
    public void Neither_position_is_a_fault_once_heat_has_passed_for_longer_than_a_changeover()
    {
        Run(position: 0, cleanliness: 1, days: 0.005);
        Assert.DoesNotContain("sensor", bench.Findings);
        Run(position: 0, cleanliness: 1, days: 0.02);
        Assert.Contains("selects none of the exchangers though heat is passing", Shells[1].Health.Sentence());
        Run(position: 2, cleanliness: 1, days: 0.1);
        Assert.Equal(Verdict.Clean, Shells[1].Health.Verdict);
    }

    [Fact]
    public void Standing_by_is_within_specification()
    {
        Run(position: 1, cleanliness: 0.65, days: 0.1);
        Assert.Equal([NamurStatus.MaintenanceRequired, NamurStatus.Good], Shells.Select(shell => shell.Namur));
    }

    private void Run(double position, double cleanliness, double days)
    {
        (bench.Selector, bench.Cleanliness) = (position, cleanliness);
        bench.Run(days);
    }
}
