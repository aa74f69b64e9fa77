using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace EdgeAgent.Storage;

/// <summary>A real folder.</summary>
public sealed partial class FolderDisk(string path) : IDisk, IDisposable
{
    private const int ReadOnly = 0, CloseOnExec = 0x80000, ExclusiveNow = 2 | 4, Interrupted = 4, WouldBlock = 11;
    private SafeFileHandle? folder;

    /// <summary>
    /// Makes this process the only writer, until it disposes or dies. The lock is on the folder itself, so it works on a read-only disk
    /// and leaves no file behind. Where the folder cannot even be made, each later write tries again.
    /// </summary>
    /// <exception cref="StoreRefusedException">Another process has it.</exception>
    public FolderDisk Claim()
    {
        try
        {
            Locked();
        }
        catch (FolderBusyException e)
        {
            throw new StoreRefusedException(e.Message);
        }
        catch (IOException)
        {
            // Reported by the first write.
        }
        return this;
    }

    public IReadOnlyList<(string Name, long Bytes)> List() => Guarded(() => Directory.Exists(path)
        ? new DirectoryInfo(path).EnumerateFiles().Where(file => file.Exists).Select(file => (file.Name, file.Length)).ToList()
        : []);

    public byte[]? Read(string name) => Guarded(() =>
    {
        try
        {
            return File.ReadAllBytes(Path.Combine(path, name));
        }
        catch (Exception e) when (e is FileNotFoundException or DirectoryNotFoundException)
        {
            return null;
        }
    });

    public void Append(string name, ReadOnlySpan<byte> bytes)
    {
        Locked();
        using var file = Guarded(() => File.OpenHandle(Path.Combine(path, name), FileMode.OpenOrCreate, FileAccess.Write, FileShare.ReadWrite));
        long length = RandomAccess.GetLength(file);
        try
        {
            RandomAccess.Write(file, bytes, length);
            Flush(file);
        }
        catch (Exception e) when (e is IOException || FileSizeLimit.Explains(e))
        {
            TakeBack(file, length);
            if (e is IOException)
                throw;
            throw new IOException($"{name} has reached the limit on file size", e);
        }
    }

    public void Rename(string name, string newName) => Change(() => File.Move(Path.Combine(path, name), Path.Combine(path, newName), overwrite: true));

    public void Delete(string name) => Change(() => File.Delete(Path.Combine(path, name)));

    public void SyncFolder() => Flush(Locked());

    public void Dispose() => folder?.Dispose();

    private static T Guarded<T>(Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (UnauthorizedAccessException e)
        {
            throw new IOException(e.Message, e);
        }
    }

    // After a failed sync the page cache still shows bytes that the card may never get, so they must not be read back as stored.
    private static void TakeBack(SafeFileHandle file, long length)
    {
        try
        {
            RandomAccess.SetLength(file, length);
        }
        catch (Exception e) when (e is IOException || FileSizeLimit.Explains(e))
        {
            // The first failure is the one to report.
        }
    }

    // RandomAccess.FlushToDisk does not throw when fsync fails.
    private void Flush(SafeFileHandle file)
    {
        while (Sync(file) < 0)
        {
            if (Marshal.GetLastPInvokeError() != Interrupted)
                throw new IOException($"{path}: the disk did not confirm a write (fsync: {Marshal.GetLastPInvokeErrorMessage()})");
        }
    }

    private void Change(Action operation) => Guarded(() =>
    {
        Locked();
        operation();
        return true;
    });

    private SafeFileHandle Locked()
    {
        if (folder != null)
            return folder;
        Guarded(() => Directory.CreateDirectory(path));
        int descriptor = Open(path, ReadOnly | CloseOnExec);
        var opened = descriptor >= 0 ? new SafeFileHandle(descriptor, ownsHandle: true) : throw Failure();
        if (Lock(opened, ExclusiveNow) < 0 && Marshal.GetLastPInvokeError() == WouldBlock)
        {
            opened.Dispose();
            throw new FolderBusyException($"Another edge-agent is already using the store at {path}. Stop it, or give this one its own [store] path.");
        }
        return folder = opened;
    }

    private IOException Failure() => new($"{path}: {Marshal.GetLastPInvokeErrorMessage()}");

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);

    [LibraryImport("libc", EntryPoint = "flock", SetLastError = true)]
    private static partial int Lock(SafeFileHandle file, int operation);

    [LibraryImport("libc", EntryPoint = "fsync", SetLastError = true)]
    private static partial int Sync(SafeFileHandle file);

    private sealed class FolderBusyException(string message) : IOException(message);
}
