namespace EdgeAgent.Core.Monitoring.Transients;

/// <summary>
/// How much worse the cell model fits this exchanger than noise allows. If it fitted, innovations would be white,
/// and their sum over a residence time, squared and divided by their number, would average 1.
/// </summary>
internal sealed class Misfit(int thermometers)
{
    private const double RecentMemory = 30, MostRestless = 300;

    private readonly double[] sums = new double[thermometers];
    private Moments moving, recent;
    private double samples, elapsed, restlessness = 1, distrust = 1;
    private bool moved;

    /// <summary>The factor on a test's variance while the inlets move, as learned on the healthy exchanger.</summary>
    public double WhileMoving => distrust * (moving.Count == 0 ? 1 : 1 + 3 * Math.Max(0, moving.Mean - 1 - 4 * Math.Sqrt(2 / (moving.Count * thermometers))));

    /// <summary>Whether the innovations are as theory says. If they are too small, the noise is not what the filter takes it for either.</summary>
    public bool IsExact => WhileMoving == 1 && moving.Mean > 0.9 - 4 * Math.Sqrt(2 / (moving.Count * thermometers));

    /// <summary>The same from the recent past, whatever the inlets did.</summary>
    public double Lately => 1 + 2 * Math.Max(0, recent.Mean - 1.6);

    /// <summary>The factor on the filter's random walks that keeps it up with slow changes that the model lacks.</summary>
    public double Restlessness => restlessness;

    public void Add(int thermometer, double normalisedInnovation) => sums[thermometer] += normalisedInnovation;

    /// <summary>A fault that cannot happen, such as a growing volume, has passed its test: the tests are too trusting.</summary>
    public void Distrust() => distrust *= 2;

    /// <param name="share">The sample's interval over the residence time.</param>
    /// <param name="excited">Whether the inlets moved of late.</param>
    /// <param name="calibrating">Whether the exchanger is still taken to be healthy.</param>
    public void EndSample(double share, bool excited, bool calibrating)
    {
        (samples, elapsed, moved) = (samples + 1, elapsed + share, moved || excited);
        if (elapsed < 1)
            return;
        double square = Vectors.Dot(sums, sums) / (samples * thermometers);
        recent.Add(Math.Min(square, 8 * Lately), RecentMemory);
        if (!moved)
            restlessness = Math.Clamp(restlessness * (square > 4 ? 1.5 : 0.98), 1, MostRestless);
        else if (calibrating)
            moving.Add(square);
        Array.Clear(sums);
        (samples, elapsed, moved) = (0, 0, false);
    }

    public void Describe(StateArchive archive)
    {
        moving.Describe(archive.Field(ref restlessness).Field(ref distrust));
        recent.Describe(archive);
    }
}
