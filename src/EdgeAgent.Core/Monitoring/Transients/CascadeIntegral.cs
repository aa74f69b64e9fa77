namespace EdgeAgent.Core.Monitoring.Transients;

/// <summary>
/// ∫₀ᵗ e^(As) ds for the cells' temperatures, by uniformisation: a Poisson-weighted series in I + A/λ, whose terms are all
/// positive, so it stays accurate when the cells are much quicker than the samples.
/// </summary>
internal sealed class CascadeIntegral(CascadeLayout layout)
{
    // While no rate has moved by more than this share, the last result will do: it depends only weakly on them.
    private const double SameRate = 0.01;
    private const double SameInterval = 1e-4, SeriesTolerance = 1e-6;

    private readonly int size = layout.Temperatures;
    private readonly double[] lastThrough = new double[layout.Temperatures], lastAcross = new double[layout.Temperatures];
    private readonly PaddedMatrix term = new(layout.Temperatures, layout.Temperatures), nextTerm = new(layout.Temperatures, layout.Temperatures);
    private double lastSeconds;

    public PaddedMatrix Weights { get; } = new(layout.Temperatures, layout.Temperatures);

    /// <param name="seconds">The interval.</param>
    /// <param name="through">Each cell's rate of exchange with the one upstream, in 1/s.</param>
    /// <param name="across">And with the other side of the wall.</param>
    public void Update(double seconds, double[] through, double[] across)
    {
        double fastest = 0;
        bool same = Math.Abs(seconds - lastSeconds) <= SameInterval * seconds;
        for (int i = 0; i < size; i++)
        {
            fastest = Math.Max(fastest, through[i] + across[i]);
            same &= IsSame(through[i], lastThrough[i]) && IsSame(across[i], lastAcross[i]);
        }
        if (same)
            return;
        lastSeconds = seconds;
        through.CopyTo(lastThrough, 0);
        across.CopyTo(lastAcross, 0);

        double mean = Math.Min(fastest * seconds, 200), poisson = Math.Exp(-mean), tail = 1 - poisson, perRate = 1 / fastest;
        PaddedMatrix current = term, next = nextTerm;
        Weights.Clear();
        current.Clear();
        for (int i = 0; i < size; i++)
            current[i, i] = 1;
        int width = Weights.Lanes(0).Length;
        var sum = Weights.Lanes();
        for (int order = 1; tail > SeriesTolerance * mean; order++)
        {
            var from = current.Lanes();
            var to = next.Lanes();
            for (int i = 0; i < size; i++)
            {
                int row = i * width, opposite = layout.Opposite(i) * width, upstream = layout.Upstream(i) * width;
                double inflow = through[i] * perRate, wall = across[i] * perRate;
                for (int lane = 0; lane < width; lane++)
                {
                    sum[row + lane] += tail * perRate * from[row + lane];
                    var stays = (1 - inflow - wall) * from[row + lane] + wall * from[opposite + lane];
                    to[row + lane] = upstream < 0 ? stays : stays + inflow * from[upstream + lane];
                }
            }
            (current, next) = (next, current);
            tail -= poisson *= mean / order;
        }
    }

    private static bool IsSame(double now, double before) => Math.Abs(now - before) <= SameRate * before;
}
