using System.Diagnostics;
using EdgeAgent.Modbus;
using EdgeAgent.Outputs.Reports;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Commands;

/// <summary>`check` against Modbus devices, and against a store.</summary>
public sealed class CheckTests : IDisposable
{
    private const string Tenths = "type = \"int16\", scale = 0.1";

    private static readonly string[] Names = ["hot_in", "hot_out", "cold_in", "cold_out"];

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_device_keys_are_honoured()
    {
        using var device = new QuirkyDevice(rtu: true, 800, 600, 0x8000 + 50, 400);
        device.Bank.OnRead = (_, count) => count > 2 ? throw new IOException("too long") : ModbusError.None;
        string output = Check(device, "type = \"signmag16\", scale = 0.1", keys: "framing = \"rtu\"\nmax_registers = 2\nretries = 0");
        Assert.Contains("The wiring looks right", output);
        Assert.Matches(@"cold_in +-50 +-5\.0", output);
    }

    [Theory]
    [InlineData("connect_delay")]
    [InlineData("pause")]
    [Trait("Length", "Long")]
    public void A_device_that_must_not_be_asked_at_once_is_not(string key)
    {
        long start = Stopwatch.GetTimestamp();
        using var device = new QuirkyDevice(false, 800, 600, 200, 400) { Quirk = reply => Stopwatch.GetElapsedTime(start).TotalSeconds < 1 ? null : reply };
        Assert.Contains("The wiring looks right", Check(device, Tenths, keys: $"{key} = \"1.1 s\"\nretries = 0"));
    }

    [Fact]
    public void A_round_that_cannot_fit_the_cycle_is_said()
    {
        using var device = new QuirkyDevice(false, 800, 600, 200, 400);
        Assert.Contains("does not fit the cycle of 0.02 s", Check(device, Tenths, keys: "pause = \"10 ms\"\nmax_registers = 1", top: "sample_interval = \"20 ms\""));
    }

    [Theory]
    [InlineData(1, "every address 1 lower", "hot_in would read 80 degC with address = 0")]
    [InlineData(40001, "every address 40001 lower", "cold_out would read 40 degC with address = 3")]
    [InlineData(30001, "every address 30001 lower", "hot_in would read 80 degC with table = \"input\", address = 0")]
    public void Addresses_as_a_manual_counts_them_are_found_out(int first, string shift, string example)
    {
        using var device = new QuirkyDevice(false, 800, 600, 200, 400);
        string output = Check(device, Tenths, first);
        Assert.Contains(shift, output);
        Assert.Contains(example, output);
    }

    [Theory]
    [InlineData(WordOrder.CDAB, "type = \"float32\"", "hot_in would read 80.13 degC with word_order = \"CDAB\"")]
    [InlineData(WordOrder.DCBA, "type = \"float32\"", "cold_in would read 20.37 degC with word_order = \"DCBA\"")]
    [InlineData(WordOrder.ABCD, Tenths, "hot_out would read 60.71 degC with type = \"float32\", no scale")]
    public void A_floats_type_and_word_order_are_found_out(WordOrder order, string configured, string hint)
    {
        using var device = new QuirkyDevice();
        foreach (var (index, value) in ((double[])[80.13, 60.71, 20.37, 40.59]).Index())
            RegisterCodec.WriteFloat(value, device.Bank.Registers.AsSpan(2 * index), order);
        Assert.Contains(hint, Check(device, configured, step: 2));
    }

