using EdgeAgent.Core.Monitoring.Observing;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Estimation;

// What the model makes of the conditions: how far they have moved, and how well their effect is known.
internal sealed partial class SurfaceModel
{
    private readonly Backlash backlash = new();
    private Terms play;
    private Moments usualMove;
    private double cleanDoubt, unfamiliar, movedLately, remoteness;

    // From 0 to 1: how far the conditions' latest move stands out from their usual ones.
    private double upheaval;

    private double Settling => backlash.Stirred * Math.Min(Tuning.StepBlocks, Prior.SlowestLagSeconds / UsualSeconds);

    /// <summary>Finds the terms that the coefficients are learned from, which are free of noise and of what the fouling drives.</summary>
    private Observation FollowConditions(
        in Observation at, in Comparison compared, Steps steps, double seconds, out Terms terms, out double moved)
    {
        double scatter = Math.Sqrt(baseline.Ua.Swings.Scatter) * baseline.UsualNoise;
        var steady = backlash.Follow(at, steps, scatter, compared.Sensitivity, baseline.Centre, out moved);
        movedLately = FadingMean.Flushed(Tuning.MoveKept * movedLately + moved);
        usualMove.Add(movedLately, Tuning.MemoryBlocks);
        double unusual = (movedLately - Tuning.ClearSigmas * usualMove.Mean) / Tuning.RemoteMove;
        upheaval = Math.Min(1, Statistics.Square(Math.Max(moved, unusual)));
        terms = baseline.Centre.TermsOf(steady);
        double whole = baseline.WholeAt(terms, filter[Level]);
        bool isGiven = baseline.Spec.Instrumentation == Instrumentation.GivenUa;
        double sensitivity = isGiven ? compared.Sensitivity : baseline.SensitivityAt(steady, whole);
        remoteness = baseline.Centre.Remoteness(steady);
        resistance.Scale(baseline.ResistanceScales(steady, terms, sensitivity, whole, seconds), remoteness, whole * Settling);
        Term.CopyUnplayed(compared.Terms, ref terms);
        play = compared.Terms;
        Vectors.AddScaled(play, -1, terms);
        terms[Term.ApproachOffset] = whole * sensitivity;
        return steady;
    }

    /// <summary>
    /// At new conditions the clean resistance is in doubt. As much fouling can hide in that as had time to grow on the way.
    /// </summary>
    private void WeighNovelty(in Terms terms, double seconds)
    {
        Array.Clear(weights);
        weights[resistance.Constant] = 1;
        resistance.WeighTerms(weights, terms, 1);
        double doubt = Math.Sqrt(filter.VarianceOf(weights)), couldGrow = Tuning.UsualLoss.PerDay * Whole * seconds / 86400;
        unfamiliar = Math.Min(doubt, unfamiliar + Math.Clamp(doubt - cleanDoubt, 0, couldGrow));
        cleanDoubt = doubt;
    }

    /// <summary>An inlet that creeps one way cannot be told from fouling, so what its coefficient makes of it is mostly noise.</summary>
    private void WeighGuesswork(in Terms terms)
    {
        Guesswork = 0;
        foreach (int term in (ReadOnlySpan<int>)[Term.HotViscosity, Term.ColdViscosity])
        {
            var (prior, state) = (baseline.Ua.Priors[term], resistance.StateOf(term));
            if (state < 0)
                continue;
            double known = Math.Max(0, 1 - filter.VarianceOf(state) / Statistics.Square(prior.Spread));
            Guesswork += (1 - Statistics.Square(known * known)) * (filter[state] - prior.Mean) * terms[term];
        }
    }
}
