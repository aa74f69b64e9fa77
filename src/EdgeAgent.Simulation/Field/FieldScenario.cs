using EdgeAgent.Simulation.Field;
using static EdgeAgent.Simulation.Scenario;

namespace EdgeAgent.Simulation;

/// <summary>What makes a plant in the field hard to monitor. docs/benchmarks.md describes each.</summary>
public enum FieldKind
{
    Controlled, HeatingSeason, Thermostat, OilCooler, Condenser, CondenserUnmetered, Evaporator, EvaporatorUnmetered,
    Moved, Historian, BuildingController, Rounds, BadStart, LongPipes, ChangingFeed, Shifts, HonestDrift,
    ThreeTemperatures, FailedSensor, AirCooler, AirCooledCondenser, HeatRecovery, Chiller, HeatPump, DesuperheatingHeater,
    OilAndSeawater, HeatCounter, FlowCounters, RunningBit, Bypass, GivenUa,
    SteppingChiller, StagedChiller, IdlingSubstation, TapWater, TwoRegimes,
}

/// <summary>A field plant that stays clean, or loses about 35 % of its UA by the end of the run.</summary>
public static class FieldScenario
{
    private const double FinalLoss = 0.35;

    public static string Name(this FieldKind kind) =>
        System.Text.Json.JsonNamingPolicy.KebabCaseLower.ConvertName(kind.ToString());

    /// <param name="kind">Which plant.</param>
    /// <param name="fouls">The same seed gives the same plant either way.</param>
    /// <param name="seed">Draws every constant.</param>
    /// <param name="days">The kind's own length unless given.</param>
    public static Scenario Create(FieldKind kind, bool fouls, int seed, double? days = null)
    {
        FieldSite Build() => FieldSites.Build(kind, new Dice(seed).Fork());
        var (site, dice) = (Build(), new Dice(seed + 1).Fork());
        double length = days ?? site.Days;
        double onset = (site.LearnedByDay + dice.Uniform(0.02, 0.25) * length) * Day;
        // Below zero it accelerates; above, it levels off (Kern and Seaton).
        double bend = dice.Uniform(-1.5, 2), last = site.UsualResistance * FinalLoss / (1 - FinalLoss);
        double Fouling(double time)
        {
            double progress = Math.Max(0, time - onset) / (length * Day - onset);
            return fouls ? last * (1 - Math.Exp(-bend * progress)) / (1 - Math.Exp(-bend)) : 0;
        }
        IEnumerable<SimulatedRow> Rows()
        {
            foreach (var row in Build().Run(length, Fouling))
                yield return row;
        }
        return new(site.Spec, site.Interval, Rows(), [.. site.Injections, .. fouls ? [new(EventKind.Fouling, onset)] : (Injection[])[]]);
    }
}
