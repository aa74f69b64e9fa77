using PuppeteerSharp;

namespace EdgeAgent.Tests.Web;

public sealed class BrowserTests : InBrowser
{
    [Fact]
    public async Task An_engineer_reads_the_verdict_on_a_phone_acts_on_it_and_sees_it_go_stale()
    {
        const string name = "<img src=x onerror=boom()>";
        using var site = new Site(Bench.Config.Replace("E-101", name));
        site.Bench.Run(days: 16);
        await Page.SetViewportAsync(new() { Width = 360, Height = 740 });
        await Page.GoToAsync(site.Http.BaseAddress!.ToString());
        await Shows("#name", name);
        await Shows("#charts", "forecast");
        await Shows("#verdict", "Fouling: UA is at");
        Assert.Equal(0, await Page.EvaluateExpressionAsync<int>("document.images.length + Math.max(0, document.documentElement.scrollWidth - innerWidth)"));
        await Page.SelectAsync("#units", "us");
        await Shows("#sensors", $"{(site.Bench.Health.Sample[Signal.HotIn] * 1.8) - 459.67:0.0} °F");

        await Click("#ack");
        await Page.WaitForSelectorAsync("dialog[open]");
        await Page.TypeAsync("#token", $"{Site.Token}\n");
        await Shows("#alarms", "fouling: acknowledged");
        await Click("#alarms button");
        await Shows("#alarms", "fouling: shelved");
        await Click("#cleaned");
        await Shows("#verdict", "marked as cleaned");

        await site.StopAsync();
        await Shows("body.stale #banner", "Stale data");
    }

    [Fact]
    public async Task An_engineer_sees_the_clock_and_an_old_verdict_and_undoes_a_relearn()
    {
        using var site = new Site();
        site.Bench.Run(days: 22);
        await site.Bench.Agent.Act(new(EdgeAgent.Runtime.ActionKind.Relearn, null, "test"));
        site.Bench.Run(days: 0.2);
        await Page.GoToAsync($"{site.Http.BaseAddress}#token={Site.Token}");
        await Shows("#verdict", "Learning");
        await Shows("#clock:not([hidden])", "not synchronised");
        await Click("#undo-relearn");
        await Shows("#verdict", "Cleaning is due");
        await Page.ReloadAsync();
        await Shows("#figures", "Last judged");
        await Shows("#events", "is in use again");
        await Page.SelectAsync("#replaced-signal", "cold_flow");
        await Click("#replaced");
        await Shows("#events", "cold_flow marked as replaced");
    }

    [Fact]
    public async Task The_worst_exchanger_comes_first()
    {
        using var site = new Site(Bench.ConfigOfTwo.Replace("102\"\ncleaning_limit = \"8 %", "102\"\ncleaning_limit = \"3.5 %"));
        site.Bench.Run(days: 16);
        await Page.GoToAsync(site.Http.BaseAddress!.ToString());
        await Shows("#overview button:first-child", "E-102: cleaning due");
        await Click("#overview button:last-child");
        await Shows("#name", "E-101");
    }

    [Fact]
    public async Task A_newcomer_breaks_the_demos_skid_and_sees_the_verdict_and_relay()
    {
        using var demo = new Child([.. Child.Published(), "demo", "--web-port", "0", "--modbus-port", "0"]).Await("#token=");
        await Page.GoToAsync(demo.Output.Split([' ', '\n']).First(word => word.Contains("#token=")));
        await Shows("#relays", "normal");
        await Click("[data-fault=broken_sensor]");
        await Shows("#verdict", "hot_out is open circuit");
        await Shows("#demo-state", "time is sped up: a day passes in about 12 seconds. Shelving and tests last in real time. Faults that are on: broken sensor.");
        await Shows("#relays", "tripped");
        await Click("#alarms [data-alarm=sensor]");
        await Page.WaitForFunctionAsync("async from => (await (await fetch('api/status')).json()).now_s > from + 9 * 3600",
            new WaitForFunctionOptions { PollingInterval = 500 }, await Page.EvaluateExpressionAsync<double>("fetch('api/status').then(answer => answer.json()).then(status => status.now_s)"));
        await Shows("#alarms", "sensor: shelved");
        await Click("#alarms [data-alarm=sensor]");
        await Shows("#relays", "tripped");
        await Click("[data-fault=repair]");
        await Shows("#relays", "normal");
    }

