using System.Collections.Concurrent;
using System.Device.Gpio;

namespace EdgeAgent.Simulation.Chips;

/// <summary>A GPIO header. Like a Pi's, its pins keep their level when the driver is closed, and a new output starts low unless told otherwise.</summary>
public sealed class VirtualGpio : VirtualChip
{
    private readonly ConcurrentDictionary<int, bool> levels = [];
    private readonly ConcurrentDictionary<int, (PinEventTypes Edges, PinChangeEventHandler Callback)> listeners = [];

    /// <summary>Raised with the pin and its level whenever an output is first driven or changes.</summary>
    public event Action<int, bool>? Driven;

    public bool IsHigh(int pin) => levels.GetValueOrDefault(pin);

    /// <summary>Sets an input from outside.</summary>
    public void Apply(int pin, bool high)
    {
        var edge = IsHigh(pin) == high ? PinEventTypes.None : high ? PinEventTypes.Rising : PinEventTypes.Falling;
        levels[pin] = high;
        if (listeners.TryGetValue(pin, out var listener) && (listener.Edges & edge) != 0)
            listener.Callback(this, new PinValueChangedEventArgs(edge, pin));
    }

    /// <summary>As when a driver's event thread ends: levels can still be read, but no edge is reported until a pin is opened again.</summary>
    public void StopEvents() => listeners.Clear();

    public GpioDriver Open() => Fault == BusFault.None ? new Driver(this) : throw new IOException("no GPIO chip");

    private sealed class Driver(VirtualGpio header) : GpioDriver
    {
        private readonly ConcurrentDictionary<int, PinMode> modes = [];

        protected override int PinCount => 28;

        protected override void OpenPin(int pinNumber) => ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual(pinNumber, PinCount);

        protected override void ClosePin(int pinNumber) => header.listeners.TryRemove(pinNumber, out _);

        protected override bool IsPinModeSupported(int pinNumber, PinMode mode) => true;

        protected override PinMode GetPinMode(int pinNumber) => modes.GetValueOrDefault(pinNumber);

        protected override void SetPinMode(int pinNumber, PinMode mode) => SetPinMode(pinNumber, mode, PinValue.Low);

        protected override void SetPinMode(int pinNumber, PinMode mode, PinValue initialValue)
        {
            modes[pinNumber] = mode;
            if (mode == PinMode.Output)
                Write(pinNumber, initialValue);
            else
                header.levels.TryAdd(pinNumber, mode == PinMode.InputPullUp);
        }

        protected override PinValue Read(int pinNumber) => header.Fault == BusFault.None ? header.IsHigh(pinNumber) : throw new IOException("the GPIO chip has gone");

        protected override void Write(int pinNumber, PinValue value)
        {
            if (header.Fault != BusFault.None)
                throw new IOException("the GPIO chip has gone");
            if (!header.levels.TryGetValue(pinNumber, out bool level) || level != (bool)value)
            {
                header.levels[pinNumber] = (bool)value;
                header.Driven?.Invoke(pinNumber, (bool)value);
            }
        }

        protected override void AddCallbackForPinValueChangedEvent(int pinNumber, PinEventTypes eventTypes, PinChangeEventHandler callback) =>
            header.listeners[pinNumber] = (eventTypes, callback);

        protected override void RemoveCallbackForPinValueChangedEvent(int pinNumber, PinChangeEventHandler callback) => header.listeners.TryRemove(pinNumber, out _);

        protected override WaitForEventResult WaitForEvent(int pinNumber, PinEventTypes eventTypes, CancellationToken cancellationToken) =>
            throw new NotSupportedException("the agent uses callbacks");
    }
}
