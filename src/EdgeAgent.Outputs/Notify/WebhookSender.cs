using EdgeAgent.Outputs.Telemetry;

namespace EdgeAgent.Outputs.Notify;

internal static class WebhookSender
{
    public static async Task SendAsync(WebhookParcel parcel, CancellationToken cancel)
    {
        // A redirect would take the token elsewhere, or turn the post into a request that succeeds and tells nobody.
        using var handler = new SocketsHttpHandler { AllowAutoRedirect = false, UseCookies = false, UseProxy = !parcel.Url.IsLoopback };
        if (parcel.Url.Scheme == Uri.UriSchemeHttps)
            handler.SslOptions.CertificateChainPolicy = Certificates.Trusting(parcel.AuthorityFile);
        using var client = new HttpMessageInvoker(handler);
        using var request = new HttpRequestMessage(HttpMethod.Post, parcel.Url) { Content = new StringContent(parcel.Body, null, "application/json") };
        if (parcel.Authorization != null)
            request.Headers.TryAddWithoutValidation("Authorization", parcel.Authorization);
        using var answer = await client.SendAsync(request, cancel);
        if (!answer.IsSuccessStatusCode)
            throw new IOException($"{parcel.Url.Authority} answered {(int)answer.StatusCode} {answer.ReasonPhrase}");
    }
}
