using System.Device.Gpio;
using EdgeAgent.Core.Alarms;

namespace EdgeAgent.Hardware.Gpio;

/// <summary>
/// Drives the relays, LED and heartbeat, and watches the button. The sampling loop calls <see cref="Beat"/>;
/// another thread calls <see cref="Tick"/>, which drops the relays if the loop has stalled.
/// </summary>
public sealed class Annunciator(OutputSettings settings, Board board, TimeProvider clock, TimeSpan stallAfter, Action onButton) : IDisposable
{
    public static readonly TimeSpan TickInterval = TimeSpan.FromMilliseconds(125);
    private static readonly TimeSpan Reopen = TimeSpan.FromSeconds(5);

    private readonly Lock gate = new();
    private readonly RelayDemand[] relays = [.. settings.Relays.Select(relay => new RelayDemand(relay, clock))];
    private GpioController? gpio;
    private LedPattern pattern;
    private long? beatAt, failedAt;
    private bool beat, pressed = true, wasPressed = true, stopped;

    /// <summary>Why the pins cannot be driven, or null.</summary>
    public string? Problem { get; private set; }

    /// <summary>Takes the alarms' new state.</summary>
    /// <param name="alarms">Each exchanger's alarms.</param>
    /// <param name="waiting">Whether any exchanger is still learning or cannot tell.</param>
    public void Show(IReadOnlyList<AlarmSummary> alarms, bool waiting)
    {
        int mask = settings.LedAlarms.Sum(kind => 1 << (int)kind);
        lock (gate)
        {
            foreach (var relay in relays)
                relay.Take(alarms);
            pattern = alarms.Any(a => (a.Active & a.Unacknowledged & mask) != 0) ? LedPattern.Unacknowledged
                : alarms.Any(a => (a.Active & mask) != 0) ? LedPattern.Acknowledged
                : alarms.Any(a => (a.Unacknowledged & mask) != 0) ? LedPattern.Returned
                : waiting ? LedPattern.Waiting : LedPattern.Healthy;
            Drive();
        }
    }

    /// <summary>A sampling cycle is complete. Until the first, and whenever they stop, fail-safe relays are de-energised.</summary>
    public void Beat()
    {
        lock (gate)
        {
            (beatAt, beat) = (clock.GetTimestamp(), !beat);
            Drive();
        }
    }

    public void Tick()
    {
        bool newlyPressed;
        lock (gate)
        {
            Drive();
            (newlyPressed, wasPressed) = (pressed && !wasPressed && !stopped, pressed);
        }
        if (newlyPressed)
            onButton();
    }

    /// <summary>De-energises everything for good. A Pi goes on driving its pins after the process has gone, so every way out must pass here.</summary>
    public void Dispose()
    {
        lock (gate)
        {
            if (stopped)
                return;
            (stopped, failedAt) = (true, null);
            Drive(last: true);
            gpio?.Dispose();
            gpio = null;
        }
    }

    private static PinValue Level(Line line, bool on) => on != line.ActiveLow;

    private void Drive(bool last = false)
    {
        if (!settings.UsesPins || (stopped && !last) || (failedAt is { } failed && clock.GetElapsedTime(failed) < Reopen))
            return;
        try
        {
            gpio ??= Open();
            bool alive = !stopped && beatAt is { } lastBeat && clock.GetElapsedTime(lastBeat) < stallAfter;
            foreach (var relay in relays)
                Set(gpio, relay.Settings.Line, relay.Settings.FailSafe ? alive && !relay.IsTripped() : !stopped && relay.IsTripped());
            long step = clock.GetElapsedTime(0).Ticks / TickInterval.Ticks % 16;
            Set(gpio, settings.Led, alive && ((int)pattern >> (int)step & 1) != 0);
            Set(gpio, settings.Heartbeat, !stopped && beat);
            // Polling at this rate also debounces it. A button held, or shorted, from the start acknowledges nothing.
            pressed = settings.Button is { } button && gpio.Read(button.Pin) == Level(button, on: true);
            (Problem, failedAt) = (null, null);
        }
        catch (Exception e) when (Board.IsHardwareFailure(e))
        {
            gpio?.Dispose();
            (gpio, Problem, failedAt) = (null, e.Message, clock.GetTimestamp());
        }
    }

    private static void Set(GpioController on, Line? line, bool active)
    {
        if (line is { } wired)
            on.Write(wired.Pin, Level(wired, active));
    }

    // Each output is opened at its off level, so that nothing is energised before the first cycle has been judged.
    private GpioController Open()
    {
        gpio = new GpioController(board.OpenGpio());
        foreach (var line in settings.Relays.Select(relay => (Line?)relay.Line).Append(settings.Led).Append(settings.Heartbeat).OfType<Line>())
            Claim(line.Pin, () => gpio.OpenPin(line.Pin, PinMode.Output, Level(line, on: false)));
        if (settings.Button is { } button)
            Claim(button.Pin, () => gpio.OpenPin(button.Pin, button.ActiveLow ? PinMode.InputPullUp : PinMode.InputPullDown));
        return gpio;
    }

    private static void Claim(int pin, Action open)
    {
        try
        {
            open();
        }
        catch (Exception e) when (Board.IsHardwareFailure(e))
        {
            throw new IOException($"GPIO {pin} cannot be claimed; gpioinfo shows whether the chip has it and who uses it ({e.Message})", e);
        }
    }
}
