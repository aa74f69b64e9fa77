using System.Net;

namespace EdgeAgent.Configuration;

/// <summary>One [[notify]] table: who is told of which alarms.</summary>
/// <param name="Name">For messages.</param>
/// <param name="Route">How they are reached.</param>
/// <param name="Alarms">Those that they are told of.</param>
/// <param name="Exchangers">Null for all.</param>
internal sealed record NotifyConfig(string Name, NotifyRoute Route, IReadOnlyList<EventKind> Alarms, IReadOnlyList<string>? Exchangers)
{
    /// <summary>Stands for where it sends, and gives no secret away. What waits is stored under it.</summary>
    public string Address { get; init; } = "";

    /// <summary>Stands for what it wants to hear of.</summary>
    public string Interests => $"{string.Join(',', Alarms.Order())}\n{string.Join('\n', Exchangers?.Order(StringComparer.Ordinal).Prepend("only") ?? [])}";

    /// <summary>So many messages may go at once, and then so many an hour.</summary>
    public int PerHour { get; init; }

    /// <summary>Whether they are also told when an alarm has gone.</summary>
    public bool TellsOfClearing { get; init; }
}

/// <param name="AuthorityFile">The plant's own certificate authority; null for the system's.</param>
internal abstract record NotifyRoute(string? AuthorityFile);

internal enum WebhookFormat { Json, Ntfy, Slack, Teams }

/// <summary>The address is a secret, as whoever has that of a chat's webhook can post there. Without a format, its host decides.</summary>
internal sealed record Webhook(Func<Uri> Url, WebhookFormat? Format, Secret? Token, string? AuthorityFile) : NotifyRoute(AuthorityFile);

internal enum MailSecurity { IfOffered, StartTls, Implicit, None }

internal sealed record Mailbox(DnsEndPoint Server, MailSecurity Security, string From, IReadOnlyList<string> To, string Username, Secret? Password, string? AuthorityFile)
    : NotifyRoute(AuthorityFile);
