using System.Text.Json.Nodes;

namespace EdgeAgent.Tests.Published;

[Trait("Needs", "Tools")]
public sealed class KillTests
{
    private static readonly int Kills = int.Parse(Environment.GetEnvironmentVariable("EDGE_AGENT_KILLS") ?? "12");

    [Fact]
    public async Task Nothing_acknowledged_is_lost_to_kill_9_and_every_restart_is_clean()
    {
        const string token = "a-token-for-this-test";
        using var scratch = new Scratch();
        int port = Child.FreePort(), acknowledged = 0;
        using var plant = new Plant(scratch, "skid-clean", speed: 100_000, $"[web]\nlisten = \"127.0.0.1:{port}\"\ntoken = \"{token}\"");
        using var http = new HttpClient(new SocketsHttpHandler { UseProxy = false }) { DefaultRequestHeaders = { Authorization = new("Bearer", token) } };
        async Task ActUntilKilledAsync()
        {
            for (; ; await Task.Delay(55))
            {
                using var answer = await http.PostAsync($"http://127.0.0.1:{port}/api/cleaned?exchanger=E-101", null);
                acknowledged += JsonNode.Parse(await answer.Content.ReadAsStringAsync())!["stored"]?.GetValue<bool>() == true ? 1 : 0;
            }
        }

        using (var learning = plant.Start())
            Child.Until(() => Peers.Register(plant.ModbusPort, 138, "3:float") == 1 && plant.Command(null, "ack").ExitCode == 0, () => learning.Errors);
        var random = new Random(6);
        for (int kill = 0; kill < Kills; kill++)
        {
            // Every third kill comes during the start, while the journal is folded into LiteDB.
            bool early = kill % 3 == 2;
            using var agent = early ? new Child([.. Child.Published(), "run", "--config", plant.Config]) : plant.Start();
            var acting = early ? Task.CompletedTask : Record.ExceptionAsync(ActUntilKilledAsync).AsTask();
            await Task.Delay(random.Next(early ? 80 : 400));
            Assert.DoesNotContain("damaged", agent.Kill().Errors);
            await acting;
            Assert.Equal(1, plant.Command(null, "status", "--json").Exchanger.Number("learning_progress"));
            Assert.InRange(plant.Command(null, "export", "--events").Text.Split('\n').Count(line => line.Contains(",cleaning,")), acknowledged, acknowledged + kill + 1);
        }
        Assert.InRange(acknowledged, 1, int.MaxValue);
    }
}
