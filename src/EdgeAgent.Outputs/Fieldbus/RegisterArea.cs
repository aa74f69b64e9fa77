using EdgeAgent.Reporting;

namespace EdgeAgent.Outputs.Fieldbus;

/// <summary>
/// A run of registers that each exchanger has, with some of the figures and signals: as floats, as scaled int16, and the
/// signals' qualities. The offsets count from its start.
/// </summary>
internal sealed record RegisterArea(
    int Size, int FirstFigure, int FigurePlaces, int FirstSignal, int SignalPlaces,
    int Results, int SignalValues, int ScaledResults, int ScaledSignals, int Qualities)
{
    /// <summary>It is full.</summary>
    public static RegisterArea Block { get; } = new(
        Size: RegisterSpace.BlockSize, FirstFigure: 0, FigurePlaces: 26, FirstSignal: 0, SignalPlaces: RegisterSpace.SignalsInBlock,
        Results: 0, SignalValues: 60, ScaledResults: 140, ScaledSignals: 166, Qualities: 206);

    /// <summary>For the figures and signals after those.</summary>
    public static RegisterArea Annex { get; } = new(
        Size: RegisterSpace.AnnexSize, FirstFigure: 26, FigurePlaces: 8, FirstSignal: RegisterSpace.SignalsInBlock, SignalPlaces: 10,
        Results: 0, SignalValues: 16, ScaledResults: 36, ScaledSignals: 44, Qualities: 54);

    public IReadOnlyList<Figure> Figures { get; } = [.. Reporting.Figures.All.Skip(FirstFigure).Take(FigurePlaces)];

    public IReadOnlyList<Signal> Signals { get; } =
        [.. Enumerable.Range(0, Core.Monitoring.Signals.Count).Skip(FirstSignal).Take(SignalPlaces).Select(number => (Signal)number)];

    public int PlaceOf(Signal signal) => (int)signal - FirstSignal;
}
