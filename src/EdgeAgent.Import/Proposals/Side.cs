namespace EdgeAgent.Import.Proposals;

/// <summary>
/// One side of a possible exchanger: a stream's inlet and outlet, or the one temperature of a side that changes phase.
/// Scores are rough natural logarithms of odds, so that they add up.
/// </summary>
internal sealed record Side(bool IsHot, Thermometer? In, Thermometer? Out, double Score)
{
    private const double Fits = 2.5, Suggests = 1.3, Unlikely = -1.5, Conflicts = -5, Contradicts = -7, MostForNames = 1.3;

    // Of many columns whose names say nothing, some will fit by chance. Each costs this times the logarithm of their number.
    private const double ChanceWeight = 0.6;

    public bool ChangesPhase => In == Out;

    /// <summary>Whether it has only one of a stream's ends.</summary>
    public bool IsHalf => In == null || Out == null;

    public Thermometer[] Ends { get; } = [.. new[] { In, Out }.OfType<Thermometer>().Distinct()];

    public Hint Hints { get; } = (In?.Trace.Name.Hints ?? Hint.None) | (Out?.Trace.Name.Hints ?? Hint.None);

    public string[] Labels { get; } = [.. (In?.Trace.Labels ?? []).Union(Out?.Trace.Labels ?? [])];

    /// <summary>
    /// What it adds to an exchanger's score. A stream is a stream whether or not it is this exchanger's, so good names count
    /// for little, but pairing its ends worse than they could be paired counts in full.
    /// </summary>
    public double Worth { get; private init; } = Score;

    public static bool IsNumbered(string label) => char.IsAsciiDigit(label[^1]);

    /// <param name="isHot">Whether it is cooled.</param>
    /// <param name="inlet">Null if not measured.</param>
    /// <param name="outlet">The same.</param>
    /// <param name="choices">How many thermometers there are.</param>
    public static Side Stream(bool isHot, Thermometer? inlet, Thermometer? outlet, int choices)
    {
        double Of(Thermometer? end, bool isInlet) => end == null ? 0 : AsEnd(end, isInlet) + AsSide(end, isHot) + AsStream(end, isInlet, choices);
        return new(isHot, inlet, outlet, Of(inlet, true) + Of(outlet, false) + (inlet != null && outlet != null ? Together(inlet.Trace, outlet.Trace, hasSpares: choices > 4) : 0));
    }

    /// <summary>A hot side condenses, and a cold one boils.</summary>
    public static Side Saturated(bool isHot, Thermometer at)
    {
        var (own, other) = isHot ? (Hint.Condenser | Hint.Steam, Hint.Evaporator) : (Hint.Evaporator, Hint.Condenser | Hint.Steam);
        bool isPressure = at.Fluid != null, isStream = at.Says(Hint.Water | Hint.Air | Hint.Oil | Hint.Glycol | Hint.Drain) || (!isPressure && at.Says(Hint.Ends));
        double named = at.Says(other) || isStream || at.Says(Hint.Elsewhere | Hint.Ambient) ? Contradicts
            : at.Says(Hint.Saturation) || (at.Says(own) && (isPressure || at.Says(Hint.Refrigerant))) ? 2 * Fits
            : at.Says(own) || (isPressure && at.Says(Hint.Shell | Hint.Refrigerant)) ? Fits
            : Conflicts;
        // A thermometer on the steam may read superheat, and one on the saturation needs no unit or fluid to be guessed.
        double followed = at.Partner != null && isHot && named > Contradicts ? Math.Max(Fits, 2 * Fits - named) : 0;
        double guessed = at.IsFluidGuessed ? -Fits : 0;
        return new(isHot, at, at, named + followed + guessed + (isPressure ? -1 : 0) + (at.Says(Hint.Upstream | Hint.Supply) ? -Fits : 0));
    }

    /// <param name="best">The highest score of any stream that has one of its thermometers.</param>
    public Side Beside(double best) => ChangesPhase ? this
        : this with { Worth = Math.Min(Score, MostForNames) + Math.Min(0, Math.Max(Score, MostForNames) - Math.Max(best, MostForNames)) };

    public bool Says(Hint any) => (Hints & any) != 0;

