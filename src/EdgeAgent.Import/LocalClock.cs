namespace EdgeAgent.Import;

/// <summary>
/// Turns wall-clock times, in the file's order, into times that run evenly across daylight-saving changes. With a zone that is exact.
/// Without one, a jump of just one hour in the small hours of a spring or autumn Sunday is taken for a change.
/// </summary>
internal sealed class LocalClock(TimeZoneInfo? zone, bool mayInfer)
{
    private const double Hour = 3600;

    private readonly List<(double At, double Before, double After)> changes = [];
    private double last = double.NaN, step = double.NaN, shift;

    /// <summary>How many changes were inferred without a zone.</summary>
    public int InferredChanges => changes.Count;

    /// <summary>Whether the clock seemed to go the same way twice running. The jumps were then gaps, or the repeated hours are not in the file.</summary>
    public bool InferredWrongly => Math.Abs(shift) > Hour || changes.Exists(change => Math.Abs(change.After) > Hour || Math.Abs(change.Before) > Hour);

    /// <summary>Notes a time that needed no conversion.</summary>
    public double Follow(double steady)
    {
        (step, last) = (steady == last ? step : steady - last, steady);
        return steady;
    }

    public double ToSteady(double local)
    {
        double expected = last + step;
        if (zone != null)
            return Follow(InZone(local, double.IsNaN(expected) ? last : expected));
        double surprise = local + shift - expected;
        if (mayInfer && Math.Abs(Math.Abs(surprise) - Hour) <= Math.Min(Math.Abs(step) / 4, 30) && Math.Abs(step) <= Hour && IsChangeover(local))
        {
            double corrected = shift - Math.CopySign(Hour, surprise);
            changes.Add(step > 0 ? (local + corrected, shift, corrected) : (last, corrected, shift));
            shift = corrected;
        }
        return Follow(local + shift);
    }

    /// <summary>The wall-clock time again, for showing.</summary>
    public double ToLocal(double steady) =>
        steady - (changes.Count == 0 ? 0 : changes.Exists(c => c.At <= steady) ? changes.Where(c => c.At <= steady).MaxBy(c => c.At).After : changes.MinBy(c => c.At).Before);

    private static bool IsChangeover(double local) =>
        DateTime.UnixEpoch.AddSeconds(local) is { DayOfWeek: DayOfWeek.Sunday, Month: 3 or 4 or 9 or 10 or 11, Hour: <= 4 } date && (date.Day <= 14 || date.Day >= 24);

    private double InZone(double local, double near)
    {
        var date = DateTime.SpecifyKind(DateTime.UnixEpoch.AddSeconds(local), DateTimeKind.Unspecified);
        return !zone!.IsAmbiguousTime(date) ? local - zone.GetUtcOffset(date).TotalSeconds
            : zone.GetAmbiguousTimeOffsets(date).Select(offset => local - offset.TotalSeconds).Order().MinBy(utc => double.IsNaN(near) ? 0 : Math.Abs(utc - near));
    }
}
