using EdgeAgent.Configuration;
using EdgeAgent.Runtime;

namespace EdgeAgent.Tests.Runtime;

public class ReplacedTests
{
    private static readonly string OneMeter = string.Join('\n', EditBench.Original.Split('\n').Where(line => !line.StartsWith("cold_flow", StringComparison.Ordinal) && !line.StartsWith("hot_makeup", StringComparison.Ordinal)));

    [Theory]
    [InlineData(Signal.HotOut, -2, true, 0, "2.0")]
    [InlineData(Signal.HotOut, -2, false, 0, "2.0")]
    [InlineData(Signal.HotOut, 1.5, false, 2, "1.5")] // the monitor is told hours later
    [InlineData(Signal.ColdOut, 1.5, true, 2, "1.5")]
    [InlineData(Signal.HotFlow, 0.2, true, 0, "10")]
    [InlineData(Signal.HotFlow, 0.2, false, 1, "10")]
    public void A_dirty_exchanger_keeps_its_loss_and_the_step_is_reported(Signal signal, double step, bool hasBalance, double hoursLate, string size)
    {
        string config = hasBalance ? EditBench.Original : OneMeter;
        using var bench = new EditBench(config).Run(1.5);
        for (int i = 1; i <= 30; i++)
            (bench.Cleanliness, _) = (1 - 0.01 * i, bench.Run(0.2));
        bench.Run(1);
        bench.Fault = sample => sample.With(signal, sample[signal] + step);
        bench.Run(hoursLate / 24);
        bench.Agent.Act(OperatorAction.Replaced(null, "test", signal.Name()));
        bench.Edit(config).Run(1);

        string report = bench.Agent.Store.Events().Last(stored => stored.Method == "agent").Message;
        Assert.StartsWith($"{signal.Name()} reads ", report);
        Assert.Equal(double.Parse(size), double.Parse(report.Split(' ')[2]), 0.06 * double.Parse(size));
        Assert.Contains(step > 0 ? "higher" : "lower", report);
        Assert.Equal(0.7, bench.Health.Cleanliness.Value, 0.015);
        Assert.Equal(Verdict.CleaningDue, bench.Health.Verdict);
        Assert.DoesNotContain("cleaning", bench.Findings);
        Assert.False(bench.Health.Has(EventKind.Imbalance) || bench.Health.Has(EventKind.SuddenLoss));
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void A_thermometer_that_is_replaced_after_it_has_failed_is_measured(bool hasBalance)
    {
        using var bench = EditBench.At(0.9, hasBalance ? EditBench.Original : OneMeter);
        bench.Fault = sample => sample.With(Signal.HotOut, double.NaN);
        Assert.True(bench.Run(1).Health.Has(EventKind.Sensor));
        string[] before = [.. bench.Findings];
        bench.Fault = sample => sample.With(Signal.HotOut, sample[Signal.HotOut] - 3);
        bench.Agent.Act(OperatorAction.Replaced(null, "test", "hot_out"));
        Assert.Equal(0.9, bench.Run(2).Health.Cleanliness.Value, 0.015);
        Assert.Matches(@"^hot_out reads (2\.9|3\.0)\d K lower", bench.Agent.Store.Events().Last(stored => stored.Method == "agent").Message);
        Assert.Equal(before, bench.Findings);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void One_that_is_replaced_between_a_relearn_and_its_undo_is_no_cleaning(bool hasBalance)
    {
        using var bench = EditBench.At(0.7, hasBalance ? EditBench.Original : OneMeter);
        bench.Agent.Act(new(ActionKind.Relearn, null, "test"));
        bench.Run(0.2).Fault = sample => sample.With(Signal.HotOut, sample[Signal.HotOut] - 4);
        bench.Agent.Act(OperatorAction.Replaced(null, "test", "hot_out"));
        bench.Run(0.3).Agent.Act(new(ActionKind.UndoRelearn, null, "test"));
        Assert.Equal(Verdict.CleaningDue, bench.Run(2).Health.Verdict);
        Assert.Equal(0.7, bench.Health.Cleanliness.Value, 0.015);
        Assert.DoesNotContain(bench.Findings, finding => finding is "cleaning" or "imbalance");
    }

    [Fact]
    public void A_new_instrument_that_mends_a_drift_is_taken_as_it_reads()
    {
        using var bench = new EditBench().Run(1.5);
        bench.Fault = sample => sample.With(Signal.HotOut, sample[Signal.HotOut] + 4);
        Assert.True(bench.Run(1).Health.Has(EventKind.Imbalance));
        bench.Fault = sample => sample;
        bench.Agent.Act(OperatorAction.Replaced(null, "test", "hot_out"));
        Assert.Equal((Verdict.Clean, true), (bench.Run(0.3).Health.Verdict, bench.Health.Recalibrated.IsEmpty));
        Assert.Contains("brings the balance back", bench.Agent.Store.Events().Last().Message);
    }

    [Fact]
    public void A_new_transmitters_zero_is_no_blockage()
    {
        using var bench = new EditBench(EditBench.Original + "cold_pressure_drop = { address = 8, type = \"int16\", unit = \"kPa\" }");
        bench.Fault = sample => sample.With(Signal.ColdPressureDrop, 20e3);
        bench.Run(2).Fault = sample => sample.With(Signal.ColdPressureDrop, 35e3);
        bench.Agent.Act(OperatorAction.Replaced(null, "test", "cold_pressure_drop"));
        Assert.Equal(1, bench.Run(1).Health.ColdPressureDropRatio, 0.02);
        Assert.Matches(@"reads \+1(5\.[01]|4\.9) kPa", bench.Agent.Store.Events().Last().Message);
    }

    [Fact]
    public void A_signal_that_it_does_not_have_is_refused()
    {
        using var bench = new EditBench();
        Assert.Contains("has no duty", Assert.Throws<InputException>(() => { _ = bench.Agent.Act(OperatorAction.Replaced(null, "test", "duty")); }).Message);
        Assert.Contains("hot_out", Assert.Throws<InputException>(() => OperatorAction.Replaced(null, "test", "hot_ot")).Message);
    }
}
