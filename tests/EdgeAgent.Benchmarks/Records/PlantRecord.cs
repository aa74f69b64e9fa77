using EdgeAgent.Configuration;
using EdgeAgent.Configuration.Text;
using EdgeAgent.Import;

namespace EdgeAgent.Benchmarks.Records;

/// <summary>What is believed of a record whose true fouling nobody logged.</summary>
internal enum Label { Sound, Loses, Unknown }

/// <summary>One exchanger's rows, with its configuration and label. docs/tuning.md has the format of a folder of them.</summary>
/// <param name="Name">Its files' stem.</param>
/// <param name="Label">What it is believed to be.</param>
/// <param name="TakesFouling">Whether it is also judged with a loss of 45 % added.</param>
/// <param name="Spec">As configured.</param>
/// <param name="Rows">In time order.</param>
internal sealed record PlantRecord(string Name, Label Label, bool TakesFouling, ExchangerSpec Spec, Sample[] Rows)
{
    /// <summary>Records of one plant share their weather and instruments, so they are left out together.</summary>
    public string Plant => Name.Split('-')[0];

    /// <exception cref="InputException">The folder is not as docs/tuning.md says.</exception>
    public static List<PlantRecord> ReadAll(string folder)
    {
        string labels = Path.Combine(folder, "labels.csv");
        if (!File.Exists(labels))
            throw new InputException($"{labels}: there is no such file. docs/tuning.md says what a folder of records holds.");
        var records = new List<PlantRecord>();
        foreach (var (index, line) in File.ReadLines(labels).Index().Skip(1).Where(line => line.Item.Length > 0))
        {
            if (line.Split(',') is not [var name, var word, var flag and ("0" or "1")] || !Enum.TryParse(word, true, out Label label))
                throw new InputException($"{labels}:{index + 1}: expected a name, then sound, loses or unknown, then 0 or 1.");
            records.Add(Read(Path.Combine(folder, name), label, flag == "1"));
        }
        return records;
    }

    /// <summary>So many simulated sound records of each <see cref="LifelikeKind"/>.</summary>
    public static List<PlantRecord> Lifelike(int firstSeed, int ofEach) =>
    [
        .. from kind in Enum.GetValues<LifelikeKind>()
           from seed in Enumerable.Range(firstSeed + 100 * (int)kind, ofEach)
           let run = LifelikeScenario.Create(kind, seed)
           select new PlantRecord($"{kind}-{seed}", Label.Sound, false, run.Spec, [.. run.Rows.Select(row => row.Sample)]),
    ];

    /// <summary>The same plant as another record might have shown it: begun a quarter later, and run backwards.</summary>
    public IEnumerable<PlantRecord> Variants() => Label != Label.Sound ? [] :
    [
        this with { Name = $"{Name}-later", Rows = Rows[(Rows.Length / 4)..] },
        this with { Name = $"{Name}-backwards", Rows = [.. Rows.Reverse().Select(row => row with { Time = Rows[^1].Time - row.Time })] },
    ];

    private static PlantRecord Read(string stem, Label label, bool takesFouling)
    {
        using var source = new HistorySource([$"{stem}.csv"], ConfigFile.Load($"{stem}.toml", forHistory: true));
        using var progress = new Progress();
        var history = source.ReadAll(progress)[0];
        return new(Path.GetFileName(stem), label, takesFouling, history.Spec, [.. history.Samples()]);
    }
}
