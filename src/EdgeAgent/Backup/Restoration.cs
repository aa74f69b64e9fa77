using EdgeAgent.Outputs.Web;
using EdgeAgent.Runtime;
using EdgeAgent.Runtime.Time;
using EdgeAgent.Storage;

namespace EdgeAgent.Backup;

/// <summary>Puts a backup's configuration, files and store in place. All is checked before anything is changed, and nothing is deleted.</summary>
internal sealed class Restoration
{
    private readonly BackupFile backup;
    private readonly TextWriter output;
    private readonly string label;
    private readonly List<(string Path, string Entry)> files;

    /// <param name="backup">Already found whole.</param>
    /// <param name="configPath">Where its configuration goes. That says where the rest does.</param>
    /// <param name="output">Told what is done.</param>
    /// <param name="now">Names what is kept.</param>
    public Restoration(BackupFile backup, string configPath, TextWriter output, DateTimeOffset now)
    {
        (this.backup, this.output, label) = (backup, output, $"before-restore-{now:yyyy-MM-dd-HHmmss}");
        Config = ConfigFile.Parse(TextFile.Read(new MemoryStream(backup.Read(BackupFile.Configuration))).ReadToEnd(), configPath);
        // Only the configuration says where a file goes, so no name in the backup can lead anywhere else.
        files = [.. Config.OtherFiles.Select(path => (Path: path, Entry: EntryFor(Config, path)!)).Where(file => backup.Names.Contains(file.Entry)), (configPath, BackupFile.Configuration)];
    }

    public AgentConfig Config { get; }

    /// <summary>Null for a file outside the configuration's folder, which belongs to the system.</summary>
    public static string? EntryFor(AgentConfig config, string path) =>
        Path.GetRelativePath(Path.GetDirectoryName(Path.GetFullPath(config.File))!, path) is var relative && !relative.StartsWith("../", StringComparison.Ordinal)
            ? BackupFile.FilesPrefix + relative
            : null;

    public void RestoreConfiguration()
    {
        foreach (var (path, entry) in files)
            Replace(path, backup.Read(entry));
        foreach (string missing in Config.OtherFiles.Where(path => !File.Exists(path)))
            output.WriteLine($"The configuration needs {missing}, which is neither here nor in the backup.");
    }

    public void RestoreAll()
    {
        var names = backup.Names.Where(name => name.StartsWith(BackupFile.StorePrefix, StringComparison.Ordinal)).Select(name => name[BackupFile.StorePrefix.Length..])
            .Where(name => StoreCopy.IsStoreFile(name) || name == WebToken.FileName);
        // Before the store is touched, as that may be open to a user who cannot write the configuration.
        files.ForEach(file => RequireWritable(file.Path));
        using var folder = new StoreFolder(Config.StorePath);
        if (new DriveInfo(Config.StorePath).AvailableFreeSpace < backup.Bytes)
            throw new IOException($"{Config.StorePath} has no room for the backup's {backup.Bytes / 1e6:0.0} MB beside what it replaces. Nothing was changed.");
        var (isSpare, fates, replaced) = (false, new List<string>(), folder.State());
        folder.Stage(names.Select(name => (name, backup.Read(BackupFile.StorePrefix + name))), staged =>
        {
            if (names.Any(StoreCopy.IsStoreFile) || replaced.Exchangers.Count > 0)
                (isSpare, fates) = TakeOver(staged, replaced);
        });
        string? kept = folder.Swap(label, RestoreConfiguration);
        output.WriteLine($"The store is restored in {Config.StorePath}.{(kept == null ? "" : $" What was there is kept in {kept}.")}");
        fates.ForEach(output.WriteLine);
        if (isSpare)
            output.WriteLine("That was another board, so this one is taken for its spare on the same skid. If it is another skid, run `edge-agent adopt --new-skid`.");
    }

    /// <summary>Opens the store as the agent will, and records the restoring in it.</summary>
    /// <returns>Whether it was made on another board, and what has become of the findings of the store that it
    /// replaces.</returns>
    private (bool IsSpare, List<string> Fates) TakeOver(IDisk staged, SavedState replaced)
    {
        using var log = new AgentLog(TextWriter.Null, output);
        using var agent = new Agent(ConfigFile.RequireLive(Config), staged, new SystemClock(), log, new Problems(log), identity: BoardIdentity.OfThisMachine());
        bool isSpare = agent.IsOnOtherBoard;
        agent.Act(new(ActionKind.Restored, null, $"made on {backup.Origin}"));
        var fates = agent.Inherit(replaced);
        return agent.Flush().GetAwaiter().GetResult() is { } problem
            ? throw new IOException($"Nothing was changed, as the store cannot be written: {problem}")
            : (isSpare, fates);
    }

    private static void RequireWritable(string path) => InputException.Guard(path, "written", () =>
    {
        string folder = Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(path))!).FullName;
        File.Create(Path.Combine(folder, $".edge-agent-{Guid.NewGuid():N}.part"), 1, FileOptions.DeleteOnClose).Dispose();
        if (Path.Exists(path))
            File.OpenWrite(path).Dispose();
        return true;
    });

    private void Replace(string path, byte[] bytes)
    {
        if (File.Exists(path) && File.ReadAllBytes(path).AsSpan().SequenceEqual(bytes))
        {
            output.WriteLine($"{path} is already as in the backup.");
            return;
        }
        RequireWritable(path);
        string? kept = File.Exists(path) ? StoreFolder.Unused($"{path}.{label}") : null;
        // One that was open to all is closed, so the agent must now own it.
        bool staysAsItIs = kept != null && !File.GetUnixFileMode(path).HasFlag(UnixFileMode.OtherRead);
        var owner = (staysAsItIs ? null : Ownership.Of(Config.StorePath)) ?? Ownership.Of(path);
        if (kept != null)
            File.Copy(path, kept);
        WholeFile.WriteBytes(path, stream => stream.Write(bytes), isSecret: true);
        owner?.Give(path);
        output.WriteLine($"{path} is restored.{(kept == null ? "" : $" What was there is kept as {kept}.")}");
    }
}
