using EdgeAgent.Hardware.Gpio;
using Microsoft.Extensions.Hosting;

namespace EdgeAgent.Runtime;

/// <summary>Ticks the annunciator from a thread that shares nothing with the sampling loop, whose stalling it must notice.</summary>
internal sealed class OutputLoop(Annunciator annunciator) : BackgroundService
{
    protected override Task ExecuteAsync(CancellationToken stoppingToken) => Task.Factory.StartNew(() =>
    {
        while (!stoppingToken.WaitHandle.WaitOne(Annunciator.TickInterval))
            annunciator.Tick();
    }, stoppingToken, TaskCreationOptions.LongRunning, TaskScheduler.Default);
}
