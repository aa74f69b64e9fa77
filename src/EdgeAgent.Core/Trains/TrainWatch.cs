using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Trains;

/// <summary>Something that a train's measurements show.</summary>
/// <param name="Text">A clause, without a capital or a full stop.</param>
/// <param name="Exchangers">The places in the configuration of those that it concerns.</param>
public sealed record TrainFinding(string Text, IReadOnlyList<int> Exchangers)
{
    /// <summary>The train whose order the temperatures rule out, if that is the finding.</summary>
    public Train? Contradicted { get; init; }

    /// <summary>The places of the instruments that would explain it, the likeliest first.</summary>
    public IReadOnlyList<string> Suspects { get; init; } = [];

    /// <summary>It is a second opinion, and raises no alarm: the monitor of each exchanger does that.</summary>
    public MonitorEvent AsEvent(double time) => new(EventKind.Imbalance, "train", time, null, $"{char.ToUpperInvariant(Text[0])}{Text[1..]}.");
}

/// <summary>
/// Watches all that a network measures twice. It learns each check's standing misfit, and when they move, it names the one instrument
/// whose error would move them so. That is the likelihood ratio test of Narasimhan and Mah (1987): (fᵀV⁻¹r)² / fᵀV⁻¹f, where r is the
/// checks' shift, V its covariance with sound instruments, and f the instrument's signature.
/// </summary>
public sealed class TrainWatch
{
    // The checks are averaged over periods, of which the learning time has this many. That evens out the delay along the pipes.
    private const int PeriodsToLearn = 20;

    // A shift must last this many periods, and is itself a fading mean of about as many.
    private const int PeriodsToHold = 3;

    // How far sound instruments drift, as standard deviations. A flow's includes the heat capacity of a feed that changes.
    private const double SoundKelvin = 0.25, SoundMeter = 0.015;

    // The same for what no instrument causes, as heat lost from the pipes.
    private const double UnexplainedKelvin = 0.25, UnexplainedBalance = 0.005;

    // In squared deviations. The finding ends at half of it.
    private const double Clearly = 3.5 * 3.5;

    // An instrument that fits worse than the best by less than this, at odds of 7 to 1, is named beside it.
    private const double Rival = 4;
    private const int MostNamed = 5;

    // Thermometers and bypasses explain a gap of up to this many K, or this share of the change before it.
    private const double LeastGapK = 4, LeastGapShare = 0.25;

    // A stream that has lost this share of that change cannot have come that way. A desalter takes less.
    private const double ContradictingShare = 0.75;

    private readonly Network network;
    private readonly IReadOnlyList<TrainMember> all;
    private readonly TrainChecks checks;
    private readonly Tally[] tallies;
    private readonly double periodSeconds;
    private double periodEnd = double.NaN;
    private int periodsShifted;

    /// <param name="network">The trains.</param>
    /// <param name="all">Every exchanger of the configuration.</param>
    public TrainWatch(Network network, IReadOnlyList<TrainMember> all)
    {
        (this.network, this.all, checks) = (network, all, new(network, all));
        tallies = Array.ConvertAll(checks.All, _ => new Tally(checks.Instruments.Length));
        periodSeconds = network.Members.Min(member => all[member].Spec.LearnFor) / PeriodsToLearn;
    }

    /// <summary>It changes only at the end of a period.</summary>
    public IReadOnlyList<TrainFinding> Findings { get; private set; } = [];

    /// <summary>A finding of a lying instrument that the last period has brought.</summary>
    public TrainFinding? NewLie { get; private set; }

    /// <summary>Tells a stored state of other checks from its own.</summary>
    public string Identity => string.Join('\n', checks.All.Select(check => $"{check.Inlet} {string.Join('\t', checks.Concerned(check).Select(exchanger => all[exchanger].Spec.Name))}")
        .Concat(checks.Instruments.Select(PlaceOf)));

