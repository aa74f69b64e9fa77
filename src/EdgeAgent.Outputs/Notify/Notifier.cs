using EdgeAgent.Runtime;
using Microsoft.Extensions.Hosting;

namespace EdgeAgent.Outputs.Notify;

/// <summary>Sends what waits for one [[notify]] target, and tries again until it has gone. Each target has its own, so none waits for another.</summary>
internal sealed class Notifier(NotifyConfig target, Agent agent, Problems problems, Func<Letter, CancellationToken, Task<Delivery>> deliver) : BackgroundService
{
    private const double FirstBackOff = 2, LongestBackOff = 120;

    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);

    // A password that has gone missing must be known of before the night on which it is needed.
    private const double CheckFilesEvery = 60;

    private double backOff = FirstBackOff, retryAt, checkFilesAt;

    /// <summary>Why a file that the target needs cannot be used, or null.</summary>
    public static string? FileProblem(NotifyConfig target)
    {
        try
        {
            if (target.Route.AuthorityFile is { } authority)
                InputException.Guard(authority, "read", () => File.OpenRead(authority)).Dispose();
            (target.Route as Webhook)?.Url();
            (target.Route is Mailbox box ? box.Password : ((Webhook)target.Route).Token)?.Reveal();
            return null;
        }
        catch (InputException e)
        {
            return e.Message;
        }
    }

    public static Notifier For(NotifyConfig target, Agent agent, Problems problems) =>
        new(target, agent, problems, (letter, stopping) => Courier.TryAsync(target.Route, letter, DateTimeOffset.UtcNow, stopping));

    /// <summary>Sends until nothing is left, the limit is reached or a try fails.</summary>
    public async Task SendDueAsync(CancellationToken stopping)
    {
        if (agent.Elapsed >= checkFilesAt)
        {
            problems.Set($"files of the notification {Safe.Quote(target.Name)}", FileProblem(target));
            checkFilesAt = agent.Elapsed + CheckFilesEvery;
        }
        while (agent.Elapsed >= retryAt && agent.Notifications.Next(target, agent.Elapsed) is { } next)
        {
            var (isSent, problem) = await deliver(new(next, agent.Config.Advice, Environment.MachineName), stopping);
            if (!isSent && stopping.IsCancellationRequested)
                return;
            problems.Set($"notification {Safe.Quote(target.Name)}", isSent ? problem : $"{problem}; the message is kept, and tried again");
            (retryAt, backOff) = isSent ? (0, FirstBackOff) : (agent.Elapsed + backOff, Math.Min(2 * backOff, LongestBackOff));
            if (isSent)
                agent.Notifications.NoteSent(target, next, agent.Elapsed);
        }
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            await SendDueAsync(stoppingToken);
            await Task.Delay(LookEvery, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }
}
