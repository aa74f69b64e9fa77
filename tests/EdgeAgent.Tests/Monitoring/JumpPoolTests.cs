using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Tests.Monitoring;

/// <summary>One level that is known to be zero, read with a scatter of 0.01.</summary>
public class JumpPoolTests
{
    private const double Scatter = 0.01;

    private readonly Filter filter = new(1, JumpPool.Capacity);
    private readonly JumpPool pool;

    public JumpPoolTests() => pool = new(filter, Tuning.Default);

    [Fact]
    public void A_step_that_stays_is_decided_and_moves_the_state_by_its_size()
    {
        Assert.Equal([false, false, false, true], Read(patience: 0, 0.3, 0.3, 0.3, 0.3));
        Assert.Equal(4, pool.Likeliest.Age);
        pool.Merge();
        Assert.Equal(0.3, filter[0], Scatter);
    }

    [Fact]
    public void Three_wild_blocks_move_nothing()
    {
        Assert.DoesNotContain(true, Read(patience: 0, 0.3, 0.3, 0.3, 0, 0, 0, 0, 0));
        Assert.Equal(0, filter[0], 1e-4);
        Assert.Equal(0, pool.Chance, 0.01);
    }

    [Theory]
    [InlineData(0.2, 4)]
    [InlineData(0.1, 11)]
    public void A_smaller_step_must_last_longer(double size, int blocks) =>
        Assert.Equal(blocks - 1, Array.IndexOf(Read(patience: 0.105, [.. Enumerable.Repeat(size, 20)]), true));

    /// <returns>Whether a jump is decided, after each block.</returns>
    private bool[] Read(double patience, params double[] blocks) => Array.ConvertAll(blocks, value =>
    {
        var measured = new Residual(value - filter[0], filter.Project([1]) + Scatter * Scatter, WildRatio: 9);
        if (measured.IsWild)
            pool.Suspect(new() { Kind = JumpKind.Step, Prior = new(1e-4, 1e-4, 0.5) { Patience = patience, MostBlocks = 36 } }, effect: 1);
        pool.Take(measured);
        filter.Update(measured.Innovation, measured.TakenVariance);
        pool.EndBlock();
        return pool.IsDecided;
    });
}
