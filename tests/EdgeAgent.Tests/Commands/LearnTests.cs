using System.Text.Json.Nodes;
using EdgeAgent.Configuration;
using EdgeAgent.Configuration.Text;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Commands;

/// <summary>A plant that is 30 % fouled is commissioned from its history, and from its datasheet.</summary>
[Trait("Needs", "Tools")]
public sealed class LearnTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string config;

    public LearnTests() => config = scratch.Write("a.toml", EditBench.Original);

    private JsonNode Status => Outcome.Of("status", "--config", config, "--json").Exchanger;

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_store_gets_the_baseline_the_cycles_the_alarm_and_the_trend()
    {
        Assert.Matches("(?s)Cleaning is due.*1 have ended.*Nothing was changed", Learn("--dry-run").Text);
        Assert.False(Directory.Exists(scratch["data"]));
        Assert.Contains("Stored in", Learn().Text);
        Assert.Equal(("unacknowledged", 2), (Status["alarms"]!.Text("cleaning_due"), Status["cycles"]!.AsArray().Count));
        Assert.Equal(0.7, Status.Number("cleanliness"), 0.015);
        Assert.Equal(["fouling", "cleaning_due"], Status.EventKinds());
        Assert.StartsWith("2025-02-2", Status["cycles"]![1]!.Text("start"));
        string[] hours = Outcome.Of("export", "--config", config, "--resolution", "hour").Text.Split('\n');
        Assert.StartsWith("2025-01-01T00:00:00", hours[1]);
        Assert.InRange(hours.Length, 2399, 2403);
    }

    [Fact]
    public void A_baseline_is_replaced_only_when_asked_and_can_be_had_back()
    {
        _ = Learn().Text;
        string clean = History("clean.csv", _ => 1);
        Outcome.Of("learn", clean, "--config", config).AssertRefused("--replace");
        Assert.Equal(0.7, Status.Number("cleanliness"), 0.015);
        _ = Outcome.Of("learn", clean, "--config", config, "--replace").Text;
        // Another history mends nothing.
        Assert.Equal("cleaning_due", Status.Text("verdict"));
        Assert.Contains("until the present baseline has had time to judge", Status.Text("summary"));
        Assert.InRange(Outcome.Of("export", "--config", config, "--resolution", "hour").Text.Split('\n').Length, 2399, 2403);
        _ = Outcome.Of("relearn", "--undo", "--config", config).Text;
        Assert.Equal(0.7, Status.Number("cleanliness"), 0.015);
    }

    [Fact]
    public void Its_events_are_listed_before_those_that_the_store_had()
    {
        _ = Outcome.Of("cleaned", "--config", config).Text;
        _ = Learn().Text;
        Assert.Equal(["fouling", "cleaning_due", "cleaning"], Status.EventKinds());
    }

    [Theory]
    [InlineData("", "too little usable running")]
    [InlineData("clean_period = [\"2025-01-01 00:00\", \"2025-01-01 21:00\"]", "a live baseline needs 24 h")]
    public void Some_hours_of_history_are_no_baseline(string key, string refusal)
    {
        File.WriteAllText(config, EditBench.Original.Replace("learn_for = \"1 d\"", key));
        string twoDays = scratch.Write("b.csv", string.Join('\n', File.ReadLines(History("a.csv", _ => 1)).Take(49)));
        Outcome.Of("learn", twoDays, "--config", config).AssertRefused(refusal);
    }

    [Fact]
    public void Clean_is_the_clean_period()
    {
        File.WriteAllText(config, EditBench.Original.Replace("learn_for = \"1 d\"", "clean_period = [\"2025-02-21\", \"2025-02-26\"]"));
        _ = Outcome.Of("learn", History("a.csv", day => day is >= 50 and < 60 ? 1 : day < 50 ? 0.8 : 1 - 0.25 * (day - 60) / 40), "--config", config).Text;
        Assert.Equal(0.75, Status.Number("cleanliness"), 0.015);
    }

    [Theory]
    [InlineData(",cold_flow [kg/s]", ",other", 9999, "no column for cold_flow")]
    [InlineData("", "", 8, "too little usable running")]
    [InlineData("time,", "", 1, "a.csv")]
    public void A_bad_file_changes_nothing(string find, string change, int lines, string refusal)
    {
        string text = string.Join('\n', File.ReadLines(History("a.csv", _ => 1)).Take(lines));
        Outcome.Of("learn", scratch.Write("a.csv", find == "" ? text : text.Replace(find, change)), "--config", config).AssertRefused(refusal);
        Assert.False(Directory.Exists(scratch["data"]));
    }

    [Theory]
    [InlineData(0, "agree with the end of the history")]
    [InlineData(2.5, "The live instruments disagree with the history's: the hot side's duty reads -")]
    public void The_live_agent_carries_on_and_says_whether_its_instruments_agree(double errorK, string says)
    {
        _ = Learn().Text;
        var clock = new BoardClock { Date = DateTimeOffset.UtcNow };
        using var log = new AgentLog(TextWriter.Null, TextWriter.Null);
        using var disk = new FolderDisk(scratch["data"]).Claim();
        using var agent = new Agent(ConfigFile.Load(config), disk, clock, log, new Problems(log));
        var instruments = new Instruments(new Dice(1), agent.Config.Exchangers[0].Spec.Signals, 0.03, 0.003);
        void Run(int minutes)
        {
            for (int minute = 0; minute < minutes; minute++, clock.Advance(60))
                agent.Cycle((_, time) => instruments.Read(Truth(0, 0.7) is var truth ? truth.With(Signal.HotOut, truth[Signal.HotOut] + errorK) with { Time = time } : default));
        }
        Run(minutes: 11);
        Assert.Contains(says, Assert.Single(agent.Notices.All));
        Assert.Equal(Verdict.CleaningDue, agent.Snapshot.Exchangers[0].Health.Verdict);
        agent.Act(OperatorAction.Replaced(null, "test", "hot_out"));
        Run(minutes: 1500);
        Assert.Equal(0.7, agent.Snapshot.Exchangers[0].Health.Cleanliness.Value, 0.015);
        Assert.Equal(1 << (int)EventKind.Fouling | 1 << (int)EventKind.CleaningDue, agent.Snapshot.Exchangers[0].Alarms.Active);
    }

    [Theory]
    [InlineData(true)]
    [InlineData(false)]
    public void The_published_binary_is_right_from_its_start_by_either_route(bool fromHistory)
    {
        var (clean, fouled) = (Truth(0, 1), Truth(0, 0.7));
        string Value(Sample sample, Signal signal) => $"\"{Show.UnitOf(signal).FromSi(sample[signal]):0.000} {Show.UnitOf(signal).Name}\"";
        File.WriteAllText(config, "sample_interval = \"20 ms\"\n[[exchanger]]\nname = \"E\"\n" + (fromHistory ? "" : "learn_for = \"30 s\"\n")
            + string.Concat(Rig.Liquid.Signals.ToArray().Select(signal => $"signals.{signal.Name()}.value = {Value(fouled, signal)}\n"
                + (fromHistory ? "" : $"datasheet.{signal.Name()} = {Value(clean, signal)}\n"))) + (fromHistory ? "" : "datasheet.margin = \"0 %\""));
        if (fromHistory)
            _ = Child.Run([.. Child.Published(), "learn", History("a.csv", Sawtooth), "--config", config]).Text;
        using var agent = new Child([.. Child.Published(), "run", "--config", config]).Await("is watching");
        Child.Until(() => Status.Text("verdict") == "cleaning_due", () => Status.Text("summary"));
        Assert.Equal(0.7, Status.Number("cleanliness"), 0.02);
        Outcome.Of("learn", scratch["a.csv"], "--config", config).AssertRefused("Stop the service");
    }

    private static double Sawtooth(double day) => 1 - 0.3 * Math.Clamp((day % 50 - 3) / 44, 0, 1);

    private static Sample Truth(double day, double cleanliness) =>
        Rig.Counterflow(9000 * cleanliness, hotIn: 75 + 2 * Math.Sin(6 * day)).With(Signal.ColdFlowOut, 3).With(Signal.HotMakeup, 0.02);

    private Outcome Learn(params string[] options) => Outcome.Of(["learn", History("a.csv", Sawtooth), "--config", config, .. options]);

    private string History(string name, Func<double, double> cleanlinessOnDay)
    {
        var signals = Rig.Liquid.Signals.ToArray();
        var rows = Rig.Run(Rig.Liquid, 3600, 100, day => Truth(day, cleanlinessOnDay(day))).Rows.Select(row =>
            $"{new DateTime(2025, 1, 1).AddSeconds(row.Sample.Time):yyyy-MM-dd HH:mm}," + string.Join(',', signals.Select(signal => $"{Show.UnitOf(signal).FromSi(row.Sample[signal]):0.000}")));
        return scratch.Write(name, string.Join('\n', rows.Prepend($"time,{string.Join(',', signals.Select(Show.Title))}")));
    }
}
