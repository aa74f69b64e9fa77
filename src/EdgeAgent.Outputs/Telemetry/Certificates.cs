using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace EdgeAgent.Outputs.Telemetry;

/// <summary>Reads the PEM files that the configuration names.</summary>
internal static class Certificates
{
    /// <param name="authorityFile">Null for the system's authorities.</param>
    public static X509ChainPolicy Trusting(string? authorityFile)
    {
        // A plant network cannot reach revocation lists.
        var policy = new X509ChainPolicy { RevocationMode = X509RevocationMode.NoCheck };
        if (authorityFile != null)
        {
            policy.TrustMode = X509ChainTrustMode.CustomRootTrust;
            policy.CustomTrustStore.AddRange(Load(authorityFile, () => AllIn(authorityFile)));
        }
        return policy;
    }

    public static X509Certificate2Collection AllIn(string path)
    {
        var certificates = new X509Certificate2Collection();
        certificates.ImportFromPemFile(path);
        return certificates.Count > 0 ? certificates : throw new CryptographicException("it holds no certificate");
    }

    public static T Load<T>(string path, Func<T> load)
    {
        try
        {
            return InputException.Guard(path, "read", load);
        }
        catch (CryptographicException e)
        {
            throw new InputException($"{path}: this is not a usable PEM certificate: {e.Message}");
        }
    }
}
