using EdgeAgent.Simulation.Scenarios;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>What makes a plant in the field hard to monitor.</summary>
public enum FieldKind
{
    /// <summary>A valve holds the outlet, so fouling shows as flow.</summary>
    Controlled,

    /// <summary>The load triples; a heat meter, no flows, steps of 0.1 K and an approach of 0.15 to 0.9 K.</summary>
    HeatingSeason,

    /// <summary>Runs of 5 to 25 minutes.</summary>
    Thermostat,

    /// <summary>The viscosity doubles, and is not given.</summary>
    OilCooler,

    /// <summary>UA follows the heat flux.</summary>
    Condenser,

    /// <summary>A condenser with no flowmeter.</summary>
    CondenserUnmetered,

    /// <summary>UA follows the heat flux.</summary>
    Evaporator,

    /// <summary>An evaporator with no flowmeter.</summary>
    EvaporatorUnmetered,

    /// <summary>The flows nearly double, for good.</summary>
    Moved,

    /// <summary>Values are stored only when they pass a deadband.</summary>
    Historian,

    /// <summary>Whole degrees, and meters that update each 15 minutes.</summary>
    BuildingController,

    /// <summary>A row a day.</summary>
    Rounds,

    /// <summary>Wild values at each start.</summary>
    BadStart,

    /// <summary>Sensors 2 to 8 minutes downstream.</summary>
    LongPipes,

    /// <summary>Every 2 to 6 days the heat capacity moves by 1 to 2 % and UA by up to 2.5 %; `notice_loss` is 6 %.</summary>
    ChangingFeed,

    /// <summary>It stops at night and at weekends.</summary>
    Shifts,

    /// <summary>The instruments wander within their class.</summary>
    HonestDrift,

    /// <summary>Any one of the four is missing.</summary>
    ThreeTemperatures,

    /// <summary>Any one opens or freezes in service, which must raise `sensor` once.</summary>
    FailedSensor,

    /// <summary>No air flow or outlet. The fan holds the liquid's outlet, smoothly or in two stages; a third have no flowmeter.</summary>
    AirCooler,

    /// <summary>A refrigerant's pressure, the air's inlet, the duty and the fans' speed.</summary>
    AirCooledCondenser,

    /// <summary>Air to air, with three temperatures, no flows, and fans that slow down at night.</summary>
    HeatRecovery,

    /// <summary>The condenser, with the pressure of any of the six refrigerants.</summary>
    Chiller,

    /// <summary>The evaporator, with the pressure of any of the six refrigerants.</summary>
    HeatPump,

    /// <summary>TTD below zero, at 40 to 100 % load. Half lack the steam's temperature. Only the condensing zone fouls.</summary>
    DesuperheatingHeater,

    /// <summary>Two or three shells, through the seasons, with the oil's viscosity given.</summary>
    OilAndSeawater,

    /// <summary>Only a total of heat, with 0.2 to 30 steps a row, updates up to 30 minutes apart, rollover, resets and wild values.</summary>
    HeatCounter,

    /// <summary>Only totals of flow, as awkward as the heat counter.</summary>
    FlowCounters,

    /// <summary>No flowmeter, and a trickle that goes on while the pumps are off.</summary>
    RunningBit,

    /// <summary>Up to 30 % of the hot flow goes round it. The valve's position is one context, and another is irrelevant.</summary>
    Bypass,

    /// <summary>A historian's hourly U, blank at weekends, with or without the flows.</summary>
    GivenUa,

    /// <summary>An evaporator whose load and set point step every half hour.</summary>
    SteppingChiller,

    /// <summary>A condenser with no flowmeter, whose compressor runs in three stages and rests at night.</summary>
    StagedChiller,

    /// <summary>The heating season, with a summer of four months on a trickle. It fouls in the second season.</summary>
    IdlingSubstation,

    /// <summary>Draws of 3 to 15 minutes, at 30 to 100 % of the flow.</summary>
    TapWater,

    /// <summary>It follows a daily load, and has 10 to 30 % more resistance below a certain load.</summary>
    TwoRegimes,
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
