using System.Numerics;
using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Monitoring;

/// <summary>A set of signals that can be walked without allocating.</summary>
public readonly record struct SignalSet(ulong Bits)
{
    public bool IsEmpty => Bits == 0;

    /// <summary>Its one member; null if it has none or several.</summary>
    public Signal? Only => BitOperations.IsPow2(Bits) ? (Signal)BitOperations.TrailingZeroCount(Bits) : null;

    public static SignalSet Of(params IEnumerable<Signal> signals) => signals.Aggregate(default(SignalSet), (set, signal) => set.With(signal));

    public static SignalSet Of(params ReadOnlySpan<Signal> signals)
    {
        SignalSet set = default;
        foreach (var signal in signals)
            set = set.With(signal);
        return set;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(Signal signal) => (Bits >> (int)signal & 1) != 0;

    public SignalSet With(Signal signal) => new(Bits | 1UL << (int)signal);

    public SignalSet Without(Signal signal) => new(Bits & ~(1UL << (int)signal));

    public SignalSet Within(SignalSet other) => new(Bits & other.Bits);

    public SignalSet Except(SignalSet other) => new(Bits & ~other.Bits);

    public SignalSet Union(SignalSet other) => new(Bits | other.Bits);

    public Signal[] ToArray() => [.. Enumerable.Range(0, Signals.Count).Select(i => (Signal)i).Where(Has)];

    public Enumerator GetEnumerator() => new(Bits);

    public struct Enumerator(ulong remaining)
    {
        public Signal Current { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public bool MoveNext()
        {
            Current = (Signal)BitOperations.TrailingZeroCount(remaining);
            bool any = remaining != 0;
            remaining &= remaining - 1;
            return any;
        }
    }
}
