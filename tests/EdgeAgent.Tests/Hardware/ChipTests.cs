using System.Device.Gpio;
using EdgeAgent.Hardware;
using EdgeAgent.Hardware.Chips;
using EdgeAgent.Hardware.Gpio;
using EdgeAgent.Hardware.Pulse;
using EdgeAgent.Simulation.Chips;
using Microsoft.Extensions.Time.Testing;

namespace EdgeAgent.Tests.Hardware;

/// <summary>The real bindings, on register-level virtual chips.</summary>
public class ChipTests
{
    private readonly VirtualBoard wires = new();

    private Board Board => new(wires.OpenSpi, wires.OpenI2c, wires.Gpio.Open);

    [Theory]
    [InlineData(-50, 80.31)]
    [InlineData(100, 138.51)]
    [InlineData(200, 175.86)]
    [InlineData(400, 247.09)]
    public void Platinum_follows_IEC_60751(double celsius, double ohms) => Assert.Equal(celsius + 273.15, PlatinumRtd.Temperature(ohms / 100).Value, 0.015);

    [Theory]
    [InlineData(100, 2, -40)]
    [InlineData(100, 3, 65)]
    [InlineData(100, 4, 400)]
    [InlineData(1000, 3, 65)]
    public void A_MAX31865_reads_each_sensor_and_wiring_to_one_count(int nominal, int leads, double celsius)
    {
        wires.Spi[(0, 0)] = new VirtualMax31865(nominal, 4.3 * nominal, leads, ohmsPerLead: 1.5) { Kelvin = celsius + 273.15 };
        using var chip = new Max31865Chip(new(0, 0, nominal, leads, 4.3 * nominal, LeadOhms: leads == 2 ? 3 : 0), Board);
        Assert.Equal(celsius + 273.15, Read(chip).Value, 0.035);
    }

    [Theory]
    [InlineData(LeadFault.OpenElement, BusFault.None, Quality.Open)]
    [InlineData(LeadFault.OpenLead, BusFault.None, Quality.Open)]
    [InlineData(LeadFault.OpenSenseLead, BusFault.None, Quality.Open)]
    [InlineData(LeadFault.Shorted, BusFault.None, Quality.Shorted)]
    [InlineData(LeadFault.None, BusFault.Absent, Quality.Absent)]
    [InlineData(LeadFault.None, BusFault.StuckLow, Quality.Absent)]
    [InlineData(LeadFault.None, BusFault.StuckHigh, Quality.Absent)]
    public void A_MAX31865_names_each_fault_and_recovers(LeadFault leads, BusFault bus, Quality expected)
    {
        var rtd = new VirtualMax31865();
        wires.Spi[(0, 0)] = rtd;
        using var chip = new Max31865Chip(new(0, 0), Board);
        Assert.True(Read(chip).IsGood);
        (rtd.Leads, rtd.Fault) = (leads, bus);
        Assert.Equal(expected, Read(chip).Quality);
        (rtd.Leads, rtd.Fault) = (LeadFault.None, BusFault.None);
        Assert.Equal(293.15, Read(chip).Value, 0.035);
    }

    [Fact]
    public void Without_its_resistor_a_MAX31865_gives_a_wrong_value_for_a_broken_sense_lead()
    {
        wires.Spi[(0, 0)] = new VirtualMax31865 { HasSenseResistor = false, Leads = LeadFault.OpenSenseLead };
        using var chip = new Max31865Chip(new(0, 0), Board);
        Assert.InRange(Read(chip).Value - 293.15, 20, 40);
    }

    [Fact]
    public void A_device_that_is_not_there_is_named_with_its_cure()
    {
        using var scratch = new Scratch();
        Assert.Equal($"{scratch["spidev0.0"]} does not exist: turn it on", Assert.Throws<IOException>(() => DeviceNode.Open(scratch["spidev0.0"], "spi", "turn it on")).Message);
    }

    [Fact]
    public void A_MAX31865_gets_its_three_wire_and_filter_bits_back_after_a_brown_out()
    {
        var rtd = new VirtualMax31865(wires: 3, ohmsPerLead: 2);
        wires.Spi[(0, 0)] = rtd;
        using var chip = new Max31865Chip(new(0, 0, Wires: 3), Board);
        Read(chip);
        rtd.BrownOut();
        Assert.Equal(293.15, Read(chip).Value, 0.035);
        Assert.Equal(0x11, rtd.Configuration);
    }

    [Theory]
    [InlineData(0, Quality.Open, double.NaN)]
    [InlineData(3.5, Quality.Failed, double.NaN)]
    [InlineData(3.8, Quality.Good, -0.125)]
    [InlineData(12, Quality.Good, 5)]
    [InlineData(20.4, Quality.Good, 10.25)]
    [InlineData(20.8, Quality.OutOfRange, double.NaN)]
    [InlineData(21.2, Quality.Failed, double.NaN)]
    [InlineData(40, Quality.Shorted, double.NaN)]
    public void An_ADS1115_judges_a_loop_by_NE_43_and_does_not_clip_a_250_ohm_shunt(double milliamps, Quality quality, double value)
    {
        (wires.I2c[(1, 0x48)] = new VirtualAds1115()).Volts[2] = milliamps * 0.25;
        using var chip = new Ads1115Chip(1, 0x48, [new CurrentLoop(2, 250, 0, 10)], Board);
        Assert.Equal(quality, Read(chip).Quality);
        Assert.Equal(value, Read(chip).Value, 0.002);
    }

