namespace EdgeAgent.Simulation.Plants;

/// <summary>Two water streams in many short sections, with a metal wall between them that stores heat. SI units.</summary>
internal sealed class LongShellPlant(int sections, bool coCurrent)
{
    public const double WaterHeat = 4185, WaterDensity = 990;

    private readonly double[] hot = new double[sections], wall = new double[sections], cold = new double[sections];

    public double HotVolume { get; init; }

    public double ColdVolume { get; set; }

    /// <summary>In J/K.</summary>
    public double WallCapacity { get; init; }

    /// <summary>Between each stream and the middle of the wall, in W/K.</summary>
    public double HotConductance { get; set; }

    public double ColdConductance { get; set; }

    public double HotOut => hot[^1];

    public double ColdOut => cold[^1];

    public void Fill(double kelvin)
    {
        foreach (double[] part in (double[][])[hot, wall, cold])
            Array.Fill(part, kelvin);
    }

    /// <summary>Explicit steps, short enough that nothing moves more than half of the way to its neighbour.</summary>
    public void Advance(double seconds, double hotIn, double coldIn, double hotFlow, double coldFlow)
    {
        double hotCapacity = HotVolume * WaterDensity * WaterHeat, coldCapacity = ColdVolume * WaterDensity * WaterHeat;
        double hotThrough = sections * hotFlow * WaterHeat / hotCapacity, coldThrough = sections * coldFlow * WaterHeat / coldCapacity;
        double fastest = Math.Max(
            Math.Max(hotThrough + HotConductance / hotCapacity, coldThrough + ColdConductance / coldCapacity),
            (HotConductance + ColdConductance) / WallCapacity);
        int steps = (int)Math.Ceiling(2 * fastest * seconds);
        double h = seconds / steps, perHot = h / hotCapacity, perCold = h / coldCapacity, perWall = h / WallCapacity;
        Span<double> received = stackalloc double[sections];
        for (int step = 0; step < steps; step++)
        {
            for (int i = sections - 1; i >= 0; i--)
            {
                int facing = coCurrent ? i : sections - 1 - i;
                double given = HotConductance * (hot[i] - wall[i]);
                received[facing] = ColdConductance * (wall[i] - cold[facing]);
                wall[i] += perWall * (given - received[facing]);
                hot[i] += h * hotThrough * ((i == 0 ? hotIn : hot[i - 1]) - hot[i]) - perHot * given;
            }
            for (int i = sections - 1; i >= 0; i--)
                cold[i] += h * coldThrough * ((i == 0 ? coldIn : cold[i - 1]) - cold[i]) + perCold * received[i];
        }
    }
}
