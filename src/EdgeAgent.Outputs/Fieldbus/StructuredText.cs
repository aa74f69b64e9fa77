using EdgeAgent.Modbus;

namespace EdgeAgent.Outputs.Fieldbus;

/// <summary>Writes IEC 61131-3 structured text that unpacks the compact block.</summary>
internal static class StructuredText
{
    // DWORD_TO_REAL copies the bits on some PLCs and converts the number on others, so the float is worked out (IEEE 754, binary32).
    private const string Helpers = """
        (* FALSE for a figure that the agent does not know. *)
        FUNCTION EA_KNOWN : BOOL
        VAR_INPUT
            high_word : WORD;
        END_VAR
        EA_KNOWN := (high_word AND 16#7F80) <> 16#7F80;
        END_FUNCTION

        (* A float32 from its two words; 0.0 if it is not known. *)
        FUNCTION EA_REAL : REAL
        VAR_INPUT
            high_word : WORD;
            low_word : WORD;
        END_VAR
        VAR
            exponent : INT;
            mantissa : REAL;
        END_VAR
        exponent := WORD_TO_INT(SHR(high_word, 7) AND 16#00FF);
        mantissa := 1.0 + (UINT_TO_REAL(WORD_TO_UINT(high_word AND 16#007F)) * 65536.0 + UINT_TO_REAL(WORD_TO_UINT(low_word))) / 8388608.0;
        IF exponent = 0 OR exponent = 255 THEN
            EA_REAL := 0.0;
        ELSIF (high_word AND 16#8000) = 16#8000 THEN
            EA_REAL := -mantissa * EXPT(2.0, INT_TO_REAL(exponent - 127));
        ELSE
            EA_REAL := mantissa * EXPT(2.0, INT_TO_REAL(exponent - 127));
        END_IF;
        END_FUNCTION
        """;

    public static void Write(TextWriter output, CompactBlock block, IReadOnlyList<ExchangerConfig> exchangers, WordOrder order)
    {
        var (names, outputs, steps) = (new PlcNames(exchangers), new List<string>(), new List<string>());
        foreach (var value in block.Values)
        {
            var (name, at) = (names.Next(value), value.Address - block.Address);
            // The descriptions are our own, and the exchanger's name is left out, so nothing can end a comment early.
            string remark = $"(* {(value.Unit is "" or "1" ? "" : $"{value.Unit}. ")}{value.Description.Replace("'", "", StringComparison.Ordinal)} *)";
            if (value.Type != RegisterValue.Float)
            {
                string type = value.Type == "int16" ? "INT" : "UINT";
                outputs.Add($"{name} : {type}; {remark}");
                steps.Add($"{name} := WORD_TO_{type}(registers[{at}]);");
                continue;
            }
            string Word(int offset) => order.HasFlag(WordOrder.BADC) ? $"ROL(registers[{at + offset}], 8)" : $"registers[{at + offset}]";
            var (high, low) = order.HasFlag(WordOrder.CDAB) ? (Word(1), Word(0)) : (Word(0), Word(1));
            string known = names.Next(value with { Name = $"{value.Name}_ok" });
            outputs.AddRange($"{name} : REAL; {remark}", $"{known} : BOOL;");
            steps.AddRange($"{name} := EA_REAL({high}, {low});", $"{known} := EA_KNOWN({high});");
        }
        output.Write($"""
            (* Written by edge-agent registers --format st. Write it again when the block or word_order changes.
               Read {block.Length} registers from address {block.Address} ({PlcNames.Reference(ModbusTable.Holding, block.Address)}) with function 3, up to 125 at a time, and pass them in as they come. *)

            {Helpers}

            FUNCTION_BLOCK EA_UNPACK
            VAR_INPUT
                registers : ARRAY[0..{block.Length - 1}] OF WORD;
            END_VAR
            VAR_OUTPUT
                {string.Join("\n    ", outputs)}
            END_VAR
            {string.Join('\n', steps)}
            END_FUNCTION_BLOCK

            """);
    }
}
