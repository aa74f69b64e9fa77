using System.Collections.Concurrent;
using System.Device.Gpio;

namespace EdgeAgent.Hardware.Pulse;

/// <summary>Edges from a GPIO driver's callback: for kernels before 5.10, and simulated pins. Edges that the kernel loses do not show here.</summary>
internal sealed class DriverEdges : IEdgeSource
{
    // An edge may still be on its way when its level is seen, but not time after time.
    private const int UnreportedChangesToFail = 3;

    private readonly ConcurrentQueue<Edge> edges = [];
    private readonly GpioController gpio;
    private readonly int pin;
    private PinValue level;
    private int unreported;

    public DriverEdges(GpioDriver driver, int pin, TimeProvider clock)
    {
        (gpio, this.pin) = (new GpioController(driver), pin);
        try
        {
            gpio.OpenPin(pin, PinMode.InputPullUp);
            level = gpio.Read(pin);
            gpio.RegisterCallbackForPinValueChangedEvent(
                pin, PinEventTypes.Falling | PinEventTypes.Rising, (_, edge) => edges.Enqueue(new(clock.GetTimestamp(), edge.ChangeType == PinEventTypes.Falling)));
        }
        catch
        {
            gpio.Dispose();
            throw;
        }
    }

    public void Drain(Action<Edge> take)
    {
        var now = gpio.Read(pin); // fails if the GPIO chip has gone
        unreported = !edges.IsEmpty ? 0 : unreported + (now != level ? 1 : 0);
        level = now;
        if (unreported >= UnreportedChangesToFail)
            throw new IOException("the pin moves, but its driver has stopped reporting edges");
        while (edges.TryDequeue(out var edge))
            take(edge);
    }

    public void Dispose() => gpio.Dispose();
}
