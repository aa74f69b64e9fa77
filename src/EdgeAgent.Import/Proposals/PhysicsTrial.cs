using EdgeAgent.Core.Numerics;

namespace EdgeAgent.Import.Proposals;

/// <summary>
/// Works a layout out as an exchanger, row by row. Its number of transfer units, √(ΔT_hot · ΔT_cold) / LMTD = UA / √(C_hot · C_cold),
/// needs no flowmeter and moves little with the flows, as UA rises with them. Columns that are in order only by chance give one that jumps.
/// </summary>
internal static class PhysicsTrial
{
    // Of the logarithm, from one sampled row to the next. A change of flow by half moves it by less than this.
    private const double MostScatter = 0.35;

    // No exchanger is built outside these.
    private const double FewestUnits = 0.02, MostUnits = 30;

    private const int FewestRows = 8;

    /// <summary>Names that give every end its place are evidence enough: an exchanger that is idle, bypassed or badly fouled is still one.</summary>
    public static bool IsPassedBy(Layout layout)
    {
        if (layout.Hot.IsHalf || layout.Cold.IsHalf || layout.Rows.Length < FewestRows || (IsNamed(layout.Hot) && IsNamed(layout.Cold)))
            return true;
        // In the rows with the smaller changes, the sensors' errors would decide.
        double[] changes = Array.ConvertAll(layout.Rows, row => MeanChange(layout, row));
        double usual = Statistics.Quantile([.. changes], 0.5);
        double[] logs = [.. layout.Rows.Zip(changes).Where(row => row.Second >= usual).Select(row => Math.Log(row.Second / MeanDifference(layout, row.First)))];
        double step = Statistics.Quantile([.. logs.Zip(logs.Skip(1), (one, next) => Math.Abs(next - one))], 0.5);
        return step < MostScatter && Math.Exp(Statistics.Quantile(logs, 0.5)) is > FewestUnits and < MostUnits;
    }

    /// <summary>The counterflow LMTD in one row, in K. An end that is closer than the sensors can tell counts as just that close.</summary>
    public static double MeanDifference(Layout layout, int row) => HeatExchange.LogMean(
        Math.Max(Layout.LeastChangeK, layout.Hot.In!.Kelvin[row] - layout.Cold.Out!.Kelvin[row]), Math.Max(Layout.LeastChangeK, layout.Hot.Out!.Kelvin[row] - layout.Cold.In!.Kelvin[row]));

    private static bool IsNamed(Side side) => side.Ends.All(end => end.Says(side.ChangesPhase ? Hint.Saturation | Hint.Condenser | Hint.Evaporator | Hint.Steam : Hint.Ends));

    private static double MeanChange(Layout layout, int row) => layout.Hot.ChangesPhase ? Layout.Change(layout.Cold, row)
        : layout.Cold.ChangesPhase ? Layout.Change(layout.Hot, row) : Math.Sqrt(Layout.Change(layout.Hot, row) * Layout.Change(layout.Cold, row));
}
