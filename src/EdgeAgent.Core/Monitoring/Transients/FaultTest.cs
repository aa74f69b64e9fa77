using System.Numerics;
using System.Runtime.InteropServices;

namespace EdgeAgent.Core.Monitoring.Transients;

/// <summary>
/// The generalised likelihood ratio test of Willsky and Jones (1976) on a Kalman filter's innovations. Each hypothesis is a fault
/// of unit size at one past moment; it carries the error that the filter would by now have from it, so the test knows exactly
/// which innovations to expect, and the filter's own adapting hides nothing.
/// </summary>
/// <remarks>Hypotheses are worked in groups, one to each lane of a SIMD vector. A lane that is not in use holds zeros.</remarks>
internal sealed class FaultTest
{
    private static readonly int Lanes = Vector<float>.Count;

    private readonly CascadeFilter filter;
    private readonly CascadeLayout layout;
    private readonly Vector<float>[] errors, evidence, information, inUse, moved;
    private readonly double[] onsets;
    private readonly int[] states;
    private readonly double plausibleSize;
    private readonly float priorInformation;
    private int count, next;

    /// <param name="filter">The filter whose innovations are tested.</param>
    /// <param name="layout">Its state.</param>
    /// <param name="capacity">How many hypotheses are kept.</param>
    /// <param name="plausibleSize">The prior standard deviation of a fault, which keeps one odd sample from passing as a huge, very recent one.</param>
    public FaultTest(CascadeFilter filter, CascadeLayout layout, int capacity, double plausibleSize)
    {
        (this.filter, this.layout, this.plausibleSize) = (filter, layout, plausibleSize);
        priorInformation = (float)(1 / (plausibleSize * plausibleSize));
        int groups = (capacity + Lanes - 1) / Lanes;
        (errors, moved) = (new Vector<float>[groups * layout.Size], new Vector<float>[layout.Temperatures]);
        (evidence, information, inUse) = (new Vector<float>[groups], new Vector<float>[groups], new Vector<float>[groups]);
        (onsets, states) = (new double[capacity], new int[capacity]);
    }

    private int Groups => (count + Lanes - 1) / Lanes;

    /// <summary>Starts a hypothesis that one state changes from now on, in place of the oldest.</summary>
    public void Suppose(int state, double time, double step)
    {
        for (int i = 0; i < layout.Size; i++)
            Error(next, i) = i == state ? (float)step : 0;
        (states[next], onsets[next]) = (state, time);
        (Each(evidence)[next], Each(information)[next], Each(inUse)[next]) = (0, 0, 1);
        (next, count) = ((next + 1) % states.Length, Math.Min(count + 1, states.Length));
    }

    public void Clear()
    {
        foreach (var values in (ReadOnlySpan<Vector<float>[]>)[errors, evidence, information, inUse])
            Array.Clear(values);
        count = next = 0;
    }

    /// <summary>Makes every hypothesis a ramp in one state.</summary>
    public void Grow(int state, double amount)
    {
        for (int group = 0; group < Groups; group++)
            errors[group * layout.Size + state] += (float)amount * inUse[group];
    }

    /// <summary>Follows the filter's prediction.</summary>
    public void Predict()
    {
        var transition = filter.Transition;
        int dynamic = layout.Dynamic, drift = layout.Drift;
        for (int group = 0; group < Groups; group++)
        {
            var error = errors.AsSpan(group * layout.Size, dynamic);
            // Two rows at a time halve the loads, and there are as many cold cells as hot ones.
            for (int i = 0; i < moved.Length; i += 2)
            {
                ReadOnlySpan<float> first = transition.Slice(i * dynamic, error.Length), second = transition.Slice((i + 1) * dynamic, error.Length);
                Vector<float> firstSum = default, secondSum = default;
                for (int j = 0; j < error.Length; j++)
                {
                    firstSum += first[j] * error[j];
                    secondSum += second[j] * error[j];
                }
                (moved[i], moved[i + 1]) = (firstSum, secondSum);
            }
            moved.CopyTo(error);
            for (int cell = layout.FirstUa; cell < drift; cell++)
                error[cell] += (float)filter.StepShare * error[drift];
        }
    }

