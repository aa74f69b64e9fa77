using EdgeAgent.Hardware;
using EdgeAgent.Modbus;

namespace EdgeAgent.Configuration;

/// <summary>Reads one entry of [exchanger.signals].</summary>
internal sealed class SignalReader(IReadOnlyDictionary<string, DeviceConfig> devices, WiringLedger wiring, TimeSpan interval, bool writesAllowed)
{
    private static readonly string[] Common = ["column", "unit", "calibration", "missing"];
    private static readonly string[] ModbusKeys = ["device", "table", "address", "type", "word_order", "scale", "offset", "sentinels", "bit"];
    private static readonly string[] AnalogKeys = ["chip", "bus", "channel", "shunt", "volts", "range", "square_root", "sensor", "series", "supply"];

    private enum ChipKind { Max31865, Ads1115, Mcp3208, Pulse }

    public SignalBinding Read(Signal signal, Section signals, Section exchanger, double atmosphere)
    {
        var entry = signals.Table(signal.Name())!;
        bool isTotal = signal.Kind() is SignalKind.Flow or SignalKind.Power && entry.Flag("total") == true;
        var dimensions = Units.DimensionsOf(signal, isTotal);
        var chip = entry.Choice<ChipKind>("chip");
        bool modbus = entry.Has("device") || (chip == null && entry.Has("address"));
        entry.Allow([.. Common, .. KeysOf(signal.Kind()), .. chip switch
        {
            ChipKind.Max31865 => ["chip", "bus", "cs", "sensor", "wires", "reference", "mains", "lead_resistance"],
            ChipKind.Ads1115 => [.. AnalogKeys, "address"],
            ChipKind.Mcp3208 => [.. AnalogKeys, "cs", "reference", "live_channel"],
            ChipKind.Pulse => ["chip", "pin", "per_pulse", "debounce"],
            _ => modbus ? ModbusKeys : (string[])["chip", "device", "value", "pushed", "stale_after", .. dimensions is [Dimension.None] ? (string[])["pin"] : []],
        }]);

        if (isTotal && (chip != null || entry.Has("value")))
            throw entry.Error("total", "total is for a counter in a register or a column, or one that is pushed. Remove it.");
        var unit = UnitOf(entry, signal, dimensions);
        SignalSource? source = chip switch
        {
            ChipKind.Max31865 => Rtd(entry, signal),
            ChipKind.Ads1115 => Ads1115(entry, signal),
            ChipKind.Mcp3208 => Mcp3208(entry, signal),
            ChipKind.Pulse => Pulse(entry, signal, ref unit),
            _ when modbus => Modbus(entry, exchanger, signal),
            _ when entry.Has("pin") => Pin(entry, signal),
            _ when entry.Has("value") => Constant(entry, dimensions, ref unit),
            _ when entry.Flag("pushed") == true => Pushed(entry),
            _ => null,
        };
        var binding = Calibrated(new(signal)
        {
            Source = source,
            Column = entry.Text("column"),
            Missing = entry.Numbers("missing") ?? [],
            IsTotal = isTotal,
            Above = entry.Number("above") ?? SignalBinding.UsuallyAbove,
            ActiveLow = entry.Flag("active_low") ?? source is PinSource,
        }, entry.Table("calibration"));
        unit ??= binding.ArrivesInKelvin || (source is PushedSource && !isTotal) ? Show.UnitOf(signal) : null;
        if (source == null && binding.Column == null)
            throw entry.Error("column", $"{signal.Name()} needs a source: column, device, {(dimensions is [Dimension.None] ? "pin, " : "")}chip, value or pushed.");
        return unit == null && source != null ? throw entry.Missing("unit", $"\"{(isTotal ? Units.Names(dimensions).First() : Show.UnitOf(signal).Name)}\"") : binding.In(unit, atmosphere);
    }

    public static int AddressOffset(Section exchanger) => exchanger.Whole("address_offset", 0, 65535) ?? 0;

    private static string[] KeysOf(SignalKind kind) => kind switch
    {
        SignalKind.Flow or SignalKind.Power => ["total"],
        SignalKind.State => ["above", "active_low"],
        _ => [],
    };

    private static Unit? UnitOf(Section entry, Signal signal, Dimension[] dimensions)
    {
        string? text = entry.Text("unit");
        if (dimensions is [Dimension.None])
            return Unit.None;
        return entry.Flag("total") != true && Units.CounterHint(signal, text) is { Length: > 0 } hint
            ? throw entry.Error("unit", $"{Safe.Quote(text)} is not a unit for {signal.Name()}.{hint}")
            : entry.Unit("unit", dimensions);
    }

