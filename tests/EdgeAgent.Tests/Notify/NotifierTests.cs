using CsCheck;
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
    private Func<Letter, Delivery> answer = _ => new(Fate.Sent);
    private int tries;

    private List<Unsent> Unsent => bench.Agent.Notifications.UnsentTo(bench.Agent.Config.Notify[^1]);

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
        Assert.Empty(Unsent);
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
        foreach (var kind in Enumerable.Repeat(EventKind.Blind, ReceiverQueue.MostWaiting + 6).Prepend(EventKind.Leak))
            bench.Agent.Notifications.Add(new(0, ["E-101"], kind, "found"));
        await notifier.SendDueAsync(default);
        Assert.Equal(EventKind.Leak, sent[0].Lead.Alarm);
        Assert.Empty(Unsent);
        Assert.Contains("7 earlier ones could not be kept", sent[0].Text);
    }

    [Theory]
    [InlineData(Fate.Refused, 20)]
    [InlineData(Fate.Refused, 3)]
    [InlineData(Fate.PutOff, 20)]
    internal async Task A_message_that_fails_holds_no_other_back_and_the_status_names_it(Fate fate, int perHour)
    {
        Start($"{Target}per_hour = {perHour}");
        answer = letter => letter.Text.Contains("hot_out") ? new(fate, "it answered badly") : new(Fate.Sent);
        isDown = true;
        await Run(minutes: 15, broken: true);
        foreach (string name in (string[])["A", "B", "C", "D"])
            bench.Agent.Notifications.Add(new(0, [name], EventKind.Leak, "found"));
        isDown = false;
        await Run(minutes: 50, broken: true);
        Assert.All("ABCD", name => Assert.Single(sent, letter => letter.Text.Contains($"{name} on ") || letter.Text.Contains($"{name}: leak")));
        var left = Assert.Single(bench.Status["notify"]![0]!["unsent"]!.AsArray())!;
        Assert.Equal(("sensor", "it answered badly"), (left.Text("alarm"), left.Text("cause")));
        Assert.Contains("not sent: sensor on E-101", Assert.Single(bench.Problems.All));
    }

    [Fact]
    public async Task A_refused_alarm_rests_goes_after_a_restart_and_is_given_up_only_once_it_is_over()
    {
        Start(Target);
        answer = _ => new(Fate.Refused, "401");
        await Run(minutes: 50, broken: true);
        Restart(Target);
        await Run(minutes: 10, broken: true);
        Assert.Equal(2, tries);
        await Run(minutes: 10);
        Assert.Empty(Unsent);
        Assert.Contains(bench.Agent.Notices.All, notice => notice.Contains("never got sensor on E-101: 401"));
    }

    [Fact]
    public async Task A_recipient_who_is_put_off_gets_it_later_and_nobody_gets_it_twice()
    {
        const string mail = "[[notify]]\nsmtp = \"127.0.0.1:1\"\nfrom = \"a@x\"\nto = [\"day@x\", \"night@x\"]";
        Start(mail);
        answer = letter => letter.Recipients.Count == 0 ? new(Fate.Sent, "450") { LeftOut = [new("night@x", false)] } : new(Fate.PutOff, "450");
        await Run(minutes: 30, broken: true);
        Assert.Equal(["night@x"], Assert.Single(Unsent).Recipients);
        Restart(mail);
        answer = _ => new(Fate.Sent);
        await Run(minutes: 5, broken: true);
        Assert.Equal(["", "night@x"], sent.Select(letter => string.Join(' ', letter.Recipients)));
        Assert.Equal(sent[0].Id, sent[1].Id);
    }

    [Fact]
    public async Task A_receiver_that_asks_for_a_rest_has_it_through_a_restart()
    {
        Start(Target);
        answer = _ => new(Fate.Unreachable, "429") { RetryAfter = 3600 };
        await Run(minutes: 30, broken: true);
        Restart(Target);
        await Run(minutes: 30, broken: true);
        Assert.Equal(1, tries);
        await Run(minutes: 15, broken: true);
        Assert.Equal(2, tries);
    }

    [Theory]
    [InlineData(Target + "name = \"renamed\"")]
    [InlineData("[[notify]]\nurl = \"http://127.0.0.1:2/\"\n" + Target)]
    [InlineData("[[notify]]\nurl = \"http://127.0.0.1:1/mended\"")]
    public async Task What_waits_follows_its_table_through_an_edit(string edited)
    {
        isDown = true;
        Start(Target);
        await Flap();
        isDown = false;
        Restart(edited);
        await Run(minutes: 2);
        Assert.Single(sent);
        Assert.Empty(bench.Agent.Config.Notify.SelectMany(bench.Agent.Notifications.UnsentTo));
    }

    [Fact]
    public async Task A_new_receiver_hears_once_of_what_is_active_and_what_waited_for_a_removed_one_is_named()
    {
        const string other = "[[notify]]\nname = \"other\"\nurl = \"http://127.0.0.1:2/\"";
        isDown = true;
        Start(Target);
        await Run(minutes: 30, broken: true);
        isDown = false;
        Restart(other);
        await Run(minutes: 2, broken: true);
        Assert.Contains(bench.Agent.Notices.All, notice => notice.Contains("no longer configured, and never got: sensor on E-101"));
        Restart(other);
        await Run(minutes: 2, broken: true);
        Assert.Equal(EventKind.Sensor, Assert.Single(sent).Lead.Alarm);
    }

    [Fact]
    public void Every_alarm_of_a_large_site_is_named_in_messages_that_fit_a_chat()
    {
        Start(Target + "per_hour = 1");
        Gen.Select(Gen.Int[1, 250], Gen.Int[1, 60], Gen.Bool).Check(site =>
        {
            var (config, texts) = (bench.Agent.Config, new List<string>());
            var queue = new NotificationQueue(config, new(), _ => { });
            string[] names = [.. Enumerable.Range(0, site.Item1).Select(i => $"<{i}>".PadRight(site.Item2, '冷'))];
            foreach (string[] sharing in names.Chunk(site.Item3 ? names.Length : 1))
                queue.Add(new(0, sharing, sharing[0].Contains('7') ? EventKind.Leak : EventKind.Sensor, new('x', 2000)));
            while (queue.Next(config.Notify[0], 0) is { } next)
            {
                texts.Add(new Letter(next, config.Advice, "skid").ChatText);
                queue.Note(config.Notify[0], next, new(Fate.Sent), 0);
            }
            Assert.All(texts, text => Assert.InRange(System.Text.Encoding.UTF8.GetByteCount(text), 1, 4000));
            Assert.All(names, name => Assert.Single(texts, text => text.Contains(name, StringComparison.Ordinal)));
        });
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

    private void Attach() => notifier = new(bench.Agent.Config.Notify[^1], bench.Agent, bench.Problems, (letter, _) =>
    {
        tries++;
        var delivery = isDown ? new(Fate.Unreachable, "it is down") : answer(letter);
        sent.AddRange(delivery.Fate == Fate.Sent ? [letter] : []);
        return Task.FromResult(delivery);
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