    /// <param name="time">In seconds.</param>
    /// <param name="screens">Of every exchanger, after its sample of that moment; null for one that has none.</param>
    /// <returns>Whether a period has ended.</returns>
    public bool Add(double time, IReadOnlyList<Screen?> screens)
    {
        for (int i = 0; i < tallies.Length; i++)
        {
            var (misfit, change) = checks.Read(checks.All[i], screens);
            if (!double.IsFinite(misfit))
                continue;
            if (tallies[i].Period.Count == 0)
                checks.Signature(checks.All[i], screens).CopyTo(tallies[i].Signature, 0);
            tallies[i].Period.Add(misfit);
            tallies[i].Change.Add(change);
        }
        periodEnd = periodEnd <= time + periodSeconds ? periodEnd : time + periodSeconds;
        if (time < periodEnd)
            return false;
        periodEnd = time + periodSeconds;
        Array.ForEach(tallies, tally => tally.EndPeriod());
        Judge(isNews: true);
        return true;
    }

    /// <summary>What one moment's samples show, if they were to last.</summary>
    public IReadOnlyList<TrainFinding> AtAGlance(IReadOnlyList<Screen?> screens)
    {
        for (int period = 0; period <= PeriodsToHold; period++)
            Add(period * 2 * periodSeconds, screens);
        return Findings;
    }

    /// <summary>Learns anew the checks that rest on an exchanger, whose instruments have been changed.</summary>
    public void Relearn(int exchanger)
    {
        for (int i = 0; i < tallies.Length; i++)
        {
            bool usesItsInstrument = checks.Instruments.Index().Any(uses => tallies[i].Signature[uses.Index] != 0 && Array.Exists(uses.Item, use => use.Exchanger == exchanger));
            tallies[i] = usesItsInstrument ? new(checks.Instruments.Length) : tallies[i];
        }
        periodsShifted = 0;
        Judge(isNews: false);
    }

    public void Describe(StateArchive archive)
    {
        archive.Field(ref periodsShifted);
        Array.ForEach(tallies, tally => tally.Describe(archive));
        if (archive.IsRestoring)
            Judge(isNews: false);
    }

    private void Judge(bool isNews)
    {
        var fits = Fits();
        bool isShifted = fits is [var best, ..] && best.Evidence > (periodsShifted == PeriodsToHold ? Clearly / 2 : Clearly);
        if (isNews)
            periodsShifted = isShifted ? Math.Min(periodsShifted + 1, PeriodsToHold) : 0;
        var lie = isShifted && periodsShifted == PeriodsToHold ? Lie(fits.FindAll(fit => fit.Evidence > fits[0].Evidence - Rival)) : null;
        NewLie = isNews && !Findings.Any(finding => finding.Suspects.Count > 0) ? lie : null;
        Findings = [.. checks.All.Zip(tallies, Gap).Append(lie).OfType<TrainFinding>()];
    }

    /// <summary>Each instrument's error as the only cause, the best fit first.</summary>
    private List<(int Instrument, double Error, double Evidence)> Fits()
    {
        int[] used = [.. Enumerable.Range(0, tallies.Length).Where(i => tallies[i].HasShift && Array.Exists(tallies[i].Signature, slope => Math.Abs(slope) > 1e-9))];
        double[] drifts = Array.ConvertAll(checks.Instruments, uses => uses[0].Signal.Kind() == SignalKind.Temperature ? SoundKelvin : SoundMeter);
        int n = used.Length;
        double[] covariance = new double[n * n];
        for (int row = 0; row < n; row++)
        {
            var tally = tallies[used[row]];
            for (int column = 0; column <= row; column++)
            {
                for (int k = 0; k < drifts.Length; k++)
                    covariance[row * n + column] += tally.Signature[k] * tallies[used[column]].Signature[k] * drifts[k] * drifts[k];
            }
            double unexplained = checks.All[used[row]].Inlet == null ? UnexplainedBalance : UnexplainedKelvin;
            covariance[row * n + row] += Statistics.Square(unexplained) + Statistics.Square(tally.Standing.Deviation);
        }
        if (!Cholesky.TryFactor(covariance, n))
            return [];
        double[] shifts = Array.ConvertAll(used, i => tallies[i].Shift);
        (int, double, double Evidence) Fit(int instrument)
        {
            double[] signature = Array.ConvertAll(used, i => tallies[i].Signature[instrument]), weights = [.. signature];
            Cholesky.Solve(covariance, weights);
            double along = Vectors.Dot(weights, shifts), precision = Vectors.Dot(weights, signature);
            return (instrument, along / precision, along * along / precision);
        }
        return [.. Enumerable.Range(0, drifts.Length).Select(Fit).Where(fit => fit.Evidence > 0).OrderByDescending(fit => fit.Evidence)];
    }

