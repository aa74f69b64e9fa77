namespace EdgeAgent.Simulation.Plants;

/// <summary>The plants' own steady solution. They share no model code with the monitor, or the tests would prove nothing.</summary>
internal static class Counterflow
{
    /// <summary>The duty in W, from UA and capacity rates in W/K: the temperature difference decays exponentially along the surface.</summary>
    public static double Duty(double ua, double hotRate, double coldRate, double inletDifference)
    {
        double decay = ua * (1 / hotRate - 1 / coldRate), meanShare = Math.Abs(decay) < 1e-9 ? 1 : (1 - Math.Exp(-decay)) / decay;
        return ua * meanShare * inletDifference / (1 + ua * meanShare / coldRate);
    }
}
