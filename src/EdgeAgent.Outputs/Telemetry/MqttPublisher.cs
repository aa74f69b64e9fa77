using System.Threading.Channels;
using EdgeAgent.Reporting;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;
using Microsoft.Extensions.Hosting;
using MQTTnet;
using MQTTnet.Protocol;

namespace EdgeAgent.Telemetry;

/// <summary>Publishes each exchanger's state, retained, and every event at least once and in order. Events wait out a broker's absence, and a restart.</summary>
internal sealed class MqttPublisher : BackgroundService
{
    public const int MostWaitingEvents = 10_000;
    private static readonly TimeSpan LongestBackOff = TimeSpan.FromSeconds(15), LookEvery = TimeSpan.FromSeconds(1);

    private readonly MqttConfig config;
    private readonly Agent agent;
    private readonly Problems problems;
    private readonly MqttClientOptions options;
    private readonly Channel<StoredEvent> waiting = Channel.CreateBounded<StoredEvent>(new BoundedChannelOptions(MostWaitingEvents) { FullMode = BoundedChannelFullMode.DropOldest });
    private Queue<StoredEvent>? fromBefore;
    private StoredEvent? unconfirmed;

    public MqttPublisher(MqttConfig config, Agent agent, Problems problems)
    {
        (this.config, this.agent, this.problems) = (config, agent, problems);
        options = MqttOptions.For(config, StatusTopic);
        agent.Events.Published += stored => waiting.Writer.TryWrite(stored);
    }

    private string StatusTopic => $"{config.Topic}/status";

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        for (var backOff = TimeSpan.FromSeconds(1); !stoppingToken.IsCancellationRequested; backOff = backOff * 2 < LongestBackOff ? backOff * 2 : LongestBackOff)
        {
            try
            {
                using var client = new MqttClientFactory().CreateMqttClient();
                // Without it, a broker that never finishes the TLS handshake would keep one connection for each try.
                using var attempt = CancellationTokenSource.CreateLinkedTokenSource(stoppingToken);
                attempt.CancelAfter(2 * options.Timeout);
                if ((await client.ConnectAsync(options, attempt.Token).WaitAsync(options.Timeout, stoppingToken)).ResultCode is not MqttClientConnectResultCode.Success and var refusal)
                    throw new IOException($"the broker refused us: {refusal}");
                problems.Set("MQTT link", null);
                backOff = TimeSpan.FromSeconds(1);
                await PublishUntilStoppedAsync(client, stoppingToken);
            }
            catch (Exception e) when (e is not OutOfMemoryException)
            {
                // A link that breaks at a bad moment makes the client throw all sorts, and none of them may stop the monitoring.
                if (!stoppingToken.IsCancellationRequested)
                    problems.Set("MQTT link", $"{config.Broker.Host}:{config.Broker.Port}: {e.GetBaseException().Message}");
            }
            // The jitter keeps a fleet from coming back all at once.
            await Task.Delay(backOff * (0.5 + Random.Shared.NextDouble() / 2), stoppingToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task PublishUntilStoppedAsync(IMqttClient client, CancellationToken stopping)
    {
        await SendAsync(client, StatusTopic, "online"u8.ToArray(), retain: true);
        // An empty message removes the retained one, which would show the last verdict under the old name for good.
        foreach (string former in agent.Config.Renamed.Keys)
            await SendAsync(client, TopicOf(former, "state"), [], retain: true);
        var sent = new (double At, Verdict Verdict, Core.Alarms.AlarmSummary Alarms)?[agent.Config.Exchangers.Count];
        while (client.IsConnected)
        {
            bool last = stopping.IsCancellationRequested;
            while ((unconfirmed ??= NextEvent()) is { } stored)
            {
                await SendAsync(client, TopicOf(stored.Exchanger, "event"), Payload(stored), retain: false);
                agent.Events.NoteDelivered(stored);
                unconfirmed = null;
            }
            if (last)
            {
                await SendAsync(client, StatusTopic, "offline"u8.ToArray(), retain: true);
                await client.DisconnectAsync(cancellationToken: CancellationToken.None);
                return;
            }
            var now = agent.Snapshot;
            foreach (var (index, exchanger) in now.Exchangers.Index().Where(_ => now.Cycles > 0))
            {
                if (sent[index] is var (at, verdict, alarms) && now.Elapsed - at < config.Interval.TotalSeconds && verdict == exchanger.Health.Verdict && alarms == exchanger.Alarms)
                    continue;
                await SendAsync(client, TopicOf(exchanger.Health.Spec.Name, "state"), Payload(now, exchanger), retain: true);
                sent[index] = (now.Elapsed, exchanger.Health.Verdict, exchanger.Alarms);
            }
            await Task.Delay(config.Interval < LookEvery ? config.Interval : LookEvery, stopping).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
        throw new IOException("the connection was lost");
    }

    private StoredEvent? NextEvent()
    {
        var (delivered, lastBefore) = (agent.Events.DeliveredId ?? long.MaxValue, agent.Events.LastIdAtStart);
        fromBefore ??= new(delivered >= lastBefore ? [] : agent.Store.EventsAfter(delivered, MostWaitingEvents).Where(stored => stored.Id <= lastBefore));
        return fromBefore.TryDequeue(out var stored) || waiting.Reader.TryRead(out stored) ? stored : null;
    }

    private string TopicOf(string exchanger, string leaf) => $"{config.Topic}/{Safe.TopicLevel(exchanger)}/{leaf}";

    private static byte[] Payload(StoredEvent stored) => Json.Bytes(json =>
    {
        json.WriteNumber("id", stored.Id);
        json.WriteString("exchanger", stored.Exchanger);
        ReportJson.Write(json, ShownEvent.Of(stored));
    }).ToArray();

    private static byte[] Payload(AgentSnapshot now, ExchangerSnapshot exchanger) => Json.Bytes(json =>
    {
        json.WriteString("time", Show.Utc(now.Utc));
        ReportJson.Write(json, exchanger.Health);
        StatusReport.WriteAlarms(json, exchanger);
    }).ToArray();

    private async Task SendAsync(IMqttClient client, string topic, byte[] payload, bool retain)
    {
        using var deadline = new CancellationTokenSource(options.Timeout);
        var message = new MqttApplicationMessageBuilder().WithTopic(topic).WithPayload(payload).WithRetainFlag(retain).WithQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        await client.PublishAsync(message.Build(), deadline.Token);
    }
}
