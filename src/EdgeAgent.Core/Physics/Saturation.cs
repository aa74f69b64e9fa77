namespace EdgeAgent.Core.Physics;

/// <summary>Where a fluid boils and condenses. Temperatures are in K, and pressures in Pa absolute.</summary>
public abstract class Saturation
{
    public static Saturation Water { get; } = new Steam();

    public abstract double LowestPressure { get; }

    public abstract double HighestPressure { get; }

    public abstract double TemperatureAt(double pascal);

    public abstract double PressureAt(double kelvin);

    /// <summary>In J/kg.</summary>
    public abstract double LatentHeat(double kelvin);

    private sealed class Steam : Saturation
    {
        public override double LowestPressure => If97.LowestSaturationPressure;

        public override double HighestPressure => If97.HighestSaturationPressure;

        public override double TemperatureAt(double pascal) => If97.SaturationTemperature(pascal);

        public override double PressureAt(double kelvin) => If97.SaturationPressure(kelvin);

        public override double LatentHeat(double kelvin) => If97.LatentHeat(kelvin);
    }
}
