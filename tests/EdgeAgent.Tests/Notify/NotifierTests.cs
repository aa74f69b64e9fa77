using EdgeAgent.Outputs.Notify;
using EdgeAgent.Runtime;
using EdgeAgent.Runtime.Alarms;

namespace EdgeAgent.Tests.Notify;

/// <summary>What is sent and when, on a fake clock.</summary>
public sealed class NotifierTests : IDisposable
{
    private const string Target = "[[notify]]\nurl = \"http://127.0.0.1:1/\"\n";

    private readonly List<Letter> sent = [];
    private Bench bench = null!;
    private Notifier notifier = null!;
    private bool isDown;
    private int tries;

    public void Dispose()
    {
        notifier.Dispose();
        bench.Dispose();
    }

    [Theory]
    [InlineData(Target, "sensor alarm, medium")]
    [InlineData(Target + "cleared = true", "sensor alarm, medium", "sensor alarm cleared")]
    [InlineData(Target + "alarms = [\"leak\"]")]
    [InlineData(Target + "[alarms]\non_delay = \"1 h\"")]
    [InlineData(Target + "[alarms]\non_delay = \"10 min\"", "sensor alarm, medium")]
    public async Task Messages_follow_the_alarms_and_the_targets_choice(string tables, params string[] titles)
    {
        Start(tables);
        await Flap();
        Assert.Equal(titles.Length, sent.Count);
        Assert.All(titles.Zip(sent), pair => Assert.Contains($"E-101: {pair.First}", pair.Second.Title));
        Assert.All(sent.Take(1), letter => Assert.Contains("Found: hot_out has no value", letter.Text));
    }

    [Fact]
    public async Task A_shelved_alarm_is_told_of_only_when_the_shelving_ends()
    {
        Start(Target);
        await bench.Agent.Act(OperatorAction.Shelve(null, "a test", "sensor", "1 h"));
        await Run(minutes: 50, broken: true);
        Assert.Empty(sent);
        await Run(minutes: 20, broken: true);
        Assert.Equal(EventKind.Sensor, Assert.Single(sent).Lead.Alarm);
    }

    [Fact]
    public async Task A_message_outlasts_an_outage_and_a_power_cut_and_goes_once()
    {
        isDown = true;
        Start(Target);
        await Flap();
        Assert.InRange(tries, 10, 60);
        Assert.Contains("the message is kept", Assert.Single(bench.Problems.All));
        isDown = false;
        Restart(Target);
        await Run(minutes: 1);
        Restart(Target);
        await Run(minutes: 5);
        Assert.Single(sent);
    }

    [Fact]
    public async Task Past_the_limit_messages_are_gathered_and_a_restart_does_not_lift_it()
    {
        const string tables = Target + "per_hour = 3";
        Start(tables);
        for (int i = 0; i < 10; i++)
        {
            await bench.Agent.Act(OperatorAction.Test(null, "a test", i == 5 ? "leak" : "fouling", "1 s"));
            await notifier.SendDueAsync(default);
        }
        Restart(tables);
        await Run(minutes: 2);
        Assert.Equal(3, sent.Count);
        await Run(minutes: 14, broken: true);
        Assert.Equal([true, true, true, false], sent.Select(letter => letter.Lead.IsTest));
        await Run(minutes: 6, broken: true);
        Assert.StartsWith("TEST: E-101: leak alarm, high priority, and 6 more in this message", sent[4].Title);
        Assert.Equal(0, bench.Agent.Notifications.WaitingFor(bench.Agent.Config.Notify[0]));
    }

    [Fact]
    public async Task A_missing_secret_is_a_problem_before_any_alarm_needs_it()
    {
        Start(Target + "token_file = \"gone\"");
        await Run(minutes: 1);
        Assert.Contains("gone: cannot be read", Assert.Single(bench.Problems.All));
    }

    [Fact]
    public async Task A_full_queue_keeps_the_urgent_and_counts_the_rest()
    {
        Start(Target);
        foreach (var kind in Enumerable.Repeat(EventKind.Blind, NotificationQueue.MostWaiting + 6).Prepend(EventKind.Leak))
            bench.Agent.Notifications.Add(new(0, ["E-101"], kind, "found"));
        await notifier.SendDueAsync(default);
        Assert.Equal(EventKind.Leak, Assert.Single(sent).Lead.Alarm);
        Assert.Contains("7 earlier ones could not be kept", sent[0].Text);
    }

    private void Start(string tables)
    {
        bench = new(config: $"{Bench.Config}\n{tables}");
        bench.Run(0.01);
        Attach();
    }

    private void Restart(string tables)
    {
        bench.Settle();
        notifier.Dispose();
        bench.Restart($"{Bench.Config}\n{tables}", cutPower: true);
        Attach();
    }

    private void Attach() => notifier = new(bench.Agent.Config.Notify[0], bench.Agent, bench.Problems, (letter, _) =>
    {
        tries++;
        sent.AddRange(isDown ? [] : [letter]);
        return Task.FromResult(new Delivery(!isDown, isDown ? "it is down" : null));
    });

    private async Task Flap()
    {
        await Run(minutes: 30, broken: true);
        await Run(minutes: 30);
    }

    private async Task Run(int minutes, bool broken = false)
    {
        for (int minute = 0; minute < minutes; minute++)
        {
            bench.Run(0.5 / 1440, sample => broken ? sample.With(Signal.HotOut, double.NaN) : sample);
            await notifier.SendDueAsync(default);
        }
    }
}
