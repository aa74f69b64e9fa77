using System.Net;
using EdgeAgent.Modbus;
using EdgeAgent.Reporting;
using EdgeAgent.Runtime;
using static EdgeAgent.Fieldbus.RegisterMap;

namespace EdgeAgent.Fieldbus;

/// <summary>Serves the agent's latest snapshot by the <see cref="RegisterMap"/>. Holding registers read the same as input registers, for PLCs that have only function 3.</summary>
internal sealed class AgentRegisters(Agent agent, Acquisition acquisition, ModbusServerConfig config) : IModbusData
{
    private readonly int end = BlockOf(agent.Config.Exchangers.Count);
    private readonly HeldCommands held = new();
    private volatile Image? image;

    public DeviceIdentity Identity { get; } = new("EdgeAgent", "edge-agent", Product.Version.Split('+')[0]);

    public ModbusError Read(ModbusTable table, int address, Span<ushort> values)
    {
        if (address + values.Length > end)
            return ModbusError.IllegalAddress;
        var current = image;
        if (!ReferenceEquals(current?.Snapshot, agent.Snapshot))
            image = current = new Image(agent.Snapshot, agent.Events.LastId, config.Order);
        for (int i = 0; i < values.Length; i++)
        {
            var (exchanger, offset) = Locate(address + i);
            values[i] = table switch
            {
                ModbusTable.Coil => 0,
                ModbusTable.Discrete => (ushort)(exchanger < 0 ? offset == 0 && current!.Snapshot.Exchangers.Any(e => e.Alarms.Active != 0) ? 1 : 0
                    : offset < 16 ? current!.Snapshot.Exchangers[exchanger].Alarms.Active >> offset & 1 : 0),
                _ => current!.Block(exchanger)[offset],
            };
        }
        return ModbusError.None;
    }

    public ModbusError Write(ModbusTable table, int address, ReadOnlySpan<ushort> values, IPAddress? client)
    {
        if (!config.AllowsWrites || (client != null && config.Writers?.Any(network => network.Contains(client.IsIPv4MappedToIPv6 ? client.MapToIPv4() : client)) == false))
            return ModbusError.IllegalFunction;
        if (address + values.Length > end)
            return ModbusError.IllegalAddress;
        // Everything is checked before anything is done.
        var effects = new List<Action>();
        string via = client == null ? "Modbus RTU" : $"Modbus client {client}";
        for (int i = 0; i < values.Length; i++)
        {
            var (exchanger, offset) = Locate(address + i);
            int command = offset - (table == ModbusTable.Coil ? 0 : CommandWords);
            bool on = values[i] != 0;
            var place = new CommandPlace(client, table, address + i);
            if (exchanger < 0 && table == ModbusTable.Coil && offset == 0)
            {
                effects.Add(() => Command(place, on, new(ActionKind.Ack, null, via)));
            }
            else if (exchanger >= 0 && command >= 0 && command < Actions.Count)
            {
                effects.Add(() => Command(place, on, new(Actions[command].Kind, agent.Config.Exchangers[exchanger].Name, via)));
            }
            else if (exchanger >= 0 && table == ModbusTable.Holding && i + 1 < values.Length && PushedAt(exchanger, offset) is { } slot)
            {
                double value = RegisterCodec.Value(RegisterCodec.Bits(values.Slice(i++, 2), config.Order), RegisterType.Float32);
                effects.Add(() => slot.Put(new(double.IsFinite(value) ? Reading.Of(value) : Reading.Bad(Quality.Failed), value, "pushed")));
            }
            else
            {
                return ModbusError.IllegalAddress;
            }
        }
        effects.ForEach(effect => effect());
        return ModbusError.None;
    }

    /// <summary>The exchanger, or −1 for the header, and the offset within its block.</summary>
    private static (int Exchanger, int Offset) Locate(int address) => address < FirstBlock ? (-1, address) : Math.DivRem(address - FirstBlock, BlockSize);

    private void Command(CommandPlace place, bool on, OperatorAction action)
    {
        if (held.IsNew(place, on, agent.Elapsed))
            agent.Act(action);
    }

    private Slot? PushedAt(int exchanger, int offset) =>
        agent.Config.Exchangers[exchanger].Bindings.FirstOrDefault(binding => binding.Source is PushedSource && SignalValues + 2 * (int)binding.Signal == offset) is { } pushed
            ? acquisition.SlotOf(exchanger, pushed.Signal) : null;

    /// <summary>One snapshot as registers. A block is filled when it is first read; two readers may both fill it, with the same values.</summary>
    private sealed class Image(AgentSnapshot snapshot, long lastEvent, WordOrder order)
    {
        private readonly ushort[]?[] blocks = new ushort[1 + snapshot.Exchangers.Count][];

        public AgentSnapshot Snapshot => snapshot;

        public ushort[] Block(int exchanger) => blocks[1 + exchanger] ??= exchanger < 0 ? FillHeader() : Fill(snapshot.Exchangers[exchanger]);

        private static ushort Scaled(double value, double step) => (ushort)(double.IsNaN(value) ? Unknown : (short)Math.Clamp(Math.Round(value / step), -short.MaxValue, short.MaxValue));

        private ushort[] FillHeader() => [.. Header.Select(word => (ushort)word.Of(snapshot, lastEvent)), .. new ushort[FirstBlock - Header.Count]];

        private ushort[] Fill(ExchangerSnapshot exchanger)
        {
            var block = new ushort[BlockSize];
            for (int i = 0; i < Figures.All.Count; i++)
            {
                double value = Figures.All[i].Of(exchanger.Health);
                RegisterCodec.WriteFloat(value, block.AsSpan(Results + 2 * i), order);
                block[ScaledResults + i] = Scaled(value, Figures.All[i].Step);
            }
            for (int i = 0; i < StatusWords.Count; i++)
                block[Status + i] = (ushort)StatusWords[i].Of(exchanger);
            var sample = exchanger.Health.Sample;
            for (int i = 0; i < Signals.Count; i++)
            {
                double value = Show.UnitOf((Signal)i).FromSi(sample[(Signal)i]);
                RegisterCodec.WriteFloat(value, block.AsSpan(SignalValues + 2 * i), order);
                (block[ScaledSignals + i], block[Qualities + i]) = (Scaled(value, ScaleOf((Signal)i).Step), (ushort)sample.QualityOf((Signal)i));
            }
            return block;
        }
    }
}
