using EdgeAgent.Hardware;
using EdgeAgent.Modbus;

namespace EdgeAgent.Configuration;

/// <summary>Where a live value comes from.</summary>
internal abstract record SignalSource;

internal sealed record ConstantSource(double Value) : SignalSource;

internal sealed record ModbusSource(DeviceConfig Device, ModbusPoint Point) : SignalSource;

/// <summary>The PLC writes it to our Modbus server, and it goes stale when the PLC stops.</summary>
internal sealed record PushedSource(TimeSpan StaleAfter) : SignalSource;

internal sealed record RtdSource(Max31865Settings Chip) : SignalSource;

internal sealed record Ads1115Source(int Bus, int Address, AnalogInput Input) : SignalSource;

internal sealed record Mcp3208Source(Mcp3208Settings Chip, AnalogInput Input) : SignalSource;

/// <summary>The flow is the pulse rate times <paramref name="UnitsPerPulse"/>, in kg or m³.</summary>
internal sealed record PulseSource(int Pin, double UnitsPerPulse, TimeSpan? Debounce = null) : SignalSource;

/// <summary>One signal's origin, live or in a file, and how its number becomes an SI value.</summary>
internal sealed record SignalBinding(Signal Signal)
{
    public SignalSource? Source { get; init; }

    public string? Column { get; init; }

    /// <summary>Null only for a column, whose header may then give it.</summary>
    public Unit? Unit { get; init; }

    /// <summary>The calibration: true = gain · read + offset, in <see cref="Unit"/>.</summary>
    public double Gain { get; init; } = 1;

    public double Offset { get; init; }

    /// <summary>Numbers that stand for "no value" in a file.</summary>
    public IReadOnlyList<double> Missing { get; init; } = [];

    /// <summary>The chip drivers give an RTD's temperature in K, whatever unit its calibration is in.</summary>
    public bool ArrivesInKelvin => Source is RtdSource or Ads1115Source { Input: RtdDivider } or Mcp3208Source { Input: RtdDivider };

    public double ToSi(double value) => Unit!.ToSi(Gain * value + Offset);

    /// <summary>A gauge pressure gets the atmosphere added, unless it is a difference.</summary>
    public SignalBinding In(Unit? unit, double atmosphere) =>
        this with { Unit = unit is { IsGauge: true } && Signal.Kind() == SignalKind.Pressure ? unit with { Offset = atmosphere } : unit };
}
