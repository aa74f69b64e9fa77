using static EdgeAgent.Tests.OnBoard.Cabinet;

namespace EdgeAgent.Tests.OnBoard;

/// <summary>What the years do to an installed board.</summary>
[Collection(nameof(Cabinet))]
public sealed class ServiceLifeTests(ITestOutputHelper output) : IDisposable
{
    private static readonly int PowerCuts = int.Parse(Environment.GetEnvironmentVariable("EDGE_AGENT_BOARD_CUTS") ?? "100");

    private readonly Cabinet cabinet = new();

    private Machine Board => cabinet.Board;

    public void Dispose() => cabinet.Dispose();

    [Fact]
    public async Task An_upgrade_from_the_first_release_keeps_configuration_baseline_and_alarm()
    {
        cabinet.Install(ReferenceConfig, FirstPackage);
        Board.Run("chgrp dialout /dev/gpiochip0 /dev/spidev* /dev/i2c-1 && chmod g+rw /dev/gpiochip0 /dev/spidev* /dev/i2c-1"); // it brought no rules
        Board.Run("systemctl enable --now edge-agent");
        cabinet.UntilVerdict(Verdict.Clean);
        cabinet.Chips.Skid.Inject(SkidFault.Fouling);
        cabinet.UntilVerdict(Verdict.CleaningDue);
        Board.Run("edge-agent ack");
        var before = cabinet.Status;

        var upgrading = Task.Run(() => Board.Run($"dpkg --install {Package} && sleep 20"));
        while (!upgrading.IsCompleted)
            Assert.False(cabinet.RelayIsEnergised);
        Assert.Contains("Setting up edge-agent", await upgrading);
        var after = cabinet.Status;
        var (was, @is) = (before["exchangers"]![0]!, after["exchangers"]![0]!);
        Assert.NotEqual(before.Text("version"), after.Text("version"));
        Assert.Equal(ReferenceConfig.TrimEnd(), Board.Run($"cat {ConfigPath}"));
        Assert.Equal(("cleaning_due", "acknowledged", true), (@is.Text("verdict"), @is["alarms"]!.Text("cleaning_due"), after["running"]!.GetValue<bool>()));
        Assert.Equal(was.EventKinds(), @is.EventKinds());
        // It has gone on fouling, to the simulated ceiling of 69 % at most.
        Assert.InRange(@is.Number("cleanliness"), 0.66, was.Number("cleanliness"));
        Assert.Empty(after["problems"]!.AsArray());
        output.WriteLine($"Cleanliness {was.Number("cleanliness"):0.000} before and {@is.Number("cleanliness"):0.000} after.");
    }

    [Fact]
    public async Task Power_cuts_lose_nothing_that_was_acknowledged()
    {
        cabinet.Install(ReferenceConfig);
        Board.Run("systemctl enable --now edge-agent && sync");
        cabinet.UntilVerdict(Verdict.Clean);
        var random = new Random(4);
        string stored = Board.Run("edge-agent export --events");
        int acknowledged = 0, controlsLost = 0;
        for (int cut = 0; cut < PowerCuts; cut++)
        {
            // Every third cut comes during a restart, while the journal is folded. The others come among actions.
            Board.Run($"echo {cut} >/root/never-synced" + (cut % 3 == 2 ? " && systemctl restart --no-block edge-agent" : ""));
            var board = Board;
            var acting = Task.Run(() => cut % 3 == 2 ? [] : ActUntilCut(board));
            Thread.Sleep(random.Next(500, 3000));
            cabinet.CutPowerAndBoot();

            var confirmed = await acting;
            Board.Run("systemctl start edge-agent");
            string now = Board.Run("edge-agent export --events");
            Assert.StartsWith(stored, now);
            Assert.All(confirmed, done => Assert.Contains(done, now[stored.Length..]));
            var status = cabinet.Status;
            Assert.Equal((1, true), (status["exchangers"]![0]!.Number("learning_progress"), status["store"]!["ok"]!.GetValue<bool>()));
            Assert.DoesNotContain("is damaged", status["notices"]!.ToJsonString());
            controlsLost += Board.Try("cat /root/never-synced").Output.Trim() == $"{cut}" ? 0 : 1;
            (stored, acknowledged) = (now, acknowledged + confirmed.Count);
        }
        // The cuts are real only if they take what was not synced.
        Assert.InRange(Math.Min(acknowledged, controlsLost), 1, int.MaxValue);
        output.WriteLine($"{PowerCuts} cuts kept all {acknowledged} acknowledged actions. {controlsLost} of them took a file that was never synced.");
    }

    /// <summary>Returns the text of each action that was confirmed as stored.</summary>
    private static List<string> ActUntilCut(Machine board)
    {
        var confirmed = new List<string>();
        try
        {
            for (int seconds = 1; ; seconds++)
            {
                string done = $"The leak alarm shelved for {seconds} s";
                if (board.Try($"edge-agent shelve leak --for '{seconds} s'").Output.Trim() == $"{done}.")
                    confirmed.Add(done);
            }
        }
        catch (Exception e) when (e is IOException or ObjectDisposedException)
        {
            return confirmed;
        }
    }
}
