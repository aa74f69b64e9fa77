using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Text;
using EdgeAgent.Outputs.Telemetry;

namespace EdgeAgent.Outputs.Notify;

/// <summary>
/// Submits one letter by SMTP (RFC 5321), with STARTTLS (RFC 3207) and AUTH (RFC 4954). .NET's SmtpClient cannot be given a
/// plant's own authority, and MailKit with its cryptography would not fit the binary's budget.
/// </summary>
internal sealed class MailSender(Mailbox box, Stream stream, CancellationToken cancel)
{
    private const int LongestReply = 16_384;
    private const int Done = 2, GoOn = 3, Later = 4;

    private Stream stream = stream;

    /// <returns>What the server said of recipients whom it refuses, if it took the letter for the others.</returns>
    public static async Task<string?> SendAsync(Mailbox box, string message, CancellationToken cancel)
    {
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        await socket.ConnectAsync(box.Server, cancel);
        await using var plain = new NetworkStream(socket);
        var sender = new MailSender(box, plain, cancel);
        try
        {
            await sender.OpenAsync(((IPEndPoint)socket.LocalEndPoint!).Address);
            return await sender.SubmitAsync(message);
        }
        finally
        {
            await sender.stream.DisposeAsync();
        }
    }

    private static string Base64(string text) => Convert.ToBase64String(Encoding.UTF8.GetBytes(text));

    private static string[]? Extension(Reply greeting, string name) =>
        greeting.Lines.Skip(1).Select(line => line.ToUpperInvariant().Split(' ', '=')).FirstOrDefault(words => words[0] == name);

    private async Task OpenAsync(IPAddress own)
    {
        // A board seldom has a name that a server could look up.
        string hello = own.IsIPv4MappedToIPv6 || own.AddressFamily == AddressFamily.InterNetwork ? $"EHLO [{own.MapToIPv4()}]" : $"EHLO [IPv6:{new IPAddress(own.GetAddressBytes())}]";
        if (box.Security == MailSecurity.Implicit)
            await EncryptAsync();
        await AskAsync(null, Done, "the connection");
        var greeting = await AskAsync(hello, Done, "the greeting");
        if (box.Security is MailSecurity.StartTls or MailSecurity.IfOffered && Extension(greeting, "STARTTLS") != null)
        {
            await AskAsync("STARTTLS", Done, "STARTTLS");
            await EncryptAsync();
            greeting = await AskAsync(hello, Done, "the greeting");
        }
        else if (box.Security == MailSecurity.StartTls)
        {
            throw new IOException("the server does not offer STARTTLS, so nothing was sent");
        }
        if (box.Password != null)
            await LogInAsync(Extension(greeting, "AUTH") ?? [], box.Password.Reveal());
    }

    private async Task EncryptAsync()
    {
        var secure = new SslStream(stream);
        stream = secure;
        await secure.AuthenticateAsClientAsync(new() { TargetHost = box.Server.Host, CertificateChainPolicy = Certificates.Trusting(box.AuthorityFile) }, cancel);
    }

    private async Task LogInAsync(string[] offered, string password)
    {
        const string what = "the username and password";
        if (offered.Contains("PLAIN"))
        {
            await AskAsync($"AUTH PLAIN {Base64($"\0{box.Username}\0{password}")}", Done, what);
            return;
        }
        if (!offered.Contains("LOGIN"))
            throw new IOException("the server takes no password by AUTH PLAIN or LOGIN");
        await AskAsync("AUTH LOGIN", GoOn, what);
        await AskAsync(Base64(box.Username), GoOn, what);
        await AskAsync(Base64(password), Done, what);
    }

    private async Task<string?> SubmitAsync(string message)
    {
        await AskAsync($"MAIL FROM:<{box.From}>", Done, $"the sender {box.From}");
        // Somebody who has left the company must not stop the mail to the others.
        var refusals = new List<string>();
        foreach (string recipient in box.To)
        {
            if (await AskAsync($"RCPT TO:<{recipient}>") is { Class: not Done } refusal)
                refusals.Add($"the server refused {recipient}: {refusal}");
        }
        string? refused = refusals.Count == 0 ? null : string.Join("; ", refusals);
        if (refusals.Count == box.To.Count)
            throw new IOException(refused);
        await AskAsync("DATA", GoOn, "the message");
        await AskAsync($"{message}\r\n.", Done, "the message");
        try
        {
            await AskAsync("QUIT");
        }
        catch (Exception e) when (e is IOException or OperationCanceledException)
        {
            // It has the message, and must not get it twice.
        }
        return refused;
    }

    private async Task<Reply> AskAsync(string? command, int wanted, string what) =>
        await AskAsync(command) is var reply && reply.Class == wanted ? reply
        : throw new IOException($"the server {(reply.Class == Later ? "put off" : "refused")} {what}: {reply}");

    private async Task<Reply> AskAsync(string? command)
    {
        if (command != null)
            await stream.WriteAsync(Encoding.ASCII.GetBytes($"{command}\r\n"), cancel);
        // Byte by byte, so that nothing that came before the encryption is read after it.
        var (lines, line, next) = (new List<string>(), new StringBuilder(), new byte[1]);
        for (int count = 0; count < LongestReply; count++)
        {
            if (await stream.ReadAsync(next, cancel) == 0)
                throw new IOException("the server hung up");
            if (next[0] != '\n')
            {
                line.Append((char)next[0]);
                continue;
            }
            string whole = line.ToString().TrimEnd('\r').PadRight(4);
            line.Clear();
            lines.Add(whole[4..]);
            if (!int.TryParse(whole.AsSpan(0, 3), out int code))
                break;
            if (whole[3] != '-')
                return new(code, lines);
        }
        throw new IOException("what answers there is no mail server");
    }

    private sealed record Reply(int Code, List<string> Lines)
    {
        public int Class => Code / 100;

        public override string ToString() => Safe.Shortened($"{Code} {string.Join(' ', Lines)}", 200);
    }
}
