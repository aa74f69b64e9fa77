namespace EdgeAgent.Core.Fitting;

/// <summary>
/// An ordinary exchanger for fitting: UA = UA₀·(hot flow/its median)^a·(cold flow/its median)^b, as a chain of cells that holds the two volumes.
/// The chain is given the effectiveness of the real arrangement, so UA means what it does everywhere else.
/// </summary>
public sealed class ExchangerModel : IGreyBox
{
    public const string Ua = "ua", HotExponent = "hot_exponent", ColdExponent = "cold_exponent", HotVolume = "hot_volume", ColdVolume = "cold_volume", Balance = "hot_over_cold_duty";
    private const int Substeps = 4, MostCells = 40;

    // The capacity rate of a side that changes phase, in W/K.
    private const double Boundless = 1e13;

    private readonly ExchangerSpec spec;
    private readonly int cells;

    public ExchangerModel(ExchangerSpec spec, IReadOnlyList<FitRow> rows)
    {
        (this.spec, Rows) = (spec, rows);
        double Quantile(double probability, Func<FitRow, double> of) => FitRow.Quantile(rows, probability, of);
        (HotFlow, ColdFlow) = (Quantile(0.5, row => row.Point.HotFlow), Quantile(0.5, row => row.Point.ColdFlow));
        double ua = Quantile(0.5, row => HeatTransfer.Of(spec, row.Point).Ua), interval = double.MinNumber(3600, Quantile(0.5, row => row.Interval));
        double effectiveness = Quantile(0.99, row => HeatTransfer.Of(spec, row.Point).Effectiveness);
        double ratio = Quantile(0.5, row => Math.Min(row.Point.HotDrop, row.Point.ColdRise) / Math.Max(row.Point.HotDrop, row.Point.ColdRise));
        for (cells = spec.Cells; cells < MostCells && !(HeatExchange.CascadeNtu(cells, spec.Arrangement == Arrangement.Parallel, Math.Min(0.99, 1.05 * effectiveness), ratio) > 0);)
            cells++;

        // A flow that hardly moves shows only its own noise, which would give a confident and wrong exponent.
        bool Moves(Func<FitRow, double> flow) => Quantile(0.95, flow) > 1.05 * Quantile(0.05, flow);
        (HotFlowMoves, ColdFlowMoves) = (Moves(row => row.Point.HotFlow), Moves(row => row.Point.ColdFlow));
        Parameter[] Side(bool liquid, string exponent, string volume, SideSpec side, double flow) => !liquid ? []
            : [new(exponent, 0.3, -0.5, 1.5), new(volume, side.Volume ?? flow * interval / 1000, flow * interval / 1e6, flow * interval * 10)];
        Parameters =
        [
            new(Ua, ua, ua / 20, ua * 20), .. Side(HotIsLiquid, HotExponent, HotVolume, spec.Hot, HotFlow), .. Side(ColdIsLiquid, ColdExponent, ColdVolume, spec.Cold, ColdFlow),
            .. HotIsLiquid && ColdIsLiquid ? (Parameter[])[new(Balance, 1, 0.3, 3)] : [],
        ];
    }

    public IReadOnlyList<FitRow> Rows { get; }

    public IReadOnlyList<Parameter> Parameters { get; }

    /// <summary>The median flow in kg/s, at which the fitted UA holds.</summary>
    public double HotFlow { get; }

    public double ColdFlow { get; }

    private bool HotFlowMoves { get; }

    private bool ColdFlowMoves { get; }

    private bool HotIsLiquid => !spec.HotCondenses;

    private bool ColdIsLiquid => spec.Arrangement != Arrangement.Boiling;

    public void Predict(ReadOnlySpan<double> parameters, Span<double> outlets)
    {
        var (hotExponent, hotVolume) = HotIsLiquid ? (HotFlowMoves ? parameters[1] : 0, parameters[2]) : (0, 0);
        var (coldExponent, coldVolume) = ColdIsLiquid ? (ColdFlowMoves ? parameters[HotIsLiquid ? 3 : 1] : 0, parameters[HotIsLiquid ? 4 : 2]) : (0, 0);
        double meterShare = HotIsLiquid && ColdIsLiquid ? Math.Sqrt(parameters[5]) : 1;
        var chain = new CellChain(cells, spec.Arrangement == Arrangement.Parallel);
        (double Hot, double Cold, double Ua) before = default;
        for (int row = 0; row < Rows.Count; row++)
        {
            var (p, restarts) = (Rows[row].Point, double.IsInfinity(Rows[row].Interval));
            FluidProperties hot = spec.Hot.Fluid.At(p.HotMean), cold = spec.Cold.Fluid.At(p.ColdMean);
            double hotRate = HotIsLiquid ? p.HotFlow * hot.HeatCapacity / meterShare : Boundless, coldRate = ColdIsLiquid ? p.ColdFlow * cold.HeatCapacity * meterShare : Boundless;
            double ua = parameters[0] * Math.Pow(p.HotFlow / HotFlow, hotExponent) * Math.Pow(p.ColdFlow / ColdFlow, coldExponent), least = Math.Min(hotRate, coldRate);
            double chainUa = double.MinNumber(1e3 * ua, chain.UaFor(HeatExchange.Effectiveness(spec.Arrangement, ua / least, least / Math.Max(hotRate, coldRate), spec.Shells), hotRate, coldRate));
            var last = restarts ? p : Rows[row - 1].Point;
            before = restarts ? (hotRate, coldRate, chainUa) : before;
            double perSecond = Substeps / Rows[row].Interval;
            for (double share = 1.0 / Substeps; share < 1.01; share += 1.0 / Substeps)
            {
                chain.Advance(double.Lerp(last.HotIn, p.HotIn, share), double.Lerp(last.ColdIn, p.ColdIn, share), double.Lerp(before.Hot, hotRate, share), double.Lerp(before.Cold, coldRate, share),
                    double.Lerp(before.Ua, chainUa, share), hotVolume * hot.Density * hot.HeatCapacity * perSecond, coldVolume * cold.Density * cold.HeatCapacity * perSecond);
            }
            (outlets[2 * row], outlets[2 * row + 1], before) = (chain.HotOut, chain.ColdOut, (hotRate, coldRate, chainUa));
        }
    }
}
