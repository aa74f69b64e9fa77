using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace EdgeAgent.Hardware;

/// <summary>Opens a device under /dev, or says why not and what would cure it. The libraries give only a number, or crash.</summary>
public static partial class DeviceNode
{
    private const int ReadWrite = 2, CloseOnExec = 0x80000, NotPermitted = 1, NoSuchFile = 2, AccessDenied = 13;

    /// <param name="path">The device.</param>
    /// <param name="group">The group that the package's udev rules give it to.</param>
    /// <param name="ifAbsent">The cure if it does not exist.</param>
    /// <exception cref="IOException">It cannot be opened.</exception>
    public static SafeFileHandle Open(string path, string group, string ifAbsent)
    {
        int descriptor = Open(path, ReadWrite | CloseOnExec);
        return descriptor >= 0 ? new(descriptor, ownsHandle: true) : throw new IOException(Marshal.GetLastPInvokeError() switch
        {
            NoSuchFile => $"{path} does not exist: {ifAbsent}",
            AccessDenied or NotPermitted =>
                $"this user may not open {path}: it must belong to the group {group}, as the package's udev rules arrange, and so must the user",
            var error => $"{path}: {Marshal.GetPInvokeErrorMessage(error)}",
        });
    }

    [LibraryImport("libc", EntryPoint = "ioctl", SetLastError = true)]
    internal static partial int Control(SafeFileHandle device, nuint request, Span<byte> argument);

    [LibraryImport("libc", EntryPoint = "open", SetLastError = true, StringMarshalling = StringMarshalling.Utf8)]
    private static partial int Open(string path, int flags);
}
