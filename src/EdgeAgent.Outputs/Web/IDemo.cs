namespace EdgeAgent.Outputs.Web;

/// <summary>The simulated skid behind the demo's page.</summary>
internal interface IDemo
{
    /// <summary>The seconds that pass on the agent's clock in each real one.</summary>
    double Pace { get; }

    /// <summary>The names of those that are on.</summary>
    IEnumerable<string> Faults { get; }

    /// <summary>What has been asked for and has not begun yet, and why.</summary>
    string? Waiting { get; }

    /// <exception cref="InputException">No fault has that name.</exception>
    void Ask(string? fault);
}
