using static EdgeAgent.Simulation.Field.FieldSite;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>
/// A totaliser as they are met: from 30 steps a row to one in five rows, perhaps updated only every 5 to 30 minutes.
/// It rolls over, is reset every few weeks, and about once in two days gives a zero or a wild value.
/// </summary>
internal sealed class FieldCounter
{
    private readonly Dice dice;
    private readonly double interval, step, modulus, updateEvery;
    private double total, shown, lastRate, nextUpdate, nextReset;

    /// <param name="dice">Picks its habits.</param>
    /// <param name="interval">Seconds between rows.</param>
    /// <param name="usualRate">Per second.</param>
    public FieldCounter(Dice dice, double interval, double usualRate)
    {
        (this.dice, this.interval) = (dice.Fork(), interval);
        step = usualRate * interval / Math.Exp(this.dice.Uniform(Math.Log(0.2), Math.Log(30)));
        modulus = step * Math.Round(usualRate * this.dice.Uniform(2, 20) * Day / step);
        updateEvery = this.dice.Below(2) == 0 ? 0 : this.dice.Uniform(5, 30) * Minute;
        total = this.dice.Uniform(0, modulus);
        nextReset = this.dice.Uniform(2, 40) * Day;
    }

    public double Read(double rate, double time)
    {
        double mean = (lastRate + rate) / 2;
        (total, lastRate) = (total + mean * interval, rate);
        if (time >= nextReset)
            (total, nextReset) = (0, time + dice.Uniform(10, 40) * Day);
        for (; nextUpdate <= time; nextUpdate += updateEvery > 0 ? updateEvery : interval)
            shown = step * Math.Floor(Math.Max(0, total - mean * (time - nextUpdate)) % modulus / step);
        bool isWild = dice.Uniform(0, 2 * Day) < interval;
        return !isWild ? shown : dice.Below(2) * step * Math.Round(dice.Uniform(0, 10 * modulus / step));
    }
}
