using System.Text.RegularExpressions;

namespace EdgeAgent.Tests.Published;

/// <summary>Follows the manual's walk-throughs as a reader would, in a copy of docs/examples.</summary>
[Trait("Needs", "Tools")]
public sealed class ManualTests : IDisposable
{
    private readonly Scratch folder = new();
    private readonly List<Child> running = [];
    private readonly Dictionary<string, int> freePorts = ((string[])["1502", "1503", "8080"]).ToDictionary(port => port, _ => Child.FreePort());

    public static TheoryData<string> Pages =>
        [.. Directory.GetFiles(Places.InCheckout("docs"), "*.md").Where(page => Transcript.In(File.ReadAllText(page)).Count > 0).Select(page => Path.GetFileName(page))];

    [Theory]
    [MemberData(nameof(Pages))]
    public void Each_command_prints_what_the_page_shows(string page)
    {
        foreach (string example in Directory.GetFiles(Places.InCheckout("docs/examples")))
            folder.Write(Path.GetFileName(example), OnFreePorts(File.ReadAllText(example)));
        foreach (var step in Transcript.In(OnFreePorts(File.ReadAllText(Places.InCheckout($"docs/{page}")))))
        {
            if (step.RunsOn)
                Start(step);
            else
                Run(step);
        }
    }

    public void Dispose()
    {
        running.ForEach(child => child.Dispose());
        folder.Dispose();
    }

    private void Start(Transcript step)
    {
        var child = new Child(Shell($"exec {step.Command.TrimEnd('&')}"));
        running.Add(child);
        Child.Until(() => step.Shows(child.Output, isLive: true), () => $"{step.Command}\n{child.Output}");
    }

    private void Run(Transcript step)
    {
        if (step.Command.StartsWith("mbpoll", StringComparison.Ordinal))
            Child.Tool("mbpoll");
        string printed = Child.Run(Shell(step.Command)).Output;
        if (running.Count == 0)
        {
            Assert.True(step.Shows(printed, isLive: false), $"{step.Command}\n{printed}");
            return;
        }
        // A reader is slower than the agent's next cycle, and this test is not.
        Child.Until(() => step.Shows(printed, isLive: true) || step.Shows(printed = Child.Run(Shell(step.Command)).Output, isLive: true), () => $"{step.Command}\n{printed}");
    }

    private string[] Shell(string command) =>
        ["bash", "-c", $"cd '{folder.Root}'; PATH='{Path.GetDirectoryName(Child.Published()[0])}':$PATH; exec 2>&1; {command}"];

    private string OnFreePorts(string text) => Regex.Replace(text, $@"(?<=:|-p )({string.Join('|', freePorts.Keys)})\b", port => $"{freePorts[port.Value]}");
}