    /// <summary>Follows the filter's correction by one thermometer.</summary>
    public void Correct(int state, int offset, double innovation, double variance)
    {
        var gain = filter.Gain;
        float weight = (float)(1 / variance), surprise = (float)(innovation / variance);
        for (int group = 0, groups = Groups; group < groups; group++)
        {
            var error = errors.AsSpan(group * gain.Length, gain.Length);
            var expected = error[state] + error[offset];
            evidence[group] += surprise * expected;
            information[group] += weight * expected * expected;
            for (int i = 0; i < gain.Length; i++)
                error[i] -= gain[i] * expected;
        }
    }

    /// <summary>The hypothesis that best explains the innovations with a fault of one sign, 1 or −1.</summary>
    public Finding Best(int sign)
    {
        var (best, bestSquare) = (-1, 0f);
        for (int group = 0; group < Groups; group++)
        {
            var squares = sign * evidence[group] * Vector.Abs(evidence[group]) / (information[group] + new Vector<float>(priorInformation));
            if (!Vector.GreaterThanAny(squares, new Vector<float>(bestSquare)))
                continue;
            for (int lane = 0; lane < Lanes; lane++)
                (best, bestSquare) = squares[lane] > bestSquare ? (group * Lanes + lane, squares[lane]) : (best, bestSquare);
        }
        if (best < 0)
            return new(-1, 0, 0, 0, 0, 0);
        double variance = 1 / (Each(information)[best] + priorInformation);
        return new(best, states[best], onsets[best], Math.Sqrt(bestSquare), Each(evidence)[best] * variance, variance);
    }

    /// <summary>
    /// The Shiryaev-Roberts statistic: ln of the likelihood ratios of all onsets, added up, for faults of about the plausible size.
    /// Where the onset is vague, as a slow leak's is, this finds a fault sooner than the best hypothesis alone.
    /// </summary>
    public double LogOdds(double inflation)
    {
        double sum = 0;
        for (int h = 0; h < count; h++)
        {
            foreach (double amount in (ReadOnlySpan<double>)[plausibleSize / 4, plausibleSize / 2, plausibleSize])
                sum += Math.Exp(amount * (Each(evidence)[h] - amount * Each(information)[h] / 2) / inflation) / 3;
        }
        return Math.Log(sum);
    }

    /// <summary>What the filter has not yet taken in of a finding's fault, in one state.</summary>
    public double Unabsorbed(in Finding finding, int state) => finding.Size * Error(finding.Hypothesis, state);

    /// <summary>One standard deviation of the error in one state that the oldest hypothesis can show; NaN until there are enough.</summary>
    public double SmallestSeen(int state)
    {
        if (count < states.Length)
            return double.NaN;
        return Math.Abs(Error(next, state)) / Math.Sqrt(Each(information)[next] + priorInformation);
    }

    public void Adopt(in Finding finding, double varianceFactor)
    {
        Span<double> effect = stackalloc double[layout.Size];
        for (int i = 0; i < effect.Length; i++)
            effect[i] = Error(finding.Hypothesis, i);
        filter.Adopt(effect, finding.Size, varianceFactor * finding.Variance);
        Clear();
    }

    private static Span<float> Each(Vector<float>[] groups) => MemoryMarshal.Cast<Vector<float>, float>(groups.AsSpan());

    private ref float Error(int hypothesis, int state) => ref Each(errors)[(hypothesis / Lanes * layout.Size + state) * Lanes + hypothesis % Lanes];

    internal readonly record struct Finding(int Hypothesis, int State, double Onset, double Sigmas, double Size, double Variance);
}
