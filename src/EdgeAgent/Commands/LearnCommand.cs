using System.CommandLine;
using EdgeAgent.Commissioning;
using EdgeAgent.Core.Alarms;
using EdgeAgent.Import;
using EdgeAgent.Outputs.Control;
using EdgeAgent.Outputs.Reports;
using EdgeAgent.Reporting;
using EdgeAgent.Runtime;
using EdgeAgent.Runtime.Alarms;
using EdgeAgent.Runtime.Baselines;
using EdgeAgent.Runtime.Time;
using EdgeAgent.Storage;

namespace EdgeAgent.Commands;

/// <summary>Teaches the live store from history. Nothing is written until every file has been read and every exchanger learned.</summary>
internal static class LearnCommand
{
    public static Command Create(Terminal terminal)
    {
        var files = new Argument<string[]>("file") { Description = "A history, as for analyze", Arity = ArgumentArity.OneOrMore };
        var configFile = CommandLine.ConfigOption();
        var exchanger = new Option<string>("--exchanger") { Description = "Only this exchanger", HelpName = "NAME" };
        var dryRun = new Option<bool>("--dry-run") { Description = "Only show what it would do" };
        var replace = new Option<bool>("--replace") { Description = "Replace a baseline that is there. It is kept, and `relearn --undo` brings it back" };
        var yes = new Option<bool>("--yes") { Description = "On a terminal, do not ask before storing" };
        var command = new Command("learn", "Teach the live agent from a history, so that it is right from its first minutes.") { files, configFile, exchanger, dryRun, replace, yes };
        command.SetAction(parsed =>
        {
            var config = InstalledConfig.LoadLive(parsed.GetRequiredValue(configFile));
            string? only = parsed.GetValue(exchanger);
            config.RequireExchanger(only);
            if (!parsed.GetValue(dryRun) && ControlChannel.Ask(config.StorePath, new(null)) != null)
                throw new InputException("The agent is running on this store. Stop the service, learn, and start it again. Nothing was changed.");
            using var log = new AgentLog(TextWriter.Null, terminal.Errors);
            using var source = new HistorySource([.. parsed.GetRequiredValue(files).Distinct()], only == null ? config : config.AsFarAsNeededFor(only));
            var (lessons, withBaselines) = Preview(config, only, source, log, terminal.Output);
            if (withBaselines.Count > 0 && !parsed.GetValue(replace) && !parsed.GetValue(dryRun))
                throw new InputException($"Nothing was changed, as {string.Join(", ", withBaselines)} already {(withBaselines.Count == 1 ? "has" : "have")} a baseline. Add --replace to put this one in its place.");
            if (parsed.GetValue(dryRun) || !(parsed.GetValue(yes) || IsConfirmed(terminal)))
            {
                terminal.Output.WriteLine("Nothing was changed.");
                return;
            }
            Store(config, lessons, source.Title, log);
            terminal.Output.WriteLine($"Stored in {config.StorePath}. `run` carries on from here, and says within its first minutes whether the live instruments agree.");
        });
        return command;
    }

    private static (List<Lesson> Lessons, List<string> WithBaselines) Preview(AgentConfig config, string? only, HistorySource source, AgentLog log, TextWriter output)
    {
        using var disk = new FolderDisk(config.StorePath);
        using var agent = new Agent(config, disk, new SystemClock(), log, new Problems(log), readOnly: true, BoardIdentity.OfThisMachine());
        var (lessons, withBaselines, plans) = (new List<Lesson>(), new List<string>(), new List<string>());
        using (var progress = new Progress())
        {
            foreach (var history in only == null ? source.ReadAll(progress) : [source.Read(config.Exchangers[config.IndexOf(only)], progress)])
            {
                var live = config.Exchangers[config.IndexOf(history.Spec.Name)];
                var teacher = new Teacher(live, history, agent.Calendar, agent.Elapsed);
                lessons.Add(teacher.Teach(source.Title, progress));
                var present = agent.Snapshot.Exchangers[config.IndexOf(live.Name)].Health;
                bool hasBaseline = present.LearningProgress == 1;
                withBaselines.AddRange(hasBaseline ? [live.Name] : []);
                plans.Add(Plan(lessons[^1], history, live, teacher.IsMovedToNow, present));
            }
        }
        plans.ForEach(output.WriteLine);
        return (lessons, withBaselines);
    }

    private static string Plan(Lesson lesson, History history, ExchangerConfig live, bool isMovedToNow, Health present)
    {
        var (health, spec) = (lesson.Health, history.Spec);
        int found = HeldFindings.In(present).Conditions;
        var lacking = live.Spec.Signals.Except(health.Spec.Signals).ToArray();
        string?[][] facts =
        [
            ["History", $"{lesson.RowsUsed:N0} of {lesson.Rows:N0} rows used, over {HealthText.Duration(history.Span)}" + (isMovedToNow ? ", and taken to end now" : $", up to {history.DateAt(history.Span)}")],
            ["Clean is", spec.KnowsClean ? "what the datasheet says" : live.CleanPeriod != null ? "the exchanger in clean_period"
                : $"the exchanger just after the cleanings in its first {HealthText.Duration(health.Spec.LearnFor)} of running, or failing those at its start"],
            ["Cycles", $"{health.PastCycles.Count} have ended"],
            ["Alarms", string.Join(", ", AlarmKind.All.Where(alarm => alarm.NeedsBaseline && health.Has(alarm.Kind)).Select(alarm => alarm.Kind.Name()).DefaultIfEmpty("none")) + " will be active"],
            ["Learned live", lacking.Length == 0 ? null : string.Join(", ", lacking.Select(Signals.Name))],
            ["Replaces", present.LearningProgress == 1 ? "the present baseline, which is kept for `relearn --undo`" : null],
            ["Stays active", found == 0 ? null : $"{BaselineShelf.Names(found)}; fouling and imbalance end if this baseline does not find them again"],
        ];
        return $"{live.Name}, at the end of the history: {health.Sentence()}\n\n"
            + Show.Table([.. ReportText.Facts(health), .. facts.Where(fact => fact[1] != null).Select(fact => (string[])[fact[0]!, fact[1]!])])
            + string.Concat(history.Notes.Select(note => $"  - {Safe.Line(note)}\n"));
    }

    private static bool IsConfirmed(Terminal terminal)
    {
        if (terminal.Output != Console.Out || Console.IsInputRedirected || Console.IsOutputRedirected)
            return true;
        terminal.Output.Write("Store this? [y/N] ");
        return Console.ReadLine()?.Trim().ToLowerInvariant() is "y" or "yes";
    }

    private static void Store(AgentConfig config, List<Lesson> lessons, string title, AgentLog log)
    {
        using var disk = new FolderDisk(config.StorePath).Claim();
        var outcome = OperatorCommands.OnStore(config, disk, log, agent => agent.Learn(lessons, title).GetAwaiter().GetResult());
        if (outcome is ({ } problem, false))
            throw new IOException($"Nothing was learned, as the store cannot be written: {problem}");
        try
        {
            new HistoryStore(disk, config.StoreCap, log.Warn).Prepend([.. lessons.SelectMany(lesson => lesson.Trend)]);
        }
        catch (IOException e)
        {
            log.Warn($"The baseline is stored, but the history's trend is not, so the charts will lack it: {e.Message}");
        }
    }
}
