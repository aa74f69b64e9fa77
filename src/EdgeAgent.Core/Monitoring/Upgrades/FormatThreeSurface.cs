using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Findings;
using EdgeAgent.Core.Monitoring.Observing;

namespace EdgeAgent.Core.Monitoring.Upgrades;

/// <summary>
/// Reads a surface from store format 3. Its terms and its findings are today's, but its filter had other states.
/// </summary>
internal sealed class FormatThreeSurface(StateArchive stored, CleanBaseline baseline)
{
    // Its states were the fouling, its slope, a channel for each measurement, and the instruments' errors and their rates.
    private const int Slope = 1, FirstChannel = 2;

    // Places in a channel: four wanders from the quickest, two misfits, the drift, the constant, and the terms in use.
    private const int Wanders = 4, Drift = 6, Constant = 7, FirstTerm = 8;

    private const double KelvinPerScatter = 10;

    private readonly StateArchive model = stored.Section("model");
    private readonly Filter filter = FilterIn(stored.Section("model"));

    public SurfaceMonitor CarryInto(Func<CleanBaseline, SurfaceMonitor> monitorOf)
    {
        var old = stored.Section("baseline");
        ReleasedSurface.ReadConditions(old, baseline);
        var learned = old.Section("learned");
        (baseline.DegradedWhileLearning, double usualNoise) = (learned.Exchange(0), learned.Exchange(1));
        baseline.IsBehindValve = learned.Exchange(false);
        double perKelvin = Math.Sqrt(Math.Max(0, usualNoise * usualNoise - 1)) / KelvinPerScatter;
        baseline.UsualNoise = Statistics.InQuadrature(Math.Min(1, usualNoise), baseline.Spec.Tuning.KelvinPerScatter * perKelvin);
        int end = ReadRegression(old.Section("resistance"), baseline.Ua, FirstChannel, usualNoise / baseline.UsualNoise);
        int firstError = baseline.HasBalance ? ReadRegression(old.Section("standing"), baseline.Balance, end, 1) : end;

        var surface = monitorOf(baseline);
        CarryModel(surface.Model);
        if (baseline.HasBalance)
            CarryBalance(surface.Model, end, firstError);
        (surface.LostDuty, double betterLevel) = (stored.Exchange(double.NaN), stored.Exchange(0));
        surface.DescribeFindings(stored);
        if (betterLevel < 0)
            surface.MoveCleanTo(surface.Reference.TakeCleanedLevel(betterLevel));
        return surface;
    }

    private static Filter FilterIn(StateArchive model)
    {
        var head = model.Section("filter");
        head.Exchange(0); // its signatures
        var filter = new Filter((int)head.Exchange(0), JumpPool.Capacity);
        filter.Describe(model.Section("filter"));
        return filter;
    }

    /// <returns>The first state after its channel.</returns>
    private int ReadRegression(StateArchive old, Regression into, int channel, double scatterScale)
    {
        var priors = old.Section("priors");
        int state = channel + FirstTerm;
        for (int term = 0; term < Term.FirstBeyond; term++)
        {
            into.Priors[term] = new(priors.Exchange(0), priors.Exchange(0));
            if (into.Priors[term].Spread > 0)
                ReleasedSurface.Carry(into, term, filter[state], Math.Sqrt(filter.VarianceOf(state++)));
        }
        into.Assume(filter[channel + Constant]);
        var swings = old.Section("swings");
        double scatter = swings.Exchange(0);
        Skip(swings, 2);
        Span<double> wanders = stackalloc double[Wanders];
        swings.Fields(wanders);
        into.Swings.Guess(scatterScale * Math.Sqrt(scatter), Math.Sqrt(Math.Max(wanders[0], wanders[1])));
        return state;
    }

    private void CarryModel(SurfaceModel into)
    {
        var (time, clean, standing) = (model.Exchange(0), model.Exchange(1), model.Exchange(0));
        double sinceTurn = model.Exchange(0);
        Skip(model, 8);
        double cycleBlocks = model.Fields([]).Exchange(double.PositiveInfinity);
        Skip(model, 2);
        Moments usualClean = default, usualSeconds = default, resolved = default;
        usualClean.Describe(model);
        usualSeconds.Describe(model);
        Skip(model, 6); // the usual move and precision
        resolved.Describe(model);
        into.Begin(time, usualSeconds.Mean, new(model.Exchange(0), model.Exchange(0)),
            filter.VarianceOf(FirstChannel + Constant));
        into.Resume(clean, usualClean, resolved.Mean > 0.5);
        into.ResumeTrend(new(filter[Slope], filter.VarianceOf(Slope)), sinceTurn, standing);
        into.CycleBlocks = cycleBlocks;
    }

    private void CarryBalance(SurfaceModel into, int channel, int firstError)
    {
        var scales = model.Section("balance");
        Skip(scales, 10); // up to the mean of the drift's scale
        double wandered = Enumerable.Range(channel + 1, Wanders - 1).Sum(state => filter[state]);
        into.ShiftBalance(scales.Exchange(0) * filter[channel + Drift] + wandered);

        var spec = baseline.Spec;
        Signal[] signals = Array.FindAll(spec.Signals.ToArray(), signal => signal == Signal.Duty
            ? !spec.Signals.Has(Signal.HotFlow) || !spec.Signals.Has(Signal.ColdFlow)
            : signal < Signal.Duty && (signal.Kind() != SignalKind.Temperature || !spec.ChangesPhase(signal)));
        double[] onBalance = new double[signals.Length], onResistance = new double[signals.Length];
        var effects = model.Section("instruments");
        Skip(effects, 1);
        effects.Fields(onBalance).Fields(onResistance);
        foreach (var (i, signal) in signals.Index())
        {
            if (filter[firstError + i] is var error and not 0)
                into.Blame(signal, new(error, filter.VarianceOf(firstError + i)), new(onBalance[i], onResistance[i]));
        }
    }

    private static void Skip(StateArchive archive, int fields)
    {
        for (int i = 0; i < fields; i++)
            archive.Exchange(0);
    }
}
