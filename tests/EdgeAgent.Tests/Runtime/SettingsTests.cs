using EdgeAgent.Configuration;
using EdgeAgent.Runtime.Baselines;

namespace EdgeAgent.Tests.Runtime;

/// <summary>What settings mean for a baseline, whichever release stored them.</summary>
public class SettingsTests
{
    private const string Loop = "chip = \"ads1115\", channel = 0, unit = \"kg/s\", ";

    [Theory]
    [InlineData(Loop + "shunt = \"120 ohm\", range = [0, 5]", Loop + "shunt = \"120 ohm\", range = [0, 5.5]", 2, 2.2)]
    [InlineData(Loop + "shunt = \"120 ohm\", range = [0, 5]", Loop + "shunt = \"125 ohm\", range = [0, 5]", 2.5, 2.35)] // 12 mA was 11.52
    [InlineData(Loop + "shunt = \"120 ohm\", range = [0, 5]", Loop + "volts = [0.48, 2.4], range = [0, 5]", 2, 2)]
    [InlineData(Loop + "shunt = \"120 ohm\", range = [0, 5]", Loop + "shunt = \"120 ohm\", range = [0, 10]", 2, double.NaN)]
    [InlineData(Loop + "shunt = \"120 ohm\", range = [0, 5]", Loop + "shunt = \"120 ohm\", range = [0, 5], square_root = true", 2, double.NaN)]
    [InlineData("chip = \"pulse\", pin = 5, per_pulse = \"0.1 kg\"", "chip = \"pulse\", pin = 5, per_pulse = \"0.102 kg\", unit = \"t/h\"", 2, 2.04)]
    [InlineData("value = \"2 kg/s\"", "value = \"7.2 t/h\"", 2, 2)]
    [InlineData("value = \"2 kg/s\"", "value = \"2.1 kg/s\"", 2, double.NaN)]
    [InlineData("value = \"2 kg/s\"", "chip = \"pulse\", pin = 5, per_pulse = \"0.1 kg\"", 2, double.NaN)]
    public void A_flows_new_settings_give_the_reading_that_the_same_signal_now_gives(string before, string after, double was, double now)
    {
        var change = Change(Exchanger($"hot_flow = {{ {before} }}"), Exchanger($"hot_flow = {{ {after} }}"));
        Assert.Equal(now, change.Spoilers.Count > 0 ? double.NaN : change.Edit.Recalibrated.GetValueOrDefault(Signal.HotFlow, Affine.Identity).Of(was), 1e-9);
    }

    [Theory]
    [InlineData("running = { pin = 5 }", "")]
    [InlineData("context_1 = { pin = 5 }", "context_1")]
    [InlineData("ua = { value = \"5 kW/K\" }", "ua")]
    public void Adding_a_running_bit_keeps_the_baseline_and_what_explains_UA_does_not(string signal, string spoiler)
    {
        const string inlet = "hot_in = { chip = \"max31865\", cs = 0 }\n";
        Assert.Equal(spoiler, string.Concat(Change(Exchanger(inlet), Exchanger(inlet + signal)).Spoilers));
    }

    [Fact]
    public void A_lead_resistance_is_a_calibration()
    {
        var change = Change(Exchanger("hot_in = { chip = \"max31865\", cs = 0 }"), Exchanger("hot_in = { chip = \"max31865\", cs = 0, wires = 2, lead_resistance = \"0.385 ohm\" }"));
        Assert.Equal(329, change.Edit.Recalibrated[Signal.HotIn].Of(330), 1e-6);
    }

    [Fact]
    public void Signals_that_trade_places_spoil_the_baseline()
    {
        static string On(int hot, int cold) => $"hot_in = {{ chip = \"max31865\", cs = {hot} }}\ncold_in = {{ chip = \"max31865\", cs = {cold} }}";
        Assert.Equal(["hot_in", "cold_in"], Change(Exchanger(On(0, 1)), Exchanger(On(1, 0))).Spoilers);
        Assert.Empty(Change(Exchanger(On(0, 1)), Exchanger(On(1, 2))).Spoilers);
    }

    [Fact]
    public void The_words_that_format_1_stored_mean_what_the_configuration_meant()
    {
        var today = Exchanger("""
            hot_in = { chip = "max31865", cs = 1, wires = 3, mains = 60, calibration = { read = [0.2, 99.6], true = [0, 100] } }
            hot_out = { device = "io", table = "input", address = 3, type = "int16", scale = 1e-5, unit = "degF", sentinels = [9] }
            hot_flow = { chip = "ads1115", channel = 0, shunt = "120 ohm", range = [0, 18], square_root = true, unit = "m3/h" }
            cold_flow = { value = "2 kg/s" }
            cold_flow_out = { chip = "pulse", pin = 5, per_pulse = "0.1 L" }
            hot_pressure = { device = "io", address = 4, type = "float32", unit = "barg" }
            """, "address_offset = 10\natmosphere = \"95 kPa\"\ncold.volume = \"20 L\"\nclean = { ua = \"12 kW/K\", hot_flow = \"9 m3/h\" }");
        const string stored = """
            arrangement = counterflow
            hot = water
            cold = water
            cells or volumes = 3  0.02
            clean = {hot_flow = 9 m3/h, ua = 12 kW/K}
            atmosphere = 95 kPa
            address_offset = 10
            hot_in = {calibration = {read = [0.2, 99.6], true = [0, 100]}, chip = max31865, cs = 1, wires = 3}
            hot_out = {address = 3, scale = 1E-05, table = input, type = int16, unit = degF}
            hot_flow = {channel = 0, chip = ads1115, range = [0, 18], shunt = 120 ohm, square_root = True, unit = m3/h}
            cold_flow = {value = 2 kg/s}
            hot_pressure = {address = 4, type = float32, unit = barg}
            """;
        SettingsChange Since(string words) => new(BaselineSettings.Parse(words, today), BaselineSettings.Of(today));
        var (change, edit) = (Since(stored), Since(stored).Edit);
        Assert.Equal((true, 0, 0UL, 0UL, false), (change.IsHarmless, edit.Recalibrated.Count, edit.Moved.Bits, edit.Replaced.Bits, edit.ChangesCells));

        // Each line is really read: a refusal would pass for no change.
        var other = Since(stored.Replace("12 kW", "13 kW").Replace("99.6", "99").Replace("1E-05", "1").Replace("True", "False").Replace("2 kg", "3 kg").Replace("95 kPa", "96 kPa"));
        Assert.Equal(["clean", "hot_out", "hot_flow", "cold_flow"], other.Spoilers);
        Assert.Equal([Signal.HotIn, Signal.HotPressure], other.Edit.Recalibrated.Keys);
    }

    private static SettingsChange Change(ExchangerConfig before, ExchangerConfig after) =>
        new(BaselineSettings.Parse(BaselineSettings.Of(before).ToString(), after), BaselineSettings.Of(after));

    private static ExchangerConfig Exchanger(string signals, string keys = "") => ConfigFile.Parse(
        $"[[device]]\nname = \"io\"\ntcp = \"127.0.0.1\"\n[[exchanger]]\nname = \"E\"\n{keys}\n[exchanger.signals]\n{signals}", "/a.toml").Exchangers[0];
}
