using CsCheck;
using EdgeAgent.Modbus;
using EdgeAgent.Modbus.Client;
using EdgeAgent.Modbus.Serial;
using EdgeAgent.Modbus.Server;

namespace EdgeAgent.Tests.Modbus;

public class FramingTests
{
    private static readonly byte[] Ours = Frame("05 03 0010 0002");

    [Theory]
    [InlineData("03 0001 0002", "03 04 0001 0002")]
    [InlineData("04 0005 0001", "04 02 0005")]
    [InlineData("01 0000 000A", "01 02 AA 02")]
    [InlineData("02 0001 0001", "02 01 01")]
    [InlineData("05 0003 FF00", "05 0003 FF00")]
    [InlineData("06 0003 1234", "06 0003 1234")]
    [InlineData("0F 0003 0009 02 FF01", "0F 0003 0009")]
    [InlineData("10 0003 0001 02 1234", "10 0003 0001")]
    [InlineData("2B 0E 04 01", "2B 0E 04 81 00 00 01 01 05 5468696E67")]
    [InlineData("08 0000 A537", "08 0000 A537")]
    [InlineData("08 0000 A537 0102", "08 0000 A537 0102")]
    [InlineData("08 0001 0000", "88 01")]
    [InlineData("17 0002 0003 0003 0001 02 ABCD", "17 06 0002 ABCD 0004")]
    [InlineData("17 012B 0002 0003 0001 02 ABCD", "97 02")]
    [InlineData("17 0002 007E 0003 0001 02 ABCD", "97 03")]
    [InlineData("17 0002 0001 0003 0002 02 ABCD", "97 03")]
    [InlineData("07", "87 01")]
    [InlineData("2B 0D 01 00", "AB 01")]
    [InlineData("03 012B 0002", "83 02")]
    [InlineData("03 FFFF 0002", "83 02")]
    [InlineData("2B 0E 04 07", "AB 02")]
    [InlineData("03 0000 0000", "83 03")]
    [InlineData("03 FFFF 007E", "83 03")]
    [InlineData("01 0000 07D1", "81 03")]
    [InlineData("03 0000", "83 03")]
    [InlineData("05 0003 1234", "85 03")]
    [InlineData("10 0003 0002 02 1234", "90 03")]
    public void Each_request_gets_the_reply_of_the_specification(string request, string reply)
    {
        var buffer = new byte[253];
        Assert.Equal(Bytes(reply), buffer[..RequestHandler.Answer(new Bank(), Bytes(request), buffer, null)]);
    }

    [Fact]
    public void A_read_and_write_whose_read_is_refused_writes_nothing()
    {
        var bank = new Bank();
        RequestHandler.Answer(bank, Bytes("17 012B 0002 0003 0001 02 ABCD"), new byte[253], null);
        Assert.Equal(3, bank.Registers[3]);
    }

    [Fact]
    public void The_CRC_is_that_of_the_specifications_example() => Assert.Equal(Bytes("02 07 41 12"), Frame("02 07"));

    [Fact]
    public void Any_bytes_get_a_reply_to_their_function() => Gen.Select(Gen.Byte[0, 48], Gen.Byte.Array[0, 12]).Check(request =>
    {
        var reply = new byte[253];
        Assert.InRange(RequestHandler.Answer(new Bank(), [request.Item1, .. request.Item2], reply, null), 2, 253);
        Assert.Equal(request.Item1, reply[0] & 0x7F);
    }, cases: 20_000);

    [Fact]
    public void A_TCP_stream_may_be_cut_anywhere() => Gen.Int[1, 40].Array[60].Check(cuts =>
    {
        int[] units = [5, 0, 255, 9];
        byte[] stream = [.. units.SelectMany((unit, id) => Bytes($"{id:X4} 0000 0006 {unit:X2} 03 {id:X4} 0001"))];
        Assert.Equal(Bytes("0000 0000 0005 05 03 02 0000  0001 0000 0005 00 03 02 0001  0002 0000 0005 FF 03 02 0002  0003 0000 0003 09 83 0B"), Serve(stream, cuts));
    });

    [Fact]
    public void A_TCP_stream_of_noise_is_answered_sanely_or_closed() => Gen.Select(Gen.Byte[0, 6].Array[0, 600], Gen.Int[1, 300].Array[600]).Check(given =>
    {
        byte[] replies = Serve(given.Item1, given.Item2);
        int at = 0;
        while (at < replies.Length)
            at += 6 + replies[at + 5];
        Assert.Equal(replies.Length, at);
    }, cases: 3000);

    [Theory]
    [InlineData("07 03 0000 0001")] // to a unit that stays silent
    [InlineData("07 03 0000 0001", "07 03 02 1234")]
    [InlineData("07 03 0000 0001", "07 83 02")]
    [InlineData("07 10 0000 0004 08 05 03 0010 0002 C44A", "07 10 0000 0004")] // its data is a request to us
    [InlineData("07 03 0000 0004", "07 03 08 05 03 0010 0002 C44A")]
    public void On_a_shared_bus_only_our_request_is_taken_even_with_no_silence_between(params string[] before)
    {
        Assert.Equal(Bytes("05 03 0010 0002 C44A"), Ours);
        var (framer, taken) = Framer();
        framer.Receive([.. before.SelectMany(Frame), .. Ours]);
        Assert.Equal([Ours[..^2]], taken);
    }

