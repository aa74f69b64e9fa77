using EdgeAgent.Simulation.Scenarios;
using static EdgeAgent.Simulation.Field.FieldSite;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>Kinds of sound plant of which few measured records can be had.</summary>
public enum LifelikeKind
{
    /// <summary>
    /// A chiller's condenser on test: 27 states of half an hour each, in order, so that most are new after learning.
    /// </summary>
    ChillerCondenser,

    /// <summary>The same for its evaporator.</summary>
    ChillerEvaporator,

    /// <summary>Draws of half a minute to six minutes, read by slow thermometers.</summary>
    ShortDraws,

    /// <summary>Two years of a substation whose meter and return also serve a tap-water heater.</summary>
    MixedSubstation,

    /// <summary>Test days of an hour or three, each with a cold start, its own flows and some steps.</summary>
    TestRig,
}

/// <summary>
/// A sound plant as untidy as measured ones are: its UA wanders by itself, follows the load in a way that no formula has, and its
/// thermometers lag. Nobody gives `learn_for`.
/// </summary>
public static class LifelikeScenario
{
    private const double RoomK = Zero + 20;

    public static Scenario Create(LifelikeKind kind, int seed)
    {
        var site = kind switch
        {
            LifelikeKind.ShortDraws => ShortDraws(new(seed)),
            LifelikeKind.MixedSubstation => MixedSubstation(new(seed)),
            LifelikeKind.TestRig => TestRig(new(seed)),
            _ => Chiller(new(seed), boils: kind == LifelikeKind.ChillerEvaporator),
        };
        var logged = site.Run(site.Days, _ => 0).Where(row => row.Sample.Time >= 0);
        return new(site.Spec with { LearnForIsGuessed = true }, site.Interval, [.. logged], []);
    }

    /// <summary>What the load, as a share of the design's, and the hour do to the clean resistance beyond its films.</summary>
    private static Func<double, double, double> Untidiness(Dice dice, double ofLoad, double ofTime)
    {
        var (phase, turns) = (dice.Uniform(0, Math.Tau), dice.Uniform(2, 5));
        Wander hourly = new(dice, -ofTime, ofTime, Hour), daily = new(dice, -ofTime, ofTime, 2 * Day);
        return (load, time) =>
            Math.Exp(ofLoad * Math.Sin(phase + turns * Math.Log(Math.Max(load, 0.05))) + hourly.At(time) + daily.At(time));
    }

    /// <summary>Thermometers that follow their pipes with time constants of up to so many seconds.</summary>
    private static Func<Sample, Sample> SlowThermometers(Dice dice, double interval, double slowest)
    {
        var moved = Ends.ToArray().ToDictionary(end => end, _ => 1 - Math.Exp(-interval / (slowest * dice.Uniform(0.3, 1))));
        Sample? last = null;
        return truth =>
        {
            foreach (var (end, share) in moved)
                truth[end] = double.Lerp((last ?? truth)[end], truth[end], share);
            return (last = truth).Value;
        };
    }

    private static FieldSite Chiller(Dice dice, bool boils)
    {
        const double changesPhase = double.PositiveInfinity, rate = 65e3;
        double ntu = dice.Uniform(0.9, 1.7), span = 5.5 / (1 - Math.Exp(-ntu));
        var design = boils
            ? new FieldDesign(rate, changesPhase, ntu * rate, Zero + 12, Zero + 12 - span) { FluxExponent = dice.Uniform(0.2, 0.8) }
            : new FieldDesign(changesPhase, rate, ntu * rate, Zero + 27 + span, Zero + 27) { FluxExponent = dice.Uniform(-0.3, 0.5) };
        var signals = boils ? Ends.Without(Signal.ColdIn).With(Signal.HotFlow) : Ends.Without(Signal.HotOut).With(Signal.ColdFlow);
        var site = new FieldSite(dice, design, signals) { Interval = dice.Below(2) == 0 ? 10 : 2 * Minute };
        site.Spec = site.Spec with { Arrangement = boils ? Arrangement.Boiling : Arrangement.Condensing };
        (site.Days, site.Piping) = (dice.Below(2) == 0 ? 14.5 / 24 : 3, SlowThermometers(dice, site.Interval, 60));
        var (plant, untidy) = (site.Plant, Untidiness(dice, dice.Uniform(0.01, 0.07), 0.025));
        double load = 0.05, chilled = RoomK, tower = RoomK, follows = 1 - Math.Exp(-site.Interval / dice.Uniform(100, 300));
        double perKelvin = dice.Uniform(-0.01, 0.01), gaugeK = dice.Uniform(-0.3, 0.3);
        site.Recording = read => boils
            ? read.With(Signal.ColdOut, read[Signal.ColdOut] + gaugeK)
            : read.With(Signal.HotIn, read[Signal.HotIn] + gaugeK);
        site.Drive = time =>
        {
            int state = (int)(time % Day / (Hour / 2)) - 1;
            load += follows * ((state > 27 ? 0.01 : 1 - 0.35 * (Math.Max(state, 0) % 3)) - load);
            chilled += follows * (Zero + 10 - 2.8 * Math.Min(state / 9, 2) - chilled);
            tower += follows * (Zero + 29 - 5.5 * (state / 3 % 3) - 2 * Math.Min(state / 9, 2) - tower);
            // The lift moves the expansion valve, and with it the level in both shells.
            plant.FeedFactor = untidy(load, time) * Math.Exp(perKelvin * (tower - chilled - 18));
            plant.HotIn = boils ? chilled + load * plant.DesignDuty / rate : tower + span;
            plant.ColdIn = plant.HotIn - span;
            plant.HoldLoad(load);
        };
        return site;
    }

