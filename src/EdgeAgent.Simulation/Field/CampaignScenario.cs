using EdgeAgent.Simulation.Scenarios;
using static EdgeAgent.Simulation.Field.FieldSite;
using static EdgeAgent.Simulation.Scenarios.Scenario;

namespace EdgeAgent.Simulation.Field;

/// <summary>
/// A steam heater that loses about half its U in each campaign of 19 to 34 days, while the steam is turned up to hold
/// the duty. Most washes show no stop, and U takes days to come back. Its figures follow one real plant's daily record.
/// </summary>
public static class CampaignScenario
{
    private const double Days = 1000, CleanU = 1000, LearningShare = 0.15, CleaningLimit = 0.4, BadRowShare = 0.015;

    /// <summary>Each wash is an injection of <see cref="EventKind.Cleaning"/>, at the time when it begins.</summary>
    public static Scenario Create(bool hourly, int seed)
    {
        var campaigns = Plan(new Dice(seed + 1).Fork());
        double interval = hourly ? Hour : Day;
        var spec = Build(seed, interval, campaigns).Spec;
        IEnumerable<SimulatedRow> Rows()
        {
            var dice = new Dice(seed + 2).Fork();
            foreach (var row in Build(seed, interval, campaigns).Run(Days, time => At(campaigns, time).Fouling(time)))
            {
                var sample = row.Sample;
                if (dice.Uniform(0, 1) < BadRowShare)
                    sample[Signal.ColdFlow] *= -0.01 * dice.Below(3);
                yield return row with { Sample = sample };
            }
        }
        return new(spec, interval, Rows(),
            [.. campaigns.Where(c => c.Wash < Days * Day).Select(c => new Injection(EventKind.Cleaning, c.Wash))]);
    }

    private static Campaign At(List<Campaign> campaigns, double time) =>
        campaigns.FindLast(campaign => campaign.Start <= time)!;

    private static FieldSite Build(int seed, double interval, List<Campaign> campaigns)
    {
        var dice = new Dice(seed).Fork();
        double rate = dice.Uniform(50e3, 200e3);
        var design =
            new FieldDesign(double.PositiveInfinity, rate, rate * dice.Uniform(0.5, 1.1), Zero + 115, Zero + 65)
            {
                FluxExponent = -1.0 / 3,
                HotPartOfFilms = 0.25,
            };
        var site = new FieldSite(dice, design, Ends.Without(Signal.HotOut).With(Signal.ColdFlow))
        {
            Interval = interval,
        };
        site.Spec = site.Spec with
        {
            Arrangement = Arrangement.Condensing,
            LearnFor = LearningShare * Days * Day,
            CleaningLimit = CleaningLimit
        };
        Wander demand = new(dice, 0.92, 1.08, 2 * Day), liquor = new(dice, 0.96, 1.04, 0.8 * Day);
        return site.Then(time =>
        {
            site.Plant.FeedFactor = liquor.At(time);
            site.Plant.HoldLoad(demand.At(time) * site.Plant.ColdFlow);
            if (At(campaigns, time) is { Stops: true } campaign && time >= campaign.Wash)
                site.Plant.ColdFlow = 0;
        });
    }

    private static List<Campaign> Plan(Dice dice)
    {
        var campaigns = new List<Campaign>();
        double bend = dice.Uniform(-0.8, 1.2), start = -dice.Uniform(0, 15) * Day, first = 0;
        while (start < Days * Day)
        {
            double length = dice.Uniform(19, 34);
            double next = CleanU / (830 + dice.Uniform(0, 160) + dice.Uniform(0, 160)) - 1;
            // Longer campaigns end dirtier, but not in step: the rate differs from one to the next.
            double endU =
                Math.Clamp(CleanU / (1 + first + 1.15 * length / 26.5 * Math.Exp(dice.Normal(0.17))), 330, 620);
            bool stops = dice.Uniform(0, 1) < 0.25;
            double washDays = !stops ? dice.Uniform(4, 7)
                : dice.Below(3) == 0 ? dice.Uniform(15, 50)
                : dice.Uniform(1, 3);
            double wash = start + length * Day, end = wash + washDays * Day;
            campaigns.Add(new(start, wash, end, first, CleanU / endU - 1, next, bend + dice.Normal(0.3), stops));
            (start, first) = (end, next);
        }
        return campaigns;
    }

    /// <summary>Times are in seconds. The resistance grows from First to Last, and the wash takes it to Next.</summary>
    private sealed record Campaign(
        double Start, double Wash, double End, double First, double Last, double Next, double Bend, bool Stops)
    {
        public double Fouling(double time)
        {
            if (time < Wash)
                return First
                    + (Last - First) * (1 - Math.Exp(-Bend * (time - Start) / (Wash - Start))) / (1 - Math.Exp(-Bend));
            double washed = (time - Wash) / (End - Wash);
            return 1 / ((1 - washed) / (1 + Last) + washed / (1 + Next)) - 1;
        }
    }
}
