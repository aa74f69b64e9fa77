using System.IO.Hashing;
using System.Text;
using EdgeAgent.Core.Alarms;

namespace EdgeAgent.Configuration;

/// <summary>Reads the [[notify]] tables.</summary>
internal static class NotifyReader
{
    private const int MostTargets = 20, MostRecipients = 50, LongestName = 60, LongestAddress = 254;
    private const int SubmissionPort = 587, ImplicitTlsPort = 465;

    // Two rounds of the guided loop check fit in it, and it is less than a phone makes a nuisance of.
    private const int UsualPerHour = 20;

    private static readonly string[] CommonKeys = ["name", "alarms", "exchangers", "per_hour", "cleared", "ca_file"];
    private static readonly string[] WebhookKeys = ["url", "url_file", "format", "token", "token_file"];
    private static readonly string[] MailKeys = ["smtp", "from", "to", "tls", "username", "password", "password_file"];

    public static List<NotifyConfig> Read(List<Section> tables, List<string> exchangers)
    {
        if (tables.Count > MostTargets)
            throw tables[MostTargets].Error("name", $"one agent takes up to {MostTargets} [[notify]] tables.");
        var targets = new List<NotifyConfig>();
        foreach (var table in tables)
        {
            table.Allow([.. CommonKeys, .. WebhookKeys, .. MailKeys]);
            if (table.Has("smtp") == (table.Has("url") || table.Has("url_file")))
                throw table.Error("smtp", "[[notify]] needs either url = \"https://...\", or smtp with from and to. For both, write two tables.");
            string name = table.Line("name", LongestName) ?? $"{(table.Has("smtp") ? "mail" : "webhook")} {targets.Count + 1}";
            if (targets.Exists(other => other.Name == name))
                throw table.Error("name", $"two [[notify]] tables are called {Safe.Quote(name)}. Rename one.");
            targets.Add(new(name, table.Has("smtp") ? Mail(table) : Hook(table),
                table.Choices("alarms", OutputReader.AlarmNames) ?? AlarmPanel.Kinds, table.Choices("exchangers", exchangers.Select(own => (own, own))))
            {
                Address = AddressOf(table),
                PerHour = table.Whole("per_hour", 1, 3600) ?? UsualPerHour,
                TellsOfClearing = table.Flag("cleared") ?? false,
            });
        }
        return targets;
    }

    private static string AddressOf(Section table)
    {
        string place = table.Text("url") ?? table.Path("url_file")
            ?? $"{table.Text("smtp")} {string.Join(' ', table.Texts("to")!.Order(StringComparer.Ordinal))}";
        // Too short to give a secret address away.
        return $"{XxHash32.HashToUInt32(Encoding.UTF8.GetBytes(place)):x8}";
    }

    private static Webhook Hook(Section table)
    {
        table.Allow([.. CommonKeys, .. WebhookKeys]);
        var address = ServiceReader.SecretOf(table, "url", 0)!;
        string key = table.Has("url") ? "url" : "url_file";
        Uri Url() => Uri.TryCreate(table.Address(key, address.Reveal()), UriKind.Absolute, out var url)
            && url.Scheme is "http" or "https" ? url
            : throw table.Error(key, "the url must begin with https:// or http://, and name a host.");
        if (table.Has("url"))
            Url();
        return new(Url, table.Choice<WebhookFormat>("format"), ServiceReader.SecretOf(table, "token", 1), table.Path("ca_file"));
    }

    private static Mailbox Mail(Section table)
    {
        table.Allow([.. CommonKeys, .. MailKeys]);
        var server = table.Remote("smtp", SubmissionPort)!;
        string from = Address(table, "from", table.Text("from") ?? throw table.Missing("from", "\"skid-7@plant.example\""));
        var to = table.Texts("to") is { Count: > 0 } given ? given.ConvertAll(address => Address(table, "to", address)) : throw table.Missing("to", "[\"shift@plant.example\"]");
        if (to.Count > MostRecipients)
            throw table.Error("to", $"to takes up to {MostRecipients} addresses.");
        var password = ServiceReader.SecretOf(table, "password", 1);
        if (password == null && table.Has("username"))
            throw table.Missing("password_file", "\"mail-password\"");
        var security = table.Flag("tls") switch
        {
            false when password != null => throw table.Error("tls", "with tls = false the password would cross the network in the clear. Remove one of them."),
            false => MailSecurity.None,
            _ when server.Port == ImplicitTlsPort => MailSecurity.Implicit,
            null when password == null && !table.Has("ca_file") => MailSecurity.IfOffered,
            _ => MailSecurity.StartTls,
        };
        return new(server, security, from, to, table.Line("username", LongestAddress) ?? from, password, security == MailSecurity.None ? null : table.Path("ca_file"));
    }

    // Only what needs no quoting, in a header or in an SMTP command (RFC 5321's dot-string).
    private static string Address(Section table, string key, string text) =>
        text.Length <= LongestAddress && text.Split('@') is [{ Length: > 0 } local, { Length: > 0 } domain]
        && local.All(c => char.IsAsciiLetterOrDigit(c) || ".!#$%&'*+-/=?^_`{|}~".Contains(c, StringComparison.Ordinal))
        && domain.All(c => char.IsAsciiLetterOrDigit(c) || c is '.' or '-')
            ? text
            : throw table.Error(key, $"{Safe.Quote(text)} is not a plain mail address, such as \"shift@plant.example\"." + (key == "to" ? " Give several as a list." : ""));
}
