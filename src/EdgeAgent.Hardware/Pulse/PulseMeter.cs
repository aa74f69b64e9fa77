namespace EdgeAgent.Hardware.Pulse;

/// <summary>A pulse flowmeter on a GPIO pin, in Hz. The rate is timed between pulses, so slow ones do not read as 0, 1, 0, 1.</summary>
public sealed class PulseMeter(int pin, Board board, TimeProvider clock) : Chip
{
    /// <summary>Each edge is an interrupt, and at higher rates they run together.</summary>
    public const double HighestHertz = 2000;

    private const double MissedPulsesToStop = 5, LongestPeriodSeconds = 120;

    // The kernel's queue holds a quarter of a second at the highest rate.
    private static readonly TimeSpan DrainEvery = TimeSpan.FromMilliseconds(100);

    private readonly Lock gate = new();
    private readonly long origin = clock.GetTimestamp();
    private IEdgeSource? source;
    private ITimer? timer;
    private Debouncer debouncer = new(null, _ => { });
    private Exception? failure;
    private double firstPulse, lastPulse, timedHertz;
    private long pulses;
    private bool lostEdges;

    /// <summary>The quiet that ends a contact's bouncing. Null suits reed contacts and electronic outputs alike.</summary>
    public TimeSpan? Debounce { get; init; }

    private double Now => Seconds(clock.GetTimestamp());

    protected override void ReadInputs(Span<Measurement> inputs)
    {
        lock (gate)
        {
            if (source == null)
                Open();
            // Drained here too, so that a silence which is read as no flow is one that was really listened to.
            Drain();
            if (failure != null)
                throw new IOException(failure.Message, failure);
            double hertz = Rate();
            bool outrunsDebounce = debouncer.Overran && Debounce != null;
            bool tooFast = hertz > HighestHertz || outrunsDebounce;
            Remark = lostEdges ? "the kernel's queue overflowed and pulses were lost: the board is overloaded, or the input is noisy"
                : outrunsDebounce ? "pulses come closer together than its debounce: make that shorter"
                : null;
            var reading = tooFast ? Reading.Bad(Quality.OutOfRange) : lostEdges ? Reading.Bad(Quality.Failed) : Reading.Of(hertz);
            (lostEdges, debouncer.Overran) = (false, false);
            inputs.Fill(new(reading, hertz, "Hz"));
        }
    }

    protected override void Close()
    {
        lock (gate)
        {
            timer?.Dispose();
            source?.Dispose();
            (timer, source, failure) = (null, null, null);
        }
    }

    private double Seconds(long timestamp) => (double)(timestamp - origin) / clock.TimestampFrequency;

    private void Open()
    {
        source = board.OpenEdges?.Invoke(pin) ?? new DriverEdges(board.OpenGpio(), pin, clock);
        (pulses, timedHertz, lastPulse) = (0, double.NaN, Now);
        debouncer = new(Debounce?.TotalSeconds, Count);
        timer = clock.CreateTimer(_ => Drain(), null, DrainEvery, DrainEvery);
    }

    private void Drain()
    {
        lock (gate)
        {
            try
            {
                double before = Now;
                source?.Drain(Take);
                debouncer.Wait(before);
            }
            catch (Exception e) when (Board.IsHardwareFailure(e))
            {
                failure ??= e;
            }
        }
    }

    private void Take(Edge edge)
    {
        // Pulses are timed afresh wherever some went uncounted.
        if (edge.FollowsLoss)
            (lostEdges, pulses) = (true, 0);
        bool hadOverrun = debouncer.Overran;
        debouncer.Add(Seconds(edge.Timestamp), edge.IsFalling);
        if (debouncer.Overran && !hadOverrun)
            pulses = 0;
    }

    private void Count(double time)
    {
        lastPulse = time;
        if (pulses++ == 0)
            firstPulse = time;
    }

    private double Rate()
    {
        double waited = Now - lastPulse;
        if (pulses > 1 && lastPulse > firstPulse)
            (timedHertz, firstPulse, pulses) = ((pulses - 1) / (lastPulse - firstPulse), lastPulse, 1);
        else if (waited * timedHertz > MissedPulsesToStop || waited > LongestPeriodSeconds || (pulses == 0 && waited > 1))
            (timedHertz, pulses) = (0, 0);
        // An overdue pulse means that the flow can be no more than this.
        return waited * timedHertz > 1.5 ? 1.5 / waited : timedHertz;
    }
}
