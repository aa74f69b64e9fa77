namespace EdgeAgent.Simulation.Plants;

/// <summary>As the counterflow solution, for plants that are not. Duties are in W, from UA and capacity rates in W/K.</summary>
public static class OtherPatterns
{
    /// <summary>A finned bundle: the air, which is the cold side, crosses the tubes once, and the tubes' fluid is mixed.</summary>
    public static double Bundle(double ua, double hotRate, double coldRate, double inletDifference)
    {
        double perKelvin = coldRate * (1 - Math.Exp(-ua / coldRate));
        return inletDifference * (double.IsInfinity(hotRate) ? perKelvin : hotRate * (1 - Math.Exp(-perKelvin / hotRate)));
    }

    /// <summary>Equal shells with two tube passes each, by marching from the end where the cold side leaves.</summary>
    public static double Shells(int count, double ua, double hotRate, double coldRate, double inletDifference)
    {
        // Underwood's result for one shell, per K between its own inlets.
        double root = Math.Sqrt(1 / (hotRate * hotRate) + 1 / (coldRate * coldRate));
        double each = 2 / (1 / hotRate + 1 / coldRate + root / Math.Tanh(ua / count * root / 2));
        double hot = 1, cold = 0, duty = 0;
        for (int shell = 0; shell < count; shell++)
        {
            double passed = each * (hot - cold) / (1 - each / coldRate);
            (hot, cold, duty) = (hot - passed / hotRate, cold - passed / coldRate, duty + passed);
        }
        return duty * inletDifference / (1 - cold);
    }
}
