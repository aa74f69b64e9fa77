using System.CommandLine;
using EdgeAgent.Core.Methods;
using EdgeAgent.Core.Methods.Erm;
using EdgeAgent.Import;
using EdgeAgent.Simulation.Scenarios;

namespace EdgeAgent.Commands;

internal static class TuneCommand
{
    private const int Population = 24, SimulatedRuns = 40;

    public static Command Create(Terminal terminal)
    {
        var clean = new Option<string[]>("--clean") { Description = "History files of the clean exchanger; without them, simulated cross-flow runs", HelpName = "FILE", AllowMultipleArgumentsPerToken = true };
        var fouled = new Option<string[]>("--fouled") { Description = "History files in which it starts clean and fouls", HelpName = "FILE", AllowMultipleArgumentsPerToken = true };
        var configFile = new Option<string>("--config") { Description = "How to read the files; its first exchanger is used", HelpName = "FILE" };
        var method = new Option<string>("--method") { Description = "The method to tune", DefaultValueFactory = _ => "erm-wavelet" }.AcceptOnlyFromAmong("erm-wavelet", "erm-average");
        var generations = new Option<int>("--generations") { Description = "From 1 to 1000", DefaultValueFactory = _ => 15 };
        var seed = new Option<int>("--seed") { Description = "Of the search, and of the simulated runs", DefaultValueFactory = _ => 1 };
        var command = new Command("tune", "Search the effectiveness ratio method's settings on clean and fouled runs.") { clean, fouled, configFile, method, generations, seed };
        command.SetAction(parsed =>
        {
            var (cleanFiles, fouledFiles, rounds) = (parsed.GetValue(clean) ?? [], parsed.GetValue(fouled) ?? [], parsed.GetValue(generations));
            bool simulated = cleanFiles.Length + fouledFiles.Length == 0, wavelet = parsed.GetValue(method) == "erm-wavelet";
            if (rounds is < 1 or > 1000)
                throw new InputException($"--generations must be from 1 to 1000, not {rounds}.");
            if (!simulated && Math.Min(cleanFiles.Length, fouledFiles.Length) < 2)
                throw new InputException("Give at least two --clean and two --fouled files: every other one is held out to score the result.");
            var config = parsed.GetValue(configFile) is { } path ? ConfigFile.Load(path) : null;
            using var progress = new Progress();
            var runs = simulated
                ? new ErmRuns(Simulate(fouls: false, parsed.GetValue(seed)), Simulate(fouls: true, parsed.GetValue(seed)))
                : new ErmRuns([.. cleanFiles.Select(file => Read(file, config, progress))], [.. fouledFiles.Select(file => Read(file, config, progress))]);
            var front = new ErmSearch(runs.Half(0), wavelet, parsed.GetValue(seed)).Run(Population, rounds, done => progress.Report("Searching", (double)done / rounds));
            terminal.Output.Write(Describe(front, runs, wavelet, simulated));
        });
        return command;
    }

    private static List<double[]> Simulate(bool fouls, int seed) =>
        [.. Enumerable.Range(1000 * seed + (fouls ? 500 : 0), SimulatedRuns).Select(run => CrossflowScenario.Create(fouls, run)).Select(run => ErmTuning.Points(run.Spec, run.Rows.Select(row => row.Sample)))];

    private static double[] Read(string file, AgentConfig? config, Progress progress)
    {
        using var source = new HistorySource([file], config);
        var history = source.Read(source.Config.Exchangers[0], progress);
        double[] points = ErmTuning.Points(history.Spec, history.Samples());
        const int fewest = ErmTuning.BurnInPoints + ErmTuning.LearningPoints;
        return points.Length >= fewest ? points : throw new InputException($"{file}: the run gives {points.Length:N0} points, and the method needs {fewest:N0}: that many usable rows, over three times learn_for.");
    }

    private static string Describe(IReadOnlyList<ErmSolution> front, ErmRuns runs, bool wavelet, bool simulated)
    {
        if (front.Count == 0)
            return "No setting finds the fouling in these runs. Are the fouled files really fouled?\n";
        static string[] Cells(ErmScore score) => [$"{score.FouledFound:P0}", $"{score.CleanSilent:P0}", $"{score.MeanTime:0.000}"];
        string[] Smoothing(ErmSettings s) => wavelet ? [$"{s.WaveletLength}", $"{s.Scale}"] : [$"{s.Window}"];
        var heldOut = runs.Half(1);
        var rows = front.Select(s => (string[])[$"{s.Settings.Offset}", .. Smoothing(s.Settings), $"{s.Threshold:0.0000}", .. Cells(s.Training), .. Cells(ErmTuning.Score(s.Settings, wavelet, s.Threshold, heldOut))]);
        // Chosen on the training runs alone, so that its held-out score stays honest.
        var best = front.MaxBy(s => (s.Training.FouledFound + s.Training.CleanSilent, -s.Training.MeanTime))!;
        return $"""
            Pareto front of {(wavelet ? "erm-wavelet" : "erm-average")} on {runs.Clean.Count} clean and {runs.Fouled.Count} fouled {(simulated ? "simulated cross-flow " : "")}runs, every other one held out.
            Time is the share of a run that had passed when fouling was found.

            {Show.Table([["offset", .. wavelet ? (string[])["length", "scale"] : ["window"], "threshold", "found", "silent", "time", "held-out found", "held-out silent", "held-out time"], .. rows])}
            The one with the fewest wrong answers, to paste under [[exchanger]]:

            methods = ["{(wavelet ? "erm-wavelet" : "erm-average")}"]
            erm = {"{"} offset = {best.Settings.Offset}, {(wavelet
                ? $"wavelet_length = {best.Settings.WaveletLength}, scale = {best.Settings.Scale}, wavelet_threshold"
                : $"window = {best.Settings.Window}, average_threshold")} = {best.Threshold:0.00000} {"}"}

            """;
    }
}
