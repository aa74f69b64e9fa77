using EdgeAgent.Commands;

[assembly: System.Runtime.Versioning.SupportedOSPlatform("linux")]

if (OperatingSystem.IsWindows())
    return await EdgeAgent.Hosting.WindowsHost.RunAsync(args);
EdgeAgent.Storage.FileSizeLimit.FailWritesOnly();
EdgeAgent.Storage.HistoryStore.ReleasesMemory = true;
return await CommandLine.RunAsync(args, Console.Out, Console.Error, Console.In);
