namespace EdgeAgent.Analysis;

/// <summary>Saves the workbench's configurations. A file is replaced only for the tab that wrote it, and only while it is as that tab left it.</summary>
internal sealed class SavedConfigs(string folder, string name)
{
    private readonly Dictionary<string, (string Path, string Toml)> saved = [];

    /// <param name="toml">What to save.</param>
    /// <param name="ticket">That of the tab's last save.</param>
    /// <returns>A sentence on it, and the ticket for the next time.</returns>
    public (string Done, string Ticket) Save(string toml, string? ticket)
    {
        bool hasSaved = saved.TryGetValue(ticket ?? "", out var last), isUntouched = hasSaved && (!File.Exists(last.Path) || File.ReadAllText(last.Path) == last.Toml);
        string path = isUntouched ? last.Path
            : Enumerable.Range(1, int.MaxValue).Select(number => Path.Combine(folder, number == 1 ? $"{name}.toml" : $"{name}-{number}.toml")).First(free => !Path.Exists(free));
        WholeFile.Write(path, file => file.Write(toml));
        // A copy of the tab has the old ticket too.
        saved.Remove(ticket ?? "");
        string next = Guid.NewGuid().ToString("N");
        saved[next] = (path, toml);
        return ($"Saved as {path}{(hasSaved && !isUntouched ? $", as {Path.GetFileName(last.Path)} has been edited since" : "")}. Next time, pass it with --config. "
            + "To hand this history to a live agent, add each signal's live source to it, and run `edge-agent learn` on the same files.", next);
    }
}
