using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Findings;

/// <summary>The model's state in the units that people read.</summary>
internal sealed class SurfaceFigures(CleanBaseline baseline, SurfaceModel model, CleanReference reference)
{
    private Tuning Tuning => baseline.Spec.Tuning;

    /// <summary>UA over the clean UA at the latest conditions.</summary>
    public double Cleanliness => CleanlinessAt(model.Fouling.Value, model.Clean);

    public Estimate CleanlinessBand => BandAt(model.Clean);

    public Estimate BandAt(double clean)
    {
        double value = CleanlinessAt(model.Fouling.Value, clean), factor = Math.Exp(Math.Min(Margin * value / clean, 1));
        return new(value, value / factor, value * factor);
    }

    /// <summary>A model can be wrong. This says how, where it is.</summary>
    public Hindrance? Disbelief
    {
        get
        {
            if (baseline.IsBehindValve)
                return Hindrance.BehindValve;
            bool isInRange = Cleanliness > Believable.Least && reference.IsWithinReach;
            return isInRange ? null : Hindrance.BeyondBelief;
        }
    }

    /// <summary>A loss beyond belief is a plugged exchanger or a failed instrument, and either deserves the alarm.</summary>
    public bool CanShowLoss => Disbelief == null || (!baseline.IsBehindValve && Cleanliness < 1);

    /// <summary>In K/W.</summary>
    public Estimate Resistance =>
        new Estimate(model.Fouling.Value, model.Fouling.Value - Margin, model.Fouling.Value + Margin)
            .Times(1 / baseline.ReferenceUa);

    public Innovation Innovation => model.LastResistance is { Variance: > 0 } last
        ? new(BlockCleanliness, last.Innovation / model.Whole, Math.Sqrt(last.Variance) / model.Whole)
        : Innovation.Unknown;

    /// <summary>Half the width of the fouling resistance's 90 % interval.</summary>
    private double Margin => Statistics.Z90 * Statistics.InQuadrature(model.Fouling.Deviation, model.SlowSwing, Assumed);

    /// <summary>The doubt in what the measurement itself has had to assume.</summary>
    private double Assumed =>
        Statistics.InQuadrature(baseline.ScaleDoubt * model.Fouling.Value, model.HasStandIn ? Tuning.StandInDoubt * model.Whole : 0);

    private double BlockCleanliness =>
        CleanlinessAt(model.OwnFouling, model.Clean) is var own && own < Believable.Ceiling ? own : double.NaN;

    /// <summary>A surface that is better than its baseline is taken to be so in proportion, at any conditions.</summary>
    public double CleanlinessAt(double fouling, double clean) => fouling >= 0
        ? clean / (clean + fouling)
        : 1 / Math.Max(1 + fouling / model.UsualClean.Mean, 1 / Believable.Ceiling);
}
