using EdgeAgent.Reporting;
using EdgeAgent.Storage;

namespace EdgeAgent.Outputs.Reports;

/// <summary>Which part of the store is wanted. The times are on the agent's clock.</summary>
internal sealed record Excerpt(string? Exchanger, double From = double.MinValue, double To = double.MaxValue, bool InUsUnits = false)
{
    public bool Holds(StoredEvent stored) => stored.Elapsed >= From && stored.Elapsed <= To && (Exchanger == null || stored.Exchangers.Contains(Exchanger));
}

/// <summary>The store as CSV. Trends are written under the signals' own names and units, so that `analyze` reads them back.</summary>
internal static class HistoryExport
{
    public static void Trend(TextWriter output, StoreReader store, Resolution resolution, Excerpt wanted)
    {
        IEnumerable<TrendRow> Rows() => wanted.Exchanger != null ? store.Trend(resolution, wanted.Exchanger, wanted.From, wanted.To)
            : store.TrendFrom(resolution, wanted.From).Where(row => row.Elapsed <= wanted.To);
        Func<Signal, Unit> unitOf = wanted.InUsUnits ? UsUnits.UnitOf : Show.UnitOf;
        var (signals, datesAreSound) = Survey(Rows());
        var (csv, units) = (new CsvWriter(output), Array.ConvertAll(signals, signal => unitOf(signal)));
        var (uaUnit, dutyUnit) = (unitOf(Signal.Ua), unitOf(Signal.Duty));
        csv.Row([
            .. datesAreSound ? (string[])["time", "agent_clock_s"] : ["time [s]", "board_date"], "exchanger",
            .. signals.Zip(units, Show.Title),
            .. wanted.InUsUnits ? (string[])["ua_btu_per_h_f", "duty_btu_per_h"] : ["ua_w_per_k", "duty_w"], "cleanliness", "cleanliness_low", "cleanliness_high", "days_to_cleaning"]);
        foreach (var row in Rows())
        {
            if (datesAreSound)
                csv.Text(Show.Utc(row.Utc)).Seconds(Math.Round(row.Elapsed, 3));
            else
                csv.Seconds(Math.Round(row.Elapsed, 3)).Text(Show.Utc(row.Utc));
            csv.Text(row.Exchanger);
            int next = 0;
            for (int i = 0; i < signals.Length; i++)
                csv.Number(row.Signals.Has(signals[i]) ? units[i].FromSi(row.Values[next++]) : double.NaN, "G6");
            foreach (var result in Enum.GetValues<TrendResult>())
                csv.Number((result == TrendResult.Ua ? uaUnit : result == TrendResult.Duty ? dutyUnit : Unit.None).FromSi(row.Results[(int)result]), "G6");
            csv.EndRow();
        }
    }

    public static void Events(TextWriter output, StoreReader store, Excerpt wanted)
    {
        var csv = new CsvWriter(output);
        csv.Row(["id", "time", "agent_clock_s", "exchanger", "kind", "method", "signal", "message"]);
        foreach (var stored in store.Events().Where(wanted.Holds))
        {
            csv.Number(stored.Id, "R").Text(Show.Utc(stored.Utc)).Seconds(Math.Round(stored.Elapsed, 3));
            csv.Row([wanted.Exchanger ?? stored.Exchanger, stored.Kind, stored.Method, stored.Signal ?? "", wanted.InUsUnits ? UsUnits.Sentence(stored.Message) : stored.Message]);
        }
    }

    /// <summary>
    /// Every signal that was ever stored, and whether the dates can order the rows. They may gain on the agent's clock by an
    /// outage that it could not vouch for, but not fall back, nor leap by a year.
    /// </summary>
    private static (Signal[] Signals, bool DatesAreSound) Survey(IEnumerable<TrendRow> rows)
    {
        const double toleranceSeconds = 30, longestOutage = 300 * 86400;
        var (bits, sound, lastOffset) = (SignalSet.Of(Signal.HotIn, Signal.HotOut, Signal.ColdIn, Signal.ColdOut).Bits, true, double.NaN);
        foreach (var row in rows)
        {
            double offset = row.Utc / 1000.0 - row.Elapsed;
            (bits, sound, lastOffset) = ((double.IsNaN(lastOffset) ? 0 : bits) | row.Signals.Bits, sound && offset - lastOffset is not (< -toleranceSeconds or > longestOutage), offset);
        }
        return (new SignalSet(bits).ToArray(), sound);
    }
}
