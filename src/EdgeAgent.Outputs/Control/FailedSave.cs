namespace EdgeAgent.Outputs.Control;

/// <summary>What an agent answers when it is asked to save, and its disk fails.</summary>
/// <param name="Problem">Why.</param>
/// <param name="Unwritten">What it has only in memory, as a file of the store; null if it did not say.</param>
internal sealed record FailedSave(string Problem, (string Name, byte[] Bytes)? Unwritten)
{
    public const int ExitCode = 3;

    /// <summary>Null if all is on disk, or no agent runs.</summary>
    public static FailedSave? In((int ExitCode, string Text)? answer) => answer switch
    {
        null or (0, _) => null,
        (ExitCode, var text) when text.Split('\n') is [var problem, var name, var bytes] =>
            new(problem, (name, Convert.FromBase64String(bytes))),
        { } other => new(other.Text.Trim(), null),
    };

    public static string Answer(string problem, (string Name, byte[] Bytes) unwritten) =>
        $"{Safe.Line(problem)}\n{unwritten.Name}\n{Convert.ToBase64String(unwritten.Bytes)}";
}
