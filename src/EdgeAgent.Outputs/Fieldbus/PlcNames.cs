using EdgeAgent.Modbus;

namespace EdgeAgent.Outputs.Fieldbus;

/// <summary>Registers as PLC programs write them: by reference, and by a name that IEC 61131-3 allows and that ignores case.</summary>
internal sealed class PlcNames
{
    // Logix takes no longer tag.
    private const int Longest = 40;

    // So that no name is a keyword.
    private const string AgentPrefix = "agent";

    private readonly Dictionary<string, (string Prefix, int Number)> exchangers = [];
    private readonly HashSet<string> given = new(StringComparer.OrdinalIgnoreCase);

    public PlcNames(IReadOnlyList<ExchangerConfig> configs)
    {
        var taken = new HashSet<string>([AgentPrefix], StringComparer.OrdinalIgnoreCase);
        foreach (var (index, config) in configs.Index())
        {
            string prefix = string.Join('_', string.Concat(config.Name.Select(c => char.IsAsciiLetterOrDigit(c) ? c : ' ')).Split(' ', StringSplitOptions.RemoveEmptyEntries));
            prefix = prefix.Length > 0 && char.IsAsciiLetter(prefix[0]) ? prefix : $"X{prefix}";
            while (!taken.Add(prefix))
                prefix += $"_{index + 1}";
            exchangers[config.Name] = (prefix, index + 1);
        }
    }

    /// <summary>Modicon's numbering counts from 1 after the table's digit, and takes a sixth digit past 9999.</summary>
    public static string Reference(ModbusTable table, int address) =>
        table switch { ModbusTable.Coil => "0", ModbusTable.Discrete => "1", ModbusTable.Input => "3", _ => "4" }
        + (address + 1).ToString(address <= RegisterSpace.LastFiveDigitAddress ? "D4" : "D5");

    /// <summary>No name is given twice. One that would be too long or taken gets the exchanger's number in place of its name.</summary>
    public string Next(RegisterInfo register)
    {
        if (register.Exchanger == null)
            return Unique($"{AgentPrefix}_{register.Name}");
        var ((prefix, number), own) = (exchangers[register.Exchanger], register.Name[(register.Exchanger.Length + 1)..]);
        return $"{prefix}_{own}" is { Length: <= Longest } whole && given.Add(whole) ? whole : Unique($"X{number}_{own}");
    }

    private string Unique(string wanted)
    {
        string Cut(int length) => wanted[..Math.Min(wanted.Length, length)].TrimEnd('_');
        string name = Cut(Longest);
        for (int number = 2; !given.Add(name); number++)
            name = $"{Cut(Longest - $"_{number}".Length)}_{number}";
        return name;
    }
}
