using EdgeAgent.Simulation.Plants;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>
/// An exchanger whose constants all come from the seed. Flows are shares of its design flows, and resistances are
/// multiples of its clean resistance at the design point. A side that changes phase has one temperature.
/// </summary>
internal sealed class FieldPlant
{
    private const double RoomK = Zero + 20, WaterViscosityPerK = 0.018, StoppedLagSeconds = 2400;
    private const int SolverSteps = 4, ValveSteps = 14;

    private readonly double hotShare, coldShare, hotExponent, coldExponent, lagSeconds;
    private double hotOut, coldOut, duty;

    /// <param name="dice">Picks the films and the lag.</param>
    /// <param name="design">The point at which the clean resistance is 1.</param>
    public FieldPlant(Dice dice, FieldDesign design)
    {
        Design = design;
        double films = dice.Uniform(0.65, 0.95);
        hotShare = films * (design.HotPartOfFilms ?? dice.Uniform(0.3, 0.7));
        coldShare = films - hotShare;
        hotExponent = dice.Uniform(0.55, 0.85);
        coldExponent = dice.Uniform(0.55, 0.85);
        lagSeconds = dice.Uniform(15, 90);
        (HotIn, ColdIn) = (design.HotIn, design.ColdIn);
        (hotOut, coldOut) = (design.HotIn, design.ColdIn);
        duty = design.Ua * (design.HotIn - design.ColdIn) / 2;
        for (int i = 0; i < SolverSteps; i++)
            Solve();
        (DesignDuty, DesignHotOut, DesignColdOut) = (duty, hotOut, coldOut);
        (HotOut, ColdOut) = (hotOut, coldOut);
    }

    public FieldDesign Design { get; }

    public double DesignDuty { get; }

    public double DesignHotOut { get; }

    public double DesignColdOut { get; }

    public double HotFlow { get; set; } = 1;

    public double ColdFlow { get; set; } = 1;

    public double HotIn { get; set; }

    public double ColdIn { get; set; }

    public double HotOut { get; private set; }

    public double ColdOut { get; private set; }

    public double Fouling { get; set; }

    /// <summary>What the feed does to the clean resistance. It is no fouling.</summary>
    public double FeedFactor { get; set; } = 1;

    /// <summary>The true heat capacity over the one that the monitor is told.</summary>
    public double HotHeatFactor { get; set; } = 1;

    public double ColdHeatFactor { get; set; } = 1;

    public double Cleanliness { get; private set; } = 1;

    /// <summary>In W, once the outlets have settled.</summary>
    public double Duty => duty;

    public bool IsRunning => HotFlow > 0 && ColdFlow > 0;

    private double HotRate => Design.HotRate * HotFlow * HotHeatFactor;

    private double ColdRate => Design.ColdRate * ColdFlow * ColdHeatFactor;

    /// <summary>Sets the hot flow as a valve would that holds the cold outlet, up to its travel.</summary>
    public void HoldColdOut(double kelvin, double mostFlow)
    {
        double low = 0.02, high = mostFlow;
        for (int i = 0; i < ValveSteps; i++)
        {
            HotFlow = (low + high) / 2;
            Solve();
            (low, high) = coldOut < kelvin ? (HotFlow, high) : (low, HotFlow);
        }
    }

    /// <summary>Sets the cold flow as a fan's controller would that holds the hot outlet, within its range.</summary>
    public void HoldHotOut(double kelvin, double leastFlow, double mostFlow)
    {
        double low = leastFlow, high = mostFlow;
        for (int i = 0; i < ValveSteps; i++)
        {
            ColdFlow = (low + high) / 2;
            Solve();
            (low, high) = hotOut > kelvin ? (ColdFlow, high) : (low, ColdFlow);
        }
    }

    /// <summary>Sets the saturation temperature that passes a share of the design duty.</summary>
    public void HoldLoad(double share)
    {
        for (int i = 0; i < SolverSteps; i++)
        {
            Solve();
            double span = (HotIn - ColdIn) * share * DesignDuty / duty;
            duty = share * DesignDuty;
            if (double.IsInfinity(Design.HotRate))
                HotIn = ColdIn + span;
            else
                ColdIn = HotIn - span;
        }
    }

