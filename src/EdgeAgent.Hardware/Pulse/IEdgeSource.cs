namespace EdgeAgent.Hardware.Pulse;

/// <summary>A change of a pin's level.</summary>
/// <param name="Timestamp">As <see cref="TimeProvider.GetTimestamp"/> gives them.</param>
/// <param name="IsFalling">Whether the pin was low just after it.</param>
/// <param name="FollowsLoss">Whether edges before it were lost.</param>
public readonly record struct Edge(long Timestamp, bool IsFalling, bool FollowsLoss = false);

/// <summary>One input pin's edges. One thread at a time may use it.</summary>
public interface IEdgeSource : IDisposable
{
    /// <summary>Gives the edges since the last call, in order, without waiting.</summary>
    /// <exception cref="IOException">Edges can no longer be seen, so that none would not mean that there were none.</exception>
    void Drain(Action<Edge> take);
}
