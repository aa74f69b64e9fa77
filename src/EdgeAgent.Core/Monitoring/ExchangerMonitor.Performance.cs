using EdgeAgent.Core.Monitoring.Estimation;
using EdgeAgent.Core.Monitoring.Observing;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring;

// What the monitor tells a train, and what it is told in return.
public sealed partial class ExchangerMonitor
{
    private WorkloadLog workloads;

    /// <summary>The share of its lost duty that its train does not win back. The cheapest cleaning is priced by that.</summary>
    public double TrainShare { get; set; } = 1;

    /// <summary>In K/W. A heater's is that of the zone which is the more fouled.</summary>
    public Estimate FoulingOverArea => Spec.DutyMeasures == 0 ? Estimate.Unknown
        : HasFigures ? Worst.Figures.Resistance.Times(1 / Rescaling(Shown.Transfer.Ua, Screen.Transfer.Ua))
        : HasFirstFigures ? firstLook!.Resistance
        : Estimate.Unknown;

    /// <inheritdoc cref="Health.FoulingResistance"/>
    public Estimate FoulingResistance =>
        FoulingOverArea.Times(Spec.AreaOf(IsLearning ? LearningPeriod.ZonesOf(Spec)[0] : Worst.Baseline.Zone));

    private bool KnowsDuty => Spec.DutyMeasures > 0 && !Spec.Signals.Has(Signal.Ua);

    private Performance? PerformanceNow()
    {
        if (!workloads.Latest.IsKnown)
            return null;
        if (!HasFigures)
            return new(Spec, workloads.Latest, workloads.Usual, HasFirstFigures ? firstLook!.Resistance : Estimate.Unknown);
        var model = surfaces[0].Baseline.Ua;
        // The baseline knows a flow by its capacity rate, which moves with the heat capacity too.
        double PerKelvin(Fluid fluid, double kelvin, int viscosity, int flow) =>
            model.Coefficients[viscosity] * (Observation.LogViscosity(fluid, kelvin) - Observation.LogViscosity(fluid, kelvin + 1))
            + (fluid.Kind == FluidKind.Refrigerant ? 0 : model.Coefficients[flow] * Math.Log(fluid.At(kelvin).HeatCapacity / fluid.At(kelvin + 1).HeatCapacity));
        double hot = PerKelvin(Spec.Hot.Fluid, workloads.Latest.HotIn, Term.HotViscosity, Term.HotFlow);
        double cold = PerKelvin(Spec.Cold.Fluid, workloads.Latest.ColdIn, Term.ColdViscosity, Term.ColdFlow);
        return new(Spec, workloads.Latest, workloads.Usual, surfaces[0].Figures.Resistance) { PerKelvin = (hot, cold) };
    }

    private void NoteWorkload(in Block block)
    {
        if (!KnowsDuty)
            return;
        if (HasFigures && surfaces[0] is { Model.Latest.Duty: > 0 } surface)
        {
            workloads.Add(block, surface.Model.Latest, surface.Model.Clean / Spec.SurfaceShare() / surface.Baseline.ReferenceUa);
        }
        else if (Observation.TryCreate(Spec, IsHeater ? Zone.Condensing : Zone.Whole, block.Mean, default, balance: 0, out var at))
        {
            double measured = at.Pinch.LmtdAt(at.Pinch.Approach) * at.Correction / at.Duty;
            workloads.Add(block, at, measured - (HasFirstFigures ? Math.Max(0, firstLook!.Resistance.Value) : 0));
        }
    }
}
