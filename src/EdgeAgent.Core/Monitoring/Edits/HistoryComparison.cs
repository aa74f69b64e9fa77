using EdgeAgent.Core.Monitoring.Findings;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Edits;

/// <summary>Holds the first live readings against the end of the history that a baseline was learned from.</summary>
internal sealed class HistoryComparison
{
    // A disagreement is worth telling within minutes.
    private const int FewestSamples = 10;
    private const double EnoughSeconds = 300;

    // The least shifts that are worth a warning: of the balance, and of UA as a share of it.
    private const double NotableBalance = 0.03, NotableUa = 0.05;

    private OperatingPoint sum;
    private int samples;
    private double seconds, balanceBefore, foulingBefore;

    /// <summary>Takes a usable sample. Returns null until there are enough.</summary>
    public (bool Agrees, string Message)? Add(Screen screen, SurfaceMonitor surface)
    {
        if (screen.Point.StandIn != null)
            return null;
        var (baseline, model) = (surface.Baseline, surface.Model);
        if (samples == 0)
            (balanceBefore, foulingBefore) =
                (model.StandingBalance + model.BalanceShift.Value, model.Fouling.Value + model.OfInstruments.Resistance);
        (sum, samples, seconds) = (sum.Plus(screen.Point, 1), samples + 1, seconds + (screen.AfterGap ? 0 : screen.Interval));
        if (samples < FewestSamples || seconds * baseline.Spec.Pace < EnoughSeconds)
            return null;
        if (!baseline.TryObserve(default(OperatingPoint).Plus(sum, 1.0 / samples), default, model.StandingBalance, out var at)
            || !at.IsFinite)
            return (false, "The first live readings give no UA, so they cannot be compared with the history's.");
        double balance = at.Balance - balanceBefore;
        double ua = (model.Clean + foulingBefore) / (model.Clean + baseline.Compare(at, foulingBefore, default).Fouling) - 1;
        const string disagree = "The live instruments disagree with the history's";
        const string cure =
            "If an instrument reads otherwise than the historian's, `replaced SIGNAL` measures that and allows for it.";
        if (Math.Abs(balance) > NotableBalance)
        {
            string duty = $"the hot side's duty reads {100 * (Math.Exp(balance) - 1):+0.0;-0.0} % against the cold side's";
            return (false, $"{disagree}: {duty}, and UA {100 * ua:+0;-0} %. {cure}");
        }
        return Math.Abs(ua) > Math.Max(NotableUa, baseline.Spec.Tuning.SureSigmas * model.Unrest / model.Whole)
            ? (false, $"{disagree}, or the exchanger has changed since it ended: "
                + $"UA reads {100 * ua:+0;-0} % at the same conditions. {cure}")
            : (true, "The first live readings agree with the end of the history.");
    }
}
