namespace EdgeAgent.Hardware.Pulse;

/// <summary>
/// Turns edges into pulses. Edges in quick succession are one burst, and a burst is a pulse unless it only takes the pin
/// from low to high: a contact bounces as it opens too. Times are in seconds.
/// </summary>
/// <param name="debounce">The quiet that ends a burst; null to take it from the pulses' own pace.</param>
/// <param name="onPulse">Told the time at which each pulse began.</param>
internal sealed class Debouncer(double? debounce, Action<double> onPulse)
{
    // Reed contacts settle within a millisecond or two. An electronic output at 2 kHz must still pass, so it is also
    // kept below a share of the quiet before the burst.
    private const double UsualDebounce = 0.005, ShareOfQuiet = 0.2;

    // In debounce times. What goes on for longer is no bounce but a train of pulses.
    private const double LongestBurst = 4;

    private double start, lastEdge = double.NegativeInfinity, quietNeeded;
    private bool isLow, startedLow, isOpen;

    /// <summary>Set when pulses came too quickly to be told apart, so that some were not counted.</summary>
    public bool Overran { get; set; }

    public void Add(double time, bool isFalling)
    {
        double quiet = time - lastEdge;
        bool tooLong = isOpen && quiet < quietNeeded && time - start > LongestBurst * quietNeeded;
        Overran |= tooLong;
        if (quiet >= quietNeeded || tooLong)
            Close();
        if (!isOpen)
        {
            // Nothing is known before the first edge, but a rise can only come from low.
            startedLow = double.IsFinite(lastEdge) ? isLow : !isFalling;
            (start, isOpen, quietNeeded) = (time, true, debounce ?? Math.Min(UsualDebounce, ShareOfQuiet * quiet));
            // From high even a rise shows a pulse: the kernel takes the level after the edge, when a short one is over.
            if (!startedLow)
                onPulse(time);
        }
        (lastEdge, isLow) = (time, isFalling);
    }

    /// <summary>No edge has come up to this time.</summary>
    public void Wait(double now)
    {
        if (now - lastEdge >= quietNeeded)
            Close();
    }

    private void Close()
    {
        if (isOpen && startedLow && isLow)
            onPulse(start);
        isOpen = false;
    }
}
