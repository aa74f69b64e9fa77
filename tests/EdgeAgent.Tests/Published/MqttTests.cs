namespace EdgeAgent.Tests.Published;

/// <summary>Published agents against mosquitto.</summary>
[Trait("Needs", "Tools")]
public sealed class MqttTests : IDisposable
{
    private const string Password = "not-for-the-log";

    private readonly Scratch scratch = new();
    private readonly List<Child> children = [];
    private readonly int port = Child.FreePort();

    public void Dispose()
    {
        children.ForEach(child => child.Dispose());
        scratch.Dispose();
    }

    [Fact]
    public void Fifty_agents_keep_their_events_through_a_restart_of_the_broker()
    {
        const int fleet = 50;
        string settings = $"allow_anonymous true\npersistence true\npersistence_location {scratch.Root}/";
        string[] session = ["-c", "-i", "historian", "-q", "1", "-t", "plant/+/+/event"];
        var broker = Broker(settings);
        Assert.Equal(0, Subscriber([.. session, "-E"]).Wait().ExitCode);
        var agents = Enumerable.Range(0, fleet).Select(i => Agent($"a{i}", "")).ToList();
        var statuses = Subscriber("-t", "plant/+/status");
        Child.Until(() => Topics(statuses, "online") == fleet, () => statuses.Output);

        Assert.Equal(0, broker.Stop().ExitCode);
        Assert.All(Enumerable.Range(0, fleet), i => Assert.Equal(0, Outcome.Of("cleaned", "--config", scratch[$"a{i}.toml"]).ExitCode));
        Broker(settings);
        var events = Subscriber(session);
        Child.Until(() => Topics(events, "\"kind\":\"cleaning\"") == fleet, () => events.Output);

        agents[7].Kill();
        Subscriber("-t", "plant/a7/status").Await("offline");
        Assert.Contains("\"verdict\"", Subscriber("-t", "plant/a7/+/state", "--retained-only", "-C", "1").Wait().Text);
    }

    [Theory]
    [InlineData("server", Password, null)]
    [InlineData("server", $"{Password}-either", "NotAuthorized")]
    [InlineData("stranger", Password, "certificate")]
    public void TLS_and_credentials_are_checked_and_the_password_stays_out_of_the_log(string trusted, string password, string? problem)
    {
        scratch.Certify("server");
        scratch.Certify("stranger");
        Assert.Equal(0, Child.Run(Child.Tool("mosquitto_passwd"), "-b", "-c", scratch["passwords"], "skid", Password).ExitCode);
        Broker($"certfile {scratch["server.crt"]}\nkeyfile {scratch["server.key"]}\npassword_file {scratch["passwords"]}");
        var agent = Agent("a", $"ca_file = \"{trusted}.crt\"\nusername = \"skid\"\npassword = \"{password}\"");
        if (problem == null)
            Subscriber("--cafile", scratch["server.crt"], "-u", "skid", "-P", Password, "-t", "plant/#").Await("plant/a/E%2F1%23/state");
        else
            agent.Await(problem);
        string status = Outcome.Of("status", "--config", scratch["a.toml"], "--json").Text;
        var ended = agent.Stop();
        Assert.DoesNotContain(Password, status + ended.Text + ended.Errors);
    }

    [Fact]
    public void Events_that_no_broker_has_confirmed_survive_a_kill_and_are_sent_once()
    {
        string settings = $"allow_anonymous true\npersistence true\npersistence_location {scratch.Root}/";
        string[] session = ["-c", "-i", "historian", "-q", "1", "-t", "plant/+/+/event"];
        var broker = Broker(settings);
        Assert.Equal(0, Subscriber([.. session, "-E"]).Wait().ExitCode);
        Assert.Equal(0, broker.Stop().ExitCode);
        var agent = Agent("a", "");
        Assert.Equal(0, Outcome.Of("relearn", "--config", scratch["a.toml"]).ExitCode);
        agent.Kill();
        Assert.Equal(0, Outcome.Of("relearn", "--config", scratch["a.toml"]).ExitCode);

        Broker(settings);
        var events = Subscriber(session);
        agent = Agent("a", "");
        events.Await("\"id\":2");
        Assert.Equal(0, agent.Stop().ExitCode);
        Agent("a", "");
        Assert.Equal(0, Outcome.Of("relearn", "--config", scratch["a.toml"]).ExitCode);
        events.Await("\"id\":3");
        Assert.Equal(["1", "2", "3"], events.Output.Split("\"id\":").Skip(1).Select(rest => rest.Split(',')[0]));
    }

