using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Numerics;
using static EdgeAgent.Benchmarks.Records.RecordRun;

namespace EdgeAgent.Benchmarks.Records;

/// <summary>How a loss that is added to a sound record goes with time.</summary>
internal enum LossShape { None, Ramp, Late, Levels, Step, StepAtMove, Cycles }

/// <param name="IsRight">Whether its events are.</param>
/// <param name="TripsFalsely">Whether the relay would trip with less than 10 % lost.</param>
/// <param name="Seen">The share of rows whose figure is within 6 points of the truth.</param>
internal readonly record struct LossResult(bool IsRight, bool TripsFalsely, double Seen);

/// <summary>A sound record with a known loss added. Places in it are shares of its loaded rows.</summary>
internal sealed class LossTrial
{
    private const double Near = 0.06, LeastLossToTrip = 0.1;

    // Figures count after the first, except for the second after a step. A step or a wash must be reported within the third.
    private const double Learned = 0.25, Grace = 0.02, InTime = 0.06;

    private const double FirstCycle = 0.28, CycleLength = 0.22;

    // Nothing but a step can happen in less running time.
    private const double SecondsToFoul = 5 * 86400;

    private readonly LoadedRows loaded;
    private readonly double stepAt;

    private LossTrial(PlantRecord record, LoadedRows loaded, LossShape shape, double stepAt, double[] weights)
    {
        (Record, this.loaded, Shape, this.stepAt) = (record, loaded, shape, stepAt);
        Truth = [.. loaded.Progress.Select(LossAt).Select((loss, row) => 1 / (1 + weights[row] * loss / (1 - loss)))];
        Input = new(record.Spec, Truth.Select((left, row) => loaded.With(row, left)));
    }

    public PlantRecord Record { get; }

    public LossShape Shape { get; }

    public RecordInput Input { get; }

    /// <summary>The share of UA that is left in each row.</summary>
    public double[] Truth { get; }

    private double[] Washes => Shape == LossShape.Cycles ? [.. Enumerable.Range(1, 3).Select(n => FirstCycle + n * CycleLength)] : [];

    private bool IsStep => Shape is LossShape.Step or LossShape.StepAtMove;

    /// <summary>None unless the record is sound, and has 400 rows over six hours.</summary>
    public static List<LossTrial> For(PlantRecord record)
    {
        var (rows, loaded) = (record.Rows, new LoadedRows(record));
        if (record.Label != Label.Sound || !loaded.HasEnds || rows.Length < 400 || rows[^1].Time - rows[0].Time < 6 * 3600)
            return [];
        double interval = Statistics.Median(rows.Skip(1).Select((row, i) => row.Time - rows[i].Time));
        LossShape[] shapes = loaded.Count * interval < SecondsToFoul
            ? [LossShape.None, LossShape.Step, LossShape.StepAtMove]
            : Enum.GetValues<LossShape>();
        var (weights, move) = (loaded.UaOverUsual(), loaded.LargestMove(0.4, 0.75) ?? 0.65);
        return [.. shapes.Select(shape => new LossTrial(record, loaded, shape, shape == LossShape.StepAtMove ? move : 0.55, weights))];
    }

    public LossResult Run(Tuning tuning) => Judge(Input.Run(tuning));

    public LossResult Judge(RecordRun run)
    {
        List<double> When(params EventKind[] kinds) => run.RowsOf(kinds).ConvertAll(row => loaded.Progress[row]);
        var (due, found) = (When(EventKind.CleaningDue), When(Losses));
        bool tripsFalsely = run.Count(Trips) > due.Count || due.Exists(at => Math.Max(LossAt(at), LossAt(at - Grace)) < LeastLossToTrip);
        bool isRight = Shape switch
        {
            LossShape.None => found.Count + run.Count(Recoveries) == 0,
            LossShape.Ramp => due is [var at] && LossAt(at) is >= 0.14 and <= 0.28,
            LossShape.Late => due is [var at] && LossAt(at) is >= 0.14 and <= 0.33,
            LossShape.Levels => due.Count == 0 && found.Exists(at => at > 0.3),
            LossShape.Cycles => Washes.All(wash => AnyInTime(When(EventKind.Cleaning), wash)) && run.Count(Recoveries) <= 4 && due.Count >= 2,
            _ => AnyInTime(found, stepAt),
        };
        return new(isRight && !tripsFalsely, tripsFalsely, Seen(run.Shown));
    }

    private static bool AnyInTime(List<double> events, double cause) => events.Exists(at => at >= cause && at <= cause + InTime);

    private double LossAt(double at) => Shape switch
    {
        LossShape.Ramp => 0.35 * Math.Clamp((at - 0.35) / 0.65, 0, 1),
        LossShape.Late => 0.35 * Math.Clamp((at - 0.7) / 0.25, 0, 1),
        LossShape.Levels => 0.12 * (1 - Math.Exp(-Math.Max(at - 0.3, 0) / 0.12)),
        LossShape.Cycles => 0.32 * (Math.Max(at - FirstCycle, 0) / CycleLength % 1),
        _ => IsStep && at >= stepAt ? 0.3 : 0,
    };

    /// <summary>The figure may be that at the row's own conditions, or at the usual ones.</summary>
    private double Seen(double[] shown)
    {
        double[] steps = IsStep ? [stepAt] : Washes;
        int judged = 0, near = 0;
        for (int row = 0; row < shown.Length; row++)
        {
            double at = loaded.Progress[row];
            if (!loaded.IsLoaded[row] || at <= Learned || steps.Any(step => at >= step && at < step + Grace))
                continue;
            judged++;
            near += Math.Abs(shown[row] - Truth[row]) < Near || Math.Abs(shown[row] - 1 + LossAt(at)) < Near ? 1 : 0;
        }
        return (double)near / judged;
    }
}
