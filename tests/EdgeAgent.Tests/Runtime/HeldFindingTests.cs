using CsCheck;
using EdgeAgent.Configuration;
using EdgeAgent.Runtime;

namespace EdgeAgent.Tests.Runtime;

/// <summary>Nothing but evidence, or an operator who is told so, ends a finding.</summary>
public class HeldFindingTests
{
    private const string Gauge = "cold_pressure_drop = { address = 9, type = \"int16\", scale = 0.01, unit = \"kPa\" }\n";

    private static readonly string[] Configurations =
    [
        EditBench.Original,
        EditBench.Original + Gauge,
        EditBench.Original.Replace("cold_flow_out", "# cold_flow_out"),
        EditBench.Original.Replace("\nhot_flow", "\n# hot_flow"),
        EditBench.Original.Replace("address = 6", "address = 16"),
        EditBench.Original.Replace("learn_for", "arrangement = \"crossflow\"\nlearn_for"),
        EditBench.Original.Replace("name = \"E-101\"", "name = \"HX-7\"\nformerly = \"E-101\""),
        EditBench.Original.Replace("E-101", "HX-8"),
        EditBench.With("hot_out", "calibration = { offset = 1 }"),
    ];

    // In days.
    private static readonly double[] Pauses = [0, 0.01, 0.2, 1.3];

    private enum Step { Ack, Shelve, Cleaned, Relearn, Undo, Replaced, Learn, Edit, Restart, BackUp, Restore, LoseSignal }

    [Theory]
    [InlineData(0.65, 0)]
    [InlineData(1, 0.04)]
    [InlineData(0.65, 0.1)]
    [Trait("Length", "Long")]
    public void A_plant_that_stays_fouled_or_leaking_is_never_shown_as_clean_unless_the_operator_was_told(double cleanliness, double leak) =>
        Gen.Select(Gen.Enum<Step>(), Gen.Int[0, 100], Gen.Int[0, Pauses.Length - 1]).Array[3, 8].Check(steps =>
        {
            using var plant = new TroubledPlant(cleanliness, leak);
            foreach (var (step, choice, pause) in steps)
                plant.Take(step, choice).Run(Pauses[pause]);
            plant.Run(1.5);
        }, cases: 25);

    [Theory]
    [InlineData(ActionKind.Relearn)]
    [InlineData(ActionKind.Replaced)]
    internal void A_leak_outlasts_a_command_and_ends_when_it_is_mended(ActionKind kind)
    {
        using var bench = EditBench.At(1);
        bench.Leak = 0.04;
        bench.Run(0.5).Agent.Act(new(kind, null, "test") { Signal = Signal.ColdFlowOut }, out string done);
        Assert.EndsWith("Still active: leak", done);
        Assert.Equal(Verdict.Leak, bench.Run(2).Health.Verdict);
        bench.Leak = 0;
        Assert.Equal(Verdict.Clean, bench.Run(1).Health.Verdict);
    }

    [Fact]
    public void An_outlet_meter_far_below_its_inlet_is_never_learned()
    {
        using var bench = new EditBench { Leak = 0.1 };
        Assert.Equal(Verdict.Leak, bench.Run(3).Health.Verdict);
        Assert.Equal(["leak"], bench.Findings);
        bench.Leak = 0;
        Assert.Equal(Verdict.Clean, bench.Run(1).Health.Verdict);
    }

    [Fact]
    public void Relearn_says_what_it_ends()
    {
        using var bench = EditBench.At(0.65);
        bench.Run(1).Agent.Act(new(ActionKind.Relearn, null, "test"), out string done);
        Assert.Matches("That ends fouling, cleaning_due.* learned as clean however it now runs, and it was at 6[45] %$", done);
    }

    [Fact]
    public void A_pressure_drop_that_is_first_read_while_fouled_is_learned_after_the_cleaning()
    {
        using var bench = EditBench.At(0.65);
        bench.PressureDrop = 80e3;
        Assert.Equal(double.NaN, bench.Edit(EditBench.Original + Gauge).Run(2).Health.ColdPressureDropRatio);
        Assert.Contains(bench.Health.Notes(), note => note.Contains("first read while the exchanger was fouled"));
        (bench.Cleanliness, bench.PressureDrop) = (1, 40e3);
        bench.Run(2).PressureDrop = 52e3;
        Assert.Equal(1.3, bench.Run(1).Health.ColdPressureDropRatio, 0.03);
    }

