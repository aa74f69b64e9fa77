using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Core.Monitoring.Growth;

/// <summary>The forecast for a cycle that goes as the past ones did.</summary>
internal static class PastCycleDates
{
    // Past cycles say nothing of a time further ahead than this many of their lengths.
    private const double HorizonCycles = 2;

    public static CleaningDates Find(PastCycles past, in CycleCurve curve, in ForecastQuestion question)
    {
        var (now, limit) = (question.Now, question.Limit);
        // Within a short cycle the swings of flow matter: the first of them to pass the limit raises the alarm.
        double reached = Math.Max(limit.Resistance - limit.Swing, Tuning.Default.DueAtUsual * limit.Resistance);
        double doubt = Math.Sqrt(limit.Doubt * limit.Doubt + limit.Swing * limit.Swing + past.Scatter * past.Scatter);
        double horizon = HorizonCycles * past.UsualLength;
        double due = curve.TimeOf(reached, doubt, 0, now, horizon);
        return new()
        {
            Outlook = double.IsNaN(due) ? Outlook.LevelsOff : Outlook.Approaching,
            Due = due,
            Earliest = curve.TimeOf(reached, doubt, Statistics.Z90, now, horizon),
            Latest = curve.TimeOf(reached, doubt, -Statistics.Z90, now, horizon),
            Cheapest = question.CheapestTime(new Growth(curve, now), due, horizon),
        };
    }

    private readonly record struct Growth(CycleCurve Curve, double Now) : IGrowth
    {
        public double ResistanceIn(double seconds) => Curve.At(Now + seconds, out _);
    }
}