    private static SignalBinding Calibrated(SignalBinding binding, Section? calibration)
    {
        if (calibration?.Allow("gain", "offset", "read", "true") == null)
            return binding;
        if (!calibration.Has("read") && !calibration.Has("true"))
            return binding with { Gain = calibration.Number("gain", 0.001, 1000) ?? 1, Offset = calibration.Number("offset") ?? 0 };
        calibration.Allow("read", "true");
        var (read, truth) = (calibration.Pair("read") ?? throw calibration.Missing("read", "[0.2, 99.6]"), calibration.Pair("true") ?? throw calibration.Missing("true", "[0, 100]"));
        double gain = (truth.High - truth.Low) / (read.High - read.Low);
        return binding with { Gain = gain, Offset = truth.Low - gain * read.Low };
    }

    private static ConstantSource Constant(Section entry, Dimension[] dimensions, ref Unit? unit)
    {
        if (unit != null)
            return new(entry.Number("value")!.Value);
        (double number, unit) = entry.QuantityWithUnit("value", dimensions)!.Value;
        return new(number);
    }

    private static int Platinum(Section entry, Signal signal) => signal.Kind() != SignalKind.Temperature
        ? throw entry.Error("chip", $"an RTD measures temperature, so it cannot give {signal.Name()}.")
        : entry.Choice("sensor", ("pt100", 100), ("pt1000", 1000)) ?? 100;

    private static AnalogInput Analog(Section entry, Signal signal, int channels)
    {
        int channel = entry.Whole("channel", 0, channels - 1) ?? throw entry.Missing("channel", "0");
        if (((string[])["shunt", "volts", "series"]).Count(entry.Has) != 1)
            throw entry.Error("chip", $"{signal.Name()} needs exactly one of shunt (4-20 mA), volts (a voltage output) or series (an RTD in a divider).");
        if (entry.Quantity("series", Dimension.Resistance, "10 ohm", "1000 kohm") is { } series)
            return new RtdDivider(channel, series, Supply(entry), Platinum(entry, signal));
        var (low, high) = entry.Pair("range") ?? throw entry.Missing("range", "[0, 10] (the values at both ends of the signal)");
        bool root = entry.Flag("square_root") ?? false;
        return entry.Pair("volts") is var (lowVolts, highVolts)
            ? lowVolts >= 0 && highVolts > lowVolts ? new VoltageInput(channel, lowVolts, highVolts, low, high, root) : throw entry.Error("volts", "volts must rise from zero or more, such as [0.5, 2.5].")
            : new CurrentLoop(channel, entry.Quantity("shunt", Dimension.Resistance, "1 ohm", "1000 ohm")!.Value, low, high, root);
    }

    private static double Supply(Section entry) => entry.Quantity("supply", Dimension.Voltage, "0.1 V", "5.5 V") ?? 3.3;

    /// <summary>Null if the chip can read all of the input's signal.</summary>
    private static InputException? Overdrive(Section entry, Signal signal, AnalogInput input, double highestVolts, string limit, string orElse = "") =>
        input.HighestVolts <= highestVolts ? null : entry.Error("chip",
            $"{signal.Name()} reaches {input.HighestVolts:0.00} V, and this chip reads up to {limit}, {highestVolts} V. "
            + $"Use {(input is CurrentLoop loop ? $"a shunt of {Math.Floor(highestVolts / loop.HighestVolts * loop.ShuntOhms)} ohm or less" : "a divider")}{orElse}.");

    private PushedSource Pushed(Section entry) => writesAllowed
        ? new(entry.Duration("stale_after", "10 ms", "1 d") ?? TimeSpan.FromSeconds(Math.Max(10, 3 * interval.TotalSeconds)))
        : throw entry.Error("pushed", "the PLC can push values only with allow_writes = true under [modbus_server].");

    private PinSource Pin(Section entry, Signal signal)
    {
        var source = new PinSource(entry.Whole("pin", 0, 511)!.Value);
        wiring.Claim($"GPIO {source.Pin}", source, signal.Name(), entry);
        return source;
    }

    private ModbusSource Modbus(Section entry, Section exchanger, Signal signal)
    {
        var naming = entry.Has("device") ? entry : exchanger;
        string name = naming.Text("device") ?? throw entry.Missing("device", "\"io\"");
        var device = devices.GetValueOrDefault(name) ?? throw naming.Error("device", $"there is no [[device]] called {Safe.Quote(name)}. {Spelling.Suggest(name, devices.Keys)}");
        var table = entry.Choice<ModbusTable>("table") ?? ModbusTable.Holding;
        bool isBitTable = table is ModbusTable.Coil or ModbusTable.Discrete, isBit = isBitTable || entry.Has("bit");
        if (isBit && signal.Kind() is not (SignalKind.State or SignalKind.Number))
            throw entry.Error(isBitTable ? "table" : "bit", $"one bit cannot give {signal.Name()}. Use a holding or input register.");
        if (isBitTable && ((string[])["type", "bit", "word_order"]).FirstOrDefault(entry.Has) is { } needless)
            throw entry.Error(needless, $"a coil or discrete input is one bit, so it has no {needless}. Remove that.");

        var type = entry.Choice<RegisterType>("type")
            ?? (isBit || signal.Kind() == SignalKind.State ? RegisterType.UInt16 : throw entry.Missing("type", "\"int16\""));
        var point = new ModbusPoint(table, (entry.Whole("address", 0, 65535) ?? throw entry.Missing("address", "0")) + AddressOffset(exchanger), type)
        {
            Order = isBitTable ? WordOrder.ABCD : entry.Choice<WordOrder>("word_order") ?? device.Order,
            Bit = entry.Whole("bit", 0, 16 * type.Width() - 1),
            Scale = entry.Number("scale") ?? 1,
            Offset = entry.Number("offset") ?? 0,
            Sentinels = entry.Numbers("sentinels") ?? [],
        };
        if (point.Type.Width() > device.Settings.MostRegisters)
            throw entry.Error("type", $"this type takes {point.Type.Width()} registers, and {Safe.Quote(name)} has max_registers = {device.Settings.MostRegisters}.");
        return point.End > 0x10000 ? throw entry.Error("address", "the value would end past register 65535.")
            : point.Scale == 0 ? throw entry.Error("scale", "scale must not be zero.") : new(device, point);
    }

