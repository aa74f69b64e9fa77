namespace EdgeAgent.Core.Methods;

/// <summary>What a second opinion says, after "cannot tell: ", when one of its assumptions does not hold.</summary>
internal static class Doubts
{
    public const string Unsteady = "it assumes steady flows, and they have moved";
    public const string Instruments = "it assumes sound instruments, and the heat balance has moved";
    public const string Explained = "its test has fired, but chance and the change in flows and inlets could account for what it sees";
    public const string FlowRose = "it assumes a steady flow, and the flow has risen by enough to account for the pressure drop";
    public const string UaMoved = "it assumes that U stays at its nominal value, and U has moved";
    public const string OneCell = "it assumes one stirred cell, and the exchanger has several";
    public const string InletsMoved = "its model holds only while the inlets are steady, and one has just moved";
    public const string TooFewPoints = "it has too few points so far for its smoothing";
    public const string Noisy = "noise nearly set off its test while the exchanger was sound";
    public const string Swings = "its estimate of the volume swung too widely while the exchanger was sound: the noise is too large, or the cells do not fit";
}
