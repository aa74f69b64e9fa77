using EdgeAgent.Runtime;

namespace EdgeAgent.Tests.Web;

/// <summary>The live page when things go wrong, and on a site with more than one exchanger.</summary>
public sealed class LivePageTests : InBrowser
{
    [Fact]
    public async Task A_wrong_token_is_explained_locks_nothing_and_a_pasted_link_mends_it()
    {
        using var site = new Site();
        site.Bench.Run(days: 0.01);
        await Page.GoToAsync($"{site.Http.BaseAddress}#token=“curly”");
        await Shows("#name", "E-101");
        await Click("#ack");
        await Page.WaitForSelectorAsync("dialog[open]");
        await Page.TypeAsync("#token", "a-guess\n");
        await Shows("dialog[open] #token-error", "not this agent's token");
        await Page.TypeAsync("#token", $"“{Site.Token}”\n");
        await Shows("dialog[open] #token-error", "no curly quotes");
        await Page.EvaluateExpressionAsync($"location.hash = 'token={Site.Token}'");
        await Shows("#outcome", "Nothing was waiting to be acknowledged");
        Assert.DoesNotContain(Site.Token, await Page.EvaluateExpressionAsync<string>("location.href"));
    }

    [Fact]
    public async Task An_action_goes_only_to_the_exchanger_on_show_and_its_outcome_is_true()
    {
        using var site = new Site(Bench.ConfigOfTwo);
        await BreakASensor(site);
        await Open(site, "E-101");
        await Shows("#overview [data-name='E-102']", "sensor: unacknowledged");
        site.Refuses = path => path == "/api/status" ? 503 : null;
        await Click("#overview [data-name='E-102']");
        await Shows("body.stale #banner", "No action can be taken");
        await Click("#ack");
        site.Refuses = _ => null;
        await Shows("#name", "E-102");
        Assert.DoesNotContain(site.Requests, request => request.StartsWith("/api/ack", StringComparison.Ordinal));

        await Click("#ack");
        await Shows("#outcome", "Alarms acknowledged.");
        await Shows("#events", "sensoracknowledged");
        await Click("#headline");
        await Shows("#name", "E-101");
        Assert.Equal("", await TextOf("#outcome"));
        ((MemoryDisk)site.Bench.Disk).Failure = "the card is full";
        await Click("#ack");
        await Shows("#outcome.notice", "could not be stored");
    }

    [Fact]
    public async Task A_history_that_cannot_be_read_leaves_no_others_charts_and_is_not_hammered()
    {
        using var site = new Site(Bench.ConfigOfTwo);
        site.Bench.Run(days: 0.02);
        await Open(site, "E-101");
        foreach (int span in (int[])[604800, 2592000, 31536000])
        {
            await Click($"#zoom [data-span='{span}']");
            await Page.WaitForSelectorAsync($"#zoom [data-span='{span}'][aria-pressed=true]");
            await Shows("#period", "minute means");
        }
        site.Refuses = path => path == "/api/history" ? 500 : null;
        site.Requests.Clear();
        await Click("#overview [data-name='E-102']");
        await Shows("#period", "The card does not answer. It is tried again in 10 s");
        Assert.Empty(await Page.QuerySelectorAllAsync("#history-charts canvas"));
        int Count(string route) => site.Requests.Count(request => request.StartsWith($"/api/{route}", StringComparison.Ordinal));
        Child.Until(() => Count("status") >= 5);
        Assert.InRange(Count("history"), 1, 2);
    }

    [Fact]
    public async Task Every_event_of_a_period_is_reached_and_the_address_keeps_the_view()
    {
        using var site = new Site(Bench.ConfigOfTwo);
        for (int i = 1; i <= 120; i++)
        {
            site.Bench.Run(days: 0.02);
            await site.Bench.Agent.Act(OperatorAction.Shelve("E-102", $"round {i}", "leak", "0 s"));
        }
        await Page.EmulateTimezoneAsync("Asia/Kolkata");
        await Open(site, "E-102");
        await Shows("#events tr:first-child", "GMT+5:30");
        await Shows("#events tr:last-child", "(round 71)");
        foreach (string last in (string[])["(round 21)", "(round 1)"])
        {
            await Click("#events-older");
            await Shows("#events tr:last-child", last);
        }
        await Click("#zoom [data-span='86400']");
        await Shows("#events tr:first-child", "(round 120)");
        await Click("#zoom [data-shift='-1']");
        await Shows("#events tr:first-child", "(round 70)");
        await Page.ReloadAsync();
        await Shows("#events tr:first-child", "(round 70)");
        await using var second = await Page.Browser.NewPageAsync();
        await second.GoToAsync(Page.Url);
        await second.WaitForFunctionAsync("() => document.querySelector('#events').textContent.includes('(round 70)')");
        await Page.BringToFrontAsync();
        await Page.GoBackAsync();
        await Shows("#events tr:first-child", "(round 120)");
        await Page.GoToAsync($"{site.Http.BaseAddress}?exchanger=<b>&span=soon&end=1e99");
        await Shows("#outcome", "There is no exchanger called <b>");
    }

