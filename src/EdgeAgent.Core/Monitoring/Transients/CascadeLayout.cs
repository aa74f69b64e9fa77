namespace EdgeAgent.Core.Monitoring.Transients;

/// <summary>Where each quantity sits in the cascade filter's state. Cells are numbered along the hot flow.</summary>
internal sealed class CascadeLayout
{
    public CascadeLayout(ExchangerSpec spec)
    {
        Cells = spec.Cells;
        CoCurrent = spec.Arrangement == Arrangement.Parallel;
        var thermometers = new List<(Signal, int, int)>();
        Size = Dynamic;
        for (int passed = Cells; passed >= 1; passed--)
        {
            foreach (bool hot in (ReadOnlySpan<bool>)[true, false])
            {
                var signal = Signals.After(hot, passed, Cells);
                if (spec.Signals.Has(signal))
                    thermometers.Add((signal, hot ? passed - 1 : ColdAlongFlow(passed - 1), Size++));
            }
        }
        Thermometers = [.. thermometers];
    }

    public int Cells { get; }

    public bool CoCurrent { get; }

    /// <summary>The states below this are temperatures in K: hot cells, then cold cells.</summary>
    public int Temperatures => 2 * Cells;

    /// <summary>ln of the first cell's UA in W/K; the other cells follow.</summary>
    public int FirstUa => Temperatures;

    /// <summary>The change in every ln UA per residence time.</summary>
    public int Drift => 3 * Cells;

    /// <summary>ln of the volume over its configured value.</summary>
    public int ColdVolume => Drift + 1;

    public int HotVolume => Drift + 2;

    /// <summary>ln of the hot flowmeter's correction, which takes up the standing heat-balance error.</summary>
    public int HotMeter => Drift + 3;

    /// <summary>How much of an inlet step had already acted when it was first seen, from 0 to 1.</summary>
    public int StepTiming => Drift + 4;

    /// <summary>d ln UA / d ln flow.</summary>
    public int HotSlope => Drift + 5;

    public int ColdSlope => Drift + 6;

    /// <summary>The states below this act on the temperatures. The rest are the thermometers' fixed errors.</summary>
    public int Dynamic => ColdSlope + 1;

    /// <summary>Each measured signal, the temperature it measures and its fixed error.</summary>
    public (Signal Signal, int State, int Offset)[] Thermometers { get; }

    public int Size { get; }

    public int ColdAlongFlow(int position) => Cells + (CoCurrent ? position : Cells - 1 - position);

    /// <summary>The temperature state that flows into this one, or −1 for an inlet.</summary>
    public int Upstream(int state) => state < Cells ? state - 1 : state == ColdAlongFlow(0) ? -1 : CoCurrent ? state - 1 : state + 1;

    /// <summary>The other side of the same cell.</summary>
    public int Opposite(int state) => state < Cells ? state + Cells : state - Cells;
}
