using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>What something adds to the model's two measurements.</summary>
internal readonly record struct Effects(double Balance, double Resistance)
{
    /// <summary>How far out the resistance is, if these are scaled to give the balance that is seen.</summary>
    public double MisfitTo(Effects seen) => Math.Abs(Resistance / Balance * seen.Balance - seen.Resistance);
}

/// <summary>
/// The instruments' states: each one's <see cref="Misreading"/> and, with a heat balance, how fast that grows. An error moves the
/// resistance and the balance in a ratio that physics fixes. It is exactly zero until a jump or the operator says otherwise.
/// </summary>
internal sealed class InstrumentErrors
{
    // An error's effects are found by trying this much of it: in K, and as a logarithm.
    private const double TrialK = 0.05, TrialShare = 0.002;

    // They are means of so many trials, as the filter would use the latest to explain the conditions' effect.
    private const int Trials = 20;

    private readonly ExchangerSpec spec;
    private readonly Filter filter;
    private readonly Signal[] signals;
    private readonly int first;
    private readonly double[] applied, trials, onBalance, onResistance;

    public InstrumentErrors(CleanBaseline baseline, Filter filter, int first)
    {
        (spec, this.filter, this.first, signals) = (baseline.Spec, filter, first, baseline.Instruments.ToArray());
        (applied, trials, onBalance, onResistance) = (new double[Count], new double[Count], new double[Count], new double[Count]);
    }

    public int Count => signals.Length;

    /// <summary>What all the errors add.</summary>
    public Effects Total
    {
        get
        {
            double balance = 0, resistance = 0;
            for (int i = 0; i < Count; i++)
                (balance, resistance) =
                    (balance + onBalance[i] * filter[Error(i)], resistance + onResistance[i] * filter[Error(i)]);
            return new(balance, resistance);
        }
    }

    public Signal this[int instrument] => signals[instrument];

    public static int StatesFor(CleanBaseline baseline) => baseline.Instruments.ToArray().Length * (baseline.HasBalance ? 2 : 1);

    /// <summary>-1 for a signal that UA does not rest on.</summary>
    public int IndexOf(Signal signal) => Array.IndexOf(signals, signal);

    public int Error(int instrument) => first + instrument;

    public int Rate(int instrument) => first + Count + instrument;

    /// <summary>Those of an error of 1.</summary>
    public Effects EffectsOf(int instrument) => new(onBalance[instrument], onResistance[instrument]);

    /// <summary>The most that one instrument could add to the resistance while it shifts the balance by this much.</summary>
    public double MostResistanceFor(double shift)
    {
        double most = 0;
        for (int i = 0; i < Count; i++)
            most = onBalance[i] == 0 ? most : Math.Max(most, shift * onResistance[i] / onBalance[i]);
        return most;
    }

    public bool IsTried(int instrument) => trials[instrument] > 0;

    /// <summary>The readings less their errors.</summary>
    public OperatingPoint Corrected(in OperatingPoint read)
    {
        var point = read;
        for (int i = 0; i < Count; i++)
        {
            if ((applied[i] = filter[Error(i)]) != 0)
                point = Misreading.Without(spec, point, signals[i], applied[i]);
        }
        return point;
    }

    /// <summary>The block is taken as it was read after all.</summary>
    public void LeaveUncorrected() => Array.Clear(applied);

    /// <summary>A point as one instrument would have read it with a little more error.</summary>
    public OperatingPoint Misread(int instrument, in OperatingPoint point) =>
        Misreading.Without(spec, point, signals[instrument], -TrialOf(instrument));

    /// <summary>Takes what <see cref="Misread"/> has done to the measurements.</summary>
    /// <param name="instrument">The same.</param>
    /// <param name="change">NaN counts as none.</param>
    /// <param name="alone">Whether to forget the trials before it.</param>
    public void NoteTrial(int instrument, Effects change, bool alone)
    {
        double PerError(double effect) => double.IsFinite(effect) ? effect / TrialOf(instrument) : 0;
        double count = trials[instrument] = alone ? 1 : Math.Min(trials[instrument] + 1, Trials);
        onBalance[instrument] += (PerError(change.Balance) - onBalance[instrument]) / count;
        onResistance[instrument] += (PerError(change.Resistance) - onResistance[instrument]) / count;
    }

    /// <summary>Stands until the first trial.</summary>
    public void Assume(int instrument, Effects effects) => (onBalance[instrument], onResistance[instrument]) = effects;

    /// <summary>Writes the errors' weights in the balance, and returns what they add that has not been corrected for.</summary>
    public double WeighInBalance(Span<double> weights) => Weigh(weights, onBalance);

    /// <summary>The same for the resistance.</summary>
    public double WeighInResistance(Span<double> weights) => Weigh(weights, onResistance);

    public void Describe(StateArchive archive) => archive.Fields(trials).Fields(onBalance).Fields(onResistance);

    private double TrialOf(int instrument) => signals[instrument].Kind() == SignalKind.Temperature ? TrialK : TrialShare;

    private double Weigh(Span<double> weights, double[] effects)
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