    [Theory]
    [InlineData("analyze", "skid-stops", "the flow is stopped")]
    [InlineData("fit", "heater", "k_subcooling")]
    public async Task A_report_draws_its_charts_from_one_file(string command, string scenario, string mention)
    {
        using var scratch = new Scratch();
        Assert.Equal(0, Outcome.Of("simulate", scenario, "--out", scratch["a.csv"], "--write-config", scratch["a.toml"]).ExitCode);
        File.WriteAllText(scratch["a.toml"], File.ReadAllText(scratch["a.toml"]).Replace("name = \"", "name = \"</script><b>"));
        Assert.Equal(0, Outcome.Of(command, scratch["a.csv"], "--config", scratch["a.toml"], "--report", scratch["a.html"]).ExitCode);
        int requests = 0;
        Page.Request += (_, sent) => requests += sent.Request.Url.StartsWith("data:", StringComparison.Ordinal) ? 0 : 1;
        await Page.GoToAsync($"file://{scratch["a.html"]}");
        await Shows("h2", "</script><b>");
        Assert.Contains(mention, await Page.EvaluateExpressionAsync<string>("document.body.innerText"));
        Assert.InRange((await Page.QuerySelectorAllAsync("canvas")).Length, 5, 11);
        Assert.Equal(1, requests);
    }

    [Fact]
    public async Task An_engineer_zooms_into_the_history_and_opens_the_samples_around_an_event()
    {
        using var site = new Site();
        site.Bench.Run(days: 16);
        await site.Bench.Agent.Flush();
        await Page.SetViewportAsync(new() { Width = 1200, Height = 900 });
        await Page.GoToAsync(site.Http.BaseAddress!.ToString());
        await Shows("#period", "hour means");
        await Shows("#history-charts", "learned clean curve");
        await Shows("#cycle-summary", "Cost of fouling");
        await Drag("#history-charts .u-over", 0.7, 0.8);
        await Shows("#period", "minute means");
        await Click("#zoom [data-span='0']");
        await Shows("#period", "hour means");
        await Click("#zoom [data-span='3600']");
        await Shows("#period", "minute means");
        await Shows("#events", "Nothing happened in this period");
        await Click("#zoom [data-span='0']");
        await Shows("#period", "hour means");
        await Shows("#events", "Samples");
        await Click("#events button");
        await Shows("#samples-title", "120 raw samples");
        await Shows("#sample-charts", "hot_in");
    }

    [Fact]
    public async Task A_newcomer_corrects_a_proposal_marks_the_clean_period_and_saves_what_gives_the_same_report()
    {
        const string odd = "<img src=x onerror=boom()> \\ meter";
        using var scratch = new Scratch();
        var plant = new WashedPlant(Days: 40) { FirstDay = 20, Header = $"Zeit,Primär Vorlauf,Primär Rücklauf,Sekundär Rücklauf,Sekundär Vorlauf,Durchfluss primär,{odd}" };
        scratch.Write("plant.csv", plant.Csv());
        using var agent = new Child(["env", "-C", scratch.Root, .. Child.Published(), "analyze", "plant.csv", "--web"]).Await("Ctrl+C");
        await Page.SetViewportAsync(new() { Width = 1200, Height = 900 });
        await Page.GoToAsync(agent.Output.Split([' ', '\n']).First(word => word.Contains("#token=")));
        await ReportShows("the column “Primär Vorlauf”, in degC");

        await Page.SelectAsync("#traces tr:last-child select", "cold_flow");
        await Page.SelectAsync("#traces tr:last-child td:last-child select", "L/s");
        await Page.SelectAsync("#traces tr:nth-child(5) td:last-child select", "kg/s");
        await Page.TypeAsync("[name=energy_price]", "cheap");
        await Click("#draw");
        await Shows("[name=energy_price] + .notice", "The price of heat needs a number");
        await Page.ClickAsync("[name=energy_price]", new() { Count = 3 });
        await Page.TypeAsync("[name=energy_price]", "0.05 /kWh");
        await Drag("#traces canvas", 0.255, 0.33);
        await Click("#draw");
        await ReportShows("of running from 2025-01-11");
        await ReportShows($"the column “{odd}”, in L/s");
        await Click("#save");
        await Shows("#outcome", "Saved as");

        var again = Outcome.Of("analyze", scratch["plant.csv"], "--config", scratch["plant.toml"], "--json").Exchanger;
        Assert.Equal(plant.CleanlinessAt(39.9), again.Number("cleanliness"), 0.02);
        await ReportShows(again.Text("summary"));
        Assert.Equal(0, await Page.EvaluateExpressionAsync<int>("document.images.length"));
    }

    private Task<IJSHandle> ReportShows(string text) => Page.WaitForFunctionAsync(
        "text => document.querySelector('#report').contentDocument?.querySelector('main')?.innerText.includes(text)", new WaitForFunctionOptions { PollingInterval = 100 }, text);
}