    private static FieldSite ShortDraws(Dice dice)
    {
        double rate = dice.Uniform(1e3, 3e3);
        var design = new FieldDesign(rate * dice.Uniform(1, 1.4), rate, rate * dice.Uniform(2, 3.5), Zero + 70, Zero + 10);
        var site = new FieldSite(dice, design, dice.Below(2) == 0 ? EndsAndFlows : Ends.With(Signal.HotFlow)) { Interval = 20, Days = 14 };
        var (plant, untidy) = (site.Plant, Untidiness(dice, 0.03, 0.015));
        double switchAt = 0, draw = 0, supply = RoomK, mains = RoomK;
        site.Piping = SlowThermometers(dice, site.Interval, 25);
        return site.Then(time =>
        {
            if (time >= switchAt)
            {
                draw = draw == 0 && time % Day > 6 * Hour ? Math.Exp(dice.Uniform(-1.8, 0)) : 0;
                switchAt = time + (draw > 0 ? 0.5 * Math.Exp(dice.Uniform(0, 2.5)) : dice.Uniform(3, 40)) * Minute;
            }
            // Both pipes come to the room's temperature between draws, and a draw flushes them.
            supply += draw > 0 ? 0.6 * draw * (plant.HotIn - supply) : 0.006 * (RoomK - supply);
            mains += draw > 0 ? 0.6 * draw * (plant.ColdIn - mains) : 0.006 * (RoomK - mains);
            (plant.HotIn, plant.ColdIn, plant.ColdFlow, plant.HotFlow, plant.FeedFactor) =
                (supply, mains, draw, 0, untidy(draw, time));
            if (draw > 0)
                plant.HoldColdOut(Zero + 55, mostFlow: 2 * Math.Sqrt(draw));
        });
    }

    private static FieldSite MixedSubstation(Dice dice)
    {
        double hotRate = dice.Uniform(3e3, 10e3);
        var design =
            new FieldDesign(hotRate, hotRate * dice.Uniform(2.5, 5), hotRate * dice.Uniform(1.5, 2.8), Zero + 95, Zero + 45);
        var site = new FieldSite(dice, design, Ends.With(Signal.Duty)) { Interval = Hour, Days = 600 };
        site.Instruments.StepK = 0.1;
        var (plant, untidy, weather) = (site.Plant, Untidiness(dice, 0.02, 0.015), new Wander(dice, -0.2, 0.2, 2 * Day));
        double firstDay = dice.Uniform(-60, 90), tapShare = dice.Uniform(0.02, 0.12), tapReturn = Zero + dice.Uniform(22, 42), load = 0;
        bool pumpRunsInSummer = dice.Below(2) == 0;
        site.Drive = time =>
        {
            load = 0.25 + 0.5 * Math.Sin(Math.Tau * (time / Day + firstDay) / 365) + weather.At(time)
                + 0.05 * Math.Cos(Math.Tau * time / Day);
            load = load < 0.12 ? 0.004 : load;
            plant.FeedFactor = untidy(load, time);
            (plant.HotIn, plant.ColdIn) = (Zero + 65 + 30 * load, Zero + 25 + 20 * Math.Sqrt(load));
            plant.ColdFlow = load > 0.1 || pumpRunsInSummer ? 1 : 0.01;
            plant.HoldColdOut(plant.ColdIn + load * (plant.DesignColdOut - design.ColdIn) / plant.ColdFlow, mostFlow: 2);
        };
        site.Piping = truth =>
        {
            double tapDuty = tapShare * plant.DesignDuty * (truth.Time % Day > 6 * Hour ? dice.Uniform(0.3, 2) : 0.2);
            double rate = hotRate * plant.HotFlow + tapDuty / (plant.HotIn - tapReturn), duty = truth[Signal.Duty] + tapDuty;
            return truth.With(Signal.Duty, duty).With(Signal.HotOut, plant.HotIn - duty / rate);
        };
        return site;
    }

    private static FieldSite TestRig(Dice dice)
    {
        var site = Water(dice);
        (site.Interval, site.Days) = (10, 12);
        var (plant, untidy, lagging) = (site.Plant, Untidiness(dice, dice.Uniform(0.01, 0.05), 0.03), SlowThermometers(dice, 10, 120));
        double stepAt = 0, endsAt = -1, hotFlow = 0, coldFlow = 0, setPoint = 0, supply = RoomK, warms = 10 / dice.Uniform(200, 700);
        site.Drive = time =>
        {
            if (time % Day == 0)
                (endsAt, stepAt, supply) = (time + dice.Uniform(1, 3) * Hour, time, RoomK + 8);
            if (time >= stepAt)
            {
                (hotFlow, coldFlow) = (Math.Exp(dice.Uniform(-0.7, 0.2)), Math.Exp(dice.Uniform(-0.7, 0.2)));
                (stepAt, setPoint) = (time + dice.Uniform(15, 90) * Minute, plant.Design.HotIn + dice.Uniform(-15, 5));
            }
            supply += warms * (setPoint - supply);
            (plant.HotFlow, plant.ColdFlow) = time < endsAt ? (hotFlow, coldFlow) : (0, 0);
            (plant.HotIn, plant.ColdIn, plant.FeedFactor) = (supply, Math.Min(plant.Design.ColdIn, RoomK), untidy(hotFlow, time));
        };
        site.Piping = lagging;
        // Nothing is logged between the tests.
        site.Recording = read => read.Time < endsAt ? read : read with { Time = -1 };
        return site;
    }
}
