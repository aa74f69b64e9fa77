using EdgeAgent.Simulation.Chips;
using EdgeAgent.Simulation.Plants;

namespace EdgeAgent.Simulation;

/// <summary>What can be done to the virtual skid.</summary>
public enum SkidFault { Fouling, Breakaway, Leak, BrokenSensor, Drift, Repair }

/// <summary>The skid plant wired to virtual chips, as in hardware/README.md: four Pt100s on MAX31865s and three 4-20 mA flowmeters on an ADS1115.</summary>
public sealed class VirtualSkid
{
    public const int RelayPin = 23, LedPin = 24;
    private const double ShuntOhms = 120, FullFlow = 5, Day = 86400;

    // Quick, so that a demonstration need not wait: resistance per day as a multiple of the clean one, up to a ceiling.
    private const double FoulingPerDay = 0.13, WorstFouling = 0.45;

    // Half of a deposit or more would be a cleaning.
    private const double ShedShare = 0.3;

    // Scale needs time to take hold on metal that has been laid bare.
    private const double InductionSeconds = Day / 2;

    private static readonly Signal[] Thermometers = [Signal.HotIn, Signal.HotOut, Signal.ColdIn, Signal.ColdOut];
    private static readonly Signal[] Flowmeters = [Signal.HotFlow, Signal.ColdFlow, Signal.ColdFlowOut];

    private readonly Lock gate = new();
    private readonly SkidPlant plant;
    private readonly Instruments instruments;
    private readonly VirtualMax31865[] rtds = Array.ConvertAll(Thermometers, _ => new VirtualMax31865());
    private readonly VirtualAds1115 adc = new();
    private bool fouling, drifting;
    private double driftK, stoppedUntil, bareUntil, heldUntil;

    public VirtualSkid(int seed)
    {
        var dice = new Dice(seed);
        plant = new SkidPlant(dice);
        instruments = new Instruments(dice, SignalSet.Of([.. Thermometers, .. Flowmeters]), 0.05, 0.005, 0.1, 0.01);
        for (int i = 0; i < rtds.Length; i++)
            Board.Spi[(i / 2, i % 2)] = rtds[i];
        Board.I2c[(1, 0x48)] = adc;
        Advance(0);
    }

    /// <summary>The configuration's signals and outputs for this wiring.</summary>
    public static string Wiring => $$"""
        [exchanger.signals]
        hot_in = { chip = "max31865", bus = 0, cs = 0 }
        hot_out = { chip = "max31865", bus = 0, cs = 1 }
        cold_in = { chip = "max31865", bus = 1, cs = 0 }
        cold_out = { chip = "max31865", bus = 1, cs = 1 }
        hot_flow = { chip = "ads1115", channel = 0, shunt = "{{ShuntOhms}} ohm", range = [0, {{FullFlow}}], unit = "kg/s" }
        cold_flow = { chip = "ads1115", channel = 1, shunt = "{{ShuntOhms}} ohm", range = [0, {{FullFlow}}], unit = "kg/s" }
        cold_flow_out = { chip = "ads1115", channel = 2, shunt = "{{ShuntOhms}} ohm", range = [0, {{FullFlow}}], unit = "kg/s" }

        [[relay]]
        pin = {{RelayPin}}

        [led]
        pin = {{LedPin}}
        """;

    public VirtualBoard Board { get; } = new();

    /// <summary>What the instruments sensed last, before any chip.</summary>
    public Sample Sensed { get; private set; }

    /// <summary>The fouling resistance over the clean one.</summary>
    public double Deposit => plant.FoulingResistance / plant.CleanResistance;

    /// <summary>Those that go on until they are mended, and `Repair` while the skid is stopped for one.</summary>
    public IReadOnlyList<SkidFault> Faults
    {
        get
        {
            lock (gate)
            {
                (SkidFault Fault, bool IsOn)[] all =
                [
                    (SkidFault.Fouling, fouling), (SkidFault.Leak, plant.LeakShare > 0), (SkidFault.BrokenSensor, rtds[1].Leads != LeadFault.None),
                    (SkidFault.Drift, drifting), (SkidFault.Repair, plant.Now.Time < stoppedUntil),
                ];
                return [.. all.Where(one => one.IsOn).Select(one => one.Fault)];
            }
        }
    }

    /// <summary>Keeps the flows and inlets as they are for a while.</summary>
    public void HoldLoad(double seconds)
    {
        lock (gate)
            heldUntil = plant.Now.Time + seconds;
    }

    public void Inject(SkidFault fault)
    {
        lock (gate)
        {
            fouling |= fault == SkidFault.Fouling;
            drifting |= fault == SkidFault.Drift;
            switch (fault)
            {
                case SkidFault.Breakaway:
                    plant.FoulingResistance *= 1 - ShedShare;
                    bareUntil = plant.Now.Time + InductionSeconds;
                    break;
                case SkidFault.Leak:
                    plant.LeakShare = 0.05;
                    break;
                case SkidFault.BrokenSensor:
                    rtds[1].Leads = LeadFault.OpenElement;
                    break;
                case SkidFault.Repair:
                    (fouling, drifting, driftK, stoppedUntil) = (false, false, 0, plant.Now.Time + 3 * 3600);
                    (plant.FoulingResistance, plant.LeakShare, rtds[1].Leads) = (0, 0, LeadFault.None);
                    break;
            }
        }
    }

    /// <summary>Moves the plant on, and puts what its instruments sense on the chips' inputs.</summary>
    public void Advance(double seconds)
    {
        lock (gate)
        {
            if (fouling && plant.Now.Time >= bareUntil)
                plant.FoulingResistance = Math.Min(WorstFouling * plant.CleanResistance, plant.FoulingResistance + FoulingPerDay * plant.CleanResistance * seconds / Day);
            driftK = drifting ? Math.Min(3, driftK + 4 * seconds / Day) : 0;
            plant.HotLoad = plant.ColdLoad = plant.Now.Time < stoppedUntil ? 0 : 1;
            plant.IsLoadHeld = plant.Now.Time < heldUntil;
            plant.Advance(seconds);
            var sensed = instruments.Read(plant.Now);
            sensed[Signal.ColdOut] -= driftK;
            Sensed = sensed;
            for (int i = 0; i < rtds.Length; i++)
                rtds[i].Kelvin = sensed[Thermometers[i]];
            for (int i = 0; i < Flowmeters.Length; i++)
                adc.Volts[i] = (0.004 + 0.016 * sensed[Flowmeters[i]] / FullFlow) * ShuntOhms;
        }
    }
}
