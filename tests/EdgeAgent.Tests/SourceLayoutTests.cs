using System.Text.RegularExpressions;

namespace EdgeAgent.Tests;

public sealed class SourceLayoutTests
{
    // Public types keep the namespaces that they were released in.
    [Fact]
    public void A_file_without_public_types_has_the_namespace_of_its_folder()
    {
        string root = Places.InCheckout("src");
        var sources = Directory.EnumerateFiles(root, "*.cs", SearchOption.AllDirectories).Select(path => (Path: Path.GetRelativePath(root, path), Text: File.ReadAllText(path)))
            .Where(source => Regex.IsMatch(source.Text, "^internal ", RegexOptions.Multiline) && !Regex.IsMatch(source.Text, "^public ", RegexOptions.Multiline)).ToList();
        Assert.NotEmpty(sources);
        Assert.All(sources, source => Assert.True(source.Text.Contains($"namespace {Path.GetDirectoryName(source.Path)!.Replace('/', '.')};"), source.Path));
    }
}
