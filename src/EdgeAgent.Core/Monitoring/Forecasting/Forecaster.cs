namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Keeps the fouling's history, and decides when a forecast is made and from what: past cycles where there are any, and
/// growth laws otherwise.
/// </summary>
internal sealed class Forecaster(CleanBaseline baseline)
{
    private const int FewestEpochs = 12, BlocksPerFit = 4;
    private const double Day = 86400;

    // From this share of the usual cycle on, a cleaning is no surprise.
    private const double CleaningExpectedFrom = 0.6;

    private readonly FoulingHistory history = new();
    private readonly PastCycles past = new();
    private CleaningDates dates;
    private double blocksSinceFit;

    public Forecast At(double time) => dates.SeenFrom(time);

    /// <param name="age">The present cycle's, in seconds.</param>
    public bool ExpectsCleaning(double age) =>
        past.Count > 0 && age > CleaningExpectedFrom * past.UsualLength && !past.HasOutlasted(age);

    /// <summary>Adds a block and tells whether enough is new for <see cref="Refit"/>.</summary>
    public bool Add(double time, double fouling)
    {
        history.Add(time, fouling);
        var epochs = history.Epochs;
        if (past.CanForecast(time - epochs[0].Start))
            return ++blocksSinceFit >= history.BlocksPerEpoch || epochs.Length == 1;
        // The growth laws cost much more, so they wait for some news, unless the rows are sparse.
        bool rowsAreSparse = epochs.Length > 1 && epochs[^1].Blocks == 1 && time - epochs[^2].End > Day / 4;
        double fewestBlocks = rowsAreSparse ? 1 : BlocksPerFit;
        return ++blocksSinceFit >= Math.Max(fewestBlocks, history.BlocksPerEpoch / 2) && epochs.Length >= FewestEpochs;
    }

    public void Step(double time)
    {
        history.Step(time);
        blocksSinceFit = history.BlocksPerEpoch;
    }

    /// <summary>Keeps the shape of the cycle that has just ended.</summary>
    public void Remember(in Cycle ended) => past.Add(history.Epochs, ended);

    public void Clear()
    {
        history.Clear();
        dates.Outlook = Outlook.TooEarly;
    }

    /// <param name="now">The sample time.</param>
    /// <param name="limit">Where cleaning is due.</param>
    /// <param name="smallestRise">A smaller rise over the whole history is no trend.</param>
    /// <param name="economics">When given, the cheapest date is found too.</param>
    public void Refit(double now, CleaningLimit limit, double smallestRise, CycleEconomics? economics)
    {
        blocksSinceFit = 0;
        dates.Outlook = Outlook.NoTrend;
        var question = new ForecastQuestion(now, limit, economics, baseline);
        var epochs = history.Epochs;
        bool likePastCycles = epochs[0].Segment == epochs[^1].Segment && past.CanForecast(now - epochs[0].Start);
        if (likePastCycles && past.TryFit(epochs, out var curve))
            dates = PastCycleDates.Find(past, curve, question);
        else if (epochs.Length < FewestEpochs)
            dates.Outlook = Outlook.TooEarly;
        else if (GrowthLaws.RiseWithinSegments(epochs) >= smallestRise)
            FromGrowthLaws(question, smallestRise);
    }

    public void Describe(StateArchive archive)
    {
        dates.Describe(archive);
        archive.Field(ref blocksSinceFit);
        history.Describe(archive.Section("history"));
        past.Describe(archive.Section("past"));
    }

    private void FromGrowthLaws(in ForecastQuestion question, double smallestRise)
    {
        if (GrowthLawDates.TryFind(history.Epochs, question, smallestRise, out var found, out double missedWash))
        {
            dates = found;
        }
        else if (!double.IsNaN(missedWash))
        {
            history.Step(missedWash);
            Refit(question.Now, question.Limit, smallestRise, question.Economics);
        }
    }
}
