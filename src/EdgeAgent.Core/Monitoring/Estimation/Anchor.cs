using EdgeAgent.Core.Monitoring.Observing;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>
/// What a datasheet says of the model's clean resistance: its value at the datasheet's flows, and the sum of the films' slopes.
/// The filter takes both as measurements. So the better it learns the effect of the flows, the better it knows where clean is.
/// </summary>
internal sealed class Anchor
{
    private readonly CleanBaseline baseline;
    private readonly Observation service;
    private readonly double atCentre, atService, doubt;
    private readonly (double Hot, double Cold, double DoubtOfFlows) slopes;

    /// <param name="baseline">With its centre found.</param>
    /// <param name="rating">Of its surface.</param>
    /// <param name="seen">The learning period.</param>
    /// <param name="blocks">The same.</param>
    public Anchor(CleanBaseline baseline, Rating rating, IReadOnlyList<Observation> seen, IReadOnlyList<Block> blocks)
    {
        double Median(Func<OperatingPoint, double> of) => Statistics.Median(blocks.Select(block => of(block.Mean)));
        var temperatures = new OperatingPoint(Median(p => p.HotIn), Median(p => p.HotOut), Median(p => p.ColdIn), Median(p => p.ColdOut));
        var centre = new Observation { Drivers = baseline.Centre.Drivers };
        (this.baseline, service, slopes) = (baseline, rating.Service, rating.SlopesAt(centre, temperatures));
        atCentre = rating.At(centre, temperatures).Resistance;
        // The model knows viscosities only by the inlets, and fouling moves the load. So the rating carries those, and the model the flows.
        service.Drivers[Driver.Load] = centre.Drivers[Driver.Load];
        (atService, double ofRating) = rating.At(service, temperatures);
        double ofMeasuring = Statistics.Median(seen.Where(o => o.Pinch.Approach > 0).Select(o => Rating.DoubtOfMeasuring(o, baseline.Balance.Constant)).DefaultIfEmpty());
        doubt = Statistics.InQuadrature(ofRating, ofMeasuring);
    }

    /// <summary>The rating's clean resistance at the centre, in the model's unit.</summary>
    public double AtCentre => atCentre * baseline.ReferenceUa;

    private (int Hot, int Cold) Films => (service.Drop > 0 ? Term.HotFlow : Term.Load, service.Rise > 0 ? Term.ColdFlow : Term.Load);

    /// <summary>The rating knows the films' shares better than the textbook does.</summary>
    public void SuitPriors()
    {
        foreach (var (term, slope) in (ReadOnlySpan<(int, double)>)[(Films.Hot, slopes.Hot), (Films.Cold, slopes.Cold)])
        {
            if (baseline.Ua.Priors[term].Spread > 0)
                baseline.Ua.Priors[term] = baseline.Ua.Priors[term] with { Mean = slope };
        }
    }

    /// <summary>Call it before the model's first block.</summary>
    public void Teach(SurfaceModel model)
    {
        Terms sum = default, flows = default;
        (sum[Term.HotFlow], sum[Term.ColdFlow]) = (service.Drop > 0 ? 1 : 0, service.Rise > 0 ? 1 : 0);
        model.Know(sum, ofConstant: 0, sum[Term.HotFlow] * slopes.Hot + sum[Term.ColdFlow] * slopes.Cold, slopes.DoubtOfFlows);
        baseline.Centre.SetFilm(ref flows, Term.HotFlow, Term.HotFlowBend, service.Drivers[Driver.HotFlow]);
        baseline.Centre.SetFilm(ref flows, Term.ColdFlow, Term.ColdFlowBend, service.Drivers[Driver.ColdFlow]);
        double clean = atService * baseline.ReferenceUa;
        model.Know(flows, ofConstant: 1, clean, doubt * AtCentre);
    }
}
