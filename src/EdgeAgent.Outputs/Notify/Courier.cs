using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Security.Authentication;

namespace EdgeAgent.Outputs.Notify;

/// <summary>How one try ended.</summary>
/// <param name="IsSent">Whether anybody got it.</param>
/// <param name="Problem">What went wrong, if anything did.</param>
internal sealed record Delivery(bool IsSent, string? Problem);

/// <summary>Makes one try to deliver a letter.</summary>
internal static class Courier
{
    /// <summary>The hidden command that takes a parcel on its standard input.</summary>
    public const string Command = "deliver";

    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    public static Task<Delivery> TryAsync(NotifyRoute route, Letter letter, DateTimeOffset now, CancellationToken stopping) => GuardAsync(cancel =>
    {
        var parcel = Parcel.Of(route, letter, now);
        // Only the native program can start itself, and not once its file has been removed.
        return RuntimeFeature.IsDynamicCodeSupported || !File.Exists(Environment.ProcessPath) ? SendAsync(parcel, cancel) : SendFromChildAsync(parcel, cancel);
    }, stopping);

    /// <summary>The child's side.</summary>
    public static async Task ServeAsync(Stream input, TextWriter output)
    {
        using var reader = new BinaryReader(input);
        var (isSent, problem) = await GuardAsync(cancel => SendAsync(Parcel.Read(reader), cancel), CancellationToken.None);
        await output.WriteAsync($"{(isSent ? '+' : '-')}{problem}");
    }

    private static async Task<Delivery> SendAsync(Parcel parcel, CancellationToken cancel)
    {
        if (parcel is MailParcel mail)
            return new(IsSent: true, await MailSender.SendAsync(mail.Box, mail.Message, cancel));
        await WebhookSender.SendAsync((WebhookParcel)parcel, cancel);
        return new(IsSent: true, null);
    }

    // OpenSSL adds 7 MB to a process, and cannot be unloaded. Alarms are days apart, so a child carries that for a moment instead.
    private static async Task<Delivery> SendFromChildAsync(Parcel parcel, CancellationToken cancel)
    {
        using var bytes = new MemoryStream();
        parcel.Write(new BinaryWriter(bytes));
        using var child = Process.Start(new ProcessStartInfo(Environment.ProcessPath!, [Command]) { RedirectStandardInput = true, RedirectStandardOutput = true })!;
        try
        {
            await child.StandardInput.BaseStream.WriteAsync(bytes.ToArray(), cancel);
            child.StandardInput.Close();
            string answer = await child.StandardOutput.ReadToEndAsync(cancel);
            return answer == "" ? new(IsSent: false, "the process that sends it was ended") : new(answer[0] == '+', answer.Length > 1 ? answer[1..] : null);
        }
        finally
        {
            child.Kill();
        }
    }

    private static async Task<Delivery> GuardAsync(Func<CancellationToken, Task<Delivery>> send, CancellationToken stopping)
    {
        using var deadline = CancellationTokenSource.CreateLinkedTokenSource(stopping);
        deadline.CancelAfter(Patience);
        try
        {
            return await send(deadline.Token);
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // Networks fail in many ways, and none of them may stop the monitoring.
            return new(IsSent: false, Safe.Line(Explain(e)));
        }
    }

    private static string Explain(Exception error) => error switch
    {
        OperationCanceledException => $"no answer within {Patience.TotalSeconds} s",
        AuthenticationException or { InnerException: AuthenticationException } =>
            $"TLS failed ({error.GetBaseException().Message}); if the plant has its own certificate authority, give it as ca_file",
        _ => error.GetBaseException().Message.TrimEnd('.'),
    };
}
