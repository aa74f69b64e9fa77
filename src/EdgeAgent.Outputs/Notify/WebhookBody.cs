using System.Text.Json;
using EdgeAgent.Core.Alarms;

namespace EdgeAgent.Outputs.Notify;

/// <summary>The JSON that each kind of webhook takes. In none of them can a name or an instruction become a link, a mention or markup.</summary>
internal static class WebhookBody
{
    public static WebhookFormat FormatFor(Uri url)
    {
        bool IsUnder(params string[] domains) => domains.Any(domain => url.Host == domain || url.Host.EndsWith($".{domain}", StringComparison.Ordinal));
        return IsUnder("ntfy.sh") ? WebhookFormat.Ntfy
            : IsUnder("slack.com") ? WebhookFormat.Slack
            : IsUnder("webhook.office.com", "logic.azure.com", "powerplatform.com") ? WebhookFormat.Teams
            : WebhookFormat.Json;
    }

    /// <summary>ntfy takes JSON only at its root, with the topic inside.</summary>
    public static Uri AddressFor(WebhookFormat format, Uri url) =>
        format == WebhookFormat.Ntfy ? new UriBuilder(url) { Path = string.Concat(url.Segments.SkipLast(1)) }.Uri : url;

    public static ReadOnlyMemory<byte> Of(WebhookFormat format, Uri url, Letter letter) => Json.Bytes(json =>
    {
        switch (format)
        {
            case WebhookFormat.Ntfy:
                WriteNtfy(json, url.Segments[^1].TrimEnd('/'), letter);
                break;
            case WebhookFormat.Slack:
                json.WriteString("text", ForChat(letter));
                json.WriteBoolean("mrkdwn", false);
                break;
            case WebhookFormat.Teams:
                WriteTeams(json, letter);
                break;
            default:
                // Mattermost, Rocket.Chat and others that copy Slack's webhook show this field.
                json.WriteString("text", ForChat(letter));
                letter.Write(json);
                break;
        }
    });

    // Slack reads <!channel> and <url|label> even without markdown.
    private static string ForChat(Letter letter) => $"{letter.Title}\n{letter.ChatText}"
        .Replace("&", "&amp;", StringComparison.Ordinal).Replace("<", "&lt;", StringComparison.Ordinal).Replace(">", "&gt;", StringComparison.Ordinal);

    private static void WriteNtfy(Utf8JsonWriter json, string topic, Letter letter)
    {
        const int low = 2, usual = 3, urgent = 5;
        json.WriteString("topic", topic);
        json.WriteString("title", letter.Title);
        json.WriteString("message", letter.ChatText);
        json.WriteNumber("priority", letter.Priority switch { Priority.High => urgent, Priority.Medium => usual, _ => low });
    }

    // An Adaptive Card. Its TextBlock would render markdown, and a TextRun does not.
    private static void WriteTeams(Utf8JsonWriter json, Letter letter)
    {
        json.WriteString("type", "message");
        json.Objects("attachments", [letter], _ =>
        {
            json.WriteString("contentType", "application/vnd.microsoft.card.adaptive");
            json.WriteStartObject("content");
            json.WriteString("type", "AdaptiveCard");
            json.WriteString("version", "1.2");
            json.Objects("body",
                letter.ChatText.Split('\n', StringSplitOptions.RemoveEmptyEntries).Prepend(letter.Title).Index(), line =>
            {
                json.WriteString("type", "RichTextBlock");
                json.Objects("inlines", [line.Item], text =>
                {
                    json.WriteString("type", "TextRun");
                    json.WriteString("text", text);
                    json.WriteString("weight", line.Index == 0 ? "Bolder" : "Default");
                });
            });
            json.WriteEndObject();
        });
    }
}