    private TrainFinding Lie(List<(int Instrument, double Error, double Evidence)> suspects)
    {
        string Describe((int Instrument, double Error, double Evidence) suspect)
        {
            var uses = checks.Instruments[suspect.Instrument];
            string size = uses[0].Signal.Kind() == SignalKind.Temperature ? $"{Math.Abs(suspect.Error):0.0} K" : $"{100 * Math.Abs(Math.Exp(suspect.Error) - 1):0} %";
            return $"{NameOf(uses)} reads {size} {(suspect.Error > 0 ? "high" : "low")}";
        }
        string others = suspects.Count > MostNamed ? $", or one of {suspects.Count - MostNamed} others is out" : "";
        return new($"the train's measurements no longer agree as they did. They would if {string.Join(", or if ", suspects.Take(MostNamed).Select(Describe))}{others}",
            [.. suspects.SelectMany(suspect => checks.Instruments[suspect.Instrument]).Select(use => use.Exchanger).Distinct()])
        {
            Suspects = suspects.ConvertAll(suspect => PlaceOf(checks.Instruments[suspect.Instrument])),
        };
    }

    private TrainFinding? Gap(Check check, Tally tally)
    {
        double gap = tally.Standing.Mean, change = tally.Change.Mean;
        if (check.Inlet is not { } inlet || tally.Standing.Count < PeriodsToHold || !(Math.Abs(gap) > Math.Max(LeastGapK, LeastGapShare * Math.Abs(change))))
            return null;
        int[] concerned = checks.Concerned(check);
        string seen = $"the {(inlet.IsHot() ? "hot" : "cold")} stream enters {all[concerned[0]].Spec.Name} {Math.Abs(gap):0.0} K {(gap > 0 ? "warmer" : "colder")} than it leaves "
            + string.Join(" and ", concerned[1..].Select(feeder => all[feeder].Spec.Name));
        if (-gap / change < ContradictingShare)
            return new($"{seen}, so something that the train does not name lies between them. The gains take it to pass any change on", concerned);
        return new($"{seen}, so it cannot pass them in that order. Correct the order or the side, or put exchangers that are side by side in a list of their own", concerned)
        {
            Contradicted = network.Trains.First(train => train.IsHot == inlet.IsHot() && train.Route.Links.Contains((concerned[1], concerned[0]))),
        };
    }

    private string PlaceOf((int Exchanger, Signal Signal)[] uses) =>
        all[uses[0].Exchanger].Places.GetValueOrDefault(uses[0].Signal) ?? $"{uses[0].Signal.Name()} of {all[uses[0].Exchanger].Spec.Name}";

    private string NameOf((int Exchanger, Signal Signal)[] uses)
    {
        string? name = uses.Select(use => all[use.Exchanger].Spec.Tags?.GetValueOrDefault(use.Signal)).FirstOrDefault(tag => tag != null)
            ?? all[uses[0].Exchanger].Places.GetValueOrDefault(uses[0].Signal);
        string roles = string.Join(", ", uses.GroupBy(use => use.Signal).Select(role => $"{role.Key.Name()} of {string.Join(", ", role.Select(use => all[use.Exchanger].Spec.Name))}"));
        return name == null ? roles : $"{name} ({roles})";
    }

    /// <summary>One check's readings.</summary>
    private sealed class Tally(int instruments)
    {
        public Moments Period, Standing, Change;
        private double shift, periodsUnread = PeriodsToHold;

        public double[] Signature { get; } = new double[instruments];

        public double Shift => shift;

        public bool HasShift => periodsUnread < PeriodsToHold;

        public void EndPeriod()
        {
            if (Period.Count == 0)
                periodsUnread++;
            else if (Standing.Count < PeriodsToLearn)
                Standing.Add(Period.Mean);
            else
                (shift, periodsUnread) = (shift + (Period.Mean - Standing.Mean - shift) / (HasShift ? PeriodsToHold : 1), 0);
            Period = default;
        }

        public void Describe(StateArchive archive)
        {
            archive.Field(ref shift).Field(ref periodsUnread).Fields(Signature);
            Standing.Describe(archive);
            Change.Describe(archive);
        }
    }
}
