namespace EdgeAgent.Core.Monitoring.Leaks;

/// <summary>
/// The terms of the first law for a whole exchanger: what the hot stream brings and the cold one does not take away warms the
/// fluids and the metal. That holds for any shape and any UA, and the cold volume is one of its coefficients.
/// Every term is a heat flow over the usual cold capacity rate, so in K, and time is counted in usual residence times.
/// </summary>
internal sealed class HeatTerms(bool coCurrent)
{
    /// <summary>The rates of the two mean temperatures. The wall follows a blend of both.</summary>
    public const int ColdStore = 0, HotStore = 1;

    /// <summary>Four thermowells' lags, then two flowmeters'.</summary>
    public const int FirstLag = 2, Lags = 6;

    /// <summary>The meters' disagreement, then each side's pair of thermometers'.</summary>
    public const int MeterError = 8, HotOffset = 9, ColdOffset = 10;

    /// <summary>The rates of the terms before <see cref="MeterError"/>: for a while after a change, the ends misjudge the middle.</summary>
    public const int FirstShape = 11;

    public const int Count = FirstShape + MeterError;

    // Both sides of the equation pass the same filter, so it still holds. Two stages of one filter time take out noise and the
    // detail of the response; taking away a mean over five takes out the instruments' drift.
    private const double SlowMean = 5, SettleFor = 6;
    private const int Imbalance = FirstShape;

    // Over this many filter times, stored heat hardly shows in the balance.
    private const double BalanceMemory = 20;

    // Closer end differences than this share of the inlets' difference are mostly sensor error.
    private const double LeastEndShare = 0.05;

    private readonly double[] first = new double[FirstShape + 1], second = new double[FirstShape + 1], slow = new double[FirstShape + 1];
    private Reading last;
    private double age = -1, meanGiven, meanTaken, meanAge;

    public bool IsSettled => age >= SettleFor;

    /// <summary>ln of the hot duty over the cold one, of late; NaN at first.</summary>
    public double Balance => meanAge >= BalanceMemory ? Math.Log(meanGiven / meanTaken) : double.NaN;

    public void Restart() => age = -1;

    /// <param name="point">The temperatures.</param>
    /// <param name="hotRate">The hot capacity rate over the usual cold one.</param>
    /// <param name="coldRate">And the cold one.</param>
    /// <param name="share">The interval over the usual cold residence time.</param>
    /// <param name="filterShare">And over the filter's time.</param>
    public void Add(in OperatingPoint point, double hotRate, double coldRate, double share, double filterShare)
    {
        Reading was = last, now = last = Read(point, hotRate, coldRate);
        if (age < 0)
        {
            foreach (double[] stage in (ReadOnlySpan<double[]>)[first, second, slow])
                Array.Clear(stage);
            age = 0;
            return;
        }
        double hot = (was.HotRate + now.HotRate) / 2, cold = (was.ColdRate + now.ColdRate) / 2, per = 1 / share;
        double given = (was.HotRate * was.HotDrop + now.HotRate * now.HotDrop) / 2;
        double taken = (was.ColdRate * was.ColdRise + now.ColdRate * now.ColdRise) / 2;
        ReadOnlySpan<double> raw =
        [
            (now.ColdMean - was.ColdMean) * per, (now.HotMean - was.HotMean) * per,
            hot * (now.HotIn - was.HotIn) * per, hot * (now.HotOut - was.HotOut) * per,
            cold * (now.ColdIn - was.ColdIn) * per, cold * (now.ColdOut - was.ColdOut) * per,
            given / hot * (now.HotRate - was.HotRate) * per, taken / cold * (now.ColdRate - was.ColdRate) * per,
            (given + taken) / 2, hot, cold, given - taken,
        ];
        double weight = filterShare / (1 + filterShare), slowWeight = filterShare / (SlowMean + filterShare);
        for (int i = 0; i < raw.Length; i++)
        {
            first[i] += weight * (raw[i] - first[i]);
            second[i] += weight * (first[i] - second[i]);
            slow[i] += slowWeight * (second[i] - slow[i]);
        }
        (age, meanAge) = (age + filterShare, Math.Min(meanAge + filterShare, BalanceMemory));
        meanGiven += filterShare / meanAge * (given - meanGiven);
        meanTaken += filterShare / meanAge * (taken - meanTaken);
    }

    /// <summary>Fills in the <see cref="Count"/> terms, and returns the imbalance that they should explain.</summary>
    public double CopyTo(Span<double> terms)
    {
        for (int i = 0; i < FirstShape; i++)
            terms[i] = second[i] - slow[i];
        for (int i = 0; i < MeterError; i++)
            terms[FirstShape + i] = first[i] - second[i] - terms[i] / SlowMean;
        return second[Imbalance] - slow[Imbalance];
    }

    // In steady flow the difference between the streams changes exponentially along the exchanger, by e^k in all.
    // Each stream's mean then lies 1/k − 1/(e^k − 1) of the way from the hot inlet's end to the other.
    private Reading Read(in OperatingPoint p, double hotRate, double coldRate)
    {
        var (coldNear, coldFar) = coCurrent ? (p.ColdIn, p.ColdOut) : (p.ColdOut, p.ColdIn);
        double least = LeastEndShare * Math.Max(p.HotIn - p.ColdIn, 1);
        double ratio = Math.Max(p.HotOut - coldFar, least) / Math.Max(p.HotIn - coldNear, least);
        double along = Math.Abs(ratio - 1) < 1e-4 ? 0.5 : 1 / Math.Log(ratio) - 1 / (ratio - 1);
        return new(p.HotIn, p.HotOut, p.ColdIn, p.ColdOut, hotRate, coldRate, p.HotIn - along * p.HotDrop, coldNear + along * (coldFar - coldNear));
    }

    private readonly record struct Reading(
        double HotIn, double HotOut, double ColdIn, double ColdOut, double HotRate, double ColdRate, double HotMean, double ColdMean)
    {
        public double HotDrop => HotIn - HotOut;

        public double ColdRise => ColdOut - ColdIn;
    }
}