    [Fact]
    public async Task Costs_and_downloads_follow_the_units_and_the_period_and_wait_their_turn()
    {
        using var scratch = new Scratch();
        using var site = new Site(Bench.Config.Replace("cleaning_limit", "energy_price = \"0.05 /kWh\"\ncleaning_cost = 20\ncleaning_limit"));
        site.Bench.Run(days: 16);
        await Page.Client.SendAsync("Browser.setDownloadBehavior", new { behavior = "allow", downloadPath = scratch.Root });
        await Open(site, "E-101");
        await Shows("#cycle-summary", "Cheapest interval");
        string whole = await TextOf("#cycle-summary");
        await Click("#zoom [data-span='86400']");
        await Shows("#period", "minute means");
        Assert.Equal(whole, await TextOf("#cycle-summary"));
        await Page.SelectAsync("#units", "us");
        await Shows("#cycle-summary", "Btu of heat");

        site.Refuses = path => path == "/api/trend.csv" ? 429 : path == "/api/events.csv" ? 500 : null;
        await Click("#events-csv");
        await Shows("#download-outcome", "The download failed. The card does not answer.");
        await Click("#trend-csv");
        await Shows("#download-outcome", "Waiting for another download");
        site.Refuses = _ => null;
        string file = scratch["E-101-trend-minute-2026-03-16-to-2026-03-17-us.csv"];
        Child.Until(() => File.Exists(file), () => string.Join(' ', Directory.GetFiles(scratch.Root)));
        string[] rows = File.ReadAllLines(file);
        Assert.InRange(rows.Length, 1439, 1442);
        Assert.Contains("hot_in [degF]", rows[0]);
        Assert.Equal(site.Bench.Health.Sample[Signal.HotIn] * 1.8 - 459.67, double.Parse(rows[^1].Split(',')[3]), 1.0);
    }

    [Fact]
    public async Task A_tap_does_not_freeze_the_live_chart_and_damage_to_the_store_is_in_the_banner()
    {
        using var site = new Site(beforehand: bench =>
        {
            bench.Run(days: 0.1);
            bench.Restart(meanwhile: () => bench.Disk.Append("state-a.db", "rot"u8));
            bench.Run(days: 0.1);
        });
        await Page.SetViewportAsync(new() { Width = 400, Height = 800, HasTouch = true, IsMobile = true });
        await Open(site, "E-101");
        await Shows("#banner", "state-a.db is damaged");
        await Page.WaitForSelectorAsync("#charts .u-over");
        await Page.TapAsync("#charts .u-over");
        site.Requests.Clear();
        Child.Until(() => site.Requests.Any(request => request.StartsWith("/api/chart", StringComparison.Ordinal)));
        Assert.True(await Page.EvaluateExpressionAsync<bool>("document.querySelector('#charts-paused').classList.contains('unseen')"));
    }

    [Fact]
    public async Task A_loop_check_is_started_seen_and_ended_on_the_page()
    {
        using var site = new Site($"{Bench.Config}\n[alarms.leak]\naction = \"Close <img src=x onerror=boom()> HV-140.\"");
        site.Bench.Run(days: 0.01);
        await Open(site, "E-101");
        await Click("#loop-check summary");
        await Page.SelectAsync("#test-alarm", "leak");
        await Click("#test");
        await Shows("#testing", "A TEST forces the leak alarm of E-101 for another 120 s");
        await Page.ReloadAsync();
        await Shows("#headline", "TEST of leak, unacknowledged");
        await Shows("#alarms", "Close <img src=x onerror=boom()> HV-140.");
        await Shows("#events", "leak (test)");
        await Click("#end-test");
        await Page.WaitForSelectorAsync("#testing[hidden]");
        Assert.Null(site.Bench.Agent.Snapshot.Test);
    }

    [Fact]
    public async Task What_an_operator_is_pressing_outlasts_a_poll_and_a_second_alarm()
    {
        using var site = new Site(Bench.ConfigOfTwo);
        await BreakASensor(site);
        await Open(site, "E-101");
        var badge = await Page.WaitForSelectorAsync("#overview [data-name='E-102'] .badges small");
        await Page.FocusAsync("#alarms [data-alarm=sensor]");
        await Page.Keyboard.DownAsync("Space");
        await site.Bench.Agent.Act(OperatorAction.Test("E-101", "test", "leak", OperatorAction.UsualTest));
        await Shows("#alarms", "TEST of leak");

        Assert.True(await badge.EvaluateFunctionAsync<bool>("badge => badge.isConnected"));
        Assert.Equal("sensor", await Page.EvaluateExpressionAsync<string>("document.activeElement.dataset.alarm"));
        await Page.Keyboard.UpAsync("Space");
        await Shows("#alarms", "sensor: shelved");
        await Shows("#alarms [data-alarm=sensor]:focus", "Unshelve");
    }

    private static Task<string?> BreakASensor(Site site)
    {
        site.Bench.Run(days: 0.01);
        site.Bench.Run(days: 0.02, sample => sample.With(Signal.HotOut, double.NaN));
        return site.Bench.Agent.Flush();
    }

    private async Task Open(Site site, string exchanger)
    {
        if (Page.Viewport is not { IsMobile: true })
            await Page.SetViewportAsync(new() { Width = 1200, Height = 900 });
        await Page.GoToAsync($"{site.Http.BaseAddress}?exchanger={exchanger}#token={Site.Token}");
        await Shows("#name", exchanger);
    }
}
