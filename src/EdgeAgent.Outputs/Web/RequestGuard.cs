using System.Net;
using Microsoft.AspNetCore.Http;

namespace EdgeAgent.Outputs.Web;

/// <summary>Decides who may look and who may act.</summary>
internal sealed class RequestGuard(IReadOnlyList<string> hosts, string token)
{
    /// <summary>
    /// Against DNS rebinding: a hostile page can reach us only under its own name, so every name that we were not told of is refused.
    /// </summary>
    public bool KnowsHost(HttpRequest request) => request.Host.Host is var host
        && (IPAddress.TryParse(host, out _) || hosts.Append("localhost").Contains(host, StringComparer.OrdinalIgnoreCase));

    /// <summary>The token travels in a header, which another site's page cannot make a browser send. Its origin is checked all the same.</summary>
    public (int Status, string Why)? RefuseAction(HttpRequest request)
    {
        if (request.Headers.Origin is [{ } origin] && !(Uri.TryCreate(origin, UriKind.Absolute, out var from) && from.Authority.Equals(request.Host.Value, StringComparison.OrdinalIgnoreCase)))
            return (StatusCodes.Status403Forbidden, "Actions are not taken from other sites' pages.");
        string given = request.Headers.Authorization.ToString(), wanted = $"Bearer {token}";
        return System.Security.Cryptography.CryptographicOperations.FixedTimeEquals(System.Text.Encoding.UTF8.GetBytes(given), System.Text.Encoding.UTF8.GetBytes(wanted))
            ? null
            : (StatusCodes.Status401Unauthorized, "This needs the agent's token, as the header Authorization: Bearer TOKEN.");
    }
}
