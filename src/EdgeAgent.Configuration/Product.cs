using System.Reflection;

namespace EdgeAgent.Configuration;

internal static class Product
{
    /// <summary>The release and, when built from a checkout, the commit.</summary>
    public static string Version { get; } = typeof(Product).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion;
}
