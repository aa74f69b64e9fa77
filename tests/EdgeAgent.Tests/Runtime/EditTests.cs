using EdgeAgent.Outputs.Reports;
using EdgeAgent.Reporting;
using EdgeAgent.Runtime;
using EdgeAgent.Runtime.Baselines;
using EdgeAgent.Storage;
using static EdgeAgent.Tests.Support.EditBench;

namespace EdgeAgent.Tests.Runtime;

/// <summary>What an edit of the configuration does to a baseline and its alarms.</summary>
public class EditTests
{
    private const string Head = "learn_for = \"1 d\"";

    private static readonly string[] FouledOnce = ["sudden_loss", "fouling", "cleaning_due"];

    [Theory]
    [InlineData("hot_in = { ", "hot_in = { table = \"holding\", word_order = \"ABCD\", offset = 0, calibration = { gain = 1 }, ")]
    [InlineData("address = 0, type = \"int16\", scale = 0.01, unit = \"degC\"", "address = 40, type = \"float32\", unit = \"degF\"")]
    [InlineData("address = 0, type = \"int16\", scale = 0.01, unit = \"degC\"", "address = 0, type = \"int16\", scale = 0.01, offset = 273.15, unit = \"K\"")]
    [InlineData("address = 0, type = \"int16\", scale = 0.01, unit = \"degC\"", "chip = \"max31865\", cs = 0")]
    [InlineData("address = 4, type = \"int16\", scale = 0.001, unit = \"kg/s\"", "address = 4, type = \"int16\", scale = 3.6, unit = \"kg/h\"")]
    [InlineData(Head, Head + "\naddress_offset = 1\natmosphere = \"95 kPa\"\narea = \"4 m2\"\nmethods = [\"u-cusum\"]")]
    [InlineData(Head, Head + "\nhot = { fluid = \"water\", pressure = \"6 bar\" }\ncold.volume = \"20 L\"")]
    [InlineData(Head, "learn_for = \"10 min\"")]
    [InlineData(Head, "learn_for = \"30 d\"")]
    [InlineData("[exchanger.signals]", "[exchanger.signals]\nhot_1 = { address = 9, type = \"int16\", unit = \"degC\" }")]
    [InlineData("[exchanger.signals]", "[exchanger.signals]\nduty = { address = 9, type = \"int16\", unit = \"kW\" }")]
    [InlineData("hot_makeup", "# hot_makeup")]
    [InlineData("hot_out = { ", "hot_out = { calibration = { offset = 1.5 }, ")]
    [InlineData("cold_in = { ", "cold_in = { calibration = { read = [0.8, 99], true = [0, 100] }, ")]
    [InlineData("hot_flow = { ", "hot_flow = { calibration = { gain = 1.2 }, ")]
    [InlineData("\ncold_flow = { ", "\ncold_flow = { calibration = { gain = 0.9 }, ")]
    [InlineData("cold_flow_out = { ", "cold_flow_out = { calibration = { gain = 0.93 }, ")]
    [InlineData("hot_makeup = { ", "hot_makeup = { calibration = { offset = 0.05 }, ")]
    [Trait("Length", "Long")]
    public void A_fouled_exchanger_stays_as_fouled_as_it_is(string find, string change)
    {
        using var bench = At(0.65);
        var before = bench.Alarms;
        foreach (string config in (string[])[Original.Replace(find, change), Original])
        {
            Assert.Equal(0.65, bench.Edit(config).Run(1).Health.Cleanliness.Value, 0.005);
            Assert.Equal([before.Active], bench.ActiveSinceEdit);
            Assert.Equal(FouledOnce, bench.Findings);
        }
        Assert.True(bench.Health.Recalibrated.IsEmpty);
    }

