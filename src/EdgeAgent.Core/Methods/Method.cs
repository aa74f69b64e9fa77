using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Methods;

internal sealed record MethodContext(string Name, ExchangerSpec Spec, EventSink Events);

/// <summary>A published method, run beside the default monitor as a second opinion. It sees only usable samples.</summary>
/// <param name="context">Its name, exchanger and events.</param>
/// <param name="windowSeconds">The time over which it judges the flows and inlets to have moved.</param>
internal abstract class Method(MethodContext context, double windowSeconds)
{
    private double runningTime;
    private int raised;

    /// <summary>The figure that the method watches; NaN until it has one.</summary>
    public double Statistic { get; protected set; } = double.NaN;

    /// <summary>Whether its state depends on the cells, volumes and probes.</summary>
    public virtual bool UsesCells => false;

    protected ExchangerSpec Spec => context.Spec;

    /// <summary>Running time over `learn_for`. Below 1 the exchanger is taken to be clean.</summary>
    protected double Progress => runningTime / Spec.LearnFor;

    protected bool IsLearning => Progress < 1;

    protected Conditions Conditions { get; } = new(windowSeconds, context.Spec.LearnFor);

    /// <summary>Which of the method's assumptions does not hold now, or null.</summary>
    protected abstract string? BrokenAssumption { get; }

    /// <summary>While there is one, the method raises nothing.</summary>
    protected string? Doubt => Spec.MethodSettings.IgnoreAssumptions ? null : BrokenAssumption;

    protected string? InstrumentDoubt => Conditions.BalanceHasMoved ? Doubts.Instruments : null;

    protected string? SteadyStateDoubt => Conditions.FlowsAreSteady ? InstrumentDoubt : Doubts.Unsteady;

    /// <summary>What the statistic is, for people.</summary>
    protected abstract string Reading { get; }

    public void Update(Screen screen)
    {
        runningTime += screen.Interval;
        Conditions.Add(screen);
        Observe(screen);
    }

    public virtual void Cleaned() => raised = 0;

    public SecondOpinion Opinion()
    {
        string finding = raised == 0 ? "nothing found" : string.Join(", ", EventKinds.Names.Where((_, kind) => (raised >> kind & 1) != 0));
        return new(context.Name, raised != 0, Statistic, IsLearning ? "learning"
            : raised == 0 && Doubt is { } doubt ? $"cannot tell: {doubt}"
            : double.IsNaN(Statistic) ? finding : $"{finding}; {Reading}");
    }

    public virtual void Describe(StateArchive archive) => Conditions.Describe(archive.Field(ref runningTime).Field(ref raised).Section("conditions"));

    protected abstract void Observe(Screen screen);

    /// <summary>Raises a lasting condition, once until the next cleaning, unless there is a doubt.</summary>
    protected void Latch(EventKind kind)
    {
        if ((raised >> (int)kind & 1) != 0 || Doubt != null)
            return;
        raised |= 1 << (int)kind;
        Report(kind, $"{char.ToUpperInvariant(Reading[0])}{Reading[1..]}.");
    }

    protected void Report(EventKind kind, string message) => context.Events.Raise(kind, message, method: context.Name);

    /// <summary>UA in W/K, or UAF where no duty is measured.</summary>
    protected double UaOf(Screen screen) => Spec.DutyMeasures == 0 ? screen.Transfer.Uaf : screen.Transfer.Ua;
}
