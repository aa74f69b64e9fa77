namespace EdgeAgent.Core.Fitting;

/// <summary>
/// The feedwater heater of Barszcz and Czop (2011), for fitting. The shell's pressure is measured, and the level is measured
/// or held at its set point, so the stiff steam space and the level loop drop out and four temperatures remain:
/// the drain, the feedwater after each zone, and the shell's metal. The reduced model leaves out the metal.
/// </summary>
public sealed class HeaterModel : IGreyBox
{
    public const string Condensing = "k_condensing", Subcooling = "k_subcooling", SteamToShell = "k_steam_shell", CondensateToShell = "k_condensate_shell";

    /// <summary>In place of the first two, for a heater whose area is not known: each zone's UA at the usual level.</summary>
    public const string CondensingUa = "ua_condensing", SubcoolingUa = "ua_subcooling";
    private const int Substeps = 6;

    private readonly ExchangerSpec spec;
    private readonly Drive[] drives;

    // What each zone's parameter and its share of the tubes are multiplied by, to give its UA.
    private readonly double condensingArea, subcoolingArea;

    /// <param name="spec">The heater.</param>
    /// <param name="rows">What to fit to.</param>
    /// <param name="reduced">Whether to leave out the shell.</param>
    public HeaterModel(ExchangerSpec spec, IReadOnlyList<FitRow> rows, bool reduced)
    {
        Recovery = Desuperheater.RecoveryFor(spec, [.. rows.Select(row => row.Point)]);
        rows = [.. rows.Select(row => row with { Point = row.Point with { Desuperheating = Recovery } })];
        (this.spec, Rows, drives) = (spec, rows, [.. rows.Select(row => Drive.Of(spec, row))]);
        double usuallySubmerged = spec.Heater.Level / spec.Heater.Height;
        (condensingArea, subcoolingArea) = (spec.Area ?? 1 / (1 - usuallySubmerged), spec.Area ?? 1 / usuallySubmerged);
        double Median(Func<HeaterZones, double, double> ua) => FitRow.Quantile(rows, 0.5, row => ua(HeaterZones.Of(spec, row.Point), Drive.Of(spec, row).Submerged));
        Parameter Zone(string perArea, string whole, double start) =>
            spec.Area == null ? new(whole, start, start / 20, start * 20) : new(perArea, start, 20, 30_000);
        Parameters =
        [
            Zone(Condensing, CondensingUa, Median((zones, submerged) => zones.Condensing.Ua / (1 - submerged)) / condensingArea),
            Zone(Subcooling, SubcoolingUa, Median((zones, submerged) => zones.Subcooling.Ua / submerged) / subcoolingArea),

            // Without an expectation there is a second, false minimum, where the shell does the subcooling zone's work.
            .. ((string[])[SteamToShell, CondensateToShell]).Where(_ => !reduced).Select(name => new Parameter(name, 500, 0, 10_000, Size: 2000) { Expected = 500 }),
        ];
    }

    /// <summary>The share of the superheat that a <see cref="Desuperheater"/> is taken to recover; 0 without one.</summary>
    public double Recovery { get; }

    public IReadOnlyList<FitRow> Rows { get; }

    public IReadOnlyList<Parameter> Parameters { get; }

    public void Predict(ReadOnlySpan<double> parameters, Span<double> outlets)
    {
        var state = default(State);
        for (int row = 0; row < drives.Length; row++)
        {
            bool restarts = double.IsInfinity(Rows[row].Interval);
            if (restarts)
                state = new(drives[row].FeedIn, drives[row].FeedIn, drives[row].Saturation, drives[row].Saturation);
            for (int sub = 1; sub <= Substeps; sub++)
                state = Advance(state, restarts ? drives[row] : Drive.Between(drives[row - 1], drives[row], (double)sub / Substeps), parameters, Rows[row].Interval / Substeps);
            (outlets[2 * row], outlets[2 * row + 1]) = (state.Drain, state.FeedOut + state.Desuperheating);
        }
    }