    [Fact]
    public void Figures_are_in_the_new_calibration_through_further_restarts()
    {
        using var bench = At(0.65);
        var before = bench.Health;
        string config = With("hot_flow", "calibration.gain = 1.1", With("cold_flow", "calibration.gain = 1.1"));
        Assert.Contains("calibration of hot_flow, cold_flow has changed", bench.Edit(config).Run(0.1).Notice);
        var after = bench.Edit(config).Run(0.1).Health;
        Assert.Null(bench.Notice);
        Assert.Equal([1.1, 1.1, 1.1], [after.Ua / before.Ua, after.Sample[Signal.HotFlow] / 2, after.LostDuty / before.LostDuty], (a, b) => Math.Abs(a - b) < 0.05);
        Assert.Equal(0.65, after.Cleanliness.Value, 0.005);
    }

    [Theory]
    [InlineData(Signal.HotOut, -4, "imbalance")]
    [InlineData(Signal.ColdFlowOut, -0.15, "leak")]
    public void A_calibration_that_mends_a_drift_is_taken_as_it_is(Signal signal, double drift, string alarm)
    {
        using var bench = At(1);
        bench.Fault = sample => sample.With(signal, sample[signal] + drift);
        Assert.Equal([alarm], bench.Run(1).Findings);
        bench.Edit(With(signal.Name(), $"calibration.offset = {-drift}")).Run(1);
        Assert.Equal((Verdict.Clean, 0), (bench.Health.Verdict, bench.Alarms.Active));
        Assert.Equal(1, bench.Health.Cleanliness.Value, 0.005);
        Assert.Equal([alarm], bench.Findings);
    }

    [Fact]
    public void A_leak_is_still_found_after_its_meter_is_recalibrated()
    {
        using var bench = At(1);
        bench.Edit(With("cold_flow_out", "calibration.gain = 1.05")).Run(0.5).Leak = 0.04;
        Assert.Equal(["leak"], bench.Run(0.5).Findings);
    }

    [Theory]
    [InlineData(Head, Head + "\narrangement = \"crossflow\"", "arrangement")]
    [InlineData(Head, Head + "\ncold = { fluid = \"ethylene-glycol\", concentration = \"10 %\" }", "cold")]
    [InlineData("scale = 0.001, unit = \"kg/s\"", "scale = 0.001, unit = \"t/h\"", "hot_flow, cold_flow")]
    [InlineData("\nhot_flow", "\n# hot_flow", "hot_flow")]
    public void An_edit_that_spoils_the_baseline_leaves_the_alarms_until_it_is_cleaned(string find, string change, string keys)
    {
        using var bench = At(0.65);
        var before = bench.Alarms;
        Assert.Contains($"changed ({keys})", bench.Edit(Original.Replace(find, change)).Run(1.5).Notice);
        Assert.Equal([before.Active], bench.ActiveSinceEdit);
        Assert.Equal((Verdict.CleaningDue, 1, double.NaN), (bench.Health.Verdict, bench.Health.LearningProgress, bench.Health.Cleanliness.Value));
        Assert.Matches(@"before the baseline or the configuration was changed, when UA was at 6[45]\.\d % of clean", bench.Health.Sentence());

        bench.Cleanliness = 1;
        bench.Agent.Act(new(ActionKind.Cleaned, null, "test"));
        Assert.Equal((Verdict.Clean, 0), (bench.Run(1.5).Health.Verdict, bench.Alarms.Active));
        Assert.Equal(1, bench.Health.Cleanliness.Value, 0.005);
        Assert.Equal((Verdict.Clean, 0), (bench.Edit(Original).Run(0.5).Health.Verdict, bench.ActiveSinceEdit.Single()));
    }

    [Fact]
    public void Fouling_on_top_of_a_fouled_baseline_falls_due_and_a_cleaning_ends_it()
    {
        using var bench = At(0.87);
        bench.Edit(Glycol(5)).Run(1.5).Cleanliness = 0.77;
        Assert.Equal(Verdict.CleaningDue, bench.Run(0.5).Health.Verdict);
        bench.Cleanliness = 1;
        Assert.Equal(Verdict.Clean, bench.Run(2).Health.Verdict);
        Assert.Equal(1, bench.Health.Cleanliness.Value, 0.005);
    }

