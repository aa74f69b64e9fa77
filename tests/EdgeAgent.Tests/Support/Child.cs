using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Runtime.InteropServices;
using System.Text;

namespace EdgeAgent.Tests.Support;

/// <summary>A process that a test started, and that ends with it.</summary>
internal sealed class Child : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(180);
    private static int lastPort = 20_000 + Environment.ProcessId % 100 * 100;

    private readonly Process process;
    private readonly StringBuilder output = new(), errors = new();

    public Child(params string[] command)
    {
        process = new Process { StartInfo = new(command[0], command[1..]) { RedirectStandardOutput = true, RedirectStandardError = true, RedirectStandardInput = true } };
        process.OutputDataReceived += (_, line) => Append(output, line.Data);
        process.ErrorDataReceived += (_, line) => Append(errors, line.Data);
        process.Start();
        process.BeginOutputReadLine();
        process.BeginErrorReadLine();
    }

    public string Output => Read(output);

    public string Errors => Read(errors);

    /// <summary>A tool's path. scripts/test.sh installs them all; without one, its tests are skipped.</summary>
    public static string Tool(string name)
    {
        RequireTrait();
        string? path = $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':').Select(folder => Path.Combine(folder, name)).FirstOrDefault(File.Exists);
        Assert.SkipWhen(path == null, $"{name} is not installed: run scripts/test.sh.");
        return path;
    }

    /// <summary>The command line of a published binary, under qemu if it is for another processor.</summary>
    public static string[] Published(string? rid = null)
    {
        RequireTrait();
        string own = RuntimeInformation.ProcessArchitecture == Architecture.Arm64 ? "linux-arm64" : "linux-x64", binary = Places.InCheckout($"dist/{rid ?? own}/edge-agent");
        Assert.SkipUnless(File.Exists(binary), $"{rid ?? own} is not published: run scripts/test.sh.");
        string machine = rid == "linux-arm64" ? "aarch64" : "x86_64";
        return (rid ?? own) == own ? [binary] : [Tool($"qemu-{machine}-static"), "-L", $"/usr/{machine}-linux-gnu", binary];
    }

    public static Outcome Run(params string[] command)
    {
        using var child = new Child(command);
        return child.Wait();
    }

    /// <summary>A loopback port that is free, from below the range that the kernel hands out by itself.</summary>
    public static int FreePort()
    {
        while (true)
        {
            try
            {
                using var probe = new TcpListener(IPAddress.Loopback, Interlocked.Increment(ref lastPort));
                probe.Start();
                return ((IPEndPoint)probe.LocalEndpoint).Port;
            }
            catch (SocketException)
            {
                // Taken; try the next.
            }
        }
    }

    /// <summary>Waits for something that another process or thread does. The limit only ends a test that has already failed.</summary>
    public static void Until(Func<bool> condition, Func<string>? state = null)
    {
        for (var waited = Stopwatch.StartNew(); !condition(); Thread.Sleep(20))
        {
            if (waited.Elapsed > Patience / 2)
                Assert.Fail($"It never happened. {state?.Invoke()}");
        }
    }

    public Child Await(string text)
    {
        Until(() => Output.Contains(text, StringComparison.Ordinal) || Errors.Contains(text, StringComparison.Ordinal) || process.HasExited, () => $"{text}: {Output}{Errors}");
        if (process.HasExited)
            process.WaitForExit();
        Assert.Contains(text, Output + Errors);
        return this;
    }

    public Outcome Wait()
    {
        Assert.True(process.WaitForExit(Patience), $"It did not end: {Output}{Errors}");
        process.WaitForExit();
        return new(process.ExitCode, Output, Errors);
    }

    public void Signal(string name) => Assert.Equal(0, Run("sh", "-c", $"kill -{name} {process.Id}").ExitCode);

    /// <summary>Asks it to stop, as systemd does.</summary>
    public Outcome Stop()
    {
        Signal("TERM");
        return Wait();
    }

    public Outcome Kill()
    {
        process.Kill();
        return Wait();
    }

    public void Dispose()
    {
        Kill();
        process.Dispose();
    }

    // The others run while the tools are still being installed and built, and would be skipped.
    private static void RequireTrait() =>
        Assert.True(TestContext.Current.Test?.Traits.ContainsKey("Needs") != false, "This test uses another program, so give its class [Trait(\"Needs\", \"Tools\")].");

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
            text.Append(line).Append(line == null ? "" : "\n");
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
            return text.ToString();
    }
}
