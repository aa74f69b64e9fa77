namespace EdgeAgent.Core.Monitoring;

/// <summary>An exchanger's instruments. The numbers are stored and place Modbus registers, so they never change.</summary>
public enum Signal
{
    HotIn, HotOut, ColdIn, ColdOut, HotFlow, ColdFlow, Duty, HotPressure, ColdPressure, HotPressureDrop, ColdPressureDrop,
    HotFlowOut, ColdFlowOut, HotMakeup, ColdMakeup, DrainFlow, DrainIn, Level,

    /// <summary>The first of <see cref="Signals.ProbesPerSide"/> probes between cells.</summary>
    Hot1,
    Cold1 = Hot1 + Signals.ProbesPerSide,
}

public enum SignalKind { Temperature, Flow, Power, Pressure, PressureDrop, Length }

public static class Signals
{
    public const int ProbesPerSide = 11;
    public const int Count = (int)Signal.Cold1 + ProbesPerSide;

    private static readonly string[] Names =
    [
        "hot_in", "hot_out", "cold_in", "cold_out", "hot_flow", "cold_flow", "duty", "hot_pressure", "cold_pressure",
        "hot_pressure_drop", "cold_pressure_drop", "hot_flow_out", "cold_flow_out", "hot_makeup", "cold_makeup",
        "drain_flow", "drain_in", "level",
        .. Enumerable.Range(1, ProbesPerSide).Select(i => $"hot_{i}"),
        .. Enumerable.Range(1, ProbesPerSide).Select(i => $"cold_{i}"),
    ];

    public static IReadOnlyList<string> AllNames => Names;

    public static string Name(this Signal signal) => Names[(int)signal];

    public static Signal? Named(string name) => Array.IndexOf(Names, name) is >= 0 and var index ? (Signal)index : null;

    public static bool IsHot(this Signal signal) => signal is not (Signal.ColdIn or Signal.ColdOut or Signal.ColdFlow
        or Signal.ColdPressure or Signal.ColdPressureDrop or Signal.ColdFlowOut or Signal.ColdMakeup or >= Signal.Cold1);

    public static SignalKind Kind(this Signal signal) => signal switch
    {
        Signal.HotFlow or Signal.ColdFlow or (>= Signal.HotFlowOut and <= Signal.DrainFlow) => SignalKind.Flow,
        Signal.Duty => SignalKind.Power,
        Signal.HotPressure or Signal.ColdPressure => SignalKind.Pressure,
        Signal.HotPressureDrop or Signal.ColdPressureDrop => SignalKind.PressureDrop,
        Signal.Level => SignalKind.Length,
        _ => SignalKind.Temperature,
    };

    /// <summary>The thermometer after a number of cells along one side's own flow: the inlet at 0, the outlet after all.</summary>
    public static Signal After(bool hot, int cellsPassed, int cells) =>
        cellsPassed == 0 ? hot ? Signal.HotIn : Signal.ColdIn
        : cellsPassed == cells ? hot ? Signal.HotOut : Signal.ColdOut
        : cellsPassed <= ProbesPerSide ? (hot ? Signal.Hot1 : Signal.Cold1) + (cellsPassed - 1)
        : (Signal)Count; // past the last probe: no set holds it
}