    private static double AsEnd(Thermometer end, bool isInlet)
    {
        if (end.Says(Hint.In) != end.Says(Hint.Out))
            return end.Says(Hint.In) == isInlet ? Fits : Contradicts;
        if (end.Says(Hint.Supply) == end.Says(Hint.Return))
            return 0;
        // A network supplies its substation, which supplies the building. Elsewhere it depends on who is speaking.
        bool isSettled = end.Says(Hint.Primary) != end.Says(Hint.Secondary) && !end.Says(Hint.Evaporator);
        return !isSettled ? Suggests : end.Says(Hint.Supply) == end.Says(Hint.Primary) == isInlet ? Fits : Conflicts;
    }

    private static double AsSide(Thermometer end, bool isHot)
    {
        if (end.Says(Hint.Primary | Hint.Secondary))
            return Suggests;
        bool saysHot = end.Says(Hint.Evaporator) || (end.Says(Hint.Hot) && !end.Says(Hint.Condenser));
        bool saysCold = end.Says(Hint.Condenser | Hint.Feedwater | Hint.Seawater | Hint.Domestic) || (end.Says(Hint.Cold) && !end.Says(Hint.Evaporator));
        // Hot water is also what a steam heater makes.
        return saysHot == saysCold ? 0 : saysHot == isHot ? Suggests : end.Says(Hint.Hot) && end.Says(Hint.Water) ? 0 : Conflicts;
    }

    private static double AsStream(Thermometer end, bool isInlet, int choices) =>
        (isInlet && end.Says(Hint.Vessel) ? Unlikely : end.Says(Hint.Elsewhere | Hint.Ambient | Hint.Saturation | Hint.Steam | Hint.Refrigerant | Hint.Drain) ? Conflicts : 0)
        + (end.Says(Hint.Electric | Hint.Upstream) || (end.Says(Hint.Oil) && !end.Says(Hint.Ends)) ? Unlikely : 0)
        + (end.Trace.Low == end.Trace.High && !end.Says(Hint.Ends) ? Unlikely : 0)
        + (end.IsUnlikely ? -Fits : 0)
        - (end.Says(Hint.Ends) ? 0 : end.Says(Hint.Circuits) ? 0.5 : 1) * ChanceWeight * Math.Log(Math.Max(1, choices - 3));

    private static double Together(Trace inlet, Trace outlet, bool hasSpares)
    {
        static double Alike(bool onlyFirst, bool onlySecond, bool shared, double reward) =>
            onlyFirst && onlySecond ? Conflicts : onlyFirst || onlySecond ? Unlikely : shared ? reward : 0;
        const Hint telling = Hint.Circuits | Hint.Water | Hint.Electric;
        var (first, second) = (inlet.Name.Hints & telling, outlet.Name.Hints & telling);
        bool named = inlet.Says(Hint.Ends) && outlet.Says(Hint.Ends);
        return Alike((first & ~second) != 0, (second & ~first) != 0, first != 0, Fits)
            + Alike(inlet.Labels.Except(outlet.Labels).Any(), outlet.Labels.Except(inlet.Labels).Any(), inlet.Labels.Length > 0, named ? Fits : Suggests)
            // With no thermometer to spare, the unnamed one is the end that is left.
            + (hasSpares && inlet.Says(Hint.Ends) != outlet.Says(Hint.Ends) ? Unlikely : 0)
            // A supply goes with a return, and an inlet with an outlet.
            + (named && inlet.Says(Hint.In | Hint.Out) != outlet.Says(Hint.In | Hint.Out) ? Unlikely : 0)
            + ((inlet.Name.Hints & outlet.Name.Hints & (Hint.Supply | Hint.Return)) != 0 ? Contradicts : 0)
            + (named ? 0.5 : 1) * (TagStep(inlet, outlet) switch { 1 => Suggests, -1 => Suggests / 3, _ => 0 });
    }

    // Tags are mostly numbered along the flow.
    private static long? TagStep(Trace one, Trace other)
    {
        static (string Stem, long Number)? Tag(Trace trace) => trace.Name.Labels.Except(trace.Labels).LastOrDefault(IsNumbered) is { } label
            && label.LastIndexOf(' ') + 1 is var start && long.TryParse(label.AsSpan(start), out long number) ? (label[..start], number) : null;
        return Tag(one) is { } first && Tag(other) is { } second && first.Stem == second.Stem ? second.Number - first.Number : null;
    }
}
