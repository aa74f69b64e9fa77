namespace EdgeAgent.Simulation.Chips;

/// <summary><see cref="OpenLead"/> is one that carries the current, and <see cref="OpenSenseLead"/> is RTDIN+.</summary>
public enum LeadFault { None, OpenElement, OpenLead, Shorted, OpenSenseLead }

/// <summary>A MAX31865 with an IEC 60751 element. A three-wire element reads wrongly unless the chip has been told so.</summary>
public sealed class VirtualMax31865(double nominalOhms = 100, double referenceOhms = 430, int wires = 4, double ohmsPerLead = 0) : VirtualSpiChip
{
    private const int Bias = 0x80, OneShot = 0x20, ThreeWire = 0x10, FaultCycle = 0x0C, ClearFaults = 0x02, ReferenceNearBias = 0x20;
    private static ReadOnlySpan<byte> PowerOn => [0, 0, 0, 0xFF, 0xFF, 0, 0, 0];

    private readonly byte[] registers = [.. PowerOn];

    public double Kelvin { get; set; } = 293.15;

    public LeadFault Leads { get; set; }

    /// <summary>Whether 10 MΩ joins RTDIN+ to BIAS, as on the reference skid. Without it a broken RTDIN+ lead sets no fault bit.</summary>
    public bool HasSenseResistor { get; init; } = true;

    public byte Configuration => registers[0];

    /// <summary>A dip in the supply puts every register back to its power-on value.</summary>
    public void BrownOut() => PowerOn.CopyTo(registers);

    public override void Transfer(int spiMode, ReadOnlySpan<byte> sent, Span<byte> received)
    {
        if (spiMode is not (1 or 3))
            return; // it would clock on the wrong edge
        for (int i = 1; i < sent.Length; i++)
        {
            int address = (sent[0] + i - 1) & 7;
            if ((sent[0] & 0x80) == 0)
                received[i] = registers[address];
            else if (address == 0)
                Configure(sent[i]);
            else if (address is >= 3 and <= 6)
                registers[address] = sent[i];
        }
    }

    private void Configure(byte value)
    {
        registers[0] = (byte)(value & ~(OneShot | FaultCycle | ClearFaults));
        if ((value & (ClearFaults | OneShot | FaultCycle)) == ClearFaults)
            registers[7] = 0;
        if ((value & FaultCycle) != 0 && Leads == LeadFault.OpenLead)
            registers[7] |= ReferenceNearBias;
        if ((value & OneShot) == 0)
            return;
        // The datasheet calls the result of a floating input unpredictable. Here it is one that looks fine.
        bool fullScale = Leads == LeadFault.OpenElement || (Leads == LeadFault.OpenSenseLead && HasSenseResistor);
        double floating = Leads is LeadFault.OpenLead or LeadFault.OpenSenseLead ? 1.1 : 1;
        int code = (value & Bias) == 0 || Leads == LeadFault.Shorted ? 0 : fullScale ? 32767
            : (int)Math.Min(32767, Math.Round(Ohms(value) * floating / referenceOhms * 32768));
        registers[7] |= (byte)((code >= (registers[3] << 7 | registers[4] >> 1) ? 0x80 : 0) | (code <= (registers[5] << 7 | registers[6] >> 1) ? 0x40 : 0));
        (registers[1], registers[2]) = ((byte)(code >> 7), (byte)(code << 1 | (registers[7] != 0 ? 1 : 0)));
    }

    private double Ohms(byte configuration)
    {
        double t = Kelvin - 273.15, element = nominalOhms * (1 + 3.9083e-3 * t - 5.775e-7 * t * t - (t < 0 ? 4.183e-12 * (t - 100) * t * t * t : 0));
        return element + ohmsPerLead * (wires == 2 ? 2 : wires == 3 && (configuration & ThreeWire) == 0 ? 1 : 0);
    }
}
