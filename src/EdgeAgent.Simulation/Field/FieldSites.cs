using static EdgeAgent.Simulation.Field.FieldSite;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>Builds each <see cref="FieldKind"/> from a seed.</summary>
internal static class FieldSites
{
    public static FieldSite Build(FieldKind kind, Dice dice) => kind switch
    {
        FieldKind.Controlled => Controlled(dice),
        FieldKind.HeatingSeason => HeatingSeason(dice),
        FieldKind.Thermostat => Thermostat(dice),
        FieldKind.OilCooler => OilCooler(dice),
        FieldKind.Condenser => PhaseChange(dice, boils: false, metered: true),
        FieldKind.CondenserUnmetered => PhaseChange(dice, boils: false, metered: false),
        FieldKind.Evaporator => PhaseChange(dice, boils: true, metered: true),
        FieldKind.EvaporatorUnmetered => PhaseChange(dice, boils: true, metered: false),
        FieldKind.Moved => Moved(dice),
        FieldKind.Historian =>
            Recorded(dice, Minute, i => i.Deadband = (dice.Uniform(0.1, 0.5), dice.Uniform(0.005, 0.02))),
        FieldKind.BuildingController => Recorded(dice, 5 * Minute, i => (i.StepK, i.MeterRefresh) = (1, 15 * Minute)),
        FieldKind.Rounds => Rounds(dice),
        FieldKind.BadStart => BadStart(dice),
        FieldKind.LongPipes => LongPipes(dice),
        FieldKind.ChangingFeed => ChangingFeed(dice),
        FieldKind.Shifts => Shifts(dice),
        FieldKind.HonestDrift => HonestDrift(dice),
        FieldKind.AirCooler => AirSites.Cooler(dice),
        FieldKind.AirCooledCondenser => AirSites.Condenser(dice),
        FieldKind.HeatRecovery => AirSites.HeatRecovery(dice),
        FieldKind.Chiller => FluidSites.Refrigerated(dice, PhaseChange(dice, boils: false, metered: dice.Below(2) == 0)),
        FieldKind.HeatPump => FluidSites.Refrigerated(dice, PhaseChange(dice, boils: true, metered: dice.Below(2) == 0)),
        FieldKind.DesuperheatingHeater => FluidSites.DesuperheatingHeater(dice),
        FieldKind.OilAndSeawater => FluidSites.OilAndSeawater(dice),
        FieldKind.ThreeTemperatures => SparseSites.ThreeTemperatures(dice),
        FieldKind.FailedSensor => SparseSites.FailedSensor(dice),
        FieldKind.HeatCounter => SparseSites.Counted(dice, SignalSet.Of(Signal.Duty)),
        FieldKind.FlowCounters => SparseSites.Counted(dice, SignalSet.Of(Signal.HotFlow, Signal.ColdFlow)),
        FieldKind.RunningBit => SparseSites.RunningBit(dice),
        FieldKind.Bypass => SparseSites.Bypass(dice),
        FieldKind.SteppingChiller => RestlessSites.SteppingChiller(dice, PhaseChange(dice, boils: true, metered: true)),
        FieldKind.StagedChiller => RestlessSites.StagedChiller(dice, PhaseChange(dice, boils: false, metered: false)),
        FieldKind.IdlingSubstation => RestlessSites.IdlingSubstation(HeatingSeason(dice)),
        FieldKind.TapWater => RestlessSites.TapWater(dice),
        FieldKind.TwoRegimes => RestlessSites.TwoRegimes(dice),
        _ => SparseSites.GivenUa(dice),
    };

    private static FieldSite Controlled(Dice dice)
    {
        double hotRate = dice.Uniform(5e3, 50e3);
        var design = WaterDesign(dice) with
        {
            HotRate = hotRate,
            ColdRate = hotRate * dice.Uniform(1, 2),
            Ua = hotRate * dice.Uniform(1.8, 3)
        };
        var site = new FieldSite(dice, design, EndsAndFlows);
        return site.Then(_ => site.Plant.HoldColdOut(site.Plant.DesignColdOut, mostFlow: 3));
    }

    // The true approach is about 0.15 to 0.9 K while it learns.
    private static FieldSite HeatingSeason(Dice dice)
    {
        double hotRate = dice.Uniform(3e3, 10e3);
        var design = new FieldDesign(
            hotRate, hotRate * dice.Uniform(2.5, 5), hotRate * dice.Uniform(2.3, 3.5), Zero + 95, Zero + 45);
        var site = new FieldSite(dice, design, Ends.With(Signal.Duty))
        {
            Interval = 10 * Minute,
            Days = 200,
            UsualResistance = 1.1,
        };
        site.Instruments.StepK = 0.1;
        var (plant, daily) = (site.Plant, Wave(dice, Day));
        Wander weather =
            new(dice, 0.85, 1.15, 2 * Day), supply = new(dice, -2, 2, 3 * Hour), pump = new(dice, 0.97, 1.03, 5 * Hour);
        site.Drive = time =>
        {
            double winter = Math.Abs(Math.Sin(Math.PI * time / (240 * Day)));
            double load = (1 + 2 * winter) / 3 * weather.At(time) * (1 + 0.15 * daily(time));
            (plant.HotIn, plant.ColdIn, plant.ColdFlow) =
                (Zero + 65 + 30 * load + supply.At(time), Zero + 27 + 18 * load, pump.At(time));
            plant.HoldColdOut(plant.ColdIn + load * (plant.DesignColdOut - design.ColdIn), mostFlow: 2);
        };
        return site;
    }

