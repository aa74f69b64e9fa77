using System.Runtime.InteropServices;

namespace EdgeAgent.Configuration.Text;

/// <summary>Writes a file under another name and then renames it, so that a failure or an interruption leaves the old one.</summary>
internal static class WholeFile
{
    private const int BufferChars = 1 << 16;

    private static readonly PosixSignal[] Interruptions = [PosixSignal.SIGINT, PosixSignal.SIGTERM, PosixSignal.SIGHUP, PosixSignal.SIGQUIT];

    /// <exception cref="InputException">It cannot be made.</exception>
    /// <exception cref="IOException">Writing failed.</exception>
    public static void Write(string path, Action<TextWriter> write) => WriteBytes(path, stream =>
    {
        using var writer = new StreamWriter(stream, bufferSize: BufferChars, leaveOpen: true);
        write(writer);
    });

    /// <param name="path">The file.</param>
    /// <param name="write">Gives its content.</param>
    /// <param name="isSecret">Whether it is for its owner alone, unless it replaces one that only a group may also read.</param>
    public static void WriteBytes(string path, Action<Stream> write, bool isSecret = false)
    {
        // Opening the old one also refuses a file that is protected.
        using var old = InputException.Guard(path, "written", () => OpenIfThere(path));
        string target = InputException.Guard(path, "written", () => RealPath(path));
        string part = Path.Combine(Path.GetDirectoryName(target)!, $".edge-agent-{Guid.NewGuid():N}.part");
        bool isStream = old != null && (!old.CanSeek || IsDevice(Path.GetFullPath(path)) || IsDevice(target));
        using var fresh = isStream ? null : InputException.Guard(path, "written", () => Create(part, like: old, isSecret));
        var onSignals = Array.ConvertAll(fresh == null ? [] : Interruptions, signal => PosixSignalRegistration.Create(signal, _ => File.Delete(part)));
        try
        {
            if (fresh == null && !isStream)
                old!.SetLength(0);
            write(fresh ?? old!);
            if (fresh == null)
                return;
            fresh.Flush(flushToDisk: true);
            // Windows renames no file that is open.
            fresh.Dispose();
            old?.Dispose();
            File.Move(part, target, overwrite: true);
        }
        catch (IOException e) when (e.Message.Contains(part, StringComparison.Ordinal))
        {
            throw new IOException(e.Message.Replace(part, path, StringComparison.Ordinal), e);
        }
        finally
        {
            Array.ForEach(onSignals, registration => registration.Dispose());
            if (fresh != null)
                File.Delete(part);
        }
    }

    private static bool IsDevice(string path) =>
        (path.StartsWith("/dev/", StringComparison.Ordinal) && !path.StartsWith("/dev/shm/", StringComparison.Ordinal)) || path.StartsWith("/proc/", StringComparison.Ordinal);

    private static string RealPath(string path) => new FileInfo(path) is { LinkTarget: not null } link ? link.ResolveLinkTarget(returnFinalTarget: true)!.FullName : Path.GetFullPath(path);

    private static FileStream? OpenIfThere(string path)
    {
        try
        {
            return new(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite, bufferSize: 0);
        }
        catch (FileNotFoundException)
        {
            return null;
        }
    }

    /// <summary>Null in a folder that takes no new file, where only the old one can be written.</summary>
    private static FileStream? Create(string part, FileStream? like, bool isSecret)
    {
        try
        {
            var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write, Share = FileShare.Read | FileShare.Delete, BufferSize = 0 };
            if (isSecret && OperatingSystem.IsLinux())
                options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
            var file = new FileStream(part, options);
            if (like != null && OperatingSystem.IsLinux() && File.GetUnixFileMode(like.SafeFileHandle) is var mode
                && !(isSecret && mode.HasFlag(UnixFileMode.OtherRead)))
                File.SetUnixFileMode(file.SafeFileHandle, mode);
            return file;
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return like != null && e is UnauthorizedAccessException ? null
                : throw new IOException(e.Message.Replace(part, Path.GetDirectoryName(part), StringComparison.Ordinal), e);
        }
    }
}
