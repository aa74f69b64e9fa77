namespace EdgeAgent.Import;

/// <summary>Where rows wait that do not fit in memory.</summary>
internal static class TemporaryFolder
{
    public static DirectoryInfo NewFolder(string prefix) => Guard(() => Directory.CreateTempSubdirectory(prefix));

    public static FileStream NewFile() => Guard(() =>
    {
        string path = Path.GetTempFileName();
        var file = new FileStream(path, FileMode.Open, FileAccess.ReadWrite, FileShare.Delete, bufferSize: 0);
        File.Delete(path); // it lives on until it is closed, however the process ends
        return file;
    });

    public static void Write(FileStream file, ReadOnlySpan<byte> bytes, long offset)
    {
        try
        {
            RandomAccess.Write(file.SafeFileHandle, bytes, offset);
        }
        // .NET reports a write past `ulimit -f` as an argument that is out of range.
        catch (Exception e) when (e is IOException or ArgumentOutOfRangeException)
        {
            throw Failure(e);
        }
    }

    private static T Guard<T>(Func<T> operation)
    {
        try
        {
            return operation();
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            throw Failure(e);
        }
    }

    private static TemporaryFolderException Failure(Exception e)
    {
        string folder = Path.TrimEndingDirectorySeparator(Path.GetTempPath());
        string cause = !Directory.Exists(folder) ? "there is no such folder"
            : e is UnauthorizedAccessException ? "this user may not write there"
            : e is IOException ? e.Message.Split(" : ")[0] : "a file has reached the limit that `ulimit -f` sets";
        return new($"The temporary folder {folder} cannot be written: {cause}. Mend that, or name another folder in {(OperatingSystem.IsWindows() ? "TMP" : "TMPDIR")}.", e);
    }
}
