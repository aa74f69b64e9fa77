namespace EdgeAgent.Core.Monitoring.Transients;

/// <summary>What drives the cascade over one interval: inlets in K and capacity rates in W/K, with their noise variances.</summary>
internal record struct CascadeInputs(double HotIn, double ColdIn, double HotRate, double ColdRate);

/// <summary>
/// An extended Kalman filter on a chain of stirred cells (Szederkényi 1998, Eqs. 9-10), whose state also holds each cell's UA
/// and both volumes. UA shows in where the outlets settle and volume in how fast, so both can be told apart from the ends alone.
/// </summary>
internal sealed class CascadeFilter
{
    // Random walks per residence time. They are small because sudden changes are left to the fault tests.
    private const double UaWalk = 1e-4, DriftWalk = 1.2e-5, MeterWalk = 2e-5, TemperatureWalkK = 3e-4;
    private const double StepTimingJitter = 0.01, SensorOffsetK = 0.15, LeastFlowChange = 0.03;

    private readonly CascadeLayout layout;
    private readonly int size, temperatures;
    private readonly double[] x, through, across;
    private readonly float[] singleTransition, singleGain;
    private readonly PaddedMatrix covariance, slopes, transition, moved, gain, inputEffects;
    private readonly CascadeIntegral integral;
    private double hotCapacity, coldCapacity, hotReference, coldReference, residence;

    public CascadeFilter(CascadeLayout layout)
    {
        (this.layout, size, temperatures) = (layout, layout.Size, layout.Temperatures);
        (x, through, across) = (new double[size], new double[temperatures], new double[temperatures]);
        (singleTransition, singleGain) = (new float[temperatures * layout.Dynamic], new float[size]);
        (covariance, moved, gain) = (new(size, size), new(temperatures, size), new(1, size));
        (slopes, transition) = (new(temperatures, layout.Dynamic), new(temperatures, layout.Dynamic));
        inputEffects = new(temperatures, 4);
        integral = new CascadeIntegral(layout);
    }

    public double this[int state] => x[state];

    public double VarianceOf(int state) => covariance[state, state];

    /// <summary>The gain of the last <see cref="Correct"/>. The fault tests need only single precision.</summary>
    public ReadOnlySpan<float> Gain => singleGain;

    /// <summary>How each temperature depended on the first <see cref="CascadeLayout.Dynamic"/> states in the last <see cref="Predict"/>, row by row.</summary>
    public ReadOnlySpan<float> Transition => singleTransition;

    /// <summary>The last interval over the residence time at initialisation.</summary>
    public double StepShare { get; private set; }

    /// <summary>Sets the parameters from the configuration. Capacities are a whole side's, in J/K.</summary>
    public void Initialise(double hotHeatCapacity, bool hotVolumeKnown, double coldHeatCapacity, in CascadeInputs inputs, double ua)
    {
        (hotCapacity, coldCapacity) = (hotHeatCapacity / layout.Cells, coldHeatCapacity / layout.Cells);
        (hotReference, coldReference, residence) = (inputs.HotRate, inputs.ColdRate, coldHeatCapacity / inputs.ColdRate);
        Array.Clear(x);
        covariance.Clear();
        x.AsSpan(layout.FirstUa, layout.Cells).Fill(Math.Log(ua / layout.Cells));
        (x[layout.StepTiming], x[layout.HotSlope], x[layout.ColdSlope]) = (0.5, 0.2, 0.2);
        Loosen(layout.ColdVolume, 0.3);
        Loosen(layout.HotVolume, hotVolumeKnown ? 0.3 : 0.8);
        Loosen(layout.HotMeter, 0.1);
        Loosen(layout.StepTiming, 0.4);
        Loosen(layout.HotSlope, 0.3);
        Loosen(layout.ColdSlope, 0.3);
        Loosen(layout.Drift, 30 * DriftWalk);
        foreach (var thermometer in layout.Thermometers)
            Loosen(thermometer.Offset, SensorOffsetK);
    }

    /// <summary>Picks the temperatures up again after a pause, during which UA may have changed too.</summary>
    public void Resume(in OperatingPoint point)
    {
        for (int i = 0; i < layout.Cells; i++)
        {
            double along = (i + 1.0) / layout.Cells;
            x[i] = point.HotIn - along * point.HotDrop;
            x[layout.ColdAlongFlow(i)] = point.ColdIn + along * point.ColdRise;
        }
        for (int i = 0; i < temperatures; i++)
            Loosen(i, 0.2 * (point.HotIn - point.ColdIn));
        LoosenUa(together: 0.2, each: 0.02);
    }

    public void Loosen(int state, double deviation) => covariance[state, state] += deviation * deviation;

    public void LoosenUa(double together, double each)
    {
        for (int i = layout.FirstUa; i < layout.Drift; i++)
        {
            Loosen(i, each);
            for (int j = layout.FirstUa; j < layout.Drift; j++)
                covariance[i, j] += together * together;
        }
    }

