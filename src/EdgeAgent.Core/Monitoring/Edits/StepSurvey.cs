using EdgeAgent.Core.Monitoring.Findings;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Edits;

/// <summary>A few blocks as whole samples, which can be compared with a baseline as they were read, or as if one instrument had read otherwise.</summary>
internal sealed class StepSurvey(ExchangerSpec spec)
{
    // The widest step that is looked for: in K, and as a logarithm.
    private const double LargestK = 15, LargestLog = 0.7;

    private readonly List<(Sample Mean, Movement Change)> blocks = [];
    private readonly double[] sums = new double[Signals.Count], counts = new double[Signals.Count];
    private readonly PointReader reader = new(spec);

    public int Blocks => blocks.Count;

    public int Samples { get; private set; }

    public double Seconds { get; private set; }

    /// <summary>A thermometer errs by an offset, and all else by a gain.</summary>
    public static Affine Undoing(Signal signal, double step) => signal.Kind() == SignalKind.Temperature ? new(1, -step) : new(Math.Exp(-step), 0);

    public static string Describe(Signal signal, double step) =>
        (signal.Kind() == SignalKind.Temperature ? $"{Math.Abs(step):0.00} K" : $"{100 * Math.Abs(Math.Exp(step) - 1):0.0} %") + (step > 0 ? " higher" : " lower");

    public void Add(Screen screen)
    {
        var sample = screen.Sample;
        (Samples, Seconds) = (Samples + 1, Seconds + (screen.AfterGap ? 0 : screen.Interval));
        foreach (var signal in spec.Signals)
        {
            if (double.IsFinite(sample[signal]))
                (sums[(int)signal], counts[(int)signal]) = (sums[(int)signal] + sample[signal], counts[(int)signal] + 1);
        }
    }

    public void EndBlock(in Block block)
    {
        var mean = new Sample();
        foreach (var signal in spec.Signals)
            mean[signal] = sums[(int)signal] / counts[(int)signal];
        // A counter's rate is known only over its own window.
        foreach (var counter in spec.Totals.Within(Instrumentations.Loads))
            mean[counter] = counter == Signal.Duty ? block.Mean.MeteredDuty : counter == Signal.HotFlow ? block.Mean.HotFlow : block.Mean.ColdFlow;
        blocks.Add((mean, block.Change));
        Array.Clear(sums);
        Array.Clear(counts);
    }

    /// <summary>One of the <see cref="StepMemory"/>'s own figures, if a signal is taken to have stepped so far. NaN if it cannot be had.</summary>
    public double Read(SurfaceMonitor surface, int figure, Signal signal = default, double step = 0)
    {
        reader.LearnedRecovery = surface.Baseline.Recovery;
        var values = new List<double>();
        foreach (var (mean, change) in blocks)
        {
            reader.Read(mean.With(signal, Undoing(signal, step).Of(mean[signal])), out var point);
            reader.Complete(ref point, standIn: null);
            if (surface.Baseline.TryObserve(point, change, surface.Model.StandingBalance, out var at) && at.IsFinite)
                values.Add(figure == StepMemory.OwnBalance ? at.Balance - surface.Model.StandingBalance : surface.Baseline.Compare(at, surface.Model.Fouling.Value, default).Fouling);
        }
        return Statistics.Median(values.Where(double.IsFinite).DefaultIfEmpty(double.NaN));
    }

    /// <summary>The step of a signal that would bring a figure to a value, by Newton's method. NaN if the figure does not depend on it, or none does.</summary>
    public double StepFor(SurfaceMonitor surface, int figure, Signal signal, double wanted)
    {
        const int iterations = 12;
        double largest = signal.Kind() == SignalKind.Temperature ? LargestK : LargestLog, nudge = largest / 1000, step = 0;
        for (int i = 0; i < iterations; i++)
        {
            double here = Read(surface, figure, signal, step), slope = (Read(surface, figure, signal, step + nudge) - here) / nudge;
            step += Math.Clamp((wanted - here) / slope, -largest / 5, largest / 5);
        }
        return Math.Abs(step) <= largest && Math.Abs(Read(surface, figure, signal, step) - wanted) < 1e-3 ? step : double.NaN;
    }
}