    [Theory]
    [InlineData(BusFault.Absent)]
    [InlineData(BusFault.StuckLow)]
    [InlineData(BusFault.StuckHigh)]
    public void An_ADS1115_that_is_dead_from_the_start_is_absent_until_it_comes(BusFault fault)
    {
        var adc = wires.I2c[(1, 0x48)] = new VirtualAds1115 { Fault = fault, Volts = { [0] = 1.44, [1] = 0.96 } };
        using var chip = new Ads1115Chip(1, 0x48, [new CurrentLoop(0, 120, 0, 10), new CurrentLoop(1, 120, 0, 10, SquareRoot: true)], Board);
        Assert.All(ReadAll(chip, 2), reading => Assert.Equal(Quality.Absent, reading.Quality));
        adc.Fault = BusFault.None;
        Assert.Equal([5, 5], ReadAll(chip, 2).Select(reading => Math.Round(reading.Value, 2)));
        int before = adc.Conversions;
        ReadAll(chip, 2);
        Assert.Equal(2, adc.Conversions - before);
        adc.Fault = fault;
        Assert.All(ReadAll(chip, 2), reading => Assert.Equal(Quality.Absent, reading.Quality));
    }

    [Fact]
    public void An_MCP3208_reads_loops_voltages_and_dividers_and_names_their_faults()
    {
        var adc = new VirtualMcp3208 { Volts = { [0] = 1.8, [3] = 1.5, [7] = 3.3 * 1385.1 / (1385.1 + 1000) } };
        wires.Spi[(0, 1)] = adc;
        using var chip = new Mcp3208Chip(new(0, 1), [new CurrentLoop(0, 150, 0, 10), new VoltageInput(3, 0.5, 2.5, 0, 100), new RtdDivider(7, 1000, 3.3, 1000)], Board);
        Assert.Equal([5, 50, 373.15], ReadAll(chip, 3).Select(reading => reading.Value), (a, b) => Math.Abs(a - b) < 0.3);
        (adc.Volts[3], adc.Volts[7]) = (0, 3.3);
        Assert.Equal([Quality.Good, Quality.Open, Quality.Open], ReadAll(chip, 3).Select(reading => reading.Quality));
        adc.Volts[7] = 0;
        Assert.Equal(Quality.Shorted, ReadAll(chip, 3)[2].Quality);
    }

    [Theory]
    [InlineData(BusFault.None, Quality.Good)]
    [InlineData(BusFault.Absent, Quality.Absent)]
    [InlineData(BusFault.StuckLow, Quality.Absent)]
    [InlineData(BusFault.StuckHigh, Quality.Absent)]
    public void An_MCP3208s_zero_is_believed_only_while_the_chip_shows_life(BusFault fault, Quality expected)
    {
        wires.Spi[(0, 0)] = new VirtualMcp3208 { Fault = fault, Volts = { [7] = 1.6 } };
        using var chip = new Mcp3208Chip(new(0, 0, LiveChannel: 7), [new VoltageInput(0, 0, 3, 0, 10)], Board);
        Assert.Equal(expected, Read(chip).Quality);
    }

    [Theory]
    [InlineData(0.4)]
    [InlineData(37.5)]
    public void A_pulse_meter_is_timed_between_edges_falls_to_zero_and_survives_losing_its_chip(double hertz)
    {
        var clock = new FakeTimeProvider();
        using var meter = new PulseMeter(17, Board, clock);
        double Run(double seconds, double rate)
        {
            double read = Read(meter).Value;
            for (int tick = 1; tick <= 300 * seconds; tick++)
            {
                clock.Advance(TimeSpan.FromSeconds(1.0 / 300));
                wires.Gpio.Apply(17, rate == 0 || tick * rate / 300 % 1 < 0.5);
                read = tick % 300 == 0 ? Read(meter).Value : read;
            }
            return read;
        }
        Assert.Equal(1, Run(9, hertz) / hertz, 0.01);
        Assert.Equal(0, Run(20, 0));
        wires.Gpio.Fault = BusFault.Absent;
        Assert.Equal(Quality.Absent, Read(meter).Quality);
        wires.Gpio.Fault = BusFault.None;
        Assert.Equal(1, Run(9, hertz) / hertz, 0.01);
    }

    [Fact]
    public void The_header_is_found_by_label_and_the_driver_by_the_installed_library()
    {
        GpioChipInfo[] pi5 = [new(0, "gpiochip0", "gpio-brcmstb@107d508500", 32), new(4, "gpiochip4", "pinctrl-rp1", 54)];
        Assert.Equal((4, 0), (GpioChips.Choose(pi5, null).Id, GpioChips.Choose(pi5, "gpiochip0").Id));
        Assert.Contains("pinctrl-rp1", Assert.Throws<IOException>(() => GpioChips.Choose(pi5, "other")).Message);
        Assert.Equal((2, 1), (GpioChips.ApiVersion(_ => true), GpioChips.ApiVersion(name => name == "libgpiod.so.2")));
        Assert.Throws<IOException>(() => GpioChips.ApiVersion(_ => false));
    }

    private static Reading Read(Chip chip) => ReadAll(chip, 1)[0];

    private static Reading[] ReadAll(Chip chip, int inputs)
    {
        var measurements = new Measurement[inputs];
        chip.Read(measurements);
        return Array.ConvertAll(measurements, measurement => measurement.Reading);
    }
}
