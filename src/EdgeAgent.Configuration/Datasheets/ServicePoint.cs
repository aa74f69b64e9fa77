namespace EdgeAgent.Configuration.Datasheets;

/// <summary>One side of a datasheet in SI units, NaN where it is not given. A side without a stream has one temperature, as both.</summary>
/// <param name="Fluid">For its properties.</param>
/// <param name="Sign">−1 for the side that cools, and 1 for the other.</param>
/// <param name="IsStream">False if it changes phase, or is a tank.</param>
/// <param name="In">In K.</param>
/// <param name="Out">In K.</param>
/// <param name="Flow">In kg/s, or m³/s at the inlet.</param>
/// <param name="IsVolume">Which of those.</param>
internal sealed record SheetSide(Fluid Fluid, int Sign, bool IsStream, double In, double Out, double Flow, bool IsVolume)
{
    public double MassFlow => IsVolume ? Flow * Fluid.At(double.IsNaN(In) ? double.MaxNumber(Out, 0) : In).Density : Flow;

    public double Change => Sign * (Out - In);

    /// <summary>By its own heat balance; NaN if a figure is lacking.</summary>
    public double Duty => IsStream && double.IsFinite(Change) ? MassFlow * HeatCapacity * Change : double.NaN;

    private double HeatCapacity => Fluid.At((In + Out) / 2).HeatCapacity;

    /// <summary>With the one figure filled in that a duty decides.</summary>
    public SheetSide Carrying(double duty)
    {
        if (!IsStream || double.IsNaN(duty) || (double.IsNaN(In) && double.IsNaN(Out)))
            return this;
        if (double.IsNaN(Flow))
            return double.IsNaN(Change) ? this : this with { Flow = duty / HeatCapacity / Change, IsVolume = false };
        if (!double.IsNaN(Change))
            return this;
        // The properties depend a little on the temperature that is sought.
        var side = double.IsNaN(In) ? this with { In = Out } : this with { Out = In };
        for (int i = 0; i < 6; i++)
        {
            double change = Math.Clamp(Sign * duty / side.MassFlow / side.HeatCapacity, -1e4, 1e4);
            side = double.IsNaN(In) ? side with { In = Out - change } : side with { Out = In + change };
        }
        return side;
    }
}

/// <summary>A datasheet's service point, which is completed from the two heat balances and duty = UA·F·LMTD.</summary>
internal sealed record ServicePoint(SheetSide Hot, SheetSide Cold, double Duty)
{
    private const int ScanSteps = 2000, Halvings = 50;

    // Where a figure that is lacking is looked for: in W as a logarithm, and in K.
    private const double LeastLogDuty = 2, MostLogDuty = 23, ColdestK = 200, HottestK = 900;

    /// <summary>A heater's steam and drains. Its <see cref="Hot"/> side has only the saturation temperature.</summary>
    public (double SteamIn, double Drain, double CascadeFlow, double CascadeIn) Heater { get; init; } = (double.NaN, double.NaN, 0, 0);

    public bool IsComplete => double.IsFinite(Duty + Hot.In + Hot.Out + Cold.In + Cold.Out);

    public OperatingPoint Point => new(
        Hot.In, double.IsNaN(Heater.Drain) ? Hot.Out : Heater.Drain, Cold.In, Cold.Out,
        Hot.IsStream ? Hot.MassFlow : double.NaN, Cold.IsStream ? Cold.MassFlow : double.NaN, Duty)
    {
        SteamIn = Heater.SteamIn,
        DrainFlow = Heater.CascadeFlow,
        DrainIn = Heater.CascadeIn,
    };

    /// <summary>With all that the heat balances decide.</summary>
    public ServicePoint Balanced()
    {
        double duty = ((double[])[Duty, Cold.Duty, Hot.Duty]).FirstOrDefault(double.IsFinite, double.NaN);
        return this with { Hot = Hot.Carrying(duty), Cold = Cold.Carrying(duty), Duty = duty };
    }

    /// <summary>The sums of a complete point, whatever instruments the exchanger has.</summary>
    public HeatTransfer TransferIn(ExchangerSpec spec)
    {
        var point = spec.Arrangement == Arrangement.FeedwaterHeater ? Point with { Desuperheating = Desuperheater.RecoveryFor(spec, [Point]) } : Point;
        return HeatTransfer.Of(spec with { Signals = SignalSet.Of(Signal.HotIn, Signal.HotOut, Signal.ColdIn, Signal.ColdOut, Signal.HotFlow, Signal.ColdFlow) }, point);
    }

    /// <summary>With one more figure, found so that it has a UA in W/K. Null if no single figure completes it so.</summary>
    public ServicePoint? WithUa(double ua, ExchangerSpec spec)
    {
        static SheetSide Guess(SheetSide side, double kelvin) => !side.IsStream ? side with { In = kelvin, Out = kelvin }
            : double.IsNaN(side.In) ? side with { In = kelvin } : side with { Out = kelvin };
        static double Kelvin(double share) => ColdestK + share * (HottestK - ColdestK);
        Func<double, ServicePoint> guess =
            double.IsNaN(Duty) ? share => this with { Duty = Math.Exp(LeastLogDuty + share * (MostLogDuty - LeastLogDuty)) }
            : double.IsNaN(Hot.Change) ? share => this with { Hot = Guess(Hot, Kelvin(share)) }
            : share => this with { Cold = Guess(Cold, Kelvin(share)) };
        // Temperatures that meet would need a UA without bound.
        double Excess(double share) => guess(share).Balanced() is not { IsComplete: true } point ? double.NaN
            : point.TransferIn(spec) is var transfer && transfer.Problem == Pause.None ? transfer.Ua - ua : ua;
        for (int step = 0; step < ScanSteps; step++)
        {
            var (low, high) = ((double)step / ScanSteps, (step + 1.0) / ScanSteps);
            if (!(Excess(low) * Excess(high) <= 0))
                continue;
            for (int i = 0; i < Halvings; i++)
                (low, high) = Excess(low) * Excess((low + high) / 2) <= 0 ? (low, (low + high) / 2) : ((low + high) / 2, high);
            if (Math.Abs(Excess(low)) < 1e-4 * ua)
                return guess(low).Balanced();
        }
        return null;
    }
}
