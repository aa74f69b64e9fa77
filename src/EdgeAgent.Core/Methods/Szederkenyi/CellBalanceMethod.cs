namespace EdgeAgent.Core.Methods.Szederkenyi;

/// <summary>
/// Szederkényi (1998), Section 4.2.1: each cell's two energy balances, on first-order filtered temperatures.
/// With one cell this is the simplified model of Section 4.2.3, which needs the ends only.
/// </summary>
internal sealed class CellBalanceMethod<T> : CascadeMethod<T> where T : struct, IReal<T>
{
    // The thesis's limit of 1e6 in SI units on its slow exchanger, scaled to ours. Its simplified U estimator never reaches it.
    private const double UGainLimit = 5.5e-3, SingleCellUGainLimit = 10, VolumeGainLimit = 1111;
    private static readonly T Half = T.From(0.5);

    private readonly FirstOrderFilter<T>[] hot, cold;
    private readonly RecursiveEstimator<T>[] fromHot, fromCold;
    private readonly bool simplified;
    private T e0;

    public CellBalanceMethod(MethodContext context, Probes probes, Tracked tracked) : base(context, probes, tracked)
    {
        (hot, cold) = (new FirstOrderFilter<T>[Cells + 1], new FirstOrderFilter<T>[Cells + 1]);
        (fromHot, fromCold, simplified) = (new RecursiveEstimator<T>[Cells], new RecursiveEstimator<T>[Cells], probes == Probes.Ends);
    }

    protected override void StartEstimators(T u)
    {
        // The appendix's factors. With the volume it forgets sooner than the text says, so that U's lag does not pass for volume.
        var estimator = new RecursiveEstimator<T>(u, Forgetting(simplified ? 0.98 : TracksVolume ? 0.95 : 0.99), T.From(simplified ? SingleCellUGainLimit : UGainLimit));
        Array.Fill(fromHot, estimator);
        Array.Fill(fromCold, estimator);
        Array.Fill(Reciprocals, new(T.One, Forgetting(TracksU ? 0.995 : 0.99), T.From(VolumeGainLimit / (Cells * Cells))));
    }

    protected override void StartFilters(in Sample sample, in CellRates<T> rates)
    {
        // Eq. 34, for one cell of the full cascade also when the model is simplified.
        e0 = rates.ColdFlow * T.From((double)Spec.Cells / Cells) + rates.ColdWall;
        e0 = e0 > T.One ? T.One : e0;
        for (int passed = 0; passed <= Cells; passed++)
            (hot[passed], cold[passed]) = (new(Hot(sample, passed)), new(Cold(sample, passed)));
    }

    protected override void Estimate(in Sample sample, in CellRates<T> rates)
    {
        for (int passed = 0; passed <= Cells; passed++)
        {
            hot[passed].Add(Hot(sample, passed), e0);
            cold[passed].Add(Cold(sample, passed), e0);
        }
        for (int cell = 0; cell < Cells; cell++)
        {
            ref readonly FirstOrderFilter<T> h = ref hot[cell + 1], c = ref cold[ColdPassed(cell)];
            T across = h.Value - c.Value, u = UOf(cell), reciprocal = Reciprocals[cell].Value;
            T hotInflow = rates.HotFlow * (hot[cell].Value - h.Value), coldInflow = rates.ColdFlow * (cold[ColdPassed(cell) - 1].Value - c.Value);
            if (TracksU)
            {
                // Eqs. 38-39 and 69-76.
                fromCold[cell].Fit(reciprocal * rates.ColdWall * across, c.Delta - reciprocal * coldInflow);
                fromHot[cell].Fit(-(rates.HotWall * across), h.Delta - hotInflow);
            }
            if (TracksVolume)
                Reciprocals[cell].Fit(coldInflow + u * rates.ColdWall * across, c.Delta); // Eqs. 61-67 and 78-82
        }
    }

    protected override T UOf(int cell) => Half * (fromHot[cell].Value + fromCold[cell].Value);

    protected override void Hasten(int cell)
    {
        fromHot[cell].Hasten();
        fromCold[cell].Hasten();
    }

    protected override void DescribeEstimators(StateArchive archive)
    {
        for (int cell = 0; cell < Cells; cell++)
        {
            fromHot[cell].Describe(archive);
            fromCold[cell].Describe(archive);
        }
    }
}
