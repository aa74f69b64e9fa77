using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>The model's state in the units that people read.</summary>
internal sealed class SurfaceFigures(CleanBaseline baseline, SurfaceModel model)
{
    private static readonly Tuning Tuning = Tuning.Default;

    /// <summary>UA over the clean UA at the latest conditions.</summary>
    public double Cleanliness => CleanlinessAt(model.Fouling.Value, model.Clean);

    /// <summary>Where cleanings take it well above the learned level, the fouling that they leave, which is below zero; else 0.</summary>
    public double BetterLevel { get; set; }

    public Estimate CleanlinessBand
    {
        get
        {
            double value = Cleanliness;
            double Factor(double margin) => Math.Exp(Math.Min(margin * value / model.Clean, 1));
            return new(value, value / Factor(MarginAbove), value * Factor(MarginBelow));
        }
    }

    /// <summary>A model can be wrong. This says how, where it is.</summary>
    public Hindrance? Disbelief
    {
        get
        {
            if (baseline.IsBehindValve)
                return Hindrance.BehindValve;
            if (model.IsTooWild)
                return Hindrance.TooWild;
            double most = BetterLevel < 0 ? Tuning.Believable.IfCleaned : Tuning.Believable.Most;
            bool isInRange = Cleanliness > Tuning.Believable.Least && Cleanliness < most;
            return isInRange && baseline.Ua.Constant > Tuning.LeastConstant ? null : Hindrance.BeyondBelief;
        }
    }

    public bool IsBelievable => Disbelief == null;

    /// <summary>In K/W.</summary>
    public Estimate Resistance =>
        new Estimate(model.Fouling.Value, model.Fouling.Value - MarginBelow, model.Fouling.Value + MarginAbove)
            .Times(1 / baseline.ReferenceUa);

    public Innovation Innovation => model.LastResistance is { Variance: > 0 } last
        ? new(BlockCleanliness, last.Innovation / model.Whole, Math.Sqrt(last.Variance) / model.Whole)
        : Innovation.Unknown;

    /// <summary>Half the width of the fouling resistance's 90 % interval.</summary>
    private double Margin => Statistics.Z90 * Statistics.InQuadrature(model.Fouling.Deviation, Assumed);

    private double MarginAbove => Math.Max(Margin, model.SlowSwing);

    private double MarginBelow => Math.Max(Margin, -model.SlowSwing);

    /// <summary>The doubt in what the measurement itself has had to assume.</summary>
    private double Assumed =>
        Statistics.InQuadrature(baseline.ScaleDoubt * model.Fouling.Value, model.HasStandIn ? Tuning.StandInDoubt * model.Whole : 0);

    private double BlockCleanliness =>
        CleanlinessAt(model.OwnFouling, model.Clean) is var own && own < Tuning.MostCleanliness ? own : double.NaN;

    /// <summary>A surface that is better than its baseline is taken to be so in proportion, at any conditions.</summary>
    public double CleanlinessAt(double fouling, double clean) => fouling >= 0
        ? clean / (clean + fouling)
        : 1 / Math.Max(1 + fouling / model.UsualClean.Mean, 1 / Tuning.MostCleanliness);
}