    /// <summary>Takes over a fault that a test has found: its effect on the state, its size, and that size's variance.</summary>
    public void Adopt(ReadOnlySpan<double> effect, double amount, double variance)
    {
        Vectors.AddScaled(x, amount, effect);
        effect.CopyTo(gain.Row(0));
        covariance.AddOuter(variance, gain);
    }

    /// <param name="seconds">The interval.</param>
    /// <param name="from">The inputs at its start.</param>
    /// <param name="to">The inputs at its end.</param>
    /// <param name="noise">Their variances.</param>
    /// <param name="excited">
    /// Whether the inlets have really moved of late. If not, the temperatures' rates are noise,
    /// and learning the volumes from them would make the estimate drift.
    /// </param>
    /// <param name="restlessness">Multiplies the random walks.</param>
    public void Predict(double seconds, in CascadeInputs from, in CascadeInputs to, in CascadeInputs noise, bool excited, double restlessness)
    {
        StepShare = seconds / residence;
        double hotStep = RealStep(to.HotIn - from.HotIn, noise.HotIn), coldStep = RealStep(to.ColdIn - from.ColdIn, noise.ColdIn);
        double timing = x[layout.StepTiming] - 0.5;
        double hotIn = (from.HotIn + to.HotIn) / 2 + timing * hotStep, coldIn = (from.ColdIn + to.ColdIn) / 2 + timing * coldStep;
        double hotRate = (from.HotRate + to.HotRate) / 2, coldRate = (from.ColdRate + to.ColdRate) / 2;
        double hotLog = Math.Log(hotRate / hotReference), coldLog = Math.Log(coldRate / coldReference);
        SetRates(hotRate, coldRate, x[layout.HotSlope] * hotLog + x[layout.ColdSlope] * coldLog);
        integral.Update(seconds, through, across);

        Span<double> rates = stackalloc double[temperatures], middle = stackalloc double[temperatures], flow = stackalloc double[temperatures];
        Span<double> exchange = stackalloc double[temperatures];
        Split(x, hotIn, coldIn, flow, exchange);
        for (int i = 0; i < temperatures; i++)
            rates[i] = flow[i] + exchange[i];
        for (int i = 0; i < temperatures; i++)
        {
            double change = Vectors.Dot(integral.Weights.Row(i), rates);
            (middle[i], x[i]) = (x[i] + change / 2, x[i] + change);
        }
        for (int cell = 0; cell < layout.Cells; cell++)
            x[layout.FirstUa + cell] += x[layout.Drift] * StepShare;

        Split(middle, hotIn, coldIn, flow, exchange);
        for (int i = 0; i < temperatures; i++)
        {
            bool hot = i < layout.Cells;
            var row = slopes.Row(i);
            row[i] = -(through[i] + across[i]);
            row[layout.Opposite(i)] = across[i];
            if (layout.Upstream(i) is >= 0 and var upstream)
                row[upstream] = through[i];
            else
                row[layout.StepTiming] = through[i] * (hot ? hotStep : coldStep);
            row[layout.FirstUa + (hot ? i : i - layout.Cells)] = exchange[i];
            row[hot ? layout.HotVolume : layout.ColdVolume] = excited ? -(flow[i] + exchange[i]) : 0;
            row[layout.HotMeter] = hot ? flow[i] : 0;
            row[layout.HotSlope] = Math.Abs(hotLog) > LeastFlowChange ? exchange[i] * hotLog : 0;
            row[layout.ColdSlope] = Math.Abs(coldLog) > LeastFlowChange ? exchange[i] * coldLog : 0;
        }
        transition.SetProduct(integral.Weights, slopes);
        for (int i = 0; i < temperatures; i++)
        {
            transition[i, i] += 1;
            ToSingle(transition.Row(i), singleTransition.AsSpan(i * layout.Dynamic));
        }
        PropagateCovariance();
        AddInputNoise(flow, new(
            noise.HotIn + Statistics.Square(StepTimingJitter * hotStep), noise.ColdIn + Statistics.Square(StepTimingJitter * coldStep),
            noise.HotRate / (hotRate * hotRate), noise.ColdRate / (coldRate * coldRate)));
        double root = Math.Sqrt(StepShare);
        LoosenUa(UaWalk * root * restlessness, UaWalk * root);
        Loosen(layout.Drift, DriftWalk * root);
        Loosen(layout.HotMeter, MeterWalk * root * restlessness * Math.Min(restlessness, 5));
        for (int i = 0; i < temperatures; i++)
            Loosen(i, TemperatureWalkK * root);
    }

