using System.Text.RegularExpressions;

namespace EdgeAgent.Tests;

public sealed class ManualLinkTests
{
    private static readonly string[] Pages = [.. ((string[])["", "docs", "hardware"]).SelectMany(folder => Directory.GetFiles(Places.InCheckout(folder), "*.md"))];

    [Fact]
    public void Every_link_leads_to_a_file_and_a_heading()
    {
        var links = Pages.SelectMany(Links).ToList();
        Assert.NotEmpty(links);
        Assert.All(links, link => Assert.True(Path.Exists(link.Target) && (link.Anchor == "" || Anchors(link.Target).Contains(link.Anchor)), $"{link}"));
    }

    [Fact]
    public void The_readme_lists_every_page() =>
        Assert.Empty(Directory.GetFiles(Places.InCheckout("docs"), "*.md").Except(Links(Places.InCheckout("README.md")).Select(link => link.Target)));

    private static IEnumerable<(string Page, string Target, string Anchor)> Links(string page) =>
        Regex.Matches(File.ReadAllText(page), @"\]\((?!https?:)([^)#]*)#?([^)]*)\)")
            .Select(link => (page, link.Groups[1].Value == "" ? page : Path.GetFullPath(link.Groups[1].Value, Path.GetDirectoryName(page)!), link.Groups[2].Value));

    // As GitHub makes them.
    private static IEnumerable<string> Anchors(string page) =>
        Regex.Matches(File.ReadAllText(page), "^#+ (.*)$", RegexOptions.Multiline)
            .Select(heading => Regex.Replace(heading.Groups[1].Value.ToLowerInvariant(), @"[^\w -]", "").Replace(' ', '-'));
}
