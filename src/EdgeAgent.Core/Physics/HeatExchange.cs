namespace EdgeAgent.Core.Physics;

/// <summary>The textbook steady-state relations. NTU = UA/Cmin and ratio = Cmin/Cmax, both without unit.</summary>
public static class HeatExchange
{
    /// <summary>Logarithmic mean of two positive end differences, in K; continuous where they are equal.</summary>
    public static double LogMean(double a, double b) => Math.Abs(a - b) < 1e-6 * a ? (a + b) / 2 : (a - b) / Math.Log(a / b);

    public static double Effectiveness(Arrangement arrangement, double ntu, double ratio)
    {
        if (ratio < 1e-9)
            return 1 - Math.Exp(-ntu);
        switch (arrangement)
        {
            case Arrangement.Parallel:
                return (1 - Math.Exp(-ntu * (1 + ratio))) / (1 + ratio);
            case Arrangement.Crossflow:
                return UnmixedCrossflow(ntu, ratio);
            case Arrangement.ShellAndTube:
                double root = Math.Sqrt(1 + ratio * ratio);
                return 2 / (1 + ratio + root / Math.Tanh(ntu * root / 2));
            default:
                double decay = Math.Exp(-ntu * (1 - ratio));
                return ratio > 1 - 1e-7 ? ntu / (1 + ntu) : (1 - decay) / (1 - ratio * decay);
        }
    }

    /// <summary>The inverse of <see cref="Effectiveness(Arrangement, double, double)"/>; NaN where the arrangement cannot reach that effectiveness.</summary>
    public static double Ntu(Arrangement arrangement, double effectiveness, double ratio)
    {
        if (!(effectiveness is > 0 and < 1))
            return double.NaN;
        double counterflow = effectiveness / LogMean(1 - effectiveness * ratio, 1 - effectiveness);
        switch (arrangement)
        {
            case Arrangement.Parallel:
                return effectiveness * (1 + ratio) < 1 ? -Math.Log(1 - effectiveness * (1 + ratio)) / (1 + ratio) : double.NaN;
            case Arrangement.Crossflow:
                return CrossflowNtu(effectiveness, ratio, counterflow);
            case Arrangement.ShellAndTube:
                double root = Math.Sqrt(1 + ratio * ratio), e = (2 / effectiveness - 1 - ratio) / root;
                return e > 1 ? Math.Log((e + 1) / (e - 1)) / root : double.NaN;
            default:
                return counterflow;
        }
    }

    /// <summary>For equal shells in series, which the two fluids pass in opposite order. The NTU is that of all together.</summary>
    public static double Effectiveness(Arrangement arrangement, double ntu, double ratio, int shells) => shells == 1
        ? Effectiveness(arrangement, ntu, ratio)
        : InSeries(Effectiveness(arrangement, ntu / shells, ratio), ratio, shells);

    /// <summary>The inverse, for shells in series.</summary>
    public static double Ntu(Arrangement arrangement, double effectiveness, double ratio, int shells) => shells == 1
        ? Ntu(arrangement, effectiveness, ratio)
        : shells * Ntu(arrangement, InSeries(effectiveness, ratio, 1.0 / shells), ratio);

    /// <summary>
    /// The NTU that a chain of stirred cells needs for an effectiveness; NaN where so few cells cannot reach it.
    /// One cell has ε = N/(1 + N(1 + ratio)), and cells combine as exchangers in series.
    /// </summary>
    public static double CascadeNtu(int cells, bool coCurrent, double effectiveness, double ratio)
    {
        double cell;
        if (coCurrent)
        {
            cell = (1 - Math.Pow(1 - effectiveness * (1 + ratio), 1.0 / cells)) / (1 + ratio);
        }
        else
        {
            double growth = Math.Pow((1 - effectiveness * ratio) / (1 - effectiveness), 1.0 / cells);
            cell = ratio > 1 - 1e-7 ? effectiveness / (cells - (cells - 1) * effectiveness) : (growth - 1) / (growth - ratio);
        }
        return cell * (1 + ratio) < 1 ? cells * cell / (1 - cell * (1 + ratio)) : double.NaN;
    }

    /// <summary>Kays and London: (1 − ε·ratio) / (1 − ε) of the whole is the product of that of its parts.</summary>
    private static double InSeries(double each, double ratio, double count)
    {
        if (ratio > 1 - 1e-7)
            return count * each / (1 + (count - 1) * each);
        double fall = Math.Pow((1 - each) / (1 - each * ratio), count);
        return (1 - fall) / (1 - ratio * fall);
    }

    /// <summary>Mason's exact series, as a sum of products of Poisson tails.</summary>
    private static double UnmixedCrossflow(double ntu, double ratio)
    {
        double other = ntu * ratio, termA = Math.Exp(-ntu), termB = Math.Exp(-other);
        double tailA = 1 - termA, tailB = 1 - termB, sum = 0;
        for (int n = 1; n < 400 && tailA * tailB > 1e-13 * sum; n++)
        {
            sum += tailA * tailB;
            tailA -= termA *= ntu / n;
            tailB -= termB *= other / n;
        }
        return sum / other;
    }

    // Secant steps up from the counterflow value, which is always too small. The curve is concave, so they never overshoot.
    private static double CrossflowNtu(double effectiveness, double ratio, double start)
    {
        double previous = start * 0.99, current = start;
        double previousError = Effectiveness(Arrangement.Crossflow, previous, ratio) - effectiveness;
        for (int step = 0; step < 40 && current < 100; step++)
        {
            double error = Effectiveness(Arrangement.Crossflow, current, ratio) - effectiveness;
            if (Math.Abs(error) < 1e-9)
                return current;
            (previous, current) = (current, current - error * (current - previous) / (error - previousError));
            previousError = error;
        }
        return double.NaN;
    }
}