    private static FieldSite Thermostat(Dice dice)
    {
        var site = Water(dice);
        (site.Interval, site.LearnedByDay) = (Minute, 9);
        site.Instruments.ZeroFlow = 0.003;
        double switchAt = 0, pipe = site.Plant.HotIn;
        bool on = false;
        return site.Then(time =>
        {
            if (time >= switchAt)
            {
                on = !on;
                switchAt = time + (on ? dice.Uniform(5, 25) : dice.Uniform(5, 30)) * Minute;
            }
            // The supply pipe cools while the valve is shut, and is flushed when it opens.
            pipe += on ? 0.5 * (site.Plant.HotIn - pipe) : 0.1 * (site.Plant.ColdIn - pipe);
            (site.Plant.HotIn, site.Plant.HotFlow) = (pipe, on ? site.Plant.HotFlow : 0);
        });
    }

    private static FieldSite OilCooler(Dice dice)
    {
        double hotRate = dice.Uniform(3e3, 20e3), swingK = dice.Uniform(8, 12);
        var design = new FieldDesign(hotRate, hotRate * dice.Uniform(1.5, 3), hotRate * dice.Uniform(0.6, 1.4),
            Zero + dice.Uniform(60, 75), Zero + 20)
        {
            HotHeatCapacity = 2000,
            HotPartOfFilms = dice.Uniform(0.75, 0.9),
            HotViscosityPerK = Math.Log(2) / (2 * swingK),
        };
        var site = new FieldSite(dice, design, EndsAndFlows) { Interval = 10 * Minute, Days = dice.Uniform(200, 365) };
        site.Spec = site.Spec with { Hot = new(Fluid.Constant(870, design.HotHeatCapacity)) };
        var summer = Wave(dice, Year);
        return site.Then(time =>
        {
            site.Plant.HotIn += swingK * summer(time);
            site.Plant.ColdIn += swingK * summer(time);
        });
    }

    private static FieldSite PhaseChange(Dice dice, bool boils, bool metered)
    {
        const double changesPhase = double.PositiveInfinity;
        double rate = dice.Uniform(30e3, 300e3);
        double ntu = dice.Uniform(0.7, 1.5);
        double span = dice.Uniform(5, 10) / (1 - Math.Exp(-ntu));
        var design = boils
            ? new FieldDesign(rate, changesPhase, ntu * rate, Zero + 14,
            Zero + 14 - span)
            { FluxExponent = dice.Uniform(0.4, 0.8) }
            : new FieldDesign(changesPhase, rate, ntu * rate, Zero + 24 + span, Zero + 24)
            {
                FluxExponent = dice.Uniform(-0.35, 0.7),
            };
        var signals = boils ? Ends.Without(Signal.ColdIn) : Ends.Without(Signal.HotOut);
        var site =
            new FieldSite(dice, design, metered ? signals.With(boils ? Signal.HotFlow : Signal.ColdFlow) : signals);
        site.Spec = site.Spec with { Arrangement = boils ? Arrangement.Boiling : Arrangement.Condensing };
        (site.Interval, site.Days, site.UsualResistance) = (10 * Minute, dice.Uniform(90, 240), 1.1);
        var (plant, daily, summer) = (site.Plant, Wave(dice, Day), Wave(dice, Year));
        double flowSwing = metered ? dice.Uniform(0.01, 0.15) : 0.01, dailySwing = dice.Uniform(0.1, 0.3);
        Wander flow = new(dice, 1 - flowSwing, 1 + flowSwing, 6 * Hour), weather =
            new(dice, 0.88, 1.12, 9 * Hour), water = new(dice, -1, 1, 7 * Hour);
        site.Drive = time =>
        {
            double load = (0.7 + 0.2 * summer(time)) * (1 + dailySwing * daily(time)) * weather.At(time);
            plant.HotFlow = plant.ColdFlow = flow.At(time);
            if (boils)
                plant.HotIn = Zero + 7 + 0.3 * water.At(time) + load * plant.DesignDuty / (rate * plant.HotFlow);
            else
                plant.ColdIn = Zero + 22 + 6 * summer(time) + daily(time) + water.At(time);
            (plant.HotIn, plant.ColdIn) = boils
                ? (plant.HotIn, plant.HotIn - span)
                : (plant.ColdIn + span, plant.ColdIn);
            plant.HoldLoad(load);
        };
        return site;
    }

