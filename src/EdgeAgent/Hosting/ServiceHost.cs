using System.Runtime.InteropServices;
using EdgeAgent.Outputs.Control;
using EdgeAgent.Outputs.Notify;
using EdgeAgent.Outputs.Telemetry;
using EdgeAgent.Outputs.Web;
using EdgeAgent.Runtime;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace EdgeAgent.Hosting;

/// <summary>Hosts a station's loops and services until it is told to stop.</summary>
internal static class ServiceHost
{
    /// <param name="station">What to host.</param>
    /// <param name="loop">What drives its cycles.</param>
    /// <param name="web">Its web server, if it has one.</param>
    /// <param name="log">For warnings.</param>
    public static async Task RunAsync(Station station, Func<IHostApplicationLifetime, BackgroundService> loop, Listener<WebServer>? web, AgentLog log)
    {
        var config = station.Agent.Config;
        using var control = new Listener<ControlServer>(
            "command socket", "its name", "stop the program that has taken it", () => new(station.Agent), station.Problems, TimeProvider.System);
        var builder = Host.CreateEmptyApplicationBuilder(new HostApplicationBuilderSettings { ContentRootPath = "/" });
        IHostedService?[] services =
        [
            config.Outputs.UsesPins ? new OutputLoop(station.Annunciator) : null,
            station.Agent.MqttSettings is { } mqtt ? new MqttPublisher(mqtt, station.Agent, station.Problems) : null,
            .. config.Notify.Select(target => Notifier.For(target, station.Agent, station.Problems)),
        ];
        foreach (var service in services.OfType<IHostedService>())
            builder.Services.AddSingleton(_ => service);
        builder.Services.AddSingleton<IHostedService>(provider => loop(provider.GetRequiredService<IHostApplicationLifetime>()));
        using var host = builder.Build();
        var lifetime = host.Services.GetRequiredService<IHostApplicationLifetime>();

        void MakeSafe(object? sender, UnhandledExceptionEventArgs crash) => station.Annunciator.Dispose();
        AppDomain.CurrentDomain.UnhandledException += MakeSafe;
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, signal =>
        {
            signal.Cancel = true;
            lifetime.StopApplication();
        });
        await host.StartAsync();
        log.Warn($"EdgeAgent {Product.Version} is watching {config.Exchangers.Count} exchanger{(config.Exchangers.Count == 1 ? "" : "s")}."
            + (station.ModbusAddress is { } modbus ? $" Modbus TCP: {modbus}." : "") + (web?.Server is { } page ? $" Page: {page.Address}" : ""));
        ProgramPages.Release();
        await host.WaitForShutdownAsync();
        AppDomain.CurrentDomain.UnhandledException -= MakeSafe;
        foreach (var failed in host.Services.GetServices<IHostedService>().OfType<BackgroundService>().Select(service => service.ExecuteTask).Where(task => task is { IsFaulted: true }))
            await failed!;
    }
}
