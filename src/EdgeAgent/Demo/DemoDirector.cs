using EdgeAgent.Outputs.Web;
using EdgeAgent.Simulation;

namespace EdgeAgent.Demo;

/// <summary>
/// Makes each of the demo's buttons end in the event that it names. No fault can be found while the agent learns or another
/// hides it, and no scale can break from clean plates, so it first brings the skid to where the fault will show.
/// </summary>
internal sealed class DemoDirector(VirtualSkid skid) : IDemo
{
    // The fouling resistance over the clean one, at which a piece that breaks away stands clear of the scatter.
    private const double ThickDeposit = 0.3;

    // Long enough for the agent to have judged what came before, so that two changes are not taken for one.
    private const double SettlingSeconds = 12 * 3600;

    // The agent blames a step that comes with a large move of the load on that move, so the load rests before and after.
    private const double SteadySeconds = 4 * 3600;

    private readonly Lock gate = new();
    private SkidFault? asked;
    private double changedAt = double.NegativeInfinity, steadySince = double.NaN, shedAt = double.NaN;
    private bool isRepeated;

    public double Pace => DemoClock.Pace;

    public IEnumerable<string> Faults => skid.Faults.Select(fault => System.Text.Json.JsonNamingPolicy.SnakeCaseLower.ConvertName($"{fault}"));

    public string? Waiting { get; private set; }

    public bool HasBeenAsked { get; private set; }

    public void Ask(string? fault) => Ask(Answers.Named<SkidFault>(fault, "fault"));

    public void Ask(SkidFault fault)
    {
        lock (gate)
            (asked, HasBeenAsked, isRepeated, steadySince, shedAt) = (fault, true, false, double.NaN, double.NaN);
    }

    /// <summary>Called after each cycle.</summary>
    /// <param name="health">What the agent makes of the skid.</param>
    /// <param name="lastBreakaway">When it last reported one, or NaN.</param>
    public void Step(Health health, double lastBreakaway)
    {
        lock (gate)
        {
            if (lastBreakaway >= shedAt)
                shedAt = double.NaN;
            if (health.Sample.Time - shedAt > SettlingSeconds)
                (asked, isRepeated, shedAt, steadySince) = (SkidFault.Breakaway, true, double.NaN, double.NaN);
            string? obstacle = asked is { } fault ? Prepare(fault, health) : null;
            Waiting = obstacle == null ? null : $"{(isRepeated ? "The agent missed that breakaway, so another" : Name(asked!.Value))} is next. {obstacle}";
            if (asked == null || obstacle != null)
                return;
            Inject(asked.Value, health);
            (shedAt, asked) = (asked == SkidFault.Breakaway ? health.Sample.Time : double.NaN, null);
        }
    }

    private static string Name(SkidFault fault) => fault switch
    {
        SkidFault.BrokenSensor => "The broken sensor",
        SkidFault.Drift => "The drifting sensor",
        SkidFault.Fouling => "Fouling",
        _ => $"The {fault.ToString().ToLowerInvariant()}",
    };

    /// <summary>What stands in the way, after doing what can be done about it; null if nothing does.</summary>
    private string? Prepare(SkidFault fault, Health health)
    {
        var faults = skid.Faults;
        if (fault == SkidFault.Repair)
            return null;
        // One broken sensor shows whatever else goes on. Fouling hides nothing, and a breakaway needs it.
        bool isInTheWay = fault == SkidFault.BrokenSensor ? faults.Contains(fault)
            : faults.Any(other => other == fault || other is not (SkidFault.Fouling or SkidFault.Repair));
        if (isInTheWay)
            Inject(SkidFault.Repair, health);
        if (isInTheWay || faults.Contains(SkidFault.Repair))
            return "The skid is first stopped, cleaned and repaired.";
        if (fault == SkidFault.BrokenSensor)
            return health.Has(EventKind.Sensor) ? "The last sensor alarm must clear first." : null;
        if (health.LearningProgress < 1)
            return "The agent must first learn the clean skid.";
        if (fault == SkidFault.Breakaway && !faults.Contains(SkidFault.Fouling) && IsSettled(health))
            skid.Inject(SkidFault.Fouling);
        if (fault == SkidFault.Breakaway && skid.Deposit < ThickDeposit)
            return "The plates must first foul, to have scale to shed.";
        if (!IsSettled(health))
            return "The agent must first have judged the last change.";
        if (fault != SkidFault.Breakaway)
            return null;
        skid.HoldLoad(SteadySeconds);
        steadySince = double.MinNumber(steadySince, health.Sample.Time);
        return health.Sample.Time - steadySince < SteadySeconds ? "The load is first held steady." : null;
    }

    private bool IsSettled(Health health) => health.Sample.Time - changedAt >= SettlingSeconds
        && !health.Has(EventKind.Leak) && !health.Has(EventKind.Imbalance) && !health.Has(EventKind.Sensor) && (skid.Deposit > 0 || !health.Has(EventKind.Fouling));

    private void Inject(SkidFault fault, Health health)
    {
        skid.Inject(fault);
        changedAt = fault is SkidFault.Repair or SkidFault.Breakaway ? health.Sample.Time : changedAt;
    }
}
