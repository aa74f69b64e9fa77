namespace EdgeAgent.Tests.Published;

/// <summary>The published binary where the kernel refuses its writes.</summary>
[Trait("Needs", "Tools")]
public sealed class FailingDiskTests : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string config;

    public FailingDiskTests() => config = scratch.Write("a.toml", """
        sample_interval = "100 ms"
        [[exchanger]]
        name = "E"
        signals = { hot_in.value = "80 degC", hot_out.value = "60 degC", cold_in.value = "20 degC", cold_out.value = "40 degC" }
        """);

    private bool IsStoreOk => Outcome.Of("status", "--config", config, "--json").Json["store"]!["ok"]!.GetValue<bool>();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Failing_syncs_are_reported_spare_the_good_copies_and_are_caught_up_with()
    {
        _ = Child.Run(Child.Tool("cc"), "-shared", "-fPIC", "-o", scratch["shim.so"], Places.InCheckout("tests/peers/failing_sync.c")).Text;
        Assert.Equal(0, Outcome.Of("cleaned", "--config", config).ExitCode);
        var good = Files();
        string flag = scratch.Write("failing", "");
        using var agent = new Child(["env", $"LD_PRELOAD={scratch["shim.so"]}", $"FAIL_SYNCS_WHILE={flag}", .. Child.Published(), "run", "--config", config]).Await("is watching");
        Assert.Contains("fsync", Outcome.Of("relearn", "--config", config) is var outcome ? outcome.Output + outcome.Errors : "");
        Child.Until(() => !IsStoreOk);
        Assert.Equal(good, Files());

        File.Delete(flag);
        Child.Until(() => IsStoreOk);
        agent.Kill();
        Assert.Contains("Baseline discarded", Outcome.Of("export", "--config", config, "--events").Text);
    }

    [Fact]
    public void A_limit_on_file_size_stops_neither_the_agent_nor_a_command_without_a_word()
    {
        string[] limited = [Child.Tool("prlimit"), "--fsize=100", .. Child.Published()];
        using var agent = new Child([.. limited, "run", "--config", config]).Await("limit on file size");
        Child.Until(() => !IsStoreOk);
        Assert.Equal(0, agent.Stop().ExitCode);
        Assert.Empty(Directory.GetFiles(scratch["data"], "journal*"));

        var simulation = Child.Run([.. limited, "simulate", "skid-clean", "--out", scratch["a.csv"]]);
        Assert.Equal((1, true), (simulation.ExitCode, simulation.Errors.Contains("limit on file size")));
    }

    private Dictionary<string, string> Files() => Directory.GetFiles(scratch["data"], "*.db").ToDictionary(path => path, path => Convert.ToHexString(File.ReadAllBytes(path)));
}
