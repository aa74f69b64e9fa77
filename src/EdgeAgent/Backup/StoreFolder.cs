using EdgeAgent.Outputs.Web;
using EdgeAgent.Storage;

namespace EdgeAgent.Backup;

/// <summary>Replaces what is in the store's folder, and keeps what was there. The folder itself stays, as it may be a mount or belong to systemd.</summary>
internal sealed class StoreFolder : IDisposable
{
    private const string Unfinished = "unfinished", Staging = "incoming";

    private readonly string path;
    private readonly FolderDisk disk;

    /// <exception cref="InputException">An agent is using it.</exception>
    public StoreFolder(string path)
    {
        (this.path, disk) = (path, new(path));
        try
        {
            disk.Claim();
        }
        catch (StoreRefusedException)
        {
            throw new InputException($"The agent is running on {path}, so nothing was changed. Stop it first: sudo systemctl stop edge-agent.");
        }
    }

    /// <summary>Half a store would be taken for a new one, and the agent would learn a fouled exchanger as clean.</summary>
    public static void RequireWhole(string path)
    {
        if (File.Exists(Path.Combine(path, Unfinished)))
            throw new StoreRefusedException($"A `restore` or `adopt --new-skid` in {path} was interrupted. Run it again; what it was replacing is kept in a folder there.");
    }

    /// <summary>A name that nothing has yet.</summary>
    public static string Unused(string path) =>
        Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? path : $"{path}-{number}").First(candidate => !Path.Exists(candidate));

    /// <summary>As much of its state as can be read. A backup is often restored because that is none.</summary>
    public SavedState State()
    {
        try
        {
            return new StoreReader(disk).State();
        }
        catch (Exception e) when (e is IOException or StoreRefusedException)
        {
            return new();
        }
    }

    /// <summary>Writes the new files beside the old ones.</summary>
    /// <param name="files">None for an empty store.</param>
    /// <param name="prepare">Works on them there. If it throws, nothing has changed.</param>
    public void Stage(IEnumerable<(string Name, byte[] Bytes)> files, Action<IDisk>? prepare = null)
    {
        DeleteStaged();
        using var staged = new FolderDisk(Path.Combine(path, Staging));
        staged.SyncFolder();
        foreach (var (name, bytes) in files)
        {
            string file = Path.Combine(path, Staging, name);
            if (name == WebToken.FileName)
                new FileStream(file, new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite }).Dispose();
            staged.Append(name, bytes);
        }
        prepare?.Invoke(staged);
    }

    /// <summary>Puts what is staged in the place of what is there.</summary>
    /// <param name="label">Names the folder for the old files.</param>
    /// <param name="alongside">What must not be done without this, nor this without it.</param>
    /// <returns>That folder, or null if there were none.</returns>
    public string? Swap(string label, Action? alongside = null)
    {
        string[] old = [.. disk.List().Select(file => file.Name).Where(name => StoreCopy.IsStoreFile(name) || name == WebToken.FileName)];
        string? kept = old.Length == 0 ? null : Directory.CreateDirectory(Unused(Path.Combine(path, label))).FullName;
        disk.Append(Unfinished, []);
        disk.SyncFolder();
        foreach (string name in old)
            File.Move(Path.Combine(path, name), Path.Combine(kept!, name));
        foreach (string file in Directory.GetFiles(Path.Combine(path, Staging)))
            File.Move(file, Path.Combine(path, Path.GetFileName(file)));
        alongside?.Invoke();
        GiveToOwner();
        disk.SyncFolder();
        disk.Delete(Unfinished);
        disk.SyncFolder();
        return kept;
    }

    public void Dispose()
    {
        DeleteStaged();
        disk.Dispose();
    }

    /// <summary>Its files go to whoever has the folder, and no others may read them.</summary>
    private void GiveToOwner()
    {
        var owner = Ownership.Of(path);
        foreach (var (name, _) in disk.List().Where(file => StoreCopy.IsStoreFile(file.Name) || file.Name == WebToken.FileName))
        {
            string file = Path.Combine(path, name);
            File.SetUnixFileMode(file, File.GetUnixFileMode(file) & ~(UnixFileMode.OtherRead | UnixFileMode.OtherWrite));
            owner?.Give(file);
        }
    }

    private void DeleteStaged()
    {
        if (Directory.Exists(Path.Combine(path, Staging)))
            Directory.Delete(Path.Combine(path, Staging), recursive: true);
    }
}
