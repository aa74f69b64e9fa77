namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>
/// Turns a totaliser into a rate, timed from one of its ticks to a later one. A tick that goes back or leaps is left
/// out with its time, and so is the next. That covers rollover, resets and dropouts without knowing the counter's width.
/// </summary>
internal sealed class Counter
{
    // A window ends once steps and timing leave this share of error. The errors of neighbouring windows cancel.
    private const double FineError = 0.02, CoarseError = 0.05;
    private const double CoarseAfterSeconds = 1800, LongestWindowSeconds = 6 * 3600;

    // A tick this many times the usual rate is a leap, unless the tick before was about as large.
    private const double Leap = 8, Alike = 3;
    private const int LeapsToFail = 12;

    // A tick of this many steps is no mere rounding.
    private const double SeveralSteps = 3;

    // It has stopped after this many of its usual waits for a tick, or after an hour if it has yet to show one.
    private const double WaitsToStop = 3, FirstWaitSeconds = 3600, LongestWaitSeconds = 2 * 3600;

    // Habits, as shares of its recent ticks. One that is updated less often than it is read has late ticks of several steps.
    private const double SlowShare = 0.03, RegularShare = 0.9, MemoryTicks = 100, FewestForHabit = 4;

    // No meter is updated less often. Between readings half as far apart, a beat of the two is too small to matter.
    private const double SlowestUpdateSeconds = 3600;



    // Per window or tick. These let the habits recover from a wild value, and follow a new meter.
    private const double RateFades = 0.95, WaitFades = 0.7, StepCreeps = 1.01;

    private Moments lateAndLarge, onTime, period, squaredBeat;
    private double last = double.NaN, tickTime, lastAmount, lastRate, rateBefore, leapRate;
    private double step, usualRate, usualWait;
    private double windowAmount, windowSeconds;
    private int readings, windowReadings, windowTicks, leaps;
    private bool inStep, ticksAtEachReading;

    /// <summary>Per second, over the last window. It is 0 while the counter stands, and NaN while it is too soon to tell.</summary>
    public double Rate { get; private set; } = double.NaN;

    /// <summary>Whether <see cref="Rate"/> is only that of the ticks so far, after a start or a great change.</summary>
    public bool IsRough { get; private set; }

    /// <summary>What the last reading added, if that was sound.</summary>
    public double Increment { get; private set; }

    /// <summary>Whether the last reading ended a window.</summary>
    public bool EndedWindow { get; private set; }

    /// <summary>Whether the last reading was a tick that followed another, so that it ran all through the one before.</summary>
    public bool WentOn { get; private set; }

    /// <summary>Whether time is being counted towards the next rate.</summary>
    public bool IsInWindow { get; private set; }

    /// <summary>The length of the last window.</summary>
    public double WindowSeconds { get; private set; }

    /// <summary>Whether it has done nothing but leap or go back for a while.</summary>
    public bool MakesNoSense => leaps >= LeapsToFail;

    /// <summary>The share by which steps and timing may have put <see cref="Rate"/> out.</summary>
    public double Error { get; private set; }

    private bool IsSlow => lateAndLarge.Mean > SlowShare;

    private bool IsRegular => onTime.Mean > RegularShare && onTime.Count >= FewestForHabit;

