using System.Runtime.InteropServices;

namespace EdgeAgent.Storage;

/// <summary>The limit of `ulimit -f` and systemd's LimitFSIZE.</summary>
public static partial class FileSizeLimit
{
    private const int FileTooLargeSignal = 25, Ignore = 1;

    /// <summary>Makes a write past the limit fail, like one to a full disk, where Linux would end the process. Call it before any write.</summary>
    public static void FailWritesOnly() => SetHandler(FileTooLargeSignal, Ignore);

    /// <summary>.NET reports such a write as an argument that is out of range.</summary>
    public static bool Explains(Exception failure) => failure is ArgumentOutOfRangeException { ParamName: "value" } && failure.Message.Contains("file length", StringComparison.OrdinalIgnoreCase);

    [LibraryImport("libc", EntryPoint = "signal")]
    private static partial nint SetHandler(int signal, nint handler);
}
