using EdgeAgent.Runtime.Alarms;

namespace EdgeAgent.Outputs.Notify;

/// <summary>Makes one try to deliver a letter.</summary>
internal static class Courier
{
    /// <summary>For a connection and its answer.</summary>
    public static readonly TimeSpan Patience = TimeSpan.FromSeconds(30);

    private const int LongestProblem = 500;

    /// <param name="route">Where to.</param>
    /// <param name="letter">What.</param>
    /// <param name="now">The best date that there is, which certificates are checked against.</param>
    /// <param name="stopping">Ends the try.</param>
    public static async Task<Delivery> TryAsync(NotifyRoute route, Letter letter, DateTimeOffset now, CancellationToken stopping)
    {
        Delivery delivery;
        try
        {
            delivery = await (route is Mailbox box
                ? MailSender.SendAsync(box, letter, now, stopping)
                : WebhookSender.SendAsync((Webhook)route, letter, now, stopping));
        }
        catch (Exception e) when (e is not OutOfMemoryException)
        {
            // Networks fail in many ways, and none of them may stop the monitoring.
            bool isLate = e is OperationCanceledException or TimeoutException;
            delivery = new(Fate.Unreachable, isLate ? "it did not answer in time" : e.GetBaseException().Message.TrimEnd('.'));
        }
        return delivery.Problem is not { } problem ? delivery
            : delivery with { Problem = Safe.Shortened(Safe.Line(Safe.Without(SecretsOf(route), problem)), LongestProblem) };
    }

    // A server may repeat what it was sent.
    private static List<string?> SecretsOf(NotifyRoute route)
    {
        try
        {
            return route is Mailbox box ? [box.Password?.Reveal()]
                : route is Webhook hook && hook.Url() is var url ? [hook.Token?.Reveal(), url.UserInfo, url.PathAndQuery]
                : [];
        }
        catch (InputException)
        {
            return [];
        }
    }
}
