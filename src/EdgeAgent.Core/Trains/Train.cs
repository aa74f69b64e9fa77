namespace EdgeAgent.Core.Trains;

/// <summary>The way of a stream: through one exchanger, through parts in turn, or through parts side by side.</summary>
/// <param name="Exchanger">Its place in the configuration; -1 where there are parts.</param>
/// <param name="Parts">Empty for one exchanger.</param>
/// <param name="IsParallel">Whether the stream is split among the parts, and mixed again after them.</param>
public sealed record Route(int Exchanger, IReadOnlyList<Route> Parts, bool IsParallel)
{
    /// <summary>In the order in which they are written.</summary>
    public IEnumerable<int> Exchangers => Parts.Count == 0 ? [Exchanger] : Parts.SelectMany(part => part.Exchangers);

    /// <summary>Each pair of which the first feeds the second.</summary>
    public IEnumerable<(int From, int To)> Links => Parts.SelectMany(part => part.Links).Concat(IsParallel ? []
        : Parts.Zip(Parts.Skip(1)).SelectMany(pair => pair.First.Ends(^1).SelectMany(from => pair.Second.Ends(0).Select(to => (from, to)))));

    public static Route Through(int exchanger) => new(exchanger, [], IsParallel: false);

    public static Route InTurn(IEnumerable<Route> parts) => new(-1, [.. parts], IsParallel: false);

    public static Route SideBySide(IEnumerable<Route> parts) => new(-1, [.. parts], IsParallel: true);

    /// <summary>Such as "E1 → (E2 | E3) → E4".</summary>
    public string Describe(Func<int, string> nameOf) => Parts.Count == 0 ? nameOf(Exchanger)
        : IsParallel ? $"({string.Join(" | ", Parts.Select(part => part.Describe(nameOf)))})"
        : string.Join(" → ", Parts.Select(part => part.Describe(nameOf)));

    private IEnumerable<int> Ends(Index end) =>
        Parts.Count == 0 ? [Exchanger] : IsParallel ? Parts.SelectMany(part => part.Ends(end)) : Parts[end].Ends(end);
}

/// <summary>The exchangers that one stream passes, all on their hot side or all on their cold side.</summary>
public sealed record Train(string Name, bool IsHot, Route Route)
{
    public string Side => IsHot ? "hot" : "cold";

    public Signal Inlet => IsHot ? Signal.HotIn : Signal.ColdIn;

    public Signal Outlet => IsHot ? Signal.HotOut : Signal.ColdOut;
}