    /// <summary>It fails its test in the first cycle that hides a finding.</summary>
    private sealed class TroubledPlant : IDisposable
    {
        private readonly EditBench bench = new();
        private readonly List<(MemoryDisk Disk, string Config)> backups = [];
        private readonly List<string> story = [];
        private readonly bool isFouled, isLeaking;
        private string config = EditBench.Original;
        private bool mayHideFouling, mayHideLeak, isSaidCleaned;

        public TroubledPlant(double cleanliness, double leak)
        {
            (isFouled, isLeaking) = (cleanliness < 1, leak > 0);
            Run(0.1).Take(Step.BackUp, 0).Run(1.4).Take(Step.BackUp, 0);
            (bench.Cleanliness, bench.Leak) = (cleanliness, leak);
            Run(1);
            bench.EachCycle = AssertNothingIsHidden;
        }

        public TroubledPlant Run(double days)
        {
            bench.Run(days);
            bench.Fault = sample => sample;
            return this;
        }

        public TroubledPlant Take(Step step, int choice)
        {
            string told = Do(step, choice, bench.Agent.Config.Exchangers[0].Spec.Signals.ToArray() is var all ? all[choice % all.Length] : default);
            story.Add($"{step} {choice}: {told}");
            string ended = told.Split(". ").FirstOrDefault(sentence => sentence.StartsWith("That ends", StringComparison.Ordinal)) ?? "";
            mayHideLeak |= ended.Contains("leak");
            mayHideFouling |= told.Contains("learned as clean") || (isSaidCleaned && step is not (Step.Ack or Step.Shelve or Step.Restart));
            isSaidCleaned |= step == Step.Cleaned && ended != "";
            bench.EachCycle?.Invoke();
            return this;
        }

        public void Dispose() => bench.Dispose();

        private string Do(Step step, int choice, Signal signal)
        {
            switch (step)
            {
                case Step.Edit or Step.Restart:
                    config = step == Step.Restart ? config : Configurations[choice % Configurations.Length];
                    return bench.Edit(config).Notice ?? "";
                case Step.BackUp:
                    bench.Agent.Act(new(ActionKind.Save, null, "test")).GetAwaiter().GetResult();
                    backups.Add((bench.Disk.AfterPowerCut(new Random(1)), config));
                    return "";
                case Step.Restore:
                    (var disk, config) = backups[choice % backups.Count];
                    return bench.Restore(disk, config);
                case Step.LoseSignal:
                    bench.Fault = sample => sample.With(signal, double.NaN);
                    return "";
                case Step.Learn:
                    bench.Agent.Learn([CleanLesson()], "a history").GetAwaiter().GetResult();
                    return "";
                default:
                    return Act(step, signal);
            }
        }

        private string Act(Step step, Signal signal)
        {
            var kind = step == Step.Undo ? ActionKind.UndoRelearn : Enum.Parse<ActionKind>(step.ToString());
            try
            {
                bench.Agent.Act(new(kind, null, "test", EventKind.Leak, Seconds: 3600) { Signal = signal }, out string done);
                return done;
            }
            catch (InputException refused)
            {
                return refused.Message;
            }
        }

        // From a historian that has no outlet meter.
        private Lesson CleanLesson()
        {
            var live = bench.Agent.Config.Exchangers[0].Spec;
            var monitor = new ExchangerMonitor(live with { Signals = live.Signals.Within(Rig.Liquid.Signals) }, _ => { });
            foreach (var row in Rig.Run(Rig.Liquid, 60, 1.3, day => Rig.Counterflow(9000, hotIn: 75 + 2 * Math.Sin(17 * day))).Rows)
                monitor.Update(row.Sample with { Time = bench.Agent.Elapsed - 1.3 * Rig.Day + row.Sample.Time });
            return new(monitor.Snapshot(), monitor.Save(), TrendChart.For(live), [], [], 0, 0);
        }

        private void AssertNothingIsHidden()
        {
            var health = bench.Health;
            isSaidCleaned &= !health.Has(EventKind.CleaningDue);
            bool hidesFouling = isFouled && !mayHideFouling && (isSaidCleaned ? health.Verdict == Verdict.Clean : !health.Has(EventKind.CleaningDue));
            if (hidesFouling || (isLeaking && !mayHideLeak && !health.Has(EventKind.Leak)))
                Assert.Fail($"{health.Sentence()}\n{string.Join('\n', story)}");
        }
    }
}
