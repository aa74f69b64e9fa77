namespace EdgeAgent.Configuration;

/// <summary>Refuses two uses of one pin or chip input. Exchangers may share an instrument if they describe it alike.</summary>
internal sealed class WiringLedger
{
    private readonly Dictionary<string, (object Settings, string User, int Line)> claims = [];

    /// <summary>What is wrong with the wiring, but was accepted by an earlier release.</summary>
    public List<InputException> NewObjections { get; } = [];

    public void Claim(string place, object settings, string user, Section entry)
    {
        if (!claims.TryAdd(place, (settings, user, entry.Node.Line)) && claims[place] is var first && !first.Settings.Equals(settings))
            throw entry.Error("", $"{place} is already used in another way by {first.User}, on line {first.Line}. Give {user} its own, or describe both alike.");
    }
}
