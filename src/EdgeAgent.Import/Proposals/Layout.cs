namespace EdgeAgent.Import.Proposals;

/// <summary>Two sides that may be an exchanger, and the evidence for that, in the scores of <see cref="Side"/>.</summary>
internal sealed class Layout
{
    // A smaller change, in K, is within two sensors' error.
    public const double LeastChangeK = 0.3;

    // An outlet may seem to pass the other side by this much, in K, through sensor error or a desuperheating zone.
    public const double MostCrossK = 1.5, MostDesuperheatK = 5;

    private const double Linked = 4, Related = 2.5, Apart = -5, InOrder = 2;

    // Columns that all follow a plant's load fit well by chance, so no outlet counts for more than this.
    private const double MostForFollowing = 1.5;

    // Idle rows are in no order. Below the first share the order counts against it, and below the second it rules it out.
    private const double UsualShareInOrder = 0.6, LeastShareInOrder = 0.15;

    // Streams that nothing links are the less likely to be one exchanger's if the file has others, or if neither says which side it is.
    private const double AmongOthers = -2.5, Sideless = -1.5;

    /// <param name="hot">What is cooled.</param>
    /// <param name="cold">What is heated.</param>
    /// <param name="hasOtherStreams">Whether the file names more than two.</param>
    public Layout(Side hot, Side cold, bool hasOtherStreams)
    {
        (Hot, Cold) = (hot, cold);
        Following = Follows(hot.Out, hot.In, cold.In) + Follows(cold.Out, cold.In, hot.In);
        Score = hot.Worth + cold.Worth + Link(hasOtherStreams) + Following;
    }

    public Side Hot { get; }

    public Side Cold { get; }

    public double Score { get; private set; }

    /// <summary>How much better both inlets predict the outlets than a steady outlet, or a steady change, would.</summary>
    public double Following { get; }

    /// <summary>The sampled rows in which its temperatures are in an exchanger's order.</summary>
    public int[] Rows { get; private set; } = [];

    public double ShareInOrder { get; private set; }

    public Meters Meters { get; private set; } = Meters.None;

    public Thermometer?[] Ends => [Hot.In, Hot.Out, Cold.In, Cold.Out];

    public bool HasPhaseChange => Hot.ChangesPhase || Cold.ChangesPhase;

    /// <summary>Whether its mean temperatures could be an exchanger's. It is quick, and comes before anything else.</summary>
    public static bool IsPossible(Side hot, Side cold)
    {
        if (hot.Ends.Any(one => cold.Ends.Any(other => one.Trace == other.Trace)))
            return false;
        // Means take in the idle rows too.
        const double slackK = 2;
        double cross = slackK + (hot.ChangesPhase ? MostDesuperheatK : MostCrossK);
        return !(hot.In?.Mean < cold.Out?.Mean - cross) && !(hot.Out?.Mean < cold.In?.Mean - cross) && hot.Ends[0].Mean > cold.Ends[0].Mean;
    }

    public void Penalise(double by) => Score -= by;

    /// <summary>Checks it row by row, and looks for its meters. False if that rules it out.</summary>
    public bool Examine(MeterSearch meters)
    {
        var known = Enumerable.Range(0, Hot.Ends[0].Kelvin.Length).Where(row => Ends.All(end => end == null || double.IsFinite(end.Kelvin[row]))).ToList();
        Rows = [.. known.Where(IsInOrder)];
        ShareInOrder = Rows.Length / (double)Math.Max(1, known.Count);
        if (ShareInOrder < LeastShareInOrder)
            return false;
        Meters = meters.For(this);
        Score += InOrder * Math.Min(1, 2 * ShareInOrder / UsualShareInOrder - 1) + Meters.Evidence + Closeness();
        return true;
    }

    /// <summary>A side's temperature change in one row, in K.</summary>
    public static double Change(Side side, int row) => (side.IsHot ? 1 : -1) * (side.In!.Kelvin[row] - side.Out!.Kelvin[row]);

    // At a steady effectiveness P, an outlet is (1 − P) times its own inlet plus P times the other.
    private static double Follows(Thermometer? outlet, Thermometer? own, Thermometer? other)
    {
        if (outlet == null || own == null || other == null || outlet == own)
            return 0;
        const double noiseVariance = 0.01;
        double p = Math.Clamp((own.Mean - outlet.Mean) / (own.Mean - other.Mean), 0, 1), q = 1 - p;
        double left = outlet.Covariance(outlet) + q * q * own.Covariance(own) + p * p * other.Covariance(other)
            - 2 * q * outlet.Covariance(own) - 2 * p * outlet.Covariance(other) + 2 * p * q * own.Covariance(other);
        double unrelated = outlet.Covariance(outlet) + Math.Min(0, own.Covariance(own) - 2 * outlet.Covariance(own));
        return Math.Clamp(Math.Log((Math.Max(0, unrelated) + noiseVariance) / (Math.Max(0, left) + noiseVariance)) / 2, -MostForFollowing, MostForFollowing);
    }

