using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>
/// The instruments' states: how much too high each has come to read, in K or as a logarithm, and how fast that grows.
/// An error moves the resistance and the heat balance in a ratio that physics fixes. Without a balance there are no such states.
/// </summary>
internal sealed class InstrumentErrors
{
    private readonly ExchangerSpec spec;
    private readonly Signal[] signals;
    private readonly int first;
    private readonly double[] applied, onBalance, onResistance;
    private int blocks;

    public InstrumentErrors(ExchangerSpec spec, bool hasBalance, int first)
    {
        (this.spec, this.first) = (spec, first);
        signals = [.. Enumerable.Range(0, (int)Signal.Duty + 1).Select(number => (Signal)number).Where(signal =>
            hasBalance && IsInBalance(spec, signal))];
        (applied, onBalance, onResistance) = (new double[Count], new double[Count], new double[Count]);
    }

    public int Count => signals.Length;

    /// <summary>The first state after its own.</summary>
    public int End => first + 2 * Count;

    public Signal this[int instrument] => signals[instrument];

    public int Error(int instrument) => first + instrument;

    public int Rate(int instrument) => first + Count + instrument;

    /// <summary>The error that would shift the balance by 1, at the latest block; infinite for one that has no part in it.</summary>
    public double PerShift(int instrument) => 1 / Math.Abs(onBalance[instrument]);

    /// <summary>What one instrument's error adds to ln(hot duty / cold duty).</summary>
    public double ShiftBy(Filter filter, int instrument) => onBalance[instrument] * filter[Error(instrument)];

    /// <summary>What an error of this size in one of these states adds to each measurement.</summary>
    public (double Balance, double Resistance) EffectsOf(int state, double error) =>
        (onBalance[state - first] * error, onResistance[state - first] * error);

    /// <summary>What all the errors would add to each measurement if none cancelled another, and to the resistance per second.</summary>
    public (double Balance, double Resistance, double Slope) SizeOfFaults(Filter filter)
    {
        double balance = 0, resistance = 0, slope = 0;
        for (int i = 0; i < Count; i++)
        {
            balance += Math.Abs(onBalance[i] * filter[Error(i)]);
            resistance += Math.Abs(onResistance[i] * filter[Error(i)]);
            slope += Math.Abs(onResistance[i] * filter[Rate(i)]);
        }
        return (balance, resistance, slope);
    }

    public void Forget(Filter filter)
    {
        for (int state = first; state < End; state++)
            filter.Set(state, 0, 0);
    }

    /// <summary>The readings less their errors.</summary>
    public OperatingPoint Corrected(Filter filter, in OperatingPoint read)
    {
        var point = read;
        for (int i = 0; i < Count; i++)
        {
            double error = applied[i] = filter[Error(i)];
            point = error == 0 ? point : signals[i] switch
            {
                Signal.HotIn => point with { HotIn = read.HotIn - error },
                Signal.HotOut => point with { HotOut = read.HotOut - error },
                Signal.ColdIn => point with { ColdIn = read.ColdIn - error },
                Signal.ColdOut => point with { ColdOut = read.ColdOut - error },
                Signal.HotFlow => point with { HotFlow = read.HotFlow * Math.Exp(-error) },
                Signal.ColdFlow => point with { ColdFlow = read.ColdFlow * Math.Exp(-error) },
                _ => point with { MeteredDuty = read.MeteredDuty * Math.Exp(-error) },
            };
        }
        return point;
    }

    /// <summary>
    /// Gives one instrument the error that would shift the balance so far. The heat meter stands for a flowmeter that is absent.
    /// </summary>
    public void Blame(Filter filter, Signal suspect, double shift, double drop, double rise)
    {
        int i = Math.Max(Array.IndexOf(signals, suspect), suspect.Kind() == SignalKind.Flow && !spec.Signals.Has(suspect) ? Count - 1 : 0);
        onBalance[i] = suspect switch
        {
            Signal.HotIn => 1 / drop,
            Signal.HotOut => -1 / drop,
            Signal.ColdIn => 1 / rise,
            Signal.ColdOut => -1 / rise,
            _ => suspect.IsHot() ? 1 : -1,
        };
        double error = shift / onBalance[i];
        if (double.IsFinite(error))
            filter.Set(Error(i), error, Statistics.Square(Tuning.Default.UndoingSpread * error));
    }

