namespace EdgeAgent.Tests.Estimators;

/// <summary>The value is the hot flow's term times a true slope of 0.45, where the prior expects 0.28.</summary>
public class LearnedModelTests
{
    private const double TrueSlope = 0.45, PriorSlope = 0.28;

    [Fact]
    public void A_slope_is_learned_from_swings_while_it_fouls_and_is_cleaned()
    {
        var model = Taught(flow: block => 0.2 * Math.Sin(block / 3.0), fouling: block => 0.004 * (block % 150));
        Assert.Equal(TrueSlope, model.Coefficients[Term.HotFlow], 0.01);
        Assert.InRange(model.DeviationOf(Term.HotFlow), 0.005, 0.02);
    }

    [Fact]
    public void A_flow_that_fouling_drives_teaches_nothing() =>
        Assert.Equal(PriorSlope, Taught(flow: block => -0.0005 * block, fouling: block => 0.0005 * TrueSlope * block).Coefficients[Term.HotFlow], 1e-9);

    [Fact]
    public void A_meters_noise_and_its_spikes_teach_nothing()
    {
        var dice = new Dice(2);
        var model = Taught(flow: _ => 0, fouling: _ => 0, meterError: block => block % 97 == 50 ? 0.3 : dice.Normal(0.01));
        Assert.Equal(PriorSlope, model.Coefficients[Term.HotFlow], 1e-9);
    }

    [Fact]
    public void Learning_never_moves_the_value_at_the_anchor()
    {
        var model = Taught(flow: block => 0.2 * Math.Sin(block / 3.0), fouling: block => 0.001 * block);
        Assert.Equal(1.1, model.Constant + model.Explained(model.Anchor), 1e-12);
    }

    [Fact]
    public void A_slope_that_physics_forbids_is_not_taken() =>
        Assert.Equal(0.9, Taught(flow: block => 0.2 * Math.Sin(block / 3.0), fouling: block => 0.2 * Math.Sin(block / 3.0)).Coefficients[Term.HotFlow], 1e-6);

    private static LearnedModel Taught(Func<int, double> flow, Func<int, double> fouling, Func<int, double>? meterError = null)
    {
        var (model, dice) = (new LearnedModel(Prior.ForUa(Rig.Liquid, Zone.Whole)), new Dice(1));
        var at = new Observation { Drop = 30, Rise = 20, DropShare = 0.5, RiseShare = 0.5 };
        Terms anchor = default;
        anchor[Term.HotFlow] = 0.3;
        model.SetAnchor(anchor, 1.1);
        for (int block = 0; block < 1500; block++)
        {
            // A meter's error is in the flow and in the UA alike.
            double error = meterError?.Invoke(block) ?? 0;
            var evidence = new Evidence { Value = TrueSlope * flow(block) + error + fouling(block) + dice.Normal(0.002), Variance = 1 };
            evidence.Terms[Term.HotFlow] = evidence.Drivers[Driver.HotFlow] = flow(block) + error;
            evidence.Drivers[Driver.Approach] = Math.Log(10);
            model.Learn(evidence, at, default, 900);
        }
        return model;
    }
}
