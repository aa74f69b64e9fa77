using System.Globalization;
using System.Runtime.InteropServices;

namespace EdgeAgent.Runtime;

/// <summary>
/// Most of the program's code runs once: to start, or to send a message. The kernel would keep all of it mapped, and that is over
/// half of the agent's memory. What is let go stays in the page cache, and comes back when it is next used.
/// </summary>
internal static partial class ProgramPages
{
    private const string Mappings = "/proc/self/smaps";
    private const int DontNeed = 4;

    public static void Release()
    {
        // Under a JIT, as in tests, mappings come and go.
        if (System.Runtime.CompilerServices.RuntimeFeature.IsDynamicCodeSupported || !File.Exists(Mappings))
            return;
        // Only the program's own, as another thread may be loading a library. None that can be written, or was when it was
        // linked.
        string[]? readOnly = null;
        foreach (string[] fields in File.ReadLines(Mappings).Select(line => line.Split(' ', 6, StringSplitOptions.RemoveEmptyEntries)))
        {
            if (!fields[0].EndsWith(':'))
                readOnly = fields is [_, "r-xp" or "r--p", _, _, _, var file] && file.Trim() == Environment.ProcessPath
                    ? fields
                    : null;
            else if (fields is ["Anonymous:", "0", _] && readOnly?[0].Split('-') is [var from, var to])
                _ = Advise(Address(from), Address(to) - Address(from), DontNeed);
        }
    }

    private static nuint Address(string hex) => nuint.Parse(hex, NumberStyles.HexNumber);

    [LibraryImport("libc", EntryPoint = "madvise")]
    private static partial int Advise(nuint address, nuint length, int advice);
}
