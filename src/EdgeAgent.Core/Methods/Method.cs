namespace EdgeAgent.Core.Methods;

internal sealed record MethodContext(string Name, ExchangerSpec Spec, EventSink Events);

/// <summary>A published method, run beside the default monitor as a second opinion. It sees only usable samples.</summary>
internal abstract class Method(MethodContext context)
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

    /// <summary>What the statistic is, for people.</summary>
    protected abstract string Reading { get; }

    public void Update(Screen screen)
    {
        runningTime += screen.Interval;
        Observe(screen);
    }

    public virtual void Cleaned() => raised = 0;

    public SecondOpinion Opinion()
    {
        string finding = raised == 0 ? "nothing found" : string.Join(", ", EventKinds.Names.Where((_, kind) => (raised >> kind & 1) != 0));
        return new(context.Name, raised != 0, Statistic, IsLearning ? "learning" : double.IsNaN(Statistic) ? finding : $"{finding}; {Reading}");
    }

    public virtual void Describe(StateArchive archive) => archive.Field(ref runningTime).Field(ref raised);

    protected abstract void Observe(Screen screen);

    /// <summary>Raises a lasting condition, once until the next cleaning.</summary>
    protected void Latch(EventKind kind)
    {
        if ((raised >> (int)kind & 1) != 0)
            return;
        raised |= 1 << (int)kind;
        Report(kind, $"{char.ToUpperInvariant(Reading[0])}{Reading[1..]}.");
    }

    protected void Report(EventKind kind, string message) => context.Events.Raise(kind, message, method: context.Name);

    /// <summary>UA in W/K, or UAF where no duty is measured.</summary>
    protected double UaOf(Screen screen) => Spec.DutyMeasures == 0 ? screen.Transfer.Uaf : screen.Transfer.Ua;
}
