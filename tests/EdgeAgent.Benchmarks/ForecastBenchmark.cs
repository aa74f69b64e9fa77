namespace EdgeAgent.Benchmarks;

internal static class ForecastBenchmark
{
    private const double Day = 86400;
    private const int Runs = 100;

    public static void Refinery(int firstSeed) => Refinery("Refinery with washes", RefineryScenario.Create, firstSeed);

    public static void Friebel(int firstSeed) => Refinery("Friebel: the refinery at constant flow", RefineryScenario.CreateSteady, firstSeed);

    private static void Refinery(string title, Func<bool, int, Scenario> create, int firstSeed)
    {
        int[] leads = [90, 60, 30];
        string[] methods = ["friebel-uaf", "friebel-efficiency"];
        var runs = Trial.Many(firstSeed, Runs, seed =>
        {
            var scenario = create(true, seed);
            var forecasts = new Dictionary<int, Estimate[]>();
            var trial = new Trial(scenario, methods, Trial.AsPublished, afterEach: (monitor, row) =>
            {
                foreach (int lead in leads.Where(lead => row.Sample.Time <= scenario.Injections[^1].Time - lead * Day))
                    forecasts[lead] = [monitor.Forecast.Days, new(monitor.StatisticOf(0), double.NaN, double.NaN), new(monitor.StatisticOf(1), double.NaN, double.NaN)];
            });
            return (Trial: trial, Forecasts: forecasts);
        });
        Table.Start(title, "Method", "Days ahead", "Within 10 %", "Interval holds", "Mean width, days", "Washes found in 5 days", "False washes");
        foreach (var (index, method) in methods.Prepend("default").Index())
        {
            var washes = runs.ConvertAll(run => run.Trial.Match(EventKind.Breakaway, 5 * Day, method));
            foreach (int lead in leads)
            {
                var days = runs.ConvertAll(run => run.Forecasts[lead][index]);
                Table.Row(method, lead, Table.Share(days, d => Math.Abs(d.Value - lead) <= 0.1 * lead), index == 0 ? Table.Share(days, d => Holds(d, lead)) : "-",
                    Table.Mean(days.Select(d => d.High - d.Low), "0.0"),
                    lead == leads[0] ? Table.Share([.. washes.SelectMany(w => w.Delays)], double.IsFinite) : "", lead == leads[0] ? washes.Sum(w => w.False) : "");
            }
        }
        Console.WriteLine("\nFriebel et al. (2011) print no error figure; they call the forecast acceptable from two months ahead.");
    }

    public static void GrowthLaws(int firstSeed)
    {
        Table.Start("Skid forecasts on day 24, by growth law", "Law", "Limit", "Says a date", "Within 10 %", "Interval holds", "Says it levels off");
        foreach (var (what, limit) in new[] { (SkidCase.Fouling, 0.25), (SkidCase.Accelerating, 0.3), (SkidCase.Asymptotic, 0.115), (SkidCase.Asymptotic, 0.25) })
        {
            var runs = Trial.Many(firstSeed, 20, seed =>
            {
                var scenario = SkidScenario.Create(what, seed, days: 24);
                // The limit is judged at the usual conditions, so the truth is the day's mean.
                double reached = SkidScenario.Create(what, seed, days: 70).Rows.Select(row => row.Cleanliness).Chunk(1440).Select(day => day.Average()).ToList() is var daily
                    && daily.FindIndex(c => c <= 1 - limit) is > 0 and var day ? day + 0.5 - (1 - limit - daily[day]) / (daily[day - 1] - daily[day]) : double.NaN;
                return (new Trial(scenario with { Spec = scenario.Spec with { CleaningLimit = limit } }).Final.Forecast, Truth: Math.Max(0, reached - 24));
            });
            Table.Row(what == SkidCase.Fouling ? "linear" : what.ToString().ToLowerInvariant(), $"{100 * limit} %", Table.Share(runs, r => r.Forecast.Days.Value >= 0),
                runs.Count(r => Math.Abs(r.Forecast.Days.Value - r.Truth) <= 0.1 * r.Truth), runs.Count(r => Holds(r.Forecast.Days, r.Truth)),
                runs.Count(r => r.Forecast.Outlook == Outlook.LevelsOff));
        }
    }

    public static bool Holds(Estimate days, double truth) => days.Low <= truth && !(days.High < truth);
}
