namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// Turns a totaliser into a rate, timed from one of its ticks to a later one. A tick that goes back or leaps is left
/// out with its time, and so is the next. That covers rollover, resets and dropouts without knowing the counter's width.
/// </summary>
internal sealed class Counter
{
    // A window ends once steps and timing leave this share of error. The errors of neighbouring windows cancel.
    private const double FineError = 0.03, CoarseError = 0.1;
    private const double CoarseAfterSeconds = 1800, LongestWindowSeconds = 6 * 3600;

    // A tick this many times the usual rate is a leap, unless the tick before was about as large.
    private const double Leap = 8, Alike = 3;
    private const int LeapsToFail = 12;

    // A tick of this many steps is no mere rounding.
    private const double SeveralSteps = 3;

    // It has stopped after this many of its usual waits for a tick, or after an hour if it has yet to show one.
    private const double WaitsToStop = 3, FirstWaitSeconds = 3600;

    // A source is updated less often than it is read if this share of its ticks come late and large.
    private const double SlowShare = 0.25, SlowMemoryTicks = 30;

    // Per window or tick. These let the habits recover from a wild value, and follow a new meter.
    private const double RateFades = 0.95, WaitFades = 0.7, StepCreeps = 1.01;

    private Moments lateAndLarge;
    private double last = double.NaN, tickTime, lastAmount, leapRate;
    private double step, usualRate, usualWait;
    private double windowAmount, windowSeconds;
    private int readings, windowReadings, leaps;
    private bool inStep, ticksAtEachReading;

    /// <summary>Per second, over the last window. It is 0 while the counter stands, and NaN until a window has ended.</summary>
    public double Rate { get; private set; } = double.NaN;

    /// <summary>What the last reading added, if that was sound.</summary>
    public double Increment { get; private set; }

    /// <summary>Whether the last reading ended a window.</summary>
    public bool EndedWindow { get; private set; }

    /// <summary>Whether time is being counted towards the next rate.</summary>
    public bool IsInWindow { get; private set; }

    /// <summary>The length of the last window.</summary>
    public double WindowSeconds { get; private set; }

    /// <summary>Whether it has done nothing but leap or go back for a while.</summary>
    public bool MakesNoSense => leaps >= LeapsToFail;

    private bool IsSlow => lateAndLarge.Mean > SlowShare;

    /// <param name="total">NaN if there is no new reading.</param>
    /// <param name="time">In seconds.</param>
    public void Add(double total, double time)
    {
        (EndedWindow, Increment) = (false, 0);
        if (double.IsNaN(last))
            (last, tickTime) = (total, time);
        double amount = total - last, seconds = time - tickTime;
        if (double.IsNaN(amount) || seconds <= 0)
            return;
        readings++;

        // A float's last digit may flicker.
        if (amount <= 0 && -amount <= 1.5 * step)
        {
            if (IsOverdue(seconds))
                Stop();
            return;
        }
        if (IsSound(amount, seconds))
            Tick(amount, seconds, total);
        else
            inStep = false;
        (last, tickTime, readings) = (total, time, 0);
    }

    /// <summary>The data broke off, so nothing is known of the time since the last reading.</summary>
    public void Break()
    {
        Stop();
        (last, Rate, readings) = (double.NaN, double.NaN, 0);
    }

    private bool IsOverdue(double seconds) =>
        (ticksAtEachReading && !IsSlow) || seconds > (usualWait > 0 ? WaitsToStop * usualWait : FirstWaitSeconds);

    private void Stop()
    {
        (Rate, inStep, IsInWindow, leaps) = (0, false, false, 0);
        (windowAmount, windowSeconds, windowReadings) = (0, 0, 0);
    }

    private bool IsSound(double amount, double seconds)
    {
        double rate = amount / seconds;
        bool isNewScale = rate > leapRate / Alike && rate < leapRate * Alike;
        bool sound = amount > 0 && (usualRate == 0 || rate <= Leap * usualRate || amount <= SeveralSteps * step || isNewScale);
        usualRate = isNewScale ? rate : usualRate;
        leapRate = sound ? 0 : rate;
        leaps = !sound ? Math.Min(leaps + 1, LeapsToFail) : inStep ? 0 : leaps;
        return sound;
    }

    private void Tick(double amount, double seconds, double total)
    {
        LearnStep(amount, total);
        bool large = amount >= SeveralSteps * step;
        lateAndLarge.Add(readings > 1 && large ? 1 : 0, SlowMemoryTicks);
        ticksAtEachReading = readings == 1 && large && inStep;
        Increment = amount;
        if (inStep)
        {
            usualWait = Math.Max(seconds, WaitFades * usualWait);
            Count(amount, seconds);
            return;
        }

        // If it was taken for stopped only because it has slowed down, it must be waited for longer.
        usualWait = Math.Max(usualWait, Math.Min(seconds, usualWait > 0 ? 2 * usualWait : FirstWaitSeconds));
        Rate = Rate == 0 ? double.NaN : Rate;
        (inStep, IsInWindow) = (true, true);
    }

    // The step divides every tick, and so also the difference between two.
    private void LearnStep(double amount, double total)
    {
        const double rounding = 1e-13;
        double apart = Math.Abs(amount - lastAmount);
        double least = apart > rounding * Math.Abs(total) ? Math.Min(apart, amount) : amount;
        step = step == 0 ? least : Math.Min(StepCreeps * step, least);
        lastAmount = amount;
    }

    private void Count(double amount, double seconds)
    {
        windowAmount += amount;
        windowSeconds += seconds;
        windowReadings += readings;
        double ofSteps = step / windowAmount, ofTiming = 1.0 / windowReadings;
        double error = IsSlow ? ofSteps + ofTiming : Math.Min(ofSteps, ofTiming);
        EndedWindow = error <= (windowSeconds < CoarseAfterSeconds ? FineError : CoarseError) || windowSeconds >= LongestWindowSeconds;
        if (!EndedWindow)
            return;
        (Rate, WindowSeconds) = (windowAmount / windowSeconds, windowSeconds);
        usualRate = Math.Max(Rate, RateFades * usualRate);
        (windowAmount, windowSeconds, windowReadings) = (0, 0, 0);
    }
}
