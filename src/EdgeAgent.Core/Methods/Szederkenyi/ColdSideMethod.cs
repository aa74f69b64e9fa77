namespace EdgeAgent.Core.Methods.Szederkenyi;

/// <summary>
/// Szederkényi (1998), Section 4.2.2: the hot probes are eliminated, which leaves a second-order equation for each cold cell,
/// and the hot temperature is handed on from cell to cell by Eq. 125.
/// </summary>
internal sealed class ColdSideMethod<T> : CascadeMethod<T> where T : struct, IReal<T>
{
    // The volume's limit is the thesis's 1e10, scaled. It prints none for U, which gets that of the first-order method over e₀.
    private const double VolumeGainLimit = 1372, UGainLimit = 0.14;

    private readonly SecondOrderFilter<T>[] cold;
    private readonly RecursiveEstimator<T>[] us;
    private readonly T[] hotAfter;
    private SecondOrderFilter<T> hotInlet;
    private T e0, e1;

    public ColdSideMethod(MethodContext context, Tracked tracked) : base(context, Probes.ColdSide, tracked) =>
        (cold, us, hotAfter) = (new SecondOrderFilter<T>[Cells + 1], new RecursiveEstimator<T>[Cells], new T[Cells]);

    protected override void StartEstimators(T u)
    {
        Array.Fill(us, new(u, Forgetting(0.99), T.From(UGainLimit)));
        Array.Fill(Reciprocals, new(T.One, Forgetting(0.99), T.From(VolumeGainLimit)));
    }

    protected override void StartFilters(in Sample sample, in CellRates<T> r)
    {
        // Eqs. 109-110, with the τh that the second leaves out.
        e0 = r.ColdFlow * r.HotFlow + r.HotFlow * r.ColdWall + r.ColdFlow * r.HotWall;
        e1 = r.HotFlow + r.HotWall + r.ColdFlow + r.ColdWall;
        if (e1 > T.One)
            (e0, e1) = (e0 / e1 / e1, T.One); // slow samples would make the filter unstable
        var entering = Hot(sample, 0);
        hotInlet = new(entering);
        for (int passed = 0; passed <= Cells; passed++)
            cold[passed] = new(Cold(sample, passed));
        for (int cell = 0; cell < Cells; cell++)
            entering = hotAfter[cell] = (r.HotFlow * entering + r.HotWall * cold[ColdPassed(cell)].Value) / (r.HotFlow + r.HotWall);
    }

    protected override void Estimate(in Sample sample, in CellRates<T> r)
    {
        hotInlet.Add(Hot(sample, 0), e0, e1);
        for (int passed = 0; passed <= Cells; passed++)
            cold[passed].Add(Cold(sample, passed), e0, e1);
        var entering = hotInlet.Value;
        for (int cell = 0; cell < Cells; cell++)
        {
            ref readonly SecondOrderFilter<T> c = ref cold[ColdPassed(cell)], upstream = ref cold[ColdPassed(cell) - 1];
            T u = us[cell].Value, reciprocal = Reciprocals[cell].Value, hotDecay = r.HotFlow + u * r.HotWall;
            T rise = c.Value - upstream.Value, belowHot = c.Value - entering;
            // Eqs. 118-120.
            var byReciprocal = r.ColdFlow * (upstream.Delta - c.Delta - hotDecay * rise) - u * r.ColdWall * (c.Delta + r.HotFlow * belowHot);
            var error = c.SecondDelta + hotDecay * c.Delta - reciprocal * byReciprocal;
            if (TracksVolume)
                Reciprocals[cell].Follow(byReciprocal, error);
            else
                us[cell].Follow(-((r.HotWall + r.ColdWall) * c.Delta + r.ColdFlow * r.HotWall * rise + r.HotFlow * r.ColdWall * belowHot), error);

            var leaving = hotAfter[cell];
            var change = r.HotFlow * (entering - leaving) + u * r.HotWall * (c.Value - leaving);
            hotAfter[cell] += hotDecay > T.One ? change / hotDecay : change;
            entering = leaving;
        }
    }

    protected override T UOf(int cell) => us[cell].Value;

    protected override void Hasten(int cell) => us[cell].Hasten();

    protected override void DescribeEstimators(StateArchive archive)
    {
        foreach (ref var u in us.AsSpan())
            u.Describe(archive);
    }
}
