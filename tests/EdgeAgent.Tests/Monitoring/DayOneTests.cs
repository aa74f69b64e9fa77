using EdgeAgent.Benchmarks;
using EdgeAgent.Configuration;

namespace EdgeAgent.Tests.Monitoring;

/// <summary>Exchangers that are judged by their datasheet, by their pressure drop, or as a stirred tank.</summary>
public class DayOneTests
{
    [Theory]
    [InlineData(RatedKind.Plate)]
    [InlineData(RatedKind.ShellAndTube)]
    [InlineData(RatedKind.Glycol)]
    [InlineData(RatedKind.Condenser)]
    public void A_datasheet_gives_the_cleanliness_within_hours_and_each_alarm_once(RatedKind kind)
    {
        var (clean, fouled) = (DatasheetBenchmark.Once(kind, seed: 1, fouled: false), DatasheetBenchmark.Once(kind, seed: 4, fouled: true));
        Assert.All([clean, fouled], run => Assert.True(run.IsNearEarly && run.IsNearLate, $"{run.Early} and {run.Trial.Final.Cleanliness} for {run.Truth}"));
        Assert.Equal((Verdict.Clean, Verdict.Clean, 0), (clean.AtHour.Verdict, clean.Trial.Final.Verdict, clean.Trial.Events().Count));
        Assert.Contains(fouled.AtHour.Verdict, (Verdict[])[Verdict.Fouling, Verdict.CleaningDue]);
        Assert.Equal(fouled.Trial.Kinds().Distinct(), fouled.Trial.Kinds());
    }

    [Fact]
    public void The_band_narrows_as_the_flows_are_learned()
    {
        var plant = new RatedPlant(RatedKind.Plate, new Dice(3));
        double WidthAfter(double days, double reach)
        {
            var band = new Trial(Rig.Run(plant.Spec, 300, days, day => plant.At(new(0.6 + reach * Math.Max(0, Math.Sin(5 * day)), 0.6 + reach * Math.Max(0, Math.Sin(8 * day))), 0).Sample)).Final.Cleanliness;
            return band.High - band.Low;
        }
        Assert.InRange(WidthAfter(5, reach: 0.4) / WidthAfter(0.1, reach: 0), 0.4, 0.85);
    }

    [Theory]
    [InlineData(3, 0.1)]
    [InlineData(1.8, 0.1)]
    [InlineData(1.6, 0)]
    public void A_blockage_that_builds_in_three_days_is_reported_within_a_day(double top, double swing)
    {
        var trial = new Trial(Rig.Run(Rig.Liquid with { Signals = Rig.Liquid.Signals.With(Signal.ColdPressureDrop) }, 600, 45, day =>
        {
            double load = 1 + swing * Math.Sin(5 * day), ratio = double.Lerp(1, top, Math.Clamp((day - 30) / 3, 0, 1));
            return Rig.Counterflow(12e3, coldFlow: 3 * load).With(Signal.ColdPressureDrop, 30e3 * ratio * Math.Pow(load, 1.8));
        }));
        Assert.Equal(30 + 1.5 / (top - 1) + 0.4, Assert.Single(trial.Times(EventKind.Blockage)) / Rig.Day, 0.6);
        Assert.Equal(top, trial.Final.ColdPressureDropRatio, 0.04 * top);
    }

    [Fact]
    public void The_day_on_which_the_design_duty_is_lost_is_forecast_and_a_cleaning_is_held_against_the_datasheet()
    {
        var plant = new RatedPlant(RatedKind.Plate, new Dice(3));
        double allowance = plant.CleanResistance * (1 / plant.Spec.Datasheet!.CleanShare - 1);
        Health? halfway = null;
        var trial = new Trial(Rig.Run(plant.Spec, 600, 80, day => plant.At(new(1, 1, 2 * Math.Sin(6 * day)), day < 75 ? allowance * day / 60 : 0.06 * plant.CleanResistance).Sample),
            afterEach: (monitor, row) => halfway = row.Sample.Time == 30 * Rig.Day ? monitor.Snapshot() : halfway);
        Assert.Equal(0.5, halfway!.AllowanceUsed, 0.05);
        Assert.Equal(30, halfway.DesignForecast.Days.Value, 4.0);
        Assert.Matches(@"That is 9[345] % of the datasheet's clean UA", Assert.Single(trial.Events(), raised => raised.Kind == EventKind.Cleaning).Message);
        Assert.Contains(trial.Final.Notes(), note => note.StartsWith("after the last cleaning UA was at 9", StringComparison.Ordinal));
    }

