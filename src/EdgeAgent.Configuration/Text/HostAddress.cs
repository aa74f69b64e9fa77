using System.Text.RegularExpressions;

namespace EdgeAgent.Configuration.Text;

/// <summary>.NET reads 127.000.000.010 as octal, and 192.168.10 as 192.168.0.10. Nobody in a plant means either.</summary>
internal static partial class HostAddress
{
    public const string Advice = "an IP address has four decimal numbers from 0 to 255, such as 192.0.2.10";

    /// <summary>
    /// Takes the padding out of an address's host, if that is a number. Null if it then is no plain IPv4 address.
    /// </summary>
    public static string? Plain(string address)
    {
        if (NumericHost().Match(address).Groups["host"] is not { Success: true } host)
            return address;
        string[] parts = host.Value.Split('.');
        return parts.Length == 4 && parts.All(part => byte.TryParse(part, out _))
            ? $"{address[..host.Index]}{string.Join('.', parts.Select(byte.Parse))}{address[(host.Index + host.Length)..]}"
            : null;
    }

    [GeneratedRegex(@"^(\w+://([^/]*@)?)?(?<host>(0x[0-9a-f]+|[0-9]+)(\.(0x[0-9a-f]+|[0-9]+))*)(:[0-9]+)?(/|\?|$)", RegexOptions.IgnoreCase)]
    private static partial Regex NumericHost();
}