    [Theory]
    [InlineData(WordOrder.CDAB, 1)]
    [InlineData(WordOrder.CDAB, -1)]
    [InlineData(WordOrder.DCBA, 1)]
    [InlineData(WordOrder.BADC, 1)]
    public void A_float_with_the_wrong_address_and_word_order_is_not_taken_for_an_integer(WordOrder order, int offBy)
    {
        foreach (double flow in (double[])[17.83, 2.471, 96.4, 412.7])
        {
            using var device = new QuirkyDevice();
            Array.Clear(device.Bank.Registers);
            RegisterCodec.WriteFloat(flow, device.Bank.Registers.AsSpan(10), order);
            string output = Outcome.Of("check", "--config", scratch.Write("a.toml", $$"""
                [[device]]
                name = "meter"
                tcp = "127.0.0.1:{{device.Port}}"
                [[exchanger]]
                name = "E-101"
                [exchanger.signals]
                hot_in.value = "80 degC"
                hot_out.value = "60 degC"
                cold_in.value = "20 degC"
                cold_out.value = "40 degC"
                hot_flow = { device = "meter", address = {{10 + offBy}}, type = "float32", unit = "m3/h" }
                """)).Text;
            Assert.DoesNotContain("int16", output);
            // A float's upper word alone gives it to within 1 %, so that may be what is read already.
            if (!output.Contains("The wiring looks right"))
                Assert.Equal(1, double.Parse(output.Split("would read ")[1].Split(' ')[0]) / flow, 0.01);
        }
    }

    [Theory]
    [InlineData(0x8000 + 50, Tenths, "signmag16")]
    [InlineData(0x10000 - 50, "type = \"uint16\", scale = 0.1", "int16")]
    public void A_sign_that_is_misread_is_found_out(ushort frost, string configured, string type)
    {
        using var device = new QuirkyDevice(false, 800, 600, frost, 400);
        Assert.Contains($"cold_in would read -5 degC with type = \"{type}\"", Check(device, configured));
    }

    [Fact]
    public void It_says_beforehand_what_an_edit_will_do_and_changes_nothing()
    {
        using var device = new QuirkyDevice(false, 800, 600, 200, 400);
        using var disk = new FolderDisk(scratch["data"]);
        using (var bench = EditBench.At(0.65))
        {
            foreach (var (name, _) in bench.Edit(EditBench.Original).Run(0).Disk.List().Where(file => file.Name.EndsWith(".db", StringComparison.Ordinal)))
                disk.Append(name, bench.Disk.Read(name));
        }
        var before = disk.List();
        string CheckWith(string find, string change) =>
            Outcome.Of("check", "--config", scratch.Write("a.toml", EditBench.Original.Replace(":1\"", $":{device.Port}\"").Replace(find, change))).Text;
        Assert.Contains("One stored baseline fits", CheckWith("hot_in = { ", "hot_in = { table = \"holding\", "));
        Assert.Matches(@"at the next start: .*\(arrangement\).* set aside.* alarms \(fouling, cleaning_due, sudden_loss\) stay active", CheckWith("learn_for", "arrangement = \"parallel\"\nlearn_for"));
        Assert.Contains("add formerly = \"E-101\"", CheckWith("E-101", "HX-7"));
        Assert.Equal(before, disk.List());
    }

    [Theory]
    [InlineData("E-1 ")]
    [InlineData(" =E-1")]
    public void A_padded_name_is_read_back_from_its_export(string name)
    {
        string config = EditBench.Original.Replace("E-101", name);
        using var bench = new EditBench(config).Run(0.1);
        using (var csv = File.CreateText(scratch["export.csv"]))
            HistoryExport.Trend(csv, bench.Agent.Store, Resolution.Minute, new(null));
        Assert.Equal(143, Outcome.Of("analyze", scratch["export.csv"], "--config", scratch.Write("a.toml", config), "--json").Exchanger.Number("rows"), 1.0);
    }

    private string Check(QuirkyDevice device, string type, int first = 0, int step = 1, string keys = "", string top = "") =>
        Outcome.Of("check", "--config", scratch.Write("a.toml",
        $"{top}\n[[device]]\nname = \"io\"\ntcp = \"127.0.0.1:{device.Port}\"\ntimeout = \"20 s\"\n{keys}\n[[exchanger]]\nname = \"E\"\ndevice = \"io\"\n[exchanger.signals]\n"
        + string.Concat(Names.Select((name, i) => $"{name} = {{ address = {first + step * i}, {type}, unit = \"degC\" }}\n")))).Text;
}
