using static EdgeAgent.Simulation.Field.FieldSite;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>Field plants that never settle for long, or whose UA follows the load in a way that no film theory gives.</summary>
internal static class RestlessSites
{
    /// <summary>An evaporator whose load and chilled-water set point both step every half hour.</summary>
    public static FieldSite SteppingChiller(Dice dice, FieldSite evaporator)
    {
        var plant = evaporator.Plant;
        (evaporator.Interval, evaporator.Days) = (2 * Minute, dice.Uniform(40, 90));
        double stepAt = 0, load = 1, setPoint = 0;
        evaporator.Drive = time =>
        {
            if (time >= stepAt)
                (stepAt, load, setPoint) = (time + 30 * Minute, dice.Uniform(0.3, 1), Zero + 4.5 + 2.75 * dice.Below(3));
            plant.HotIn = setPoint + load * plant.DesignDuty / plant.Design.HotRate;
            plant.ColdIn = plant.HotIn - (plant.Design.HotIn - plant.Design.ColdIn);
            plant.HoldLoad(load);
        };
        return evaporator;
    }

    /// <summary>A condenser with no flowmeter, whose compressor runs in three stages and rests at night.</summary>
    public static FieldSite StagedChiller(Dice dice, FieldSite condenser)
    {
        var (plant, weather) = (condenser.Plant, new Wander(dice, 0.3, 1, 5 * Hour));
        condenser.LearnedByDay = 6;
        return condenser.Then(time =>
        {
            bool rests = time % Day < 6 * Hour;
            plant.HoldLoad(Math.Ceiling(3 * Math.Clamp(weather.At(time), 0.1, 1)) / 3);
            plant.HotIn = rests ? plant.ColdIn + 0.2 : plant.HotIn;
        });
    }

    /// <summary>A building's substation that heats for two months, idles on a trickle for four, and heats again.</summary>
    public static FieldSite IdlingSubstation(FieldSite heating)
    {
        const double summerFrom = 60 * Day, summerTo = 180 * Day, trickle = 0.01;
        // It fouls in the second season, as nothing could be seen of growth in the summer.
        (heating.Days, heating.LearnedByDay) = (420, summerTo / Day);
        return heating.Then(time =>
        {
            if (time is < summerFrom or > summerTo)
                return;
            (heating.Plant.HotIn, heating.Plant.ColdIn, heating.Plant.HotFlow) = (Zero + 65, Zero + 24, trickle);
        });
    }

    /// <summary>Hot tap water, drawn for 3 to 15 minutes at a time, at any flow, and not at night.</summary>
    public static FieldSite TapWater(Dice dice)
    {
        double rate = dice.Uniform(1e3, 4e3);
        var design = new FieldDesign(rate * dice.Uniform(1, 1.4), rate, rate * dice.Uniform(2, 3.5), Zero + 70, Zero + 10);
        var site = new FieldSite(dice, design, EndsAndFlows) { Interval = Minute / 2, Days = dice.Uniform(50, 80), LearnedByDay = 9 };
        site.Spec = site.Spec with { LearnFor = Day };
        double switchAt = 0, draw = 0;
        return site.Then(time =>
        {
            if (time >= switchAt)
            {
                draw = draw == 0 && time % Day > 6 * Hour ? dice.Uniform(0.3, 1) : 0;
                switchAt = time + (draw > 0 ? dice.Uniform(3, 15) : dice.Uniform(10, 60)) * Minute;
            }
            (site.Plant.ColdFlow, site.Plant.HotFlow) = (draw, 0);
            if (draw > 0)
                site.Plant.HoldColdOut(Zero + 55, mostFlow: 2);
        });
    }

    /// <summary>It follows a daily load. Below a certain load it is in another regime, with 10 to 30 % more resistance.</summary>
    public static FieldSite TwoRegimes(Dice dice)
    {
        var site = Water(dice);
        site.Interval = 10 * Minute;
        var (daily, weather) = (Wave(dice, Day), new Wander(dice, 0.9, 1.1, 3 * Day));
        double worse = dice.Uniform(0.1, 0.3), below = dice.Uniform(0.55, 0.65);
        return site.Then(time =>
        {
            double load = (0.75 + 0.25 * Math.Clamp(2 * daily(time), -1, 1)) * weather.At(time);
            site.Plant.HotFlow = load * (1 + (site.Plant.HotFlow - 1) / 5);
            site.Plant.ColdFlow = load * (1 + (site.Plant.ColdFlow - 1) / 5);
            site.Plant.FeedFactor = 1 + worse / (1 + Math.Exp((load - below) / 0.02));
        });
    }
}
