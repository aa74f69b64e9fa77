namespace EdgeAgent.Core.Monitoring;

/// <summary>An exchanger's learned model in the form that a train needs: its duty at other inlets, and with other fouling.</summary>
/// <param name="Spec">The exchanger.</param>
/// <param name="Latest">That of the last block.</param>
/// <param name="Usual">The mean of the last weeks of running.</param>
/// <param name="Fouling">In K/W; unknown while there is no figure.</param>
public sealed record Performance(ExchangerSpec Spec, Workload Latest, Workload Usual, Estimate Fouling)
{
    /// <summary>d ln(clean resistance) / d inlet, per K, as a warmer fluid is thinner.</summary>
    public (double Hot, double Cold) PerKelvin { get; init; }

    /// <summary>In K/W, as the lost duty counts it.</summary>
    public double Deposit => double.MaxNumber(0, Fouling.Value);

    /// <summary>Its four temperatures at the latest workload, in K.</summary>
    public (double HotIn, double HotOut, double ColdIn, double ColdOut) Ends
    {
        get
        {
            double duty = DutyAt(Latest, double.IsNaN(Fouling.Value) ? 0 : Fouling.Value);
            return (Latest.HotIn, Latest.HotIn - duty * Latest.DropPerWatt, Latest.ColdIn, Latest.ColdIn + duty * Latest.RisePerWatt);
        }
    }

    /// <summary>Q = ε·Cmin·(inlets' difference), in W.</summary>
    /// <param name="at">The workload.</param>
    /// <param name="fouling">In K/W.</param>
    /// <param name="hotter">How much warmer the hot side comes in, in K.</param>
    /// <param name="warmer">The same for the cold side.</param>
    public double DutyAt(in Workload at, double fouling, double hotter = 0, double warmer = 0)
    {
        double drop = at.DropPerWatt * CapacityFall(Spec.Hot.Fluid, at.HotIn, hotter);
        double rise = at.RisePerWatt * CapacityFall(Spec.Cold.Fluid, at.ColdIn, warmer);
        double resistance = at.Resistance * (1 + PerKelvin.Hot * hotter + PerKelvin.Cold * warmer) + fouling;
        double span = at.Span + hotter - warmer, larger = Math.Max(drop, rise);
        return larger == 0
            ? span / resistance
            : span / larger * HeatExchange.Effectiveness(Spec.Arrangement, larger / resistance, Math.Min(drop, rise) / larger, Spec.Shells);
    }

    private static double CapacityFall(Fluid fluid, double kelvin, double change) =>
        change == 0 || fluid.Kind == FluidKind.Refrigerant ? 1 : fluid.At(kelvin).HeatCapacity / fluid.At(kelvin + change).HeatCapacity;
}
