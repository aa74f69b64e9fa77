using EdgeAgent.Core.Monitoring.Estimation;

namespace EdgeAgent.Core.Monitoring.Observing;

/// <summary>How one measurement depends on the conditions, and how it swings by itself, as far as that has been learned.</summary>
internal sealed class Regression(Prior[] priors, Swings swings)
{
    /// <summary>The value where every term is zero.</summary>
    public double Constant;

    public Terms Coefficients;

    /// <summary>One for each <see cref="Term"/>.</summary>
    public Prior[] Priors => priors;

    public Swings Swings => swings;

    public int[] UsedTerms => [.. Enumerable.Range(0, Term.Count).Where(term => priors[term].Spread > 0)];

    /// <summary>Goes back to the priors.</summary>
    public void Assume(double constant)
    {
        Constant = constant;
        for (int term = 0; term < Term.Count; term++)
            Coefficients[term] = priors[term].Mean;
    }

    public double Explained(in Terms terms) => Vectors.Dot(Coefficients, terms);

    /// <summary>The priors are stored too, as they decide which terms have a state.</summary>
    public void Describe(StateArchive archive)
    {
        archive.Field(ref Constant).Fields(Coefficients);
        var stored = archive.Section("priors");
        foreach (ref var prior in priors.AsSpan())
            prior = new(stored.Exchange(prior.Mean), stored.Exchange(prior.Spread));
        Swings.Describe(archive.Section("swings"));
    }
}
