namespace EdgeAgent.Core.Physics;

/// <summary>
/// Wagner's equation, ln(p/pc) = (a·θ + b·θ^1.5 + c·θ^2.5 + d·θ^5) / (1 − θ), and Watson's, latent heat = L·θ^n, with
/// θ = 1 − T/Tc. The coefficients are our fits to the reference equations of state, as CoolProp gives them: within
/// 0.03 K from −70 °C to the critical point, and 1.3 % of the latent heat from −40 °C to 8 K below it. R290's is up to 2.6 % out.
/// </summary>
public sealed class Refrigerant : Saturation
{
    private const double ColdestK = 203.15;

    // From the first guess, which is within 2 K, three of Newton's steps leave less than a microkelvin.
    private const int NewtonSteps = 3;

    private readonly double criticalK, criticalPa;
    private readonly (double A, double B, double C, double D) wagner;
    private readonly (double JoulesPerKg, double Exponent) watson;

    private Refrigerant(
        string[] names, double criticalK, double criticalPa, (double, double, double, double) wagner, (double, double) watson)
    {
        (Names, this.criticalK, this.criticalPa) = (names, criticalK, criticalPa);
        (this.wagner, this.watson) = (wagner, watson);
        LowestPressure = PressureAt(ColdestK);
    }

    /// <summary>R410A is the mean of its bubble and dew points, which are 0.12 K apart at most.</summary>
    public static IReadOnlyList<Refrigerant> All { get; } =
    [
        new(["R134a"], 374.21, 4_059_280, (-7.64419, 1.7801, -2.63086, -3.35584), (333_200, 0.3955)),
        new(["R410A"], 344.494, 4_901_200, (-7.44181, 1.50243, -1.8911, -3.71551), (415_800, 0.4013)),
        new(["R32"], 351.255, 5_782_000, (-7.4522, 1.69446, -1.90743, -2.84418), (571_500, 0.3968)),
        new(["R1234ze", "R1234ze(E)"], 382.52, 3_636_250, (-7.56641, 1.70688, -2.39722, -3.76528), (300_300, 0.3901)),
        new(["R290", "propane"], 369.89, 4_251_200, (-6.74796, 1.49401, -1.46852, -2.36181), (620_900, 0.3779)),
        new(["ammonia", "R717", "NH3"], 405.56, 11_365_000, (-7.25689, 1.49238, -1.7412, -2.58989), (1_987_300, 0.4042)),
    ];

    /// <summary>The first is the one that is shown and stored.</summary>
    public IReadOnlyList<string> Names { get; }

    public override double LowestPressure { get; }

    public override double HighestPressure => criticalPa;

    public override double PressureAt(double kelvin) => criticalPa * Math.Exp(Sum(1 - kelvin / criticalK) * criticalK / kelvin);

    public override double TemperatureAt(double pascal)
    {
        double log = Math.Log(pascal / criticalPa), theta = log / (log + wagner.A);
        for (int step = 0; step < NewtonSteps; step++)
            theta -= (Sum(theta) - log * (1 - theta)) / (Slope(theta) + log);
        return criticalK * (1 - theta);
    }

    public override double LatentHeat(double kelvin) => watson.JoulesPerKg * Math.Pow(1 - kelvin / criticalK, watson.Exponent);

    private double Sum(double theta) =>
        theta * (wagner.A + Math.Sqrt(theta) * (wagner.B + wagner.C * theta) + wagner.D * Statistics.Square(theta * theta));

    private double Slope(double theta) =>
        wagner.A + Math.Sqrt(theta) * (1.5 * wagner.B + 2.5 * wagner.C * theta) + 5 * wagner.D * Statistics.Square(theta * theta);
}
