using MQTTnet;
using MQTTnet.Formatter;
using MQTTnet.Protocol;

namespace EdgeAgent.Outputs.Telemetry;

/// <summary>How to connect to the broker. The files are read here, at the start, so that a wrong one stops the agent with a clear error.</summary>
internal static class MqttOptions
{
    public static MqttClientOptions For(MqttConfig config, string statusTopic, Func<DateTimeOffset> date)
    {
        var options = new MqttClientOptionsBuilder()
            .WithTcpServer(config.Broker.Host, config.Broker.Port).WithClientId(config.ClientId).WithProtocolVersion(MqttProtocolVersion.V311)
            .WithKeepAlivePeriod(TimeSpan.FromSeconds(30)).WithTimeout(TimeSpan.FromSeconds(10))
            .WithWillTopic(statusTopic).WithWillPayload("offline").WithWillRetain().WithWillQualityOfServiceLevel(MqttQualityOfServiceLevel.AtLeastOnce);
        if (config.Username != null)
            options.WithCredentials(config.Username, config.Password?.Reveal());
        if (config.UsesTls)
            options.WithStreamProvider(new TlsConnector(config, date));
        return options.Build();
    }
}
