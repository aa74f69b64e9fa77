using System.Net;
using System.Text;

namespace EdgeAgent.Outputs.Notify;

/// <summary>A letter in the form that its route takes, with all that is needed to send it, so that another process can.</summary>
internal abstract record Parcel
{
    /// <exception cref="InputException">A file with a secret cannot be read.</exception>
    public static Parcel Of(NotifyRoute route, Letter letter, DateTimeOffset now)
    {
        if (route is Mailbox box)
            return new MailParcel(box, MailText.Of(box, letter, now));
        var hook = (Webhook)route;
        var url = hook.Url();
        var format = hook.Format ?? WebhookBody.FormatFor(url);
        string? authorization = hook.Token != null ? $"Bearer {Safe.Line(hook.Token.Reveal())}"
            : url.UserInfo.Length > 0 ? $"Basic {Convert.ToBase64String(Encoding.UTF8.GetBytes(Uri.UnescapeDataString(url.UserInfo)))}"
            : null;
        return new WebhookParcel(WebhookBody.AddressFor(format, url), authorization, Encoding.UTF8.GetString(WebhookBody.Of(format, url, letter).Span), hook.AuthorityFile);
    }

    public static Parcel Read(BinaryReader reader)
    {
        string? Optional() => reader.ReadString() is { Length: > 0 } text ? text : null;
        return reader.ReadBoolean()
            ? new MailParcel(new(new DnsEndPoint(reader.ReadString(), reader.ReadInt32()), (MailSecurity)reader.ReadByte(), reader.ReadString(), reader.ReadString().Split(' '),
                reader.ReadString(), Optional() is { } password ? new(() => password) : null, Optional()), reader.ReadString())
            : new WebhookParcel(new(reader.ReadString()), Optional(), reader.ReadString(), Optional());
    }

    public abstract void Write(BinaryWriter writer);

    // They hold secrets.
    public sealed override string ToString() => "a parcel";
}

internal sealed record WebhookParcel(Uri Url, string? Authorization, string Body, string? AuthorityFile) : Parcel
{
    public override void Write(BinaryWriter writer)
    {
        writer.Write(false);
        Array.ForEach([Url.AbsoluteUri, Authorization ?? "", Body, AuthorityFile ?? ""], writer.Write);
    }
}

internal sealed record MailParcel(Mailbox Box, string Message) : Parcel
{
    public override void Write(BinaryWriter writer)
    {
        writer.Write(true);
        writer.Write(Box.Server.Host);
        writer.Write(Box.Server.Port);
        writer.Write((byte)Box.Security);
        Array.ForEach([Box.From, string.Join(' ', Box.To), Box.Username, Box.Password?.Reveal() ?? "", Box.AuthorityFile ?? "", Message], writer.Write);
    }
}