    [Fact]
    public void A_broadcast_does_not_swallow_the_next_request_and_an_unknown_function_waits_for_silence()
    {
        var (framer, taken) = Framer();
        framer.Receive([.. Frame("00 06 0001 0001"), .. Ours, .. Frame("05 41 01 02 03")]);
        Assert.Equal(2, taken.Count);
        framer.Silence();
        Assert.Equal([Bytes("00 06 0001 0001"), Ours[..^2], Bytes("05 41 01 02 03")], taken);
    }

    [Fact]
    public void After_any_noise_or_truncated_frame_the_next_request_is_found_however_it_is_split() =>
        Gen.Select(Gen.Byte.Array[0, 700], Gen.Int[0, 7], Gen.Int[0, 8]).Check(given =>
        {
            var (framer, taken) = Framer();
            framer.Receive([.. given.Item1, .. Frame("05 10 0000 0070 E0 00")[..given.Item2]]);
            framer.Receive(Ours.AsSpan(..given.Item3));
            framer.Silence();
            framer.Receive(Ours.AsSpan(given.Item3..));
            framer.Silence();
            Assert.Equal([Ours[..^2]], taken);
        }, cases: 2000);

    [Theory]
    [InlineData(WordOrder.ABCD, "0102 0304 0506 0708", "0102 0304", "0102")]
    [InlineData(WordOrder.CDAB, "0708 0506 0304 0102", "0304 0102", "0102")]
    [InlineData(WordOrder.BADC, "0201 0403 0605 0807", "0201 0403", "0201")]
    [InlineData(WordOrder.DCBA, "0807 0605 0403 0201", "0403 0201", "0201")]
    public void The_byte_order_applies_at_every_width(WordOrder order, string wide, string middle, string narrow)
    {
        foreach (var (text, bits) in new[] { (wide, 0x0102030405060708UL), (middle, 0x01020304UL), (narrow, 0x0102UL) })
        {
            ushort[] registers = [.. text.Split(' ').Select(word => Convert.ToUInt16(word, 16))], written = new ushort[registers.Length];
            RegisterCodec.Write(bits, written, order);
            Assert.Equal(bits, RegisterCodec.Bits(registers, order));
            Assert.Equal(registers, written);
        }
    }

    [Theory]
    [InlineData(RegisterType.Int16, 0x012F, 30.3)]
    [InlineData(RegisterType.Int16, 0xFFF6, -1)]
    [InlineData(RegisterType.UInt16, 0xFFF6, 6552.6)]
    [InlineData(RegisterType.Int16, 0x8000, double.NaN)]
    [InlineData(RegisterType.Int16, 0xD8F1, double.NaN)]
    [InlineData(RegisterType.Int16, 0xFFFF, double.NaN)]
    [InlineData(RegisterType.Int32, 0xFFFFFFF6, -1)]
    [InlineData(RegisterType.UInt32, 0x80000000, 214748364.8)]
    [InlineData(RegisterType.Int64, ulong.MaxValue - 9, -1)]
    [InlineData(RegisterType.Float32, 0x41200000, 1)]
    [InlineData(RegisterType.Float32, 0x7FC00000, double.NaN)]
    [InlineData(RegisterType.Float64, 0x4024000000000000, 1)]
    public void Values_are_scaled_without_rounding_and_sentinels_never_are(RegisterType type, ulong bits, double expected)
    {
        var registers = new ushort[type.Width()];
        RegisterCodec.Write(bits, registers, WordOrder.ABCD);
        Assert.Equal(expected, new ModbusPoint(ModbusTable.Input, 0, type) { Scale = 0.1, Sentinels = [-9999, 0xFFFF] }.Decode(registers).Value, 1e-6);
    }

    internal static byte[] Bytes(string hex) => Convert.FromHexString(hex.Replace(" ", ""));

    internal static byte[] Frame(string hex) => RtuFrame.Seal((byte[])[.. Bytes(hex), 0, 0], Bytes(hex).Length).ToArray();

    private static (RtuRequestFramer, List<byte[]>) Framer()
    {
        var taken = new List<byte[]>();
        return (new RtuRequestFramer(unit: 5, request => taken.Add(request.ToArray())), taken);
    }

    private static byte[] Serve(byte[] stream, int[] cuts)
    {
        var replies = new List<byte>();
        var session = new TcpSession(new Bank(), unit: 5, null, reply => replies.AddRange(reply));
        for (int at = 0, i = 0; at < stream.Length; at += cuts[i++])
        {
            var piece = stream.AsSpan(at, Math.Min(cuts[i], stream.Length - at));
            piece.CopyTo(session.Free);
            if (!session.Accept(piece.Length))
                break;
        }
        return [.. replies];
    }
}