    /// <summary>The block is taken as it was read after all.</summary>
    public void LeaveUncorrected() => Array.Clear(applied);

    /// <summary>
    /// Works out each error's effects at a block, from b = ln Q_hot − ln Q_cold and R = LMTD / √(Q_hot·Q_cold) − clean(conditions).
    /// </summary>
    public void Linearise(in OperatingPoint point, in Observation at, in Comparison compared, in Terms coefficients)
    {
        if (Count == 0)
            return;
        blocks = Math.Min(blocks + 1, Tuning.Default.MemoryBlocks);
        // d ln LMTD per K at each end. They add up to the sensitivity, and LMTD is homogeneous in the two.
        double both = compared.Sensitivity, widening = at.Pinch.Widening;
        double atWide = widening > 1e-3 * compared.Approach ? (1 - both * compared.Approach) / widening : both / 2;
        var (atHotInlet, atHotOutlet) = at.Pinch.IsAtHotOutlet ? (atWide, both - atWide) : (both - atWide, atWide);
        var (atColdInlet, atColdOutlet) = spec.Arrangement == Arrangement.Parallel ? (atHotInlet, atHotOutlet) : (atHotOutlet, atHotInlet);
        double perDrop = at.Drop > 0 ? 1 / at.Drop : 0, perRise = at.Rise > 0 ? 1 / at.Rise : 0;
        double byHotFlow = point.HotFlow > 0 ? 1 : 0, byColdFlow = point.ColdFlow > 0 ? 1 : 0;
        double hotFilm = coefficients[Term.HotFlow] * (1 + Centre.FlowExponent * compared.Terms[Term.HotFlow]);
        double coldFilm = coefficients[Term.ColdFlow] * (1 + Centre.FlowExponent * compared.Terms[Term.ColdFlow]);
        for (int i = 0; i < Count; i++)
        {
            // Each as a derivative of a logarithm.
            var (lmtd, drop, rise) = signals[i] switch
            {
                Signal.HotIn => (atHotInlet, perDrop, 0),
                Signal.HotOut => (atHotOutlet, -perDrop, 0),
                Signal.ColdIn => (-atColdInlet, 0, -perRise),
                Signal.ColdOut => (-atColdOutlet, 0, perRise),
                _ => (0.0, 0.0, 0.0),
            };
            double hot = byHotFlow * drop + (signals[i] == Signal.HotFlow ? byHotFlow : signals[i] == Signal.Duty ? 1 - byHotFlow : 0);
            double cold = byColdFlow * rise + (signals[i] == Signal.ColdFlow ? byColdFlow : signals[i] == Signal.Duty ? 1 - byColdFlow : 0);
            double resistance = compared.Expected * (lmtd - (hot + cold) / 2)
                + hotFilm * (hot - drop) + coldFilm * (cold - rise) + coefficients[Term.Load] * (hot + cold) / 2;
            onBalance[i] += (hot - cold - onBalance[i]) / blocks;
            onResistance[i] += (resistance - onResistance[i]) / blocks;
        }
    }

    /// <summary>Writes the errors' weights in the balance, and returns what they add that has not been corrected for.</summary>
    public double WeighInBalance(Filter filter, Span<double> weights) => Weigh(filter, weights, onBalance);

    /// <summary>The same for the resistance.</summary>
    public double WeighInResistance(Filter filter, Span<double> weights) => Weigh(filter, weights, onResistance);

    public void Describe(StateArchive archive) => archive.Field(ref blocks).Fields(onBalance).Fields(onResistance);

    // A saturation temperature is at both ends of its side, and a heat meter counts only where a flowmeter is absent.
    private static bool IsInBalance(ExchangerSpec spec, Signal signal) => spec.Signals.Has(signal) && signal switch
    {
        Signal.Duty => !spec.Signals.Has(Signal.HotFlow) || !spec.Signals.Has(Signal.ColdFlow),
        _ => signal.Kind() != SignalKind.Temperature || !spec.ChangesPhase(signal),
    };

    private double Weigh(Filter filter, Span<double> weights, double[] effects)
    {
        double left = 0;
        for (int i = 0; i < Count; i++)
        {
            weights[Error(i)] = effects[i];
            left += effects[i] * (filter[Error(i)] - applied[i]);
        }
        return left;
    }
}
