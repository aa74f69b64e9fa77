using System.Text.Json.Nodes;
using EdgeAgent.Simulation.Trains;

namespace EdgeAgent.Tests.Trains;

/// <summary>A simulated train as files, for commands to read.</summary>
internal sealed class TrainFiles : IDisposable
{
    public TrainFiles(TrainScenario scenario)
    {
        Scenario = scenario;
        using var file = File.CreateText(Csv);
        scenario.WriteCsv(file);
    }

    public Scratch Scratch { get; } = new();

    public TrainScenario Scenario { get; }

    public string Csv => Scratch["train.csv"];

    public static JsonNode Named(JsonNode result, string name) => result["exchangers"]!.AsArray().Single(exchanger => exchanger!.Text("name") == name)!;

    public Outcome Run(string command, params string[] options) => RunWith(Scenario.Toml(), command, options);

    public Outcome RunWith(string toml, string command, params string[] options) => Outcome.Of([command, Csv, "--config", Scratch.Write("train.toml", toml), .. options]);

    public void Dispose() => Scratch.Dispose();
}
