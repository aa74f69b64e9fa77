namespace EdgeAgent.Runtime.Alarms;

internal enum Fate
{
    /// <summary>The receiver has it, for all or some of the recipients.</summary>
    Sent,

    /// <summary>No message could have gone: the receiver is away, busy, or does not let us in.</summary>
    Unreachable,

    /// <summary>The receiver failed on this message, and may take it later.</summary>
    PutOff,

    /// <summary>It will not take this message, however often it is asked.</summary>
    Refused,
}

/// <summary>How one try to send a message ended.</summary>
/// <param name="Fate">Of the message as a whole.</param>
/// <param name="Problem">What went wrong, if anything did.</param>
internal sealed record Delivery(Fate Fate, string? Problem = null)
{
    /// <summary>The recipients of a mail whom the server did not take.</summary>
    public IReadOnlyList<LeftOut> LeftOut { get; init; } = [];

    /// <summary>Seconds for which the receiver has asked to be left alone.</summary>
    public double RetryAfter { get; init; }
}

/// <param name="Address">A recipient's.</param>
/// <param name="IsForGood">False if the server only put it off, as greylisting does.</param>
internal readonly record struct LeftOut(string Address, bool IsForGood);
