using EdgeAgent.Core.Methods.Erm;
using EdgeAgent.Core.Methods.Friebel;
using EdgeAgent.Core.Methods.Gudmundsson;
using EdgeAgent.Core.Methods.Szederkenyi;

namespace EdgeAgent.Core.Methods;

/// <summary>The names that `methods` accepts, and what each needs.</summary>
public static class MethodCatalog
{
    private static readonly Entry[] Entries =
    [
        new("erm-average", c => new ErmMethod(c, wavelet: false), _ => null),
        new("erm-wavelet", c => new ErmMethod(c, wavelet: true), _ => null),
        new("ekf-cusum", c => new EkfMethod(c), NeedsFlows),
        new("u-weco", c => new WecoMethod(c), _ => null),
        new("u-cusum", c => IsFixed(c) ? new UCusumMethod<Q32>(c) : new UCusumMethod<Real64>(c), _ => null),
        new("pressure-drop", c => new PressureDropMethod(c, corrected: false), s => NeedsPressureDrop(s, corrected: false)),
        new("pressure-drop-corrected", c => new PressureDropMethod(c, corrected: true), s => NeedsPressureDrop(s, corrected: true)),
        new("model-rmse", c => new SectionModelMethod(c), NeedsFlows),
        new("friebel-efficiency", c => new LifetimeMethod(c, Quantity.Efficiency), _ => null),
        new("friebel-ua", c => new LifetimeMethod(c, Quantity.Ua), s => s.DutyMeasures == 0 ? "a flow or a heat meter" : null),
        new("friebel-uaf", c => new LifetimeMethod(c, Quantity.Uaf), _ => null),
        Cascade("am-htc", Probes.All, Tracked.U),
        Cascade("am-vc", Probes.All, Tracked.Volume),
        Cascade("am-sim", Probes.All, Tracked.U | Tracked.Volume),
        Cascade("cso-htc", Probes.ColdSide, Tracked.U),
        Cascade("cso-vc", Probes.ColdSide, Tracked.Volume),
        Cascade("simp-htc", Probes.Ends, Tracked.U),
        Cascade("simp-vc", Probes.Ends, Tracked.Volume),
    ];

    public static IReadOnlyList<string> Names { get; } = Array.ConvertAll(Entries, entry => entry.Name);

    /// <summary>What the method needs that this exchanger lacks, or null.</summary>
    public static string? Lacks(string name, ExchangerSpec spec) => Find(name).Lacks(spec)
        ?? (spec.Instrumentation == Instrumentation.Complete || name.StartsWith("pressure-drop", StringComparison.Ordinal)
            ? null
            : "the inlet and outlet temperatures of both sides, and no ua");

    internal static Method Create(string name, ExchangerSpec spec, EventSink events) => Find(name).Create(new(name, spec, events));

    private static Entry Find(string name) => Array.Find(Entries, entry => entry.Name == name) ?? throw new ArgumentException($"no method is called {name}", nameof(name));

    private static bool IsFixed(MethodContext context) => context.Spec.MethodSettings.Arithmetic == Arithmetic.FixedPoint;

    private static Entry Cascade(string name, Probes probes, Tracked tracked) => new(
        name,
        c => IsFixed(c) ? Cascade<Q32>(c, probes, tracked) : Cascade<Real64>(c, probes, tracked),
        s => NeedsFlows(s) ?? (s.Hot.Volume == null || s.Cold.Volume == null ? "hot.volume and cold.volume" : NeedsProbes(s, probes)));

    private static Method Cascade<T>(MethodContext context, Probes probes, Tracked tracked) where T : struct, IReal<T> =>
        probes == Probes.ColdSide ? new ColdSideMethod<T>(context, tracked) : new CellBalanceMethod<T>(context, probes, tracked);

    private static string? NeedsFlows(ExchangerSpec spec) =>
        spec.HotCondenses || spec.Arrangement == Arrangement.Boiling ? "liquid on both sides" : spec.HasBothFlows ? null : "hot_flow and cold_flow";

    private static string? NeedsPressureDrop(ExchangerSpec spec, bool corrected) =>
        PressureDropMethod.SignalsOf(spec) is not var (_, flow) ? "cold_pressure_drop or hot_pressure_drop"
        : corrected && !spec.Signals.Has(flow) ? flow.Name() : null;

    private static string? NeedsProbes(ExchangerSpec spec, Probes probes)
    {
        for (int passed = 1; probes != Probes.Ends && passed < spec.Cells; passed++)
        {
            if (!spec.Signals.Has(Signals.After(hot: false, passed, spec.Cells)))
                return $"the probe cold_{passed}";
            if (probes == Probes.All && !spec.Signals.Has(Signals.After(hot: true, passed, spec.Cells)))
                return $"the probe hot_{passed}";
        }
        return null;
    }

    private sealed record Entry(string Name, Func<MethodContext, Method> Create, Func<ExchangerSpec, string?> Lacks);
}
