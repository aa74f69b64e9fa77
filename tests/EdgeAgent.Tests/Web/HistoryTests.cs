using System.Text.Json.Nodes;

namespace EdgeAgent.Tests.Web;

public sealed class HistoryTests
{
    private const double Day = 86400;

    [Fact]
    public async Task The_stored_history_is_given_from_an_hour_to_all_of_it_with_the_samples_around_an_event()
    {
        using var site = new Site();
        site.Bench.Run(days: 16);
        await site.Bench.Agent.Flush();
        async Task<JsonNode> Get(string path) => JsonNode.Parse(await site.Http.GetStringAsync(path, TestContext.Current.CancellationToken))!;
        static List<double> Known(JsonNode? values) => [.. values!.AsArray().OfType<JsonNode>().Select(value => value.GetValue<double>())];

        var all = await Get("api/history");
        Assert.Equal("hour", all.Text("resolution"));
        Assert.InRange(Known(all["elapsed_s"]).Count, 380, 384);
        Assert.Equal(1, Known(all["hindsight"])[0], 0.01);
        Assert.Equal(site.Bench.Health.Cleanliness.Value, Known(all["ua"])[^1] / Known(all["clean_ua"])[^1], 0.015);
        Assert.Equal(3, all["curves"]!.AsArray().Count);

        foreach (double from in (double[])[0, 2 * Day - 1800, 9.5 * Day, 15.9 * Day])
        {
            var hour = await Get($"api/history?from={from}&to={from + 3600}");
            Assert.Equal("minute", hour.Text("resolution"));
            Assert.InRange(Known(hour["elapsed_s"]).Count, 3600 / site.Bench.Agent.Config.SampleInterval.TotalSeconds - 1, 61);
            Assert.All(Known(hour["elapsed_s"]), time => Assert.InRange(time, from, from + 3600));
        }

        double at = (await Get("api/status"))["exchangers"]![0]!["events"]![0]!.Number("elapsed_s");
        var samples = await Get($"api/samples?at={at}");
        Assert.Equal((60, 60), (Known(samples["elapsed_s"]).Count(time => time <= at), Known(samples["elapsed_s"]).Count(time => time > at)));
        Assert.Empty(Known((await Get("api/samples?at=1000"))["elapsed_s"]));
    }

    [Theory]
    [InlineData("api/history", 200)]
    [InlineData("api/history?from=soon", 400)]
    [InlineData("api/history?from=NaN", 400)]
    [InlineData("api/history?from=9&to=3", 400)]
    [InlineData("api/history?exchanger=other", 400)]
    [InlineData("api/samples", 400)]
    public async Task An_empty_store_answers_and_a_bad_period_is_refused(string path, int status)
    {
        using var site = new Site();
        using var answer = await site.Http.GetAsync(path, TestContext.Current.CancellationToken);
        Assert.Equal(status, (int)answer.StatusCode);
    }
}
