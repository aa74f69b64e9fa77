using EdgeAgent.Hardware.Gpio;

namespace EdgeAgent.Runtime;

/// <summary>The path from the sensors to the relay, as the sampling loop drives it.</summary>
internal interface IStation
{
    Agent Agent { get; }

    Problems Problems { get; }

    Annunciator Annunciator { get; }

    /// <param name="patience">How long to wait for the sensors.</param>
    /// <param name="missed">How many cycles were skipped before this one.</param>
    void Cycle(TimeSpan patience, int missed = 0);
}
