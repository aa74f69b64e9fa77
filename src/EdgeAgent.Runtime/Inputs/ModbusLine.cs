using EdgeAgent.Modbus.Client;

namespace EdgeAgent.Runtime.Inputs;

/// <summary>The devices on one serial port or TCP connection. They are polled in turn, and their values last as long as a round really takes.</summary>
internal sealed class ModbusLine
{
    // A line is slow when even the quickest of its last rounds is. A few show that, unless replies were lost in them.
    private const int RoundsRemembered = 20, FewestSmoothRounds = 3;

    private readonly List<(string Name, DevicePoller Poller, Slot[] Slots, PointValue[] Values)> devices;
    private readonly Queue<TimeSpan> rounds = [];
    private readonly string name;
    private readonly RtuTransport? serial;
    private readonly TimeSpan interval, oneMishap;
    private readonly TimeProvider clock;
    private readonly Problems problems;
    private TimeSpan shortestRound;
    private bool allWereSmooth = true;

    public ModbusLine(IModbusTransport transport, IReadOnlyList<(ModbusSource Source, Slot Slot)> inputs, TimeSpan interval, TimeProvider clock, Problems problems)
    {
        (this.interval, this.clock, this.problems) = (interval, clock, problems);
        serial = transport as RtuTransport;
        var groups = inputs.GroupBy(input => input.Source.Device).ToList();
        var first = groups[0].Key;
        name = $"Modbus line {first.Line}";
        devices = groups.ConvertAll(group => (
            $"device {group.Key.Name}",
            new DevicePoller(transport, group.Key.Settings, [.. group.Select(input => input.Source.Point)], clock, Thread.Sleep),
            group.Select(input => input.Slot).ToArray(),
            new PointValue[group.Count()]));
        var connecting = groups.Max(group => ConnectDelayOf(group.Key));
        oneMishap = groups.Max(group => group.Key.Settings.LongestRead) + connecting;
        // Splitting a refused read can take two requests for each point.
        LongestRound = TimeSpan.FromTicks(groups.Sum(group => 2 * group.Count() * (group.Key.Settings.LongestRead + connecting).Ticks));
        // Until a round has been timed, each request may take its whole timeout.
        ExpectRoundsOf(TimeSpan.FromTicks(groups.Sum(group => group.Count() * (group.Key.Settings.Timeout + group.Key.Settings.Pause).Ticks)));
    }

    /// <summary>A round that is still going on after this long hangs.</summary>
    public TimeSpan LongestRound { get; }

    /// <summary>Whether the rounds so far were longer than the cycle, but are too few to say that all will be.</summary>
    public bool MayBeSlow => allWereSmooth && rounds.Count < FewestSmoothRounds && shortestRound > interval;

    /// <summary>Devices that share a connection get the most careful of their settings.</summary>
    public static IModbusTransport TransportFor(IReadOnlyCollection<DeviceConfig> sharing)
    {
        var first = sharing.First();
        return first.Serial is { } serial ? new RtuTransport(serial) : new TcpTransport(first.Tcp!.Host, first.Tcp.Port, new(
            first.Connection.RtuFraming, sharing.Max(ConnectDelayOf), sharing.All(device => device.Connection.ChecksTransactionId)));
    }

    public static Reading ReadingOf(PointValue value) => value.Status switch
    {
        PointStatus.Good => Reading.Of(value.Value),
        PointStatus.NoAnswer => Reading.Bad(Quality.Stale),
        _ => Reading.Bad(Quality.Failed),
    };

    public void Poll()
    {
        long start = clock.GetTimestamp();
        foreach (var (device, poller, slots, values) in devices)
        {
            poller.Poll(values);
            for (int i = 0; i < slots.Length; i++)
            {
                if (values[i].Status == PointStatus.NoAnswer)
                    slots[i].Miss(poller.IsLost(i));
                else
                    slots[i].Put(new(ReadingOf(values[i]), values[i].Raw, "raw"));
            }
            problems.Set(device, poller.IsProblemPassing ? null : poller.Problem);
            allWereSmooth &= poller.WasSmooth;
        }
        if (serial != null)
            problems.Set($"settings of the {name}", serial.Shortfall);
        NoteRound(clock.GetElapsedTime(start));
    }

    private static string Seconds(TimeSpan time) => $"{time.TotalSeconds:0.###} s";

    // A device that needs a pause before each request needs it after connecting too.
    private static TimeSpan ConnectDelayOf(DeviceConfig device) =>
        device.Connection.ConnectDelay > device.Settings.Pause ? device.Connection.ConnectDelay : device.Settings.Pause;

    private void NoteRound(TimeSpan took)
    {
        rounds.Enqueue(took);
        if (rounds.Count > RoundsRemembered)
            rounds.Dequeue();
        shortestRound = rounds.Min();
        ExpectRoundsOf(rounds.Max());
        if (shortestRound <= interval)
        {
            problems.Set(name, null);
        }
        else if (rounds.Count >= (allWereSmooth ? FewestSmoothRounds : RoundsRemembered))
        {
            problems.Set(name, $"a round of polling takes {Seconds(shortestRound)}, which does not fit the cycle of {Seconds(interval)}, "
                + "so samples repeat values; raise sample_interval or baud, or read fewer blocks of registers");
        }
    }

    // A round starts only with a cycle, and a value must outlast one round in which a reply is lost.
    private void ExpectRoundsOf(TimeSpan round)
    {
        var stale = 2 * (interval + round) + oneMishap;
        foreach (var device in devices)
        {
            foreach (var slot in device.Slots)
                slot.Expect(stale, overdue: 2 * interval + LongestRound);
        }
    }
}
