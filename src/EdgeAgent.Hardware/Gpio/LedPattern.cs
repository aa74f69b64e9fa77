namespace EdgeAgent.Hardware.Gpio;

/// <summary>Each pattern is sixteen steps of 125 ms, lowest bit first.</summary>
public enum LedPattern
{
    /// <summary>Dark: stopped or stalled.</summary>
    Off = 0,

    /// <summary>A blip every two seconds.</summary>
    Healthy = 0b1,

    /// <summary>A double blip: learning, or unable to tell.</summary>
    Waiting = 0b101,

    /// <summary>Slow flash: an alarm has cleared but is not acknowledged.</summary>
    Returned = 0x00FF,

    /// <summary>Fast flash.</summary>
    Unacknowledged = 0x5555,

    /// <summary>Steady.</summary>
    Acknowledged = 0xFFFF,
}
