namespace EdgeAgent.Simulation.Plants;

/// <summary>
/// A 3.5 m² water/water plate pack in counterflow. Its films depend on flow and viscosity, its outlets lag with the plates'
/// heat capacity, and when the pumps stop it cools to the room. Faults are set through its properties.
/// </summary>
public sealed class SkidPlant
{
    public const double Area = 3.5;
    private const double Zero = 273.15, Room = Zero + 21, RunningLag = 25, StoppedLag = 3000, WallResistance = 3.5e-5, Hour = 3600;

    private readonly Wander hotFlow, coldFlow, hotIn, coldIn;
    private readonly double exponent, hotFilm, coldFilm;
    private Sample now;
    private double heldSeconds;

    /// <param name="dice">Picks this plant's constants and its load.</param>
    /// <param name="swing">How much flows and inlets wander: 1 is ±20 %, ±5 K and ±3 K.</param>
    public SkidPlant(Dice dice, double swing = 1)
    {
        (exponent, hotFilm, coldFilm) = (dice.Uniform(0.6, 0.75), dice.Uniform(7000, 9000), dice.Uniform(7000, 9000));
        hotFlow = new Wander(dice, 2 * (1 - 0.2 * swing), 2 * (1 + 0.2 * swing), 3 * Hour);
        coldFlow = new Wander(dice, 2.8 * (1 - 0.2 * swing), 2.8 * (1 + 0.2 * swing), 2 * Hour);
        hotIn = new Wander(dice, Zero + 77 - 5 * swing, Zero + 77 + 5 * swing, 8 * Hour);
        coldIn = new Wander(dice, Zero + 15 - 3 * swing, Zero + 15 + 3 * swing, 20 * Hour);
        (now[Signal.HotOut], now[Signal.ColdOut]) = (Zero + 38, Zero + 43);
        for (int settle = 0; settle < 3; settle++)
            Settle(double.PositiveInfinity);
    }

    /// <summary>A typical clean resistance in m²·K/W, for sizing <see cref="FoulingResistance"/>.</summary>
    public double CleanResistance => 1 / hotFilm + 1 / coldFilm + WallResistance;

    /// <summary>In m²·K/W.</summary>
    public double FoulingResistance { get; set; }

    /// <summary>Multiplies the hot flow; 0 stops it.</summary>
    public double HotLoad { get; set; } = 1;

    public double ColdLoad { get; set; } = 1;

    /// <summary>Added to the inlets, in K.</summary>
    public double HotShift { get; set; }

    public double ColdShift { get; set; }

    /// <summary>The share of the cold flow that is lost before the outlet meter.</summary>
    public double LeakShare { get; set; }

    /// <summary>While true, the flows and inlets stand still.</summary>
    public bool IsLoadHeld { get; set; }

    public double Cleanliness { get; private set; } = 1;

    /// <summary>The true value of every signal.</summary>
    public ref readonly Sample Now => ref now;

    public void Advance(double seconds)
    {
        now.Time += seconds;
        heldSeconds += IsLoadHeld ? seconds : 0;
        Settle(seconds);
    }

    private static double Viscosity(double kelvin) => Math.Exp(-3.7188 + 578.919 / (kelvin - 137.546));

    private static double HeatCapacity(double kelvin) => 4179 + 0.0098 * (kelvin - 311) * (kelvin - 311);

    private void Settle(double seconds)
    {
        double hot = HotLoad * hotFlow.At(now.Time - heldSeconds), cold = ColdLoad * coldFlow.At(now.Time - heldSeconds);
        double hotInlet = hotIn.At(now.Time - heldSeconds) + HotShift, coldInlet = coldIn.At(now.Time - heldSeconds) + ColdShift;
        double hotTarget = Room, coldTarget = Room, lag = StoppedLag, coldMean = (coldInlet + now[Signal.ColdOut]) / 2;
        if (hot > 0 && cold > 0)
        {
            double hotMean = (hotInlet + now[Signal.HotOut]) / 2;
            double clean = WallResistance + Math.Pow(hot / 2, -exponent) * Math.Pow(Viscosity(hotMean) / 0.48, exponent - 0.33) / hotFilm
                + Math.Pow(cold / 2.8, -exponent) * Math.Pow(Viscosity(coldMean) / 0.8, exponent - 0.33) / coldFilm;
            Cleanliness = clean / (clean + FoulingResistance);
            double hotRate = hot * HeatCapacity(hotMean), coldRate = cold * HeatCapacity(coldMean);
            double duty = Counterflow.Duty(Area / (clean + FoulingResistance), hotRate, coldRate, hotInlet - coldInlet);
            (hotTarget, coldTarget, lag) = (hotInlet - duty / hotRate, coldInlet + duty / coldRate, RunningLag);
        }
        double approach = 1 - Math.Exp(-seconds / lag);
        now[Signal.HotOut] += approach * (hotTarget - now[Signal.HotOut]);
        now[Signal.ColdOut] += approach * (coldTarget - now[Signal.ColdOut]);
        (now[Signal.HotIn], now[Signal.ColdIn], now[Signal.HotFlow], now[Signal.ColdFlow]) = (hotInlet, coldInlet, hot, cold);
        now[Signal.ColdFlowOut] = cold * (1 - LeakShare);
        now[Signal.ColdPressureDrop] = 30e3 * Math.Pow(cold / 2.8, 1.8) * (1 + FoulingResistance / CleanResistance);
    }
}