    /// <summary>Uses one thermometer, and returns its innovation in K with that innovation's variance.</summary>
    public (double Innovation, double Variance) Correct(int state, int offset, double measured, double noiseVariance)
    {
        var shares = gain.Row(0);
        covariance.Row(state).CopyTo(shares);
        gain.AddToRow(0, 1, covariance, offset);
        double variance = shares[state] + shares[offset] + noiseVariance, limit = 6 * Math.Sqrt(variance);
        double innovation = Math.Clamp(measured - x[state] - x[offset], -limit, limit), weight = 1 / variance;
        covariance.AddOuter(-weight, gain);
        foreach (ref var lane in gain.Lanes())
            lane *= weight;
        Vectors.AddScaled(x, innovation, shares);
        ToSingle(shares, singleGain);
        x[layout.ColdVolume] = Math.Clamp(x[layout.ColdVolume], -2.5, 2.5);
        x[layout.HotVolume] = Math.Clamp(x[layout.HotVolume], -2.5, 2.5);
        return (innovation, variance);
    }

    public void Describe(StateArchive archive) => covariance.Describe(archive.Field(ref hotCapacity).Field(ref coldCapacity)
        .Field(ref hotReference).Field(ref coldReference).Field(ref residence).Fields(x));

    // Arithmetic on numbers too small for a float's full precision is very slow, and they mean nothing here.
    private static void ToSingle(ReadOnlySpan<double> values, Span<float> singles)
    {
        singles = singles[..values.Length];
        for (int i = 0; i < values.Length; i++)
            singles[i] = Math.Abs(values[i]) > 1e-15 ? (float)values[i] : 0;
    }

    private static double RealStep(double change, double noiseVariance) => change * change > 50 * noiseVariance ? change : 0;

    private void SetRates(double hotRate, double coldRate, double logFlowFactor)
    {
        double hot = hotCapacity * Math.Exp(x[layout.HotVolume]), cold = coldCapacity * Math.Exp(x[layout.ColdVolume]);
        hotRate *= Math.Exp(x[layout.HotMeter]);
        for (int cell = 0; cell < layout.Cells; cell++)
        {
            double ua = Math.Exp(x[layout.FirstUa + cell] + logFlowFactor);
            (through[cell], across[cell]) = (hotRate / hot, ua / hot);
            (through[layout.Cells + cell], across[layout.Cells + cell]) = (coldRate / cold, ua / cold);
        }
    }

    /// <summary>Each temperature's rate in K/s, as the part from the through-flow and the part through the wall.</summary>
    private void Split(ReadOnlySpan<double> at, double hotIn, double coldIn, Span<double> flow, Span<double> exchange)
    {
        for (int i = 0; i < temperatures; i++)
        {
            int upstream = layout.Upstream(i);
            flow[i] = through[i] * ((upstream >= 0 ? at[upstream] : i < layout.Cells ? hotIn : coldIn) - at[i]);
            exchange[i] = across[i] * (at[layout.Opposite(i)] - at[i]);
        }
    }

    // F P Fᵀ. F is the identity but for the temperatures' rows, and the drift's effect on each UA.
    private void PropagateCovariance()
    {
        moved.SetProduct(transition, covariance);
        for (int i = 0; i < temperatures; i++)
        {
            Span<double> row = covariance.Row(i), half = moved.Row(i);
            half.CopyTo(row);
            for (int j = i; j < temperatures; j++)
                row[j] = Vectors.Dot(transition.Row(j), half);
        }
        for (int cell = layout.FirstUa; cell < layout.Drift; cell++)
            covariance.AddToRow(cell, StepShare, covariance, layout.Drift);
        for (int i = 0; i < layout.Drift; i++)
        {
            for (int cell = layout.FirstUa; cell < layout.Drift; cell++)
                covariance[i, cell] += StepShare * covariance[i, layout.Drift];
        }
    }

    /// <summary>The inlets' variances are in K², and the flows' are relative.</summary>
    private void AddInputNoise(ReadOnlySpan<double> flow, in CascadeInputs variances)
    {
        int cells = layout.Cells, coldInlet = layout.ColdAlongFlow(0);
        double hotIn = through[0] * Math.Sqrt(variances.HotIn), coldIn = through[coldInlet] * Math.Sqrt(variances.ColdIn);
        double hotRate = Math.Sqrt(variances.HotRate), coldRate = Math.Sqrt(variances.ColdRate);
        for (int i = 0; i < temperatures; i++)
        {
            Span<double> weights = integral.Weights.Row(i), effects = inputEffects.Row(i);
            (effects[0], effects[1]) = (weights[0] * hotIn, weights[coldInlet] * coldIn);
            (effects[2], effects[3]) = (Vectors.Dot(weights[..cells], flow) * hotRate, Vectors.Dot(weights[cells..], flow[cells..]) * coldRate);
            for (int j = 0; j <= i; j++)
                covariance[j, i] += Vectors.Dot(effects, inputEffects.Row(j));
        }
        covariance.Symmetrise();
    }
}
