using EdgeAgent.Modbus;
using EdgeAgent.Modbus.Client;

namespace EdgeAgent.Commissioning;

/// <summary>One way in which a device's manual may have been misread.</summary>
/// <param name="Shift">To add to the address.</param>
/// <param name="Table">Null for the configured one, as are the others.</param>
/// <param name="Type">The type to read it as.</param>
/// <param name="Order">The word order to read it in.</param>
internal sealed record RegisterGuess(int Shift, ModbusTable? Table, RegisterType? Type, WordOrder? Order)
{
    // Manuals count from 1, and may put a 4 before a holding register and a 3 before an input register.
    private static readonly (int Shift, ModbusTable? Table)[] Places =
    [
        (0, null), (-1, null), (1, null), (-40001, ModbusTable.Holding), (-30001, ModbusTable.Input), (-40000, ModbusTable.Holding), (-30000, ModbusTable.Input),
        (0, ModbusTable.Input), (0, ModbusTable.Holding), (-1, ModbusTable.Input), (-1, ModbusTable.Holding),
    ];

    private static readonly RegisterType?[] Types =
        [null, RegisterType.Float32, RegisterType.Int16, RegisterType.SignMag16, RegisterType.UInt16, RegisterType.Int32, RegisterType.Float64];

    private static readonly WordOrder?[] Orders = [null, WordOrder.ABCD, WordOrder.CDAB, WordOrder.BADC, WordOrder.DCBA];

    /// <summary>The fewest mistakes first.</summary>
    public static IReadOnlyList<RegisterGuess> All { get; } =
    [
        .. Places.SelectMany(place => Types.SelectMany(type => Orders.Select(order => new RegisterGuess(place.Shift, place.Table, type, order))))
            .Where(guess => guess.Mistakes > 0).OrderBy(guess => guess.Mistakes),
    ];

    // A number such as 40001 names the table as well, which is one mistake.
    public int Mistakes => (Shift != 0 ? 1 : 0) + (Table != null && Shift >= -1 ? 1 : 0) + (Type != null ? 1 : 0) + (Order != null ? 1 : 0);

    public static bool IsFloat(RegisterType type) => type is RegisterType.Float32 or RegisterType.Float64;

    /// <summary>Null where it does not fit the point. A float is sent unscaled.</summary>
    public ModbusPoint? Apply(ModbusPoint point)
    {
        bool becomesFloat = Type is { } type && IsFloat(type) && !IsFloat(point.Type);
        var changed = point with
        {
            Address = point.Address + Shift,
            Table = Table ?? point.Table,
            Type = Type ?? point.Type,
            Order = Order ?? point.Order,
            Scale = becomesFloat ? 1 : point.Scale,
        };
        return changed.Address >= 0 && changed.End <= 0x10000 ? changed : null;
    }

    /// <summary>The keys that it changes in a point, as they are written in the configuration.</summary>
    public static List<string> Keys(ModbusPoint before, ModbusPoint after, int addressOffset)
    {
        string?[] keys =
        [
            after.Table == before.Table ? null : $"table = \"{after.Table.ToString().ToLowerInvariant()}\"",
            after.Address == before.Address ? null : $"address = {after.Address - addressOffset}",
            after.Type == before.Type ? null : $"type = \"{after.Type.ToString().ToLowerInvariant()}\"",
            after.Order == before.Order ? null : $"word_order = \"{after.Order}\"",
            after.Scale == before.Scale ? null : "no scale",
        ];
        return [.. keys.OfType<string>()];
    }
}