    [Fact]
    public void A_client_certificate_is_sent_with_its_intermediate()
    {
        scratch.Certify("server");
        scratch.Certify("root");
        scratch.Certify("intermediate", issuer: "root");
        scratch.Certify("skid", issuer: "intermediate");
        File.AppendAllText(scratch["skid.crt"], $"\n{File.ReadAllText(scratch["intermediate.crt"])}");
        var broker = Broker($"certfile {scratch["server.crt"]}\nkeyfile {scratch["server.key"]}\ncafile {scratch["root.crt"]}\nrequire_certificate true\nuse_identity_as_username true");
        Agent("a", "ca_file = \"server.crt\"\ncert_file = \"skid.crt\"\nkey_file = \"skid.key\"");
        Assert.Contains("New client connected", broker.Await("u'skid'").Errors);
    }

    [Fact]
    public void A_message_that_the_broker_hangs_up_on_is_named_and_blocks_no_event()
    {
        // A state is larger than this, and an event smaller.
        Broker("allow_anonymous true\nmax_packet_size 600");
        var events = Subscriber("-t", "plant/#");
        var agent = Agent("a", "").Await("hangs up on plant/a/E%2F1%23/state");
        Assert.Equal(0, Outcome.Of("cleaned", "--config", scratch["a.toml"]).ExitCode);
        events.Await("\"kind\":\"cleaning\"");
        Assert.Contains("hangs up on plant/a/E%2F1%23/state", Outcome.Of("status", "--config", scratch["a.toml"]).Text);
        Assert.DoesNotContain("MQTT messages: working again", agent.Stop().Errors);
    }

    [Fact]
    public void Two_agents_with_one_id_say_that_they_evict_each_other()
    {
        Broker("allow_anonymous true");
        var first = Agent("a", "");
        Start([.. Child.Published(), "run", "--config", scratch.Write("b.toml", File.ReadAllText(scratch["a.toml"]).Replace("store.path = \"a\"", "store.path = \"b\""))]);
        first.Await("another client uses the same id, \"a\"");
    }

    [Fact]
    public void Fresh_stores_differ_in_their_default_id_and_keep_it()
    {
        string config = $"{Bench.Config}\n[mqtt]\nbroker = \"127.0.0.1\"";
        using Bench one = new(config: config), other = new(config: config);
        var first = one.Agent.MqttSettings!;
        Assert.NotEqual(first.ClientId, other.Agent.MqttSettings!.ClientId);
        Assert.Equal($"edge-agent/{first.ClientId}", first.Topic);
        one.Run(0.001);
        one.Restart(config, cutPower: true);
        Assert.Equal(first, one.Agent.MqttSettings);
    }

    [Fact]
    public void A_store_of_an_earlier_release_keeps_the_host_name_as_its_id()
    {
        var disk = new MemoryDisk();
        new EdgeAgent.Storage.HistoryStore(disk, EdgeAgent.Storage.HistoryStore.DefaultCap, _ => { }).Commit([new EdgeAgent.Storage.Bookmark(1, 1_772_323_200_000, 60, 0)]);
        using var bench = new Bench(disk, $"{Bench.Config}\n[mqtt]\nbroker = \"127.0.0.1\"");
        Assert.Equal((Environment.MachineName, $"edge-agent/{Environment.MachineName}"), (bench.Agent.MqttSettings!.ClientId, bench.Agent.MqttSettings.Topic));
    }

    private static int Topics(Child subscriber, string containing) => subscriber.Output.Split('\n').Where(line => line.Contains(containing)).Select(line => line.Split(' ')[0]).Distinct().Count();

    private Child Start(params string[] command)
    {
        children.Add(new Child(command));
        return children[^1];
    }

    private Child Broker(string settings) =>
        Start(Child.Tool("mosquitto"), "-c", scratch.Write("mosquitto.conf", $"user {Environment.UserName}\nlistener {port} 127.0.0.1\n{settings}\n")).Await("running");

    private Child Subscriber(params string[] options) => Start([Child.Tool("mosquitto_sub"), "-h", "127.0.0.1", "-p", $"{port}", "-v", .. options]);

    private Child Agent(string id, string settings) => Start([.. Child.Published(), "run", "--config", scratch.Write($"{id}.toml", $$"""
        store.path = "{{id}}"
        [mqtt]
        broker = "127.0.0.1:{{port}}"
        client_id = "{{id}}"
        topic = "plant/{{id}}"
        {{settings}}
        [[exchanger]]
        name = "E/1#"
        signals = { hot_in.value = "80 degC", hot_out.value = "60 degC", cold_in.value = "20 degC", cold_out.value = "40 degC" }
        """)]).Await("is watching");
}
