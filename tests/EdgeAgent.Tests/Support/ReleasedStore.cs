using System.Formats.Tar;
using System.IO.Compression;
using System.Text.Json.Nodes;
using EdgeAgent.Configuration;
using EdgeAgent.Runtime;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Support;

/// <summary>A copy of a store in tests/fixtures, which an earlier release wrote.</summary>
internal sealed class ReleasedStore : IDisposable
{
    private readonly Scratch scratch = new();
    private readonly string folder;

    /// <param name="fixture">The archive's name.</param>
    /// <param name="folder">Where it has agent.toml.</param>
    public ReleasedStore(string fixture, string folder = ".")
    {
        this.folder = folder;
        using var file = File.OpenRead(Places.InCheckout($"tests/fixtures/{fixture}.tar.gz"));
        using var archive = new GZipStream(file, CompressionMode.Decompress);
        TarFile.ExtractToDirectory(archive, scratch.Root, overwriteFiles: false);
    }

    public string Config => scratch[$"{folder}/agent.toml"];

    public string Data => scratch[$"{folder}/data"];

    public JsonNode Status(int index) => Outcome.Of("status", "--config", Config, "--json").Json["exchangers"]![index]!;

    public int ExportedLines(params string[] options) => Outcome.Of(["export", "--config", Config, .. options]).Text.Count(c => c == '\n');

    /// <summary>Starts an agent on it, gives that some of each exchanger's rows, and stops it.</summary>
    public (Health[] Last, List<StoredEvent> Events) Watch(List<SimulatedRow>[] rows, int from, int to)
    {
        var (clock, config) = (new BoardClock(), ConfigFile.Load(Config));
        using var log = new AgentLog(TextWriter.Null, TextWriter.Null);
        using var disk = new FolderDisk(Data);
        using var agent = new Agent(config, disk, clock, log, new Problems(log));
        for (int cycle = from; cycle < to; cycle++)
        {
            agent.Cycle((index, time) => rows[index][cycle].Sample with { Time = time });
            clock.Advance(cycle + 1 < to ? config.SampleInterval.TotalSeconds : 0);
        }
        agent.Flush().GetAwaiter().GetResult();
        return ([.. agent.Snapshot.Exchangers.Select(exchanger => exchanger.Health)], [.. agent.Store.Events()]);
    }

    /// <summary>Carries on through two starts. Gives each exchanger's last health, and the kinds of its new events.</summary>
    public (Health[] Last, string[] News) CarryOn(List<SimulatedRow>[] rows, int from, int to)
    {
        long lastStored = Watch(rows, 0, 0).Events.Max(stored => stored.Id);
        Watch(rows, from, (from + to) / 2);
        var (last, events) = Watch(rows, (from + to) / 2, to);
        var news = events.Where(stored => stored.Id > lastStored).ToLookup(stored => stored.Exchanger, stored => stored.Kind);
        return (last, Array.ConvertAll(last, health => string.Join(' ', news[health.Spec.Name])));
    }

    public void Dispose() => scratch.Dispose();
}
