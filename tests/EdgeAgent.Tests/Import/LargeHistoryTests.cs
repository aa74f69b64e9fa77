using System.Text.Json.Nodes;
using CsCheck;
using EdgeAgent.Configuration.Text;
using EdgeAgent.Import;

namespace EdgeAgent.Tests.Import;

/// <summary>What makes long and wide histories quick must not change what is read from them.</summary>
public sealed class LargeHistoryTests : IDisposable
{
    private static readonly string[] Roles = ["hot_in", "hot_out", "cold_in", "cold_out", "hot_flow", "cold_flow"];
    private static readonly SkidCase[] Plants = [SkidCase.Clean, SkidCase.Fouling, SkidCase.Stops, SkidCase.Cleaned];

    private readonly Scratch scratch = new();

    [Theory]
    [InlineData("yyyy-MM-dd HH:mm")]
    [InlineData("MM/dd/yyyy HH:mm")] // takes a second pass
    public void Exchangers_that_are_read_together_get_what_each_gets_alone(string dateFormat)
    {
        string file = scratch.Write("site.csv", string.Join('\n', Site(dateFormat)));
        var together = Outcome.Of("analyze", file, "--json", "--config", Config(0, 1, 2, 3)).Json["exchangers"]!.AsArray();
        for (int i = 0; i < Plants.Length; i++)
            Assert.True(JsonNode.DeepEquals(Outcome.Of("analyze", file, "--json", "--config", Config(i)).Exchanger, together[i]), $"exchanger {i}");
        Assert.Equal([false, true, false, true], together.Select(exchanger => exchanger!.EventKinds().Contains("fouling")));
    }

    [Fact]
    public void A_bad_cell_of_the_last_exchanger_is_named_far_into_the_file()
    {
        var lines = Site("yyyy-MM-dd HH:mm");
        lines[5000] += " degF";
        Outcome.Of("analyze", scratch.Write("site.csv", string.Join('\n', lines)), "--config", Config(0, 1, 2, 3)).AssertRefused("site.csv:5001", "is in degF");
    }

    // At 200 days, stretches at an even distance would all begin at midnight.
    [Theory]
    [InlineData(24)]
    [InlineData(10)]
    [InlineData(2)]
    public void A_long_history_learns_from_about_15_per_cent_of_its_running_time(int hoursADay)
    {
        const int days = 200;
        var dice = new Dice(7);
        var rows = Enumerable.Range(0, days * 1440).Select(minute => minute % 1440 < 60 * hoursADay
            ? $"{60 * minute},{dice.Uniform(79, 81):0.00},{dice.Uniform(44, 46):0.00},{dice.Uniform(19, 21):0.00},{dice.Uniform(49, 51):0.00},{dice.Uniform(1.9, 2.1):0.00}"
            : $"{60 * minute},20,20,20,20,0");
        string file = scratch.Write("long.csv", "time [s],hot_in [degC],hot_out [degC],cold_in [degC],cold_out [degC],hot_flow [kg/s]\n" + string.Join('\n', rows));
        using var source = new HistorySource([file], null);
        using var progress = new Progress();
        Assert.InRange(source.ReadAll(progress)[0].Spec.LearnFor / (days * hoursADay * 3600.0), 0.13, 0.17);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(-1, 1)]
    [InlineData(1, 4)] // as an export that lists one tag after another
    [InlineData(1, 997)]
    public void A_spool_gives_its_rows_in_time_order_however_they_came(int direction, int runs)
    {
        const int count = 40_000;
        using var spool = new RowSpool(2, "test");
        foreach (int time in Enumerable.Range(0, count).OrderBy(time => (time % runs, direction * time)))
            spool.Add([time, -time]);
        Assert.Equal(Enumerable.Range(0, count).Select(time => (double)-time), Enumerable.Range(0, count).Select(place => spool[place][1]));
    }

    [Fact]
    public void The_quick_reading_of_a_number_agrees_with_the_full_one() =>
        Gen.Select(Gen.String[Gen.Char["0123456789001.,-"], 0, 17], Gen.Char[".,"]).Check(cell =>
        {
            var (text, mark) = cell;
            double quick = NumberReader.Plain(text, mark);
            var full = new NumberReader(mark);
            Assert.True(double.IsNaN(quick) || (quick == full.Read(text) && !full.IsInDoubt));
        }, cases: 20_000);

    [Fact]
    public void Cells_are_split_alike_wherever_the_separators_fall() =>
        Gen.String[Gen.Char["ab1,,Ĭ"], 1, 60].Check(line =>
        {
            using var rows = new DelimitedRows(new StringReader(line), ',', "test", () => 0);
            Assert.True(rows.Next());
            Assert.Equal(line.Split(','), rows.Cells());
        }, cases: 2000);

    public void Dispose() => scratch.Dispose();

    private static List<string> Site(string dateFormat)
    {
        var plants = Array.ConvertAll(Plants, what => SkidScenario.Create(what, seed: 11).Rows.Where((_, i) => i % 5 == 0).Select(row => row.Sample).ToList());
        static string Cells(Sample sample) => string.Join(',', Roles.Select((_, i) => $"{sample[(Signal)i]:0.000}"));
        return
        [
            "time," + string.Join(',', Plants.SelectMany((_, i) => Roles.Select(role => $"E{i} {role}"))),
            .. plants[0].Select((first, row) => $"{new DateTime(2025, 3, 1).AddSeconds(first.Time).ToString(dateFormat)},{string.Join(',', plants.Select(plant => Cells(plant[row])))}"),
        ];
    }

    private string Config(params int[] exchangers) => scratch.Write("site.toml", string.Concat(exchangers.Select(i => $"[[exchanger]]\nname = \"E{i}\"\n"
        + string.Concat(Roles.Select((role, n) => $"signals.{role} = {{ column = \"E{i} {role}\", unit = \"{(n < 4 ? "K" : "kg/s")}\" }}\n")))));
}
