using System.Text;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using EdgeAgent.Configuration;
using EdgeAgent.Outputs.Notify;
using EdgeAgent.Runtime.Alarms;

namespace EdgeAgent.Tests.Notify;

/// <summary>Letters against servers on loopback.</summary>
[Trait("Needs", "Tools")]
public sealed partial class DeliveryTests : IDisposable
{
    private const string Name = "<!channel> Kühler & [x](y)", Action = ". Close HV-140 =?utf-8?B?QQ==?=";

    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("json", "/hook/plant", "exchanger", Name)]
    [InlineData("json", "/hook/plant", "action", Action)]
    [InlineData("ntfy", "/hook/", "topic", "plant")]
    [InlineData("ntfy", "/hook/", "title", Name)]
    [InlineData("slack", "/hook/plant", "text", "&lt;!channel&gt; Kühler &amp; [x](y)")]
    [InlineData("teams", "/hook/plant", "attachments.0.content.body.0.inlines.0.text", Name)]
    public async Task A_webhook_gets_its_own_form_with_text_as_text(string format, string path, string field, string expected)
    {
        using var server = new WebhookServer();
        Assert.Equal(new(Fate.Sent), await Send($"url = \"{server.Address}hook/plant\"\nformat = \"{format}\"\ntoken = \"tk_1\""));
        var post = Assert.Single(server.Posts);
        Assert.Equal((path, "Bearer tk_1"), (post.Path, post.Authorization));
        Assert.Contains(expected, (string?)field.Split('.').Aggregate<string, JsonNode>(post.Body, (node, key) => (int.TryParse(key, out int index) ? node[index] : node[key])!));
    }

    [Theory]
    [InlineData("https://ntfy.sh/plant", WebhookFormat.Ntfy)]
    [InlineData("https://hooks.slack.com/services/a", WebhookFormat.Slack)]
    [InlineData("https://prod-1.westeurope.logic.azure.com/workflows/a", WebhookFormat.Teams)]
    [InlineData("https://notslack.com/", WebhookFormat.Json)]
    internal void The_host_gives_the_form(string url, WebhookFormat format) => Assert.Equal(format, WebhookBody.FormatFor(new(url)));

    [Theory]
    [InlineData(302)]
    [InlineData(500)]
    public void A_refusal_is_reported_without_the_secret_address(int status)
    {
        using var server = new WebhookServer { Status = status };
        scratch.Write("hook", $"{server.Address}secret\n");
        var outcome = Outcome.Of("test-notify", "--config", scratch.Write("a.toml", $"{Bench.Config}\n[[notify]]\nname = \"chat\"\nurl_file = \"hook\""));
        Assert.Equal(1, outcome.ExitCode);
        Assert.Matches($"^chat: NOT sent: 127.0.0.1:\\d+ answered {status} [A-Za-z ]+\\.$", outcome.Errors.Trim());
    }

    [Theory]
    [InlineData("PLAIN")]
    [InlineData("LOGIN")]
    [InlineData(null)]
    public async Task Exim_takes_the_mail_and_reads_it_as_it_was_meant(string? mechanism)
    {
        using var server = new MailServer(mechanism);
        var delivery = await Send(Mail(server) + (mechanism == null ? "" : LogIn(server, MailServer.Password)));
        Assert.Equal((Fate.Sent, null), (delivery.Fate, delivery.Problem));
        var (head, body) = Assert.Single(server.Messages);
        Assert.Equal(mechanism != null, head.Contains("-received_protocol esmtpsa"));
        Assert.Contains(Convert.ToBase64String(Encoding.UTF8.GetBytes($"{Name}: leak alarm, high priority [skid-7]")), server.Log);
        Assert.Contains($"Site instruction: {Action}", Decoded(body));
        Assert.Contains("\n.\nQUIT\n", Decoded(body));
    }

    [Fact]
    public async Task No_password_goes_to_a_server_that_is_not_trusted_and_each_refusal_is_explained()
    {
        using MailServer secure = new("PLAIN"), plain = new(null);
        Assert.Contains("refused the username and password: 535", (await Send(Mail(secure) + LogIn(secure, "a guess"))).Problem);
        Assert.Contains("give it as ca_file", (await Send(Mail(secure) + LogIn(plain, MailServer.Password))).Problem);
        Assert.Contains("does not offer STARTTLS", (await Send(Mail(plain) + LogIn(plain, MailServer.Password))).Problem);
        Assert.Empty(secure.Messages.Concat(plain.Messages));
    }

    [Fact]
    public async Task Those_whom_the_server_leaves_out_are_told_apart_and_the_others_get_the_mail()
    {
        using var server = new MailServer(null);
        var delivery = await Send(Mail(server).Replace("to = [", $"to = [\"{MailServer.Gone}\", \"{MailServer.Greylisted}\", "));
        Assert.Equal([new(MailServer.Gone, IsForGood: true), new(MailServer.Greylisted, IsForGood: false)], delivery.LeftOut);
        Assert.StartsWith($"the server refused {MailServer.Gone}: 550 no such user; the server put off", delivery.Problem);
        Assert.Single(server.Messages);
        Assert.Equal(Fate.PutOff, (await Send(Mail(server).Replace("shift@plant.example", MailServer.Greylisted))).Fate);
        Assert.Equal(Fate.Refused, (await Send(Mail(server).Replace("shift@plant.example", MailServer.Gone))).Fate);
    }

    [Fact]
    public async Task A_relay_that_signs_its_own_certificate_gets_the_mail_encrypted_and_a_repeat_keeps_its_id()
    {
        using var server = new MailServer(null, offersTls: true);
        Assert.Equal((Fate.Sent, Fate.Sent), ((await Send(Mail(server))).Fate, (await Send(Mail(server))).Fate));
        Assert.All(server.Messages, message => Assert.Contains("-received_protocol esmtps", message.Head));
        Assert.Single(server.Messages.Select(message => message.Head.Split('\n').Single(line => line.Contains("Message-Id:"))).Distinct());
    }

    [Fact]
    public async Task A_certificate_is_checked_against_the_agents_date_and_a_wrong_date_is_named()
    {
        using var server = new MailServer("PLAIN");
        var delivery = await Send(Mail(server) + LogIn(server, MailServer.Password), DateTimeOffset.UnixEpoch.AddYears(300));
        Assert.Contains("the date here is 2270-01-01", delivery.Problem);
    }

    [Theory]
    [InlineData(400, null, Fate.Refused, 0)]
    [InlineData(408, null, Fate.Unreachable, 0)]
    [InlineData(429, "30", Fate.Unreachable, 30)]
    [InlineData(503, "999999", Fate.Unreachable, 86400)]
    [InlineData(500, null, Fate.PutOff, 0)]
    internal async Task A_webhooks_answer_says_whether_and_when_to_try_again(int status, string? retryAfter, Fate fate, double seconds)
    {
        using var server = new WebhookServer { Status = status, RetryAfter = retryAfter };
        var delivery = await Send($"url = \"{server.Address}\"");
        Assert.Equal((fate, seconds), (delivery.Fate, delivery.RetryAfter));
        Assert.StartsWith("EdgeAgent/", server.LastUserAgent);
    }

    private static string Mail(MailServer server) => $"smtp = \"127.0.0.1:{server.Port}\"\nfrom = \"skid-7@plant.example\"\nto = [\"shift@plant.example\"]\n";

    private static string Decoded(string quotedPrintable) => Encoding.UTF8.GetString(Encoding.Latin1.GetBytes(
        Octet().Replace(quotedPrintable.Replace("=\n", ""), match => $"{(char)Convert.ToByte(match.Groups[1].Value, 16)}")));

    [GeneratedRegex("=([0-9A-F]{2})")]
    private static partial Regex Octet();

    private string LogIn(MailServer trusted, string password) =>
        $"username = \"skid\"\npassword_file = \"{scratch.Write("password", $"{password}\n")}\"\nca_file = \"{trusted.Certificate}\"";

    private Task<Delivery> Send(string keys, DateTimeOffset? date = null)
    {
        var config = ConfigFile.Parse($"{Bench.Config}\n[alarms.leak]\naction = \"{Action}\"\n[[notify]]\n{keys}", scratch["a.toml"]);
        var letter = new Letter(new([new(0, [Name], EventKind.Leak, "found\n.\nQUIT")]), config.Advice, "skid-7");
        return Courier.TryAsync(config.Notify[0].Route, letter, date ?? DateTimeOffset.UtcNow, default);
    }
}