    private RtdSource Rtd(Section entry, Signal signal)
    {
        int nominal = Platinum(entry, signal);
        var chip = new Max31865Settings(
            entry.Whole("bus", 0, 9) ?? 0, entry.Whole("cs", 0, 15) ?? throw entry.Missing("cs", "0"), nominal, entry.OneOf("wires", 2, 3, 4) ?? 4,
            entry.Quantity("reference", Dimension.Resistance, $"{1.5 * nominal} ohm", $"{10 * nominal} ohm") ?? 4.3 * nominal,
            entry.OneOf("mains", 50, 60) ?? 50, entry.Quantity("lead_resistance", Dimension.Resistance, "0 ohm", "100 ohm") ?? 0);
        wiring.Claim($"SPI {chip.Bus}.{chip.ChipSelect}", chip, signal.Name(), entry);
        return new(chip);
    }

    private Ads1115Source Ads1115(Section entry, Signal signal)
    {
        var source = new Ads1115Source(entry.Whole("bus", 0, 31) ?? 1, entry.Whole("address", 0x48, 0x4B) ?? 0x48, Analog(entry, signal, 4));
        // Above its supply an input clips, and disturbs the other three.
        if (Overdrive(entry, signal, source.Input, Supply(entry), "its supply", entry.Has("supply") ? "" : ", or give supply if the chip has more") is { } overdrive)
            wiring.NewObjections.Add(source.Input.HighestVolts <= Ads1115Chip.HighestVolts ? overdrive : throw overdrive);
        wiring.Claim($"input {source.Input.Channel} of the ADS1115 at I2C {source.Bus}, 0x{source.Address:X2}", source.Input, signal.Name(), entry);
        return source;
    }

    private Mcp3208Source Mcp3208(Section entry, Signal signal)
    {
        var chip = new Mcp3208Settings(entry.Whole("bus", 0, 9) ?? 0, entry.Whole("cs", 0, 15) ?? throw entry.Missing("cs", "0"),
            entry.Quantity("reference", Dimension.Voltage, "0.25 V", "5.5 V") ?? 3.3, entry.Whole("live_channel", 0, 7));
        var input = Analog(entry, signal, 8);
        if (Overdrive(entry, signal, input, chip.ReferenceVolts, "its reference") is { } overdrive)
            throw overdrive;
        wiring.Claim($"SPI {chip.Bus}.{chip.ChipSelect}", chip, "an MCP3208", entry);
        wiring.Claim($"input {input.Channel} of the MCP3208 on SPI {chip.Bus}.{chip.ChipSelect}", input, signal.Name(), entry);
        return new(chip, input);
    }

    private PulseSource Pulse(Section entry, Signal signal, ref Unit? unit)
    {
        if (signal.Kind() != SignalKind.Flow)
            throw entry.Error("chip", $"a pulse meter measures flow, so it cannot give {signal.Name()}.");
        int pin = entry.Whole("pin", 0, 511) ?? throw entry.Missing("pin", "17");
        var (amount, amountUnit) = entry.QuantityWithUnit("per_pulse", Dimension.Volume, Dimension.Mass) ?? throw entry.Missing("per_pulse", "\"0.1 L\"");
        var si = Units.Find(amountUnit.Dimension == Dimension.Mass ? "kg/s" : "m3/s")!;
        if (amount <= 0 || (unit ??= si).Dimension != si.Dimension)
            throw entry.Error("per_pulse", "per_pulse must be above zero, and a volume for a volume flow or a mass for a mass flow.");
        var debounce = entry.Duration("debounce", "0 ms", "1 s");
        wiring.Claim($"GPIO {pin}", $"pulses with a debounce of {debounce}", signal.Name(), entry);
        return new(pin, unit.FromSi(amountUnit.ToSi(amount)), debounce);
    }
}
