using System.Device.Gpio;

namespace EdgeAgent.Hardware.Gpio;

/// <summary>A contact or logic level on a GPIO pin. The pin is pulled up, so it reads 1 until a contact closes to ground.</summary>
public sealed class DigitalInput(int pin, Board board) : Chip
{
    private GpioController? gpio;

    protected override void ReadInputs(Span<Measurement> inputs)
    {
        if (gpio == null)
        {
            gpio = new GpioController(board.OpenGpio());
            gpio.OpenPin(pin, PinMode.InputPullUp);
        }
        double level = gpio.Read(pin) == PinValue.High ? 1 : 0;
        inputs.Fill(new(Reading.Of(level), level, ""));
    }

    protected override void Close()
    {
        gpio?.Dispose();
        gpio = null;
    }
}
