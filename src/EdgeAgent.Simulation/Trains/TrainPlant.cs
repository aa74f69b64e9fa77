using EdgeAgent.Simulation.Plants;

namespace EdgeAgent.Simulation.Trains;

/// <summary>A crude preheat train, solved in full. It shares no code with the monitor's own solution.</summary>
public sealed class TrainPlant
{
    public const double CrudeFlow = 110;

    // In °C. The stages share the rise between them.
    private const double Feed = 40, ToFurnace = 250;

    /// <param name="count">How many exchangers, from 3 up.</param>
    /// <param name="dice">For their sizes and fouling, and for which are side by side.</param>
    /// <param name="days">How long it will run. Some are cleaned meanwhile.</param>
    public TrainPlant(int count, Dice dice, double days)
    {
        // From five up there is a duty and standby pair, and from seven a stage with two branches.
        var (hasPair, hasBranches) = (count >= 5, count >= 7);
        Stages = count - (hasPair ? 1 : 0) - (hasBranches ? 1 : 0);
        int pairStage = hasPair ? 2 : -1, branchStage = hasBranches ? 3 + dice.Below(Stages - 3) : -1;
        var (shells, rises) = (new List<TrainShell>(), new List<double>());
        double coldIn = Feed;
        for (int stage = 0; stage < Stages; stage++)
        {
            double rise = (ToFurnace - Feed) / Math.Max(Stages, 5) * dice.Uniform(0.7, 1.3), split = dice.Uniform(0.4, 0.6);
            double span = rise / dice.Uniform(0.35, 0.55), hotShare = dice.Uniform(0.65, 1.2);
            TrainShell Sized(string letter, double share) => Size($"E{stage + 1}{letter}", stage, share, coldIn, rise, span, hotShare) with
            {
                FoulingPerDay = dice.Uniform(0.0006, 0.002) * (1 + (double)stage / Stages),
                Asymptote = dice.Below(3) == 0 ? dice.Uniform(0.8, 2) : double.PositiveInfinity,
                CleanedOn = dice.Below(2) == 0 ? [dice.Uniform(0.3, 0.6) * days] : [],
            };
            shells.AddRange(stage == pairStage ? [Sized("A", 1) with { Position = 0 }, Sized("B", 1) with { Position = 1 }]
                : stage == branchStage ? [Sized("A", split), Sized("B", 1 - split)]
                : [Sized("", 1)]);
            rises.Add(rise);
            coldIn += rise;
        }
        // From six up, what is left of the last hot stream heats the first stage too.
        if (count >= 6 && branchStage != Stages - 1)
        {
            var (last, firstRise) = (shells[^1], rises[0]);
            double left = last.HotIn - rises[^1] * CrudeFlow * TrainShell.CrudeHeatCapacity(coldIn - rises[^1] / 2) / (last.HotFlow * TrainShell.HotHeatCapacity);
            double hotShare = last.HotFlow * TrainShell.HotHeatCapacity / (CrudeFlow * TrainShell.CrudeHeatCapacity(Feed + firstRise / 2));
            shells[0] = shells[0] with { HotFeeder = count - 1, HotFlow = last.HotFlow, HotIn = left, Ua = Size("", 0, 1, Feed, firstRise, left - Feed, hotShare).Ua };
        }
        Shells = shells;
    }

    public int Stages { get; }

    /// <summary>In the order of the crude.</summary>
    public IReadOnlyList<TrainShell> Shells { get; }

    public TrainConditions Design => new(1, 0, [.. Enumerable.Repeat(1.0, Stages)], new double[Stages], 0);

    /// <summary>One that stands by has no duty.</summary>
    /// <param name="at">What drives it.</param>
    /// <param name="fouling">Each shell's, as a share of its clean resistance.</param>
    public ShellState[] Solve(TrainConditions at, IReadOnlyList<double> fouling)
    {
        var states = new ShellState[Shells.Count];
        // A hot stream that comes back to an earlier stage needs several sweeps.
        for (int sweep = 0; sweep < (Shells[0].HotFeeder == null ? 1 : 12); sweep++)
        {
            double coldIn = Feed + at.FeedK, mixed = 0;
            for (int i = 0; i < states.Length; i++)
            {
                var shell = Shells[i];
                if (i > 0 && shell.Stage != Shells[i - 1].Stage)
                    (coldIn, mixed) = (mixed, 0);
                if ((shell.Position ?? at.Selector) != at.Selector)
                    continue;
                int hotStage = Shells[shell.HotFeeder ?? i].Stage;
                double hotIn = shell.HotFeeder is { } feeder && sweep > 0 ? states[feeder].HotOut : shell.HotIn + at.HotK[hotStage];
                states[i] = shell.Pass(hotIn, coldIn, shell.HotFlow * at.HotLoads[hotStage], CrudeFlow * at.Load * shell.Split, at.Load, fouling[i]);
                mixed += shell.Split * states[i].ColdOut;
            }
        }
        return states;
    }

    /// <summary>The whole train's duty in W.</summary>
    public double Duty(TrainConditions at, IReadOnlyList<double> fouling) => Solve(at, fouling).Sum(state => state.Duty);

    private static TrainShell Size(string name, int stage, double split, double coldIn, double rise, double span, double hotShare)
    {
        double coldRate = split * CrudeFlow * TrainShell.CrudeHeatCapacity(coldIn + rise / 2), hotRate = hotShare * coldRate;
        double low = 0, high = 6 * coldRate;
        for (int step = 0; step < 30; step++)
            (low, high) = OtherPatterns.Shells(2, (low + high) / 2, hotRate, coldRate, span) < coldRate * rise ? ((low + high) / 2, high) : (low, (low + high) / 2);
        return new(name, stage, high, hotRate / TrainShell.HotHeatCapacity, coldIn + span) { Split = split };
    }
}
