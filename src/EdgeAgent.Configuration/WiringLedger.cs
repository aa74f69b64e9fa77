namespace EdgeAgent.Configuration;

/// <summary>Refuses two uses of one pin or chip input. Exchangers may share an instrument if they describe it alike.</summary>
internal sealed class WiringLedger
{
    private readonly Dictionary<string, (object Settings, string User, int Line)> claims = [];
    private readonly Dictionary<int, (string User, Section Entry)> pins = [];
    private readonly List<Func<string, IEnumerable<(int Pin, string Use)>>> buses = [];

    /// <summary>What is wrong with the wiring, but was accepted by an earlier release.</summary>
    public List<InputException> NewObjections { get; } = [];

    public void Claim(string place, object settings, string user, Section entry)
    {
        if (!claims.TryAdd(place, (settings, user, entry.Node.Line)) && claims[place] is var first && !first.Settings.Equals(settings))
            throw entry.Error("", $"{place} is already used in another way by {first.User}, on line {first.Line}. Give {user} its own, or describe both alike.");
    }

    public void ClaimPin(int pin, object settings, string user, Section entry)
    {
        Claim($"GPIO {pin}", settings, user, entry);
        pins.TryAdd(pin, (user, entry));
    }

    /// <param name="pinsOfBus">From the board's model.</param>
    public void Reserve(Func<string, IEnumerable<(int Pin, string Use)>> pinsOfBus) => buses.Add(pinsOfBus);

    /// <summary>A Pi hands out a bus's pin as a GPIO without complaint, and the bus then fails.</summary>
    public IEnumerable<InputException> PinsOnBuses(string boardModel)
    {
        var busPins = buses.SelectMany(bus => bus(boardModel)).DistinctBy(pin => pin.Pin).ToDictionary();
        return pins.Where(claim => busPins.ContainsKey(claim.Key)).Select(claim =>
            claim.Value.Entry.Error("pin", $"GPIO {claim.Key} is {busPins[claim.Key]}, which this configuration uses. Give {claim.Value.User} another pin."));
    }
}