    [Fact]
    public void Duties_that_disagree_are_not_held_against_the_datasheet()
    {
        var plant = new RatedPlant(RatedKind.Plate, new Dice(3));
        var truth = plant.At(new(1, 1), 0).Sample;
        var trial = new Trial(Rig.Run(plant.Spec, 60, 0.2, _ => truth.With(Signal.HotFlow, 0.7 * truth[Signal.HotFlow])));
        Assert.Equal((Verdict.CannotTell, 0), (trial.Final.Verdict, trial.Events().Count));
        Assert.Contains("reads -30 % against the cold side's", trial.Final.Sentence());
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_rising_pressure_drop_raises_blockage_once_and_turndown_never(bool twoGauges)
    {
        var (trial, errors, ratioAtAlarm) = BlockageBenchmark.Once(seed: 2, twoGauges, day => 1 + 2 * Math.Clamp((day - 100) / 100, 0, 1), days: 220);
        var raised = Assert.Single(trial.Events());
        Assert.Equal((EventKind.Blockage, Signal.ColdPressureDrop, Verdict.Fouling), (raised.Kind, raised.Signal, trial.Final.LastRunVerdict));
        Assert.Contains("UA has hardly moved, so it is a blockage", raised.Message);
        Assert.InRange(ratioAtAlarm, 1.4, 1.65);
        Assert.InRange(errors.Count(error => error > 0.08), 0, errors.Count / 20);
    }

    [Theory]
    [InlineData(2.2, "pressure drop has risen too", "UA has fallen too")]
    [InlineData(1, "so it is a thin film, air or a bypass", null)]
    public void The_drop_is_read_with_UA_and_forecast(double finalRatio, string ofDue, string? ofBlockage)
    {
        var spec = Rig.Liquid with { Signals = Rig.Liquid.Signals.With(Signal.HotPressureDrop), Methods = [] };
        Health? early = null;
        var trial = new Trial(Rig.Run(spec, 900, 65, day =>
        {
            double grown = Math.Max(0, day - 5) / 60;
            return Rig.Counterflow(9000 * (1 - 0.3 * grown), hotIn: 75 + 2 * Math.Sin(6 * day)).With(Signal.HotPressureDrop, 40e3 * (1 + (finalRatio - 1) * grown));
        }), afterEach: (monitor, row) => early = row.Sample.Time == 20 * Rig.Day ? monitor.Snapshot() : early);
        Assert.Contains(ofDue, trial.Events().Single(raised => raised.Kind == EventKind.CleaningDue).Message);
        Assert.Equal(ofBlockage == null ? [] : [true], trial.Events().Where(raised => raised.Kind == EventKind.Blockage).Select(raised => raised.Message.Contains(ofBlockage!)));
        Assert.Equal(ofBlockage == null ? double.NaN : 10, early!.BlockageForecast.Days.Value, 1.5);
    }

    [Fact]
    public void A_datasheets_pressure_drop_shows_a_blockage_on_day_one()
    {
        var plant = new RatedPlant(RatedKind.Plate, new Dice(3));
        var spec = plant.Spec with { Signals = plant.Spec.Signals.With(Signal.ColdPressureDrop), Datasheet = plant.Spec.Datasheet! with { ColdPressureDrop = 50e3 } };
        var truth = plant.At(new(0.8, 0.8), 0).Sample;
        var trial = new Trial(Rig.Run(spec, 60, 0.2, _ => truth.With(Signal.ColdPressureDrop, 2.5 * plant.ColdDropAt(truth))));
        Assert.Equal([EventKind.Blockage], trial.Kinds());
        Assert.Equal(2.5, trial.Final.ColdPressureDropRatio, 0.2);
    }

    [Fact]
    public void The_corrected_pressure_drop_method_allows_for_its_own_scatter()
    {
        var dice = new Dice(1);
        var spec = Rig.Liquid with { Signals = Rig.Liquid.Signals.With(Signal.ColdPressureDrop) };
        var run = Rig.Run(spec, 3600, 60, day => Rig.Counterflow(9000).With(Signal.ColdPressureDrop, 40e3 * (1 + dice.Normal(0.01) + Math.Max(0, day - 40) / 50)));
        Assert.InRange(Assert.Single(new Trial(run, ["pressure-drop-corrected"]).Times(EventKind.Fouling, "pressure-drop-corrected")) / Rig.Day, 40, 48);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void A_stirred_tank_reads_its_true_cleanliness(bool isCooled)
    {
        string[] names = isCooled ? ["hot_out", "cold_in", "cold_out", "cold_flow"] : ["cold_out", "hot_in", "hot_out", "hot_flow"];
        string signals = string.Concat(names.Select(name => $"{name} = {{ column = \"{name}\" }}\n"));
        var spec = ConfigFile.Parse($"[[exchanger]]\nname = \"T\"\narrangement = \"stirred-tank\"\n[exchanger.signals]\n{signals}", "a.toml").Exchangers[0].Spec;
        var health = new Trial(Rig.Run(spec, 600, 45, day =>
        {
            double ua = 5000 * (1 - 0.3 * Math.Clamp((day - 5) / 35, 0, 1)), tank = Rig.Zero + 50 + 0.5 * Math.Sin(3 * day), inlet = Rig.Zero + (isCooled ? 15 : 90);
            double[] values = [tank, inlet, tank + (inlet - tank) * Math.Exp(-ua / (2 * 4190)), 2];
            return names.Index().Aggregate(new Sample(), (sample, name) => sample.With(Signals.Named(name.Item)!.Value, values[name.Index]));
        })).Final;
        Assert.Equal((Verdict.CleaningDue, "stirred-tank"), (health.Verdict, spec.KindName()));
        Assert.Equal(0.7, health.Cleanliness.Value, 0.015);
    }
}