    private bool IsInOrder(int row)
    {
        bool Changes(Side side) => side.ChangesPhase || side.IsHalf || Change(side, row) > LeastChangeK;
        return Changes(Hot) && Changes(Cold) && Hot.Ends[0].Kelvin[row] > Cold.Ends[0].Kelvin[row] + LeastChangeK
            && !(Hot.In?.Kelvin[row] < Cold.Out?.Kelvin[row] - (Hot.ChangesPhase && Hot.In!.Fluid == "steam" ? MostDesuperheatK : MostCrossK))
            && !(Hot.Out?.Kelvin[row] < Cold.In?.Kelvin[row] - MostCrossK);
    }

    // A chiller's water leaves within a few K of its refrigerant. That tells most refrigerants, and units of pressure, apart.
    private double Closeness()
    {
        var (saturated, stream) = Hot.ChangesPhase ? (Hot, Cold) : (Cold, Hot);
        if (!HasPhaseChange || stream.IsHalf || saturated.In!.Fluid == null || saturated.Says(Hint.Steam))
            return 0;
        const double usualK = 4, perK = 0.7;
        double approach = (saturated.IsHot ? 1 : -1) * saturated.In.Above(stream.Out!).Median;
        return saturated.In.Partner != null ? 0 : Math.Max(2 * Apart, -perK * Math.Max(0, approach - usualK));
    }

    private double Link(bool hasOtherStreams)
    {
        bool Opposite(Hint one, Hint other) => (Hot.Says(one) && Cold.Says(other) && !Hot.Says(other)) || (Hot.Says(other) && Cold.Says(one) && !Hot.Says(one));
        bool Both(Hint hint) => Hot.Says(hint) && Cold.Says(hint);
        double circuits = HasPhaseChange ? PhaseLink()
            : Opposite(Hint.Primary, Hint.Secondary) || Opposite(Hint.Shell, Hint.Tube) ? Linked
            : Both(Hint.Primary) || Both(Hint.Secondary) || Both(Hint.Shell) || Both(Hint.Tube) ? Apart
            : Hot.Says(Hint.Evaporator) || Cold.Says(Hint.Condenser) ? -Related
            : Hot.Says(Hint.Hot | Hint.Oil) && Cold.Says(Hint.Cold | Hint.Water | Hint.Air) ? Both(Hint.Supply) ? 0 : Cold.Says(Hint.Cold) ? Linked : Related
            : !Hot.Says(Hint.Water) && Hot.Says(Hint.Ends) && Cold.Says(Hint.Cold) ? Related / 2
            : 0;
        var (hotNumbers, coldNumbers) = (Hot.Labels.Where(Side.IsNumbered).ToList(), Cold.Labels.Where(Side.IsNumbered).ToList());
        var (onlyHot, onlyCold) = (hotNumbers.Except(coldNumbers).Any(), coldNumbers.Except(hotNumbers).Any());
        bool areNamed = Hot.Says(Hint.Ends) || Cold.Says(Hint.Ends), isShared = Hot.Labels.Intersect(Cold.Labels).Any();
        double labels = onlyHot && onlyCold ? Apart
            : onlyHot || onlyCold ? hotNumbers.Intersect(coldNumbers).Any() ? 0 : -Related
            : isShared ? areNamed ? Linked : Related / 2 : 0;
        bool hasSide = Hot.Says(Hint.Hot | Hint.Oil) || Cold.Says(Hint.Cold | Hint.Water | Hint.Air);
        double unlinked = !areNamed || HasPhaseChange || circuits > 0 || labels > 0 ? 0 : (hasOtherStreams ? AmongOthers : 0) + (hasSide ? 0 : Sideless);
        return circuits + labels + unlinked;
    }

    private double PhaseLink()
    {
        var (saturated, stream, kind) = Hot.ChangesPhase ? (Hot, Cold, Hint.Condenser) : (Cold, Hot, Hint.Evaporator);
        var follower = saturated.In!.Fluid == null ? null : saturated.In.Partner;
        return (saturated.Says(kind) && stream.Says(kind | (saturated.IsHot ? Hint.Cold : Hint.None)) ? Related : 0)
            + (saturated.Says(Hint.Steam) && stream.Says(Hint.Water) ? Related : 0)
            + (saturated.Says(Hint.Condenser | Hint.Evaporator) && stream.Says(Hint.Oil | Hint.Primary | Hint.Secondary) && !stream.Says(kind) ? Apart : 0)
            + (stream.Says(Hint.Ends) && !stream.Says(Hint.Circuits | Hint.Water) && stream.Labels.Except(saturated.Labels).Any() ? -Related : 0)
            + (follower != null && follower == stream.Out ? Related : 0);
    }
}