    private static FieldSite Moved(Dice dice)
    {
        var site = Water(dice);
        double part = dice.Uniform(0.5, 0.58);
        double moveAt = dice.Uniform(4, 15) * Day;
        double moveFor = dice.Uniform(0.1, 6) * Hour;
        double kept = dice.Uniform(0, 0.5);
        return site.Then(time =>
        {
            double moved = Math.Clamp((time - moveAt) / moveFor, 0, 1), level = part + (1 - part) * moved;
            double swing = 0.03 + moved * kept;
            site.Plant.HotFlow = level * (1 + swing * (site.Plant.HotFlow - 1));
            site.Plant.ColdFlow = level * (1 + swing * (site.Plant.ColdFlow - 1));
        });
    }

    private static FieldSite Recorded(Dice dice, double interval, Action<FieldInstruments> habits)
    {
        var site = Water(dice);
        site.Interval = interval;
        habits(site.Instruments);
        return site;
    }

    private static FieldSite Rounds(Dice dice)
    {
        var site = Recorded(dice, Day, instruments => instruments.StepK = dice.Below(2) == 0 ? 0.1 : 0.5);
        (site.Days, site.LearnedByDay) = (dice.Uniform(250, 500), 20);
        return site;
    }

    private static FieldSite BadStart(Dice dice)
    {
        var site = Water(dice);
        site.Interval = Minute;
        double stopAt = -Hour, startAt = 0;
        Signal[] signals = site.Spec.Signals.ToArray();
        return site.Then(time =>
        {
            if (time >= startAt)
            {
                (site.Instruments.WildSignal, site.Instruments.WildSamples) =
                    (signals[dice.Below(signals.Length)], 1 + dice.Below(8));
                stopAt = time + dice.Uniform(1, 6) * Day;
                startAt = stopAt + dice.Uniform(0.5, 4) * Hour;
            }
            if (time >= stopAt)
                site.Plant.HotFlow = site.Plant.ColdFlow = 0;
        });
    }

    private static FieldSite LongPipes(Dice dice)
    {
        var site = Recorded(dice, Minute, instruments => instruments.OutletDelay = dice.Uniform(2, 8) * Minute);
        double swingK = dice.Uniform(3, 8);
        Wander inlet = new(dice, -swingK, swingK, dice.Uniform(10, 45) * Minute);
        return site.Then(time => site.Plant.HotIn += inlet.At(time));
    }

    private static FieldSite ChangingFeed(Dice dice)
    {
        var design = WaterDesign(dice) with
        {
            HotIn = Zero + dice.Uniform(240, 300),
            ColdIn = Zero + dice.Uniform(120, 170),
            HotHeatCapacity = 2600,
            ColdHeatCapacity = 2300,
            HotViscosityPerK = 0.008,
        };
        var site = new FieldSite(dice, design, EndsAndFlows) { Interval = 15 * Minute, Days = dice.Uniform(120, 300) };
        site.Spec = site.Spec with
        {
            NoticeLoss = 0.06,
            Hot = new(Fluid.Constant(800, 2600)),
            Cold = new(
            Fluid.Constant(800, 2300))
        };
        double changeAt = 0, heatSwing = dice.Uniform(0.01, 0.02);
        return site.Then(time =>
        {
            if (time < changeAt)
                return;
            changeAt = time + dice.Uniform(2, 6) * Day;
            site.Plant.HotHeatFactor = 1 + dice.Uniform(-heatSwing, heatSwing);
            site.Plant.ColdHeatFactor = 1 + dice.Normal(heatSwing);
            site.Plant.FeedFactor = 1 + dice.Uniform(-0.025, 0.025);
        });
    }

    private static FieldSite Shifts(Dice dice)
    {
        var site = Water(dice);
        site.LearnedByDay = 11;
        site.Instruments.ZeroFlow = dice.Uniform(0.005, 0.03) * site.Plant.Design.HotRate / 4185;
        double firstDay = dice.Below(7), hours = dice.Uniform(8, 16), pipe = site.Plant.HotIn;
        var running = site.Drive;
        site.Drive = time =>
        {
            if ((time / Day + firstDay) % 7 < 5 && time % Day >= 6 * Hour && time % Day < (6 + hours) * Hour)
            {
                running(time);
                site.Plant.HotIn = pipe += 0.15 * (site.Plant.HotIn - pipe);
                return;
            }
            site.Plant.HotFlow = site.Plant.ColdFlow = 0;
            site.Plant.CoolInlets(site.Interval);
            pipe = site.Plant.HotIn;
        };
        return site;
    }

    private static FieldSite HonestDrift(Dice dice)
    {
        var site = Recorded(dice, 10 * Minute, instruments => instruments.Drift());
        site.Days = dice.Uniform(180, 365);
        return site;
    }
}
