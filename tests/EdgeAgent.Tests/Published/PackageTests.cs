namespace EdgeAgent.Tests.Published;

[Trait("Needs", "Tools")]
public sealed class PackageTests
{
    [Fact]
    public void The_package_installs_runs_upgrades_and_goes_without_losing_configuration_or_data()
    {
        string folder = Path.GetDirectoryName(Child.Published()[0])!, unshare = Child.Tool("unshare");
        string package = Directory.GetFiles(Path.GetDirectoryName(folder)!, $"*_{(folder.EndsWith("x64", StringComparison.Ordinal) ? "amd64" : "arm64")}.deb").MaxBy(File.GetLastWriteTimeUtc)!;
        Assert.SkipUnless(Child.Run(unshare, "--mount", "true").ExitCode == 0, "This needs root, to install into a throw-away copy of the system.");
        using var scratch = new Scratch();
        Assert.EndsWith("every step held\n", Child.Run(unshare, "--mount", Places.InCheckout("tests/package-lifecycle.sh"), package, scratch.Root, $"{Child.FreePort()}").Text);
    }

    [Theory]
    [InlineData("linux-x64", "amd64")]
    [InlineData("linux-arm64", "arm64")]
    public void The_package_depends_on_the_glibc_that_its_binary_needs(string rid, string architecture)
    {
        string symbols = Child.Run(Child.Tool("readelf"), "--dyn-syms", "--wide", Child.Published(rid)[^1]).Text;
        var newest = symbols.Split("@GLIBC_").Skip(1).Select(rest => Version.Parse(rest.Split(' ', '\n')[0])).Max();
        string package = Directory.GetFiles(Places.InCheckout("dist"), $"*_{architecture}.deb").MaxBy(File.GetLastWriteTimeUtc)!;
        Assert.Contains($"libc6 (>= {newest})", Child.Run(Child.Tool("dpkg-deb"), "--field", package, "Depends").Text);
    }

    [Theory]
    [InlineData("linux-x64")]
    [InlineData("linux-arm64")]
    public void The_tarball_holds_a_binary_that_runs_outside_the_checkout(string rid)
    {
        string[] published = Child.Published(rid);
        using var scratch = new Scratch();
        string tarball = Directory.GetFiles(Places.InCheckout("dist"), $"*-{rid}.tar.gz").MaxBy(File.GetLastWriteTimeUtc)!;
        Assert.Equal(0, Child.Run("tar", "-C", scratch.Root, "--strip-components=1", "-xf", tarball).ExitCode);
        Assert.Contains("E-101.cleanliness", Child.Run([.. published[..^1], scratch["edge-agent"], "registers", "--config", scratch["edge-agent.toml"]]).Text);
    }
}