    /// <summary>
    /// One implicit step. The zones' duties are Eq. 2 in its effectiveness form, which is the same at rest and stays defined
    /// when noise takes an end difference through zero. Away from rest, the subcooling duty follows the drain along Eq. 2's tangent.
    /// </summary>
    private State Advance(in State was, in Drive d, ReadOnlySpan<double> k, double seconds)
    {
        var heater = spec.Heater;
        double steamWall = k.Length > 2 ? k[2] * heater.ShellArea * (1 - d.Submerged) : 0, poolWall = k.Length > 2 ? k[3] * heater.ShellArea * d.Submerged : 0;
        double metalHold = heater.MetalMass * heater.MetalHeatCapacity / seconds, tubeHold = heater.TubeVolume * d.FeedHeat / seconds;
        double lowerHold = tubeHold * d.Submerged, upperHold = tubeHold - lowerHold, poolHold = heater.ShellVolume * d.Submerged * d.PoolHeat / seconds;
        double lowerRate = d.FeedFlow * d.LowerHeatCapacity, upperRate = d.FeedFlow * d.UpperHeatCapacity;
        double upperGain = upperRate * (1 - Math.Exp(-k[0] * condensingArea * (1 - d.Submerged) / upperRate));
        var now = was;
        // The drain flow and the temperature between the zones depend weakly on each other.
        for (int pass = 0; pass < 3; pass++)
        {
            double metal = k.Length > 2 ? (metalHold * was.Metal + steamWall * d.Saturation + poolWall * now.Drain) / (metalHold + steamWall + poolWall) : 0;
            double condensed = upperGain * (d.Saturation - now.Between) + steamWall * (d.Saturation - metal) - d.CascadeFlash;
            double drainRate = Math.Max(1e-3 * lowerRate, (Math.Max(0, condensed) / d.SteamHeat + d.CascadeFlow) * d.DrainHeatCapacity);
            double least = Math.Min(drainRate, lowerRate), ntu = k[1] * subcoolingArea * d.Submerged / least;
            double perKelvin = least * HeatExchange.Effectiveness(Arrangement.Counterflow, ntu, least / Math.Max(drainRate, lowerRate));
            double drainAtRest = d.Saturation - perKelvin / drainRate * (d.Saturation - d.FeedIn);
            double pull = ntu * least * MeanDifferenceSlope(1 - perKelvin / lowerRate, 1 - perKelvin / drainRate);
            double drain = (poolHold * was.Drain + (drainRate + pull) * drainAtRest + poolWall * metal) / (poolHold + drainRate + pull + poolWall);
            double lower = perKelvin * (d.Saturation - d.FeedIn) + pull * (drain - drainAtRest);
            double between = (lowerHold * was.Between + lowerRate * d.FeedIn + lower) / (lowerHold + lowerRate);
            now = new(drain, between, (upperHold * was.FeedOut + upperRate * between + upperGain * (d.Saturation - between)) / (upperHold + upperRate), metal,
                Math.Max(0, condensed) / d.SteamHeat * d.Recovered / upperRate);
        }
        return now;
    }

    /// <summary>The derivative of the logarithmic mean of two end differences by the second.</summary>
    private static double MeanDifferenceSlope(double other, double own) =>
        Math.Log(Math.Max(other, 1e-4) / Math.Max(own, 1e-4)) is var log && Math.Abs(log) > 1e-4 ? (Math.Exp(log) - 1 - log) / (log * log) : 0.5;

    /// <summary>In K. The feedwater leaves the condensing zone at FeedOut, and then gains Desuperheating.</summary>
    private readonly record struct State(double Drain, double Between, double FeedOut, double Metal, double Desuperheating = 0);

    /// <summary>A row's inputs with their water properties, which do not depend on the unknowns. All are SI; FeedHeat and PoolHeat are per m³ and K, and Recovered is per kg of steam.</summary>
    private readonly record struct Drive(
        double Saturation, double FeedIn, double FeedFlow, double Submerged, double SteamHeat, double CascadeFlow, double CascadeFlash,
        double LowerHeatCapacity, double UpperHeatCapacity, double DrainHeatCapacity, double FeedHeat, double PoolHeat, double Recovered)
    {
        public static Drive Of(ExchangerSpec spec, in FitRow row)
        {
            var p = row.Point;
            double pressure = If97.SaturationPressure(p.HotIn), saturated = If97.Liquid(p.HotIn, pressure).Enthalpy;
            var (feed, pool) = (spec.Cold.Fluid.At(p.ColdMean), If97.Liquid(p.HotMean, pressure));
            double cascade = p.DrainFlow > 0 ? If97.Liquid(p.DrainIn, If97.SaturationPressure(p.DrainIn)).Enthalpy : 0;
            var (steam, saturatedSteam, _) = Desuperheater.Enthalpies(p);
            double recovered = p.Desuperheating * (steam - saturatedSteam);
            return new(p.HotIn, p.ColdIn, p.ColdFlow, Math.Clamp((row.Level > 0 ? row.Level : spec.Heater.Level) / spec.Heater.Height, 0.005, 0.95),
                steam - recovered - saturated, p.DrainFlow, p.DrainFlow * (cascade - saturated),
                // The subcooling zone gives about a sixth of the rise.
                spec.Cold.Fluid.At(p.ColdIn + p.ColdRise / 12).HeatCapacity, spec.Cold.Fluid.At(p.ColdMean + p.ColdRise / 12).HeatCapacity,
                pool.HeatCapacity, feed.Density * feed.HeatCapacity, pool.HeatCapacity / pool.Volume, recovered);
        }

        public static Drive Between(in Drive a, in Drive b, double share) => b with
        {
            Saturation = double.Lerp(a.Saturation, b.Saturation, share),
            FeedIn = double.Lerp(a.FeedIn, b.FeedIn, share),
            FeedFlow = double.Lerp(a.FeedFlow, b.FeedFlow, share),
        };
    }
}
