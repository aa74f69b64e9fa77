namespace EdgeAgent.Core.Physics;

/// <summary>Properties of the fluids other than water and the glycols. Temperatures are in K.</summary>
internal static class FluidCorrelations
{
    /// <summary>Sharqawy, Lienhard and Zubair (2010), from 0 to 180 °C. The salinity is a mass fraction, up to 0.15.</summary>
    public static FluidProperties Seawater(double salinity, double kelvin)
    {
        double t = kelvin - 273.15, s = salinity, gramsPerKg = 1000 * salinity;
        double density = Polynomial(t, [999.9, 2.034e-2, -6.162e-3, 2.261e-5, -4.657e-8])
            + s * Polynomial(t, [802.0, -2.001, 1.677e-2 - 1.613e-5 * s, -3.060e-5]);
        double kilojoules = Polynomial(kelvin,
        [
            Polynomial(gramsPerKg, [5.328, -9.76e-2, 4.04e-4]), Polynomial(gramsPerKg, [-6.913e-3, 7.351e-4, -3.15e-6]),
            Polynomial(gramsPerKg, [9.6e-6, -1.927e-6, 8.23e-9]), Polynomial(gramsPerKg, [2.5e-9, 1.666e-9, -7.125e-12]),
        ]);
        double fresh = 4.2844e-5 + 1 / (0.157 * Statistics.Square(t + 64.993) - 91.296);
        double thickening =
            Polynomial(s, [1, Polynomial(t, [1.541, 1.998e-2, -9.52e-5]), Polynomial(t, [7.974, -7.561e-2, 4.724e-4])]);
        return new(density, 1000 * kilojoules, Math.Log(fresh * thickening));
    }

    /// <summary>
    /// Dry air as an ideal gas, with Sutherland's viscosity. The heat capacity is a cubic through the tabulated
    /// 1,006, 1,014, 1,051 and 1,121 J/(kg·K) at 250, 400, 600 and 900 K.
    /// </summary>
    public static FluidProperties Air(double pascal, double kelvin)
    {
        const double gasConstant = 287.05;
        double heatCapacity = Polynomial(kelvin, [1056.09, -0.401908, 9.13736e-4, -4.30037e-7]);
        return new(pascal / (gasConstant * kelvin), heatCapacity, Math.Log(1.458e-6 * Math.Pow(kelvin, 1.5) / (kelvin + 110.4)));
    }

    /// <summary>
    /// Walther's equation, as in ASTM D341: ln ln(ν + 0.7) is a straight line in ln T, with ν in mm²/s.
    /// Viscosities here are in m²/s.
    /// </summary>
    public static double OilViscosity(ViscosityPoint a, ViscosityPoint b, double kelvin)
    {
        static double Walther(ViscosityPoint point) => Math.Log(Math.Log(1e6 * point.Kinematic + 0.7));
        double line = double.Lerp(Walther(a), Walther(b), Math.Log(kelvin / a.Kelvin) / Math.Log(b.Kelvin / a.Kelvin));

        // Nothing thicker than e^20 mm²/s is pumped.
        return 1e-6 * (Math.Exp(Math.Min(Math.Exp(line), 20)) - 0.7);
    }

    private static double Polynomial(double x, ReadOnlySpan<double> rising)
    {
        double sum = 0;
        for (int i = rising.Length - 1; i >= 0; i--)
            sum = sum * x + rising[i];
        return sum;
    }
}

/// <summary>One line of an oil's datasheet: its kinematic viscosity in m²/s at a temperature in K.</summary>
public readonly record struct ViscosityPoint(double Kelvin, double Kinematic);