    /// <param name="total">NaN if there is no new reading.</param>
    /// <param name="time">In seconds.</param>
    public void Add(double total, double time)
    {
        (EndedWindow, WentOn, Increment) = (false, false, 0);
        if (double.IsNaN(last))
            (last, tickTime) = (total, time);
        double amount = total - last, seconds = time - tickTime;
        if (double.IsNaN(amount) || seconds <= 0)
            return;
        readings++;

        // A float's last digit may flicker.
        if (amount <= 0 && -amount <= 1.5 * step)
        {
            if (!IsOverdue(seconds))
                return;
            Stop();
            last = total;
            return;
        }
        if (IsSound(amount, seconds))
            Tick(amount, seconds);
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

    /// <summary>Leaves out what has been counted since the last window ended.</summary>
    public void BeginWindow() => (windowAmount, windowSeconds, windowReadings, windowTicks) = (0, 0, 0, 0);

    private bool IsOverdue(double seconds) =>
        (ticksAtEachReading && !IsSlow) || seconds > (usualWait > 0 ? WaitsToStop * usualWait : FirstWaitSeconds);

    private void Stop()
    {
        (Rate, leaps) = (0, 0);
        IsRough = inStep = IsInWindow = false;
        BeginWindow();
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

    private void Tick(double amount, double seconds)
    {
        LearnStep(amount);
        lateAndLarge.Add(readings > 1 && amount > 1.5 * step && seconds <= SlowestUpdateSeconds ? 1 : 0, MemoryTicks);
        ticksAtEachReading = readings == 1 && amount >= SeveralSteps * step && inStep;
        Increment = amount;
        if (inStep)
        {
            usualWait = Math.Min(Math.Max(seconds, WaitFades * usualWait), LongestWaitSeconds);
            WentOn = true;
            Count(amount, Timed(seconds));
            return;
        }

        // If it was taken for stopped only because it has slowed down, it must be waited for longer.
        usualWait = Math.Max(usualWait, Math.Min(Math.Min(seconds, FirstWaitSeconds), usualWait > 0 ? 2 * usualWait : seconds));
        (inStep, IsInWindow, lastRate, rateBefore) = (true, true, 0, 0);
    }

    // A source that is updated regularly has counted for exactly its period, whenever it is read.
    private double Timed(double seconds)
    {
        const double slack = 0.1;
        double reading = seconds / readings;
        bool isOnTime = Math.Abs(seconds - period.Mean) <= Math.Max(reading, slack * seconds);
        if (period.Count > 0)
            onTime.Add(isOnTime ? 1 : 0, MemoryTicks);
        if (isOnTime || !IsRegular)
            period.Add(seconds, IsSlow ? 2 * MemoryTicks : FewestForHabit);
        return IsSlow && IsRegular && isOnTime ? period.Mean : seconds;
    }

    // The step divides every tick, and so also the difference between two.
    private void LearnStep(double amount)
    {
        const double rounding = 1e-3;
        double apart = Math.Abs(amount - lastAmount);
        double least = apart > rounding * amount ? Math.Min(apart, amount) : amount;
        step = step == 0 ? least : Math.Min(StepCreeps * step, least);
        lastAmount = amount;
    }

    private void Count(double amount, double seconds)
    {
        windowAmount += amount;
        windowSeconds += seconds;
        windowReadings += readings;
        windowTicks++;
        if (seconds < SlowestUpdateSeconds / 2)
            LearnBeat(amount / seconds);

        double error = ErrorOfWindow();
        EndedWindow = error <= (windowSeconds < CoarseAfterSeconds ? FineError : CoarseError) || windowSeconds >= LongestWindowSeconds;
        double rate = windowAmount / windowSeconds;
        IsRough = !EndedWindow && (IsRough || !(rate > Rate / Alike && rate < Rate * Alike));
        Rate = EndedWindow || IsRough ? rate : Rate;
        if (!EndedWindow)
            return;
        (WindowSeconds, Error) = (windowSeconds, error);
        usualRate = Math.Max(Rate, RateFades * usualRate);
        BeginWindow();
    }

    // Where updates and readings beat, a lone tick holds one update more or less than its two neighbours, which agree.
    private void LearnBeat(double rate)
    {
        const double agreement = 0.2;
        double apart = Math.Abs(lastRate - rate);
        if (rateBefore > 0)
            squaredBeat.Add(Math.Abs(rate - rateBefore) < agreement * apart ? Statistics.Square(2 * apart / (rate + lastRate)) : 0, MemoryTicks);
        (rateBefore, lastRate) = (lastRate, rate);
    }

    private double ErrorOfWindow()
    {
        double ofSteps = step / windowAmount, ofTiming = 1.0 / windowReadings;

        double ofBeat = 2 * Math.Sqrt(squaredBeat.Mean) / windowTicks;
        return Math.Max(ofBeat, (IsRegular, IsSlow) switch
        {
            (true, true) => ofSteps + ofTiming * windowTicks / Math.Max(windowTicks, period.Count),
            (true, false) => Math.Min(ofSteps, ofTiming),
            (false, true) => ofSteps + ofTiming,
            _ => ofSteps,
        });
    }
}