    /// <summary>Moves the outlets towards where they settle. With no flow at all, the pipes cool to the room.</summary>
    public void Advance(double seconds)
    {
        if (IsRunning)
        {
            for (int i = 0; i < SolverSteps; i++)
                Solve();
        }
        else
        {
            hotOut = coldOut = ColdFlow > 0 ? ColdIn : RoomK;
        }
        double lag = IsRunning ? lagSeconds : ColdFlow > 0 ? 3 * lagSeconds : StoppedLagSeconds;
        double moved = 1 - Math.Exp(-seconds / lag);
        HotOut += moved * (hotOut - HotOut);
        ColdOut += moved * (coldOut - ColdOut);
    }

    /// <summary>Lets the inlets' pipes cool to the room, while their pumps are off.</summary>
    public void CoolInlets(double seconds)
    {
        double moved = 1 - Math.Exp(-seconds / StoppedLagSeconds);
        HotIn += moved * (RoomK - HotIn);
        ColdIn += ColdFlow > 0 ? 0 : moved * (RoomK - ColdIn);
    }

    /// <summary>The true value of every signal.</summary>
    public Sample Sense(double time)
    {
        var truth = new Sample { Time = time };
        (truth[Signal.HotIn], truth[Signal.HotOut]) = (HotIn, HotOut);
        (truth[Signal.ColdIn], truth[Signal.ColdOut]) = (ColdIn, double.IsInfinity(Design.ColdRate) ? ColdIn : ColdOut);
        truth[Signal.HotFlow] = Design.HotRate * HotFlow / Design.HotHeatCapacity;
        truth[Signal.ColdFlow] = Design.ColdRate * ColdFlow / Design.ColdHeatCapacity;
        truth[Signal.Duty] = HotRate * (HotIn - HotOut);
        return truth;
    }

    private void Solve()
    {
        double clean = FeedFactor * (1 - hotShare - coldShare + hotShare * HotFilm() + coldShare * ColdFilm());
        double ua = Design.Ua / (clean + Fouling);
        Cleanliness = clean / (clean + Fouling);
        duty = Design.Exchange(ua, HotRate, ColdRate, HotIn - ColdIn);
        (hotOut, coldOut) = (HotIn - duty / HotRate, ColdIn + duty / ColdRate);
    }

    private double HotFilm() => double.IsInfinity(Design.HotRate)
        ? PhaseChangeFilm()
        : Film(HotFlow, hotExponent, HotIn + hotOut - Design.HotIn - DesignHotOut,
        Design.HotViscosityPerK ?? WaterViscosityPerK);

    private double ColdFilm() => double.IsInfinity(Design.ColdRate)
        ? PhaseChangeFilm()
        : Film(ColdFlow, coldExponent, ColdIn + coldOut - Design.ColdIn - DesignColdOut, Design.ColdViscosityPerK ?? WaterViscosityPerK);

    private double PhaseChangeFilm() =>
        DesignDuty > 0 ? Math.Pow(Math.Max(duty / DesignDuty, 0.01), -Design.FluxExponent) : 1;

    // Nu ∝ Reⁿ·Pr^⅓, with the viscosity at the side's mean temperature.
    private double Film(double flow, double exponent, double warmerEndsK, double viscosityPerK) =>
        DesignDuty > 0
            ? Math.Pow(flow, -exponent) * Math.Exp(-viscosityPerK * warmerEndsK / 2 * (exponent - 1.0 / 3))
            : 1;
}

/// <summary>
/// A field plant's design point: capacity rates and UA in W/K, inlets in K. A side that changes phase has an infinite
/// rate.
/// </summary>
internal sealed record FieldDesign(double HotRate, double ColdRate, double Ua, double HotIn, double ColdIn)
{
    public double HotHeatCapacity { get; init; } = 4185;

    public double ColdHeatCapacity { get; init; } = 4185;

    /// <summary>The hot film's part of both films' resistance; drawn from the seed unless given.</summary>
    public double? HotPartOfFilms { get; init; }

    /// <summary>−d ln μ / dT; water's unless given.</summary>
    public double? HotViscosityPerK { get; init; }

    public double? ColdViscosityPerK { get; init; }

    /// <summary>The duty from UA, the hot and cold rates, and the inlets' difference.</summary>
    public Func<double, double, double, double, double> Exchange { get; init; } = Counterflow.Duty;

    /// <summary>The film coefficient of a side that changes phase goes as heat flux to this power.</summary>
    public double FluxExponent { get; init; }
}
