using EdgeAgent.Runtime;
using EdgeAgent.Runtime.Alarms;
using Microsoft.Extensions.Hosting;

namespace EdgeAgent.Outputs.Notify;

/// <summary>Sends what waits for one [[notify]] target, and tries again until it has gone. Each target has its own, so none waits for another.</summary>
internal sealed class Notifier(NotifyConfig target, Agent agent, Problems problems, Func<Letter, CancellationToken, Task<Delivery>> deliver) : BackgroundService
{
    private static readonly TimeSpan LookEvery = TimeSpan.FromSeconds(1);

    // A password that has gone missing must be known of before the night on which it is needed.
    private const double CheckFilesEvery = 60;

    private double checkFilesAt;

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
        new(target, agent, problems, (letter, stopping) =>
        {
            // Makes room for the TLS library.
            ProgramPages.Release();
            return Courier.TryAsync(target.Route, letter, agent.Date, stopping);
        });

    /// <summary>Sends until nothing is left, the limit is reached or a try fails.</summary>
    public async Task SendDueAsync(CancellationToken stopping)
    {
        if (agent.Elapsed >= checkFilesAt)
        {
            problems.Set($"files of the notification {Safe.Quote(target.Name)}", FileProblem(target));
            checkFilesAt = agent.Elapsed + CheckFilesEvery;
        }
        var queue = agent.Notifications;
        while (queue.Next(target, agent.Elapsed) is { } next)
        {
            var delivery = await deliver(new(next, agent.Config.Advice, Environment.MachineName), stopping);
            if (delivery.Fate == Fate.Unreachable && stopping.IsCancellationRequested)
                return;
            queue.Note(target, next, delivery, agent.Elapsed);
            problems.Set($"notification {Safe.Quote(target.Name)}", queue.ProblemOf(target));
        }
        queue.Forget(target, IsActive);
        problems.Set($"notification {Safe.Quote(target.Name)}", queue.ProblemOf(target));
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        while (!stoppingToken.IsCancellationRequested)
        {
            await SendDueAsync(stoppingToken);
            await Task.Delay(LookEvery, stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private bool IsActive(string exchanger, EventKind alarm) =>
        agent.Snapshot.Exchangers.Any(each => each.Health.Spec.Name == exchanger && (each.RealAlarms.Active >> (int)alarm & 1) != 0);
}
