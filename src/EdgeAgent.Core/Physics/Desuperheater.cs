namespace EdgeAgent.Core.Physics;

/// <summary>
/// The zone in which superheated steam warms a heater's feedwater last, often past saturation. No instrument shows the
/// feedwater before it, so the zone is taken to recover a fixed share of the superheat.
/// </summary>
public static class Desuperheater
{
    /// <summary>The steam must leave the zone some tens of kelvin above saturation, or it would wet the tubes.</summary>
    public const double UsualRecovery = 0.8;

    /// <summary>More than all of it, as the superheat may be a guess and the pressure is measured away from the shell.</summary>
    public const double MostRecovery = 1.5;

    /// <summary>In K. A heater without such a zone is built for 2.8, and does not come this close.</summary>
    internal const double ClosestPlainTtd = 0.2;

    // Where the steam's temperature is not measured: superheat as a share of the duty, for about 230 K of it.
    private const double UsualSuperheatShare = 0.19;

    // A thermometer that reads less than this above saturation, in K, sits in the shell and not in the steam line.
    private const double LeastSuperheatK = 15;

    // The condensing zone leaves at least this share of the feedwater's rise to go: an NTU of about 4, at low load.
    private const double LeastApproachShare = 0.015;

    /// <summary>The recovery for a heater that has run at these points; 0 if they show no such zone.</summary>
    public static double RecoveryFor(ExchangerSpec spec, IReadOnlyCollection<OperatingPoint> points)
    {
        const double closest = 0.1, nearlyAll = 0.9;
        if (spec.Arrangement != Arrangement.FeedwaterHeater || points.Count == 0)
            return 0;
        bool showsZone = Statistics.Quantile([.. points.Select(p => p.HotIn - p.ColdOut)], closest) < ClosestPlainTtd;
        return Recovery(spec.Heater, showsZone, Statistics.Quantile([.. points.Select(p => RecoveryNeeded(p))], nearlyAll));
    }

    /// <summary>Whether a point has the temperature of the steam itself.</summary>
    public static bool IsSteamMeasured(in OperatingPoint point) => point.SteamIn > point.HotIn + LeastSuperheatK;

    internal static double Recovery(HeaterGeometry heater, bool showsZone, double needed) =>
        heater.Recovery ?? (heater.Desuperheats ?? showsZone ? Math.Clamp(needed, UsualRecovery, MostRecovery) : 0);

    /// <summary>The least recovery that explains a point's TTD.</summary>
    internal static double RecoveryNeeded(in OperatingPoint point)
    {
        var (steam, saturated, drain) = Enthalpies(point with { Desuperheating = UsualRecovery });
        return (LeastApproachShare - (point.HotIn - point.ColdOut) / point.ColdRise) * (steam - drain) / (steam - saturated);
    }

    /// <summary>Of the extraction steam, of saturated steam and of the drain, in J/kg.</summary>
    internal static (double Steam, double Saturated, double Drain) Enthalpies(in OperatingPoint point)
    {
        double pressure = If97.SaturationPressure(point.HotIn);
        double saturated = If97.Steam(point.HotIn, pressure).Enthalpy, drain = If97.Liquid(point.HotOut, pressure).Enthalpy;
        double steam = point.Desuperheating > 0 && !IsSteamMeasured(point) ? drain + (saturated - drain) / (1 - UsualSuperheatShare)
            : point.SteamIn > point.HotIn ? If97.Steam(point.SteamIn, pressure).Enthalpy
            : saturated;
        return (steam, saturated, drain);
    }
}