    [Fact]
    public void Every_earlier_baseline_comes_back_with_its_settings_and_no_alarm_drops_meanwhile()
    {
        using var bench = At(1);
        foreach (int percent in (int[])[5, 10, 15])
            bench.Edit(Glycol(percent)).Run(1.2);
        bench.Cleanliness = 0.65;
        var fouled = bench.Run(0.5).Alarms;
        foreach (string config in (string[])[Glycol(5), Original, Glycol(15), Glycol(10), Original])
        {
            Assert.Contains("in use again", bench.Edit(config).Notice);
            Assert.Equal(0.65, bench.Run(0.5).Health.Cleanliness.Value, 0.01);
            Assert.Equal([fouled.Active], bench.ActiveSinceEdit);
        }
        Assert.Equal(4, BaselineShelf.Of(new StoreReader(bench.Disk).State(), "E-101").Count);
    }

    [Fact]
    public void Taking_away_the_meter_that_shows_a_leak_does_not_clear_it()
    {
        using var bench = At(1);
        bench.Leak = 0.05;
        var leaking = bench.Run(0.5).Alarms;
        Assert.Equal(Verdict.Leak, bench.Edit(Original.Replace("cold_flow_out", "# cold_flow_out")).Run(1).Health.Verdict);
        Assert.Equal([leaking.Active], bench.ActiveSinceEdit);
        bench.Agent.Act(new(ActionKind.Cleaned, null, "test"));
        Assert.Equal(Verdict.Clean, bench.Run(0.2).Health.Verdict);
    }

    [Fact]
    public void A_failed_sensor_stays_failed_through_an_edit_that_spoils_the_baseline()
    {
        using var bench = At(1);
        bench.Fault = sample => sample.With(Signal.HotOut, double.NaN);
        var failed = bench.Run(0.1).Alarms;
        Assert.Equal([failed.Active], bench.Edit(Glycol(5)).Run(0.1).ActiveSinceEdit);
        Assert.Equal(["sensor"], bench.Findings);
    }

    [Fact]
    public void A_new_learning_time_applies_from_the_next_learning()
    {
        using var bench = At(1);
        bench.Edit(Original.Replace(Head, "learn_for = \"4 d\"")).Run(0.1);
        bench.Agent.Act(new(ActionKind.Relearn, null, "test"));
        Assert.Equal(0.25, bench.Run(1).Health.LearningProgress, 0.01);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1.5)]
    public void A_renamed_exchanger_is_named_until_formerly_carries_it_over(double daysWithoutFormerly)
    {
        using var bench = At(0.65);
        string renamed = Original.Replace("\"E-101\"", "\"HX-7\"");
        bench.Edit(renamed).Run(daysWithoutFormerly);
        Assert.Contains("active alarms (fouling, cleaning_due, sudden_loss), of \"E-101\"", StatusReport.Text(bench.Agent, running: true));
        Assert.Contains("add formerly = \"E-101\"", Assert.Single(bench.Agent.Snapshot.Problems));

        bench.Edit(renamed.Replace(Head, Head + "\nformerly = \"E-101\"")).Run(0.1);
        Assert.Equal(0.65, bench.Health.Cleanliness.Value, 0.005);
        Assert.Equal(FouledOnce, bench.Agent.Events.Of("HX-7").Select(stored => stored.Kind).Where(kind => kind != EventBook.ActionKind));
        Assert.Equal(["HX-7"], bench.Agent.Store.Trend(Resolution.Hour).Select(row => row.Exchanger).Distinct());

        Assert.Equal(Verdict.CleaningDue, bench.Edit(renamed).Run(0.1).Health.Verdict);
        Assert.Empty(bench.Agent.Notices.All);
    }

    private static string Glycol(int percent) => Original.Replace(Head, $"{Head}\ncold = {{ fluid = \"ethylene-glycol\", concentration = \"{percent} %\" }}");
}
