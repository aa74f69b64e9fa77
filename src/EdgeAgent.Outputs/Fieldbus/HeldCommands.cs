using System.Net;
using EdgeAgent.Modbus;

namespace EdgeAgent.Fieldbus;

/// <summary>Who writes where. One client's 0 must not make another's held 1 count again.</summary>
internal sealed record CommandPlace(IPAddress? Client, ModbusTable Table, int Address);

/// <summary>A PLC that writes its outputs on every scan holds a 1 for many writes. That is one command, until it writes 0 or pauses.</summary>
internal sealed class HeldCommands
{
    // Longer than any scan, and shorter than an operator takes to want the same command again.
    private const double PauseSeconds = 10;

    private readonly Dictionary<CommandPlace, double> writtenAt = [];

    public bool IsNew(CommandPlace place, bool on, double now)
    {
        lock (writtenAt)
        {
            bool wasHeld = writtenAt.Remove(place, out double before) && now - before <= PauseSeconds;
            if (on)
                writtenAt[place] = now;
            return on && !wasHeld;
        }
    }
}
