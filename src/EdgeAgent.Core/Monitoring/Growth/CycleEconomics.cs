using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Growth;

/// <summary>A forecast of the fouling resistance.</summary>
internal interface IGrowth
{
    double ResistanceIn(double seconds);
}

/// <summary>What this cleaning cycle has cost so far.</summary>
/// <param name="Cleaning">The heat in J that is worth as much as a cleaning.</param>
/// <param name="Lost">The heat in J that it has lost.</param>
/// <param name="Age">In seconds.</param>
internal readonly record struct CycleEconomics(double Cleaning, double Lost, double Age)
{
    /// <summary>A cycle's cost per day is least when the day's own loss has risen to the cycle's average. NaN if that is past <paramref name="latest"/>.</summary>
    public double CheapestWait<TGrowth>(
        in TGrowth growth, CleanBaseline baseline, double latest) where TGrowth : struct, IGrowth
    {
        const int steps = 200;
        double spent = Cleaning + Lost, wait = 0;
        for (int step = 1; step <= steps; step++)
        {
            double power = baseline.TypicalLostDuty(growth.ResistanceIn(wait));
            if (power * (Age + wait) >= spent)
                return wait;
            double next = latest * Statistics.Square((double)step / steps);
            (spent, wait) = (spent + power * (next - wait), next);
        }
        return double.NaN;
    }
}
