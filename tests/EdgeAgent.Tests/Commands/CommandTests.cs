namespace EdgeAgent.Tests.Commands;

public sealed class CommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("analyse", "analyze")]
    [InlineData("analyze", "Required")]
    [InlineData("analyze /no/such.csv", "/no/such.csv")]
    [InlineData("status --config /no/such.toml", "/no/such.toml")]
    [InlineData("simulate skid-foulng", "skid-fouling")]
    [InlineData("simulate skid-clean --seed x", "--seed")]
    [InlineData("simulate skid-clean --days -1", "--days")]
    public void Bad_arguments_exit_with_2_and_say_why(string arguments, string mention) => Outcome.Of(arguments.Split(' ')).AssertRefused(mention);

    [Fact]
    public void An_output_never_replaces_the_input()
    {
        string run = Simulate("plate-clean"), before = File.ReadAllText(run);
        Outcome.Of("analyze", run, "--trend", run).AssertRefused(run);
        Assert.Equal(before, File.ReadAllText(run));
    }

    [Fact]
    public void The_same_seed_gives_the_same_run_and_another_does_not()
    {
        static string Run(int seed) => Outcome.Of("simulate", "skid-clean", "--days", "0.1", "--seed", $"{seed}").Text;
        Assert.Equal(Run(3), Run(3));
        Assert.NotEqual(Run(3), Run(4));
    }

    [Fact]
    public void A_file_that_ends_while_idle_gets_its_last_runs_verdict()
    {
        string[] run = File.ReadAllLines(Simulate("skid-stops"));
        int idle = Array.FindLastIndex(run, line => line.Split(',')[5] == "0");
        var result = Outcome.Of("analyze", scratch.Write("idle.csv", string.Join('\n', run[..idle])), "--json").Exchanger;
        Assert.Equal("clean", result.Text("verdict"));
        Assert.Matches("^Stopped.* When it last ran, there was no fouling to report", result.Text("summary"));
    }

    [Fact]
    public void Analyze_lists_the_cycles_with_the_present_one_last()
    {
        string run = Simulate("skid-cleaned");
        var cycles = Outcome.Of("analyze", run, "--json").Exchanger["cycles"]!.AsArray();
        var (first, present) = (cycles[0]!, Assert.Single(cycles.Skip(1))!);
        Assert.Equal(SkidScenario.CleaningDay, first.Number("end") / 86400, 0.05);
        Assert.Equal((first.Number("start_cleanliness") - first.Number("end_cleanliness")) / first.Number("days"), first.Number("loss_per_day"), 1e-6);
        Assert.InRange(first.Number("lost_energy_kwh"), 1000, 10_000);
        Assert.Null(present["end"]);
        Assert.Equal(1, present.Number("start_cleanliness"), 0.01);
        Assert.Contains("still running", Outcome.Of("analyze", run).Text);
    }

    [Fact]
    public void Analyze_puts_the_verdict_first_writes_a_row_for_each_row_and_leaves_the_unknown_null()
    {
        string run = Simulate("skid-fouling");
        Assert.Matches(@"^skid-fouling: (Fouling|Cleaning is due): UA is at \d\d\.\d % of clean", Outcome.Of("analyze", run, "--trend", scratch["trend.csv"]).Text);
        string[] trend = File.ReadAllLines(scratch["trend.csv"]);
        Assert.Equal(File.ReadLines(run).Count(), trend.Length);
        Assert.Empty("elapsed_s,exchanger,ua_w_per_k,duty_w,cleanliness,days_to_cleaning,days_low,days_high".Split(',').Except(trend[0].Split(',')));
        Assert.Contains("\"fouling_m2k_per_w\": null", Outcome.Of("analyze", run, "--json").Text);
    }

    /// <summary>A PLC's program depends on these lines. Registers may be added, but none may move or change.</summary>
    [Fact]
    public void Version_1_of_the_register_map_still_holds() =>
        Assert.Empty(File.ReadLines(Places.InCheckout("tests/fixtures/registers-1.csv")).Except(
            Outcome.Of("registers", "--config", Places.InCheckout("tests/fixtures/registers-1.toml")).Text.Split('\n').Select(line => string.Join(',', line.Split(',').Take(5)))));

    [Theory]
    [InlineData("heater", "heater-condensing-loss")]
    [InlineData("skid-clean", "skid-fouling")]
    [Trait("Length", "Long")]
    public void The_settings_that_fit_prints_work_as_a_baseline(string clean, string fouled)
    {
        string printed = Outcome.Of("fit", Simulate(clean), "--config", scratch[$"{clean}.toml"]).Text.Split('\n').Single(line => line.StartsWith("clean = ", StringComparison.Ordinal));
        List<string> Events(string scenario)
        {
            string run = Simulate(scenario);
            File.AppendAllText(scratch[$"{scenario}.toml"], printed);
            return Outcome.Of("analyze", run, "--config", scratch[$"{scenario}.toml"], "--json").Exchanger.EventKinds();
        }
        Assert.Empty(Events(clean));
        Assert.Contains("fouling", Events(fouled));
    }

    private string Simulate(string scenario)
    {
        Assert.Equal(0, Outcome.Of("simulate", scenario, "--out", scratch[$"{scenario}.csv"], "--write-config", scratch[$"{scenario}.toml"]).ExitCode);
        return scratch[$"{scenario}.csv"];
    }
}
