namespace EdgeAgent.Tests.Support;

/// <summary>Debian's Exim on loopback. It has no router, so all that it accepts stays in its spool.</summary>
internal sealed class MailServer : IDisposable
{
    public const string Password = "päss word-not-for-the-log", Gone = "gone@plant.example", Greylisted = "night@plant.example";

    private readonly Scratch folder = new();
    private readonly Child exim;

    /// <param name="mechanism">The way to log in that it demands, after STARTTLS; null for an open relay without TLS.</param>
    /// <param name="port">Null for any.</param>
    /// <param name="offersTls">Whether an open relay has STARTTLS all the same.</param>
    public MailServer(string? mechanism, int? port = null, bool offersTls = false)
    {
        Port = port ?? Child.FreePort();
        folder.Certify("server");
        // The package is only unpacked, so the user that it insists on is made up for it. It will not run as root.
        string[] ids = Environment.IsPrivilegedProcess ? ["65534", "65534"] : [Child.Run("id", "-u").Text.Trim(), Child.Run("id", "-g").Text.Trim()];
        folder.Write("passwd", $"Debian-exim:x:{ids[0]}:{ids[1]}::/:/bin/false\n");
        folder.Write("group", $"Debian-exim:x:{ids[1]}:\n");
        folder.Write("password", Password);
        string secret = $"${{readfile{{{folder["password"]}}}}}";
        folder.Write("exim.conf", $$$$"""
            primary_hostname = mail.plant.example
            spool_directory = {{{{folder["spool"]}}}}
            log_file_path = {{{{folder["%s.log"]}}}}
            pid_file_path = {{{{folder["exim.pid"]}}}}
            local_interfaces = 127.0.0.1
            daemon_smtp_ports = {{{{Port}}}}
            keep_environment =
            disable_ipv6
            headers_charset = UTF-8
            queue_only
            smtp_accept_max = 0
            tls_advertise_hosts = {{{{(mechanism == null && !offersTls ? "" : "*")}}}}
            tls_certificate = {{{{Certificate}}}}
            tls_privatekey = {{{{folder["server.key"]}}}}
            auth_advertise_hosts = ${if def:tls_in_cipher {*}{}}
            acl_smtp_rcpt = recipient
            acl_smtp_data = message
            begin acl
            recipient:
              deny recipients = {{{{Gone}}}}
                   message = no such user
              defer recipients = {{{{Greylisted}}}}
              accept {{{{(mechanism == null ? "" : "authenticated = *")}}}}
            message:
              accept verify = header_syntax
                     logwrite = subject: ${base64:${sg{$h_subject:}{\N\n[ \t]\N}{ }}}
            begin authenticators
            only:
              driver = plaintext
              public_name = {{{{mechanism ?? "PLAIN"}}}}
              server_prompts = {{{{(mechanism == "LOGIN" ? "Username:: : Password::" : ":")}}}}
              server_condition = ${if eq{{{{{(mechanism == "LOGIN" ? "$auth1 $auth2" : "$auth2 $auth3")}}}}}{skid {{{{secret}}}}}}

            """);
        string[] asUser = Environment.IsPrivilegedProcess ? ["setpriv", "--reuid", ids[0], "--regid", ids[1], "--clear-groups"] : [];
        File.Copy(Child.Tool("exim4"), folder["exim4"]);
        _ = Child.Run("sh", "-c", "chmod 755 \"$1/exim4\" && chown -R \"$0\" \"$1\"", $"{ids[0]}:{ids[1]}", folder.Root).Text;
        exim = new([.. asUser, "env", "LD_PRELOAD=libnss_wrapper.so", $"NSS_WRAPPER_PASSWD={folder["passwd"]}", $"NSS_WRAPPER_GROUP={folder["group"]}",
            folder["exim4"], "-C", folder["exim.conf"], "-bdf"]);
        Child.Until(() => Log.Contains("listening for SMTP"), () => exim.Errors + Log);
    }

    public int Port { get; }

    public string Certificate => folder["server.crt"];

    /// <summary>It has each subject as Exim has decoded it, in base 64.</summary>
    public string Log => File.Exists(folder["main.log"]) ? File.ReadAllText(folder["main.log"]) : "";

    /// <summary>Each message's envelope and headers, and its body.</summary>
    public List<(string Head, string Body)> Messages => !Directory.Exists(folder["spool/input"]) ? []
        : [.. Directory.GetFiles(folder["spool/input"], "*-H").Order().Select(head => (File.ReadAllText(head), Child.Run("cat", $"{head[..^1]}D").Text))];

    public void Dispose()
    {
        exim.Dispose();
        folder.Dispose();
    }
}
