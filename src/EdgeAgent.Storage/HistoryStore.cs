namespace EdgeAgent.Storage;

/// <summary>
/// The store's write side. A commit is one synced append to a journal. From time to time the journal is folded into LiteDB files,
/// each written whole and renamed into place, and only then deleted. A cut at any moment leaves every commit in one or the other.
/// One thread at a time may use it.
/// </summary>
public sealed class HistoryStore
{
    public const long DefaultCap = 256_000_000, SmallestCap = 1_000_000;

    // Two such frames fill a LiteDB page, and none is split over two, so each can be salvaged by itself.
    private const int FrameBytes = 3900;

    // Each start begins a journal, and a fold costs the card half a megabyte.
    private const int MostUnfoldedJournals = 16;
    private const string Scratch = "writing.tmp";

    private readonly IDisk disk;
    private readonly long cap;
    private readonly Action<string> warn;
    private readonly StoreReader reader;
    private readonly SizeCap sizeCap;
    private readonly HashSet<string> damaged = [], told = [];
    private long generation, journalBytes;
    private int commits;
    private bool foldFailed;

    /// <summary>Reads what is there. It writes nothing, so it works on a read-only disk.</summary>
    /// <exception cref="StoreRefusedException">A later release wrote the store.</exception>
    public HistoryStore(IDisk disk, long cap, Action<string> warn)
    {
        (this.disk, this.cap, this.warn) = (disk, cap, warn);
        reader = new StoreReader(disk, name => damaged.Add(name));
        sizeCap = new SizeCap(disk, cap);
        Saved = reader.State();
        journalBytes = Series.Journals.Files(disk).Sum(file => file.Bytes);
        // Should both copies of the state be gone, the archives still tell which generations have been used.
        long archived = Saved.Generation > 0 ? 0 : Series.Archives.Max(series => series.Files(disk).TakeLast(1).SelectMany(file => reader.Frames(file.Name).Select(f => f.Generation).Append(file.Number)).DefaultIfEmpty().Max());
        generation = 1 + Series.Journals.Files(disk).Select(file => file.Number).Append(Saved.Generation).Append(archived).Max();
    }

    /// <summary>
    /// Whether a fold gives its garbage back to the system, as its large buffers would otherwise stay resident. That pauses the whole
    /// process, so it is for the program to turn on.
    /// </summary>
    public static bool ReleasesMemory { get; set; }

    /// <summary>Whether an agent has run in a folder for long enough to have folded its state.</summary>
    public static bool IsIn(string folder) => Series.StateFiles.Any(name => File.Exists(Path.Combine(folder, name)));

    /// <summary>The latest state, as read at the start and committed since.</summary>
    public SavedState Saved { get; }

    /// <summary>Told of a journal that ends as a power cut leaves it. Damage can look the same, but is not sure enough for a warning.</summary>
    public Action<string>? OnTornJournal { get; init; }

    /// <summary>Whether the journal should be folded. A fold holds all of it in memory, several times over.</summary>
    public bool IsJournalFull => journalBytes > Math.Min(cap / 8, 212_000 + 32_000L * Saved.Exchangers.Count);

    /// <summary>Told of each file that is found damaged, as the warnings are.</summary>
    public Action<string>? OnDamage { get; init; }

    /// <inheritdoc cref="SizeCap.Shortage"/>
    public string? Shortage => sizeCap.Shortage;

    /// <summary>Whether the last runs were short and left all in order, so that a board that is often switched off need not fold at each start.</summary>
    internal bool CanPutOffFold
    {
        get
        {
            try
            {
                var journals = Series.Journals.Files(disk);
                bool hasState = Series.StateFiles.All(name => disk.List().Any(file => file.Name == name));
                return hasState && damaged.Count == 0 && journals.Count is > 0 and < MostUnfoldedJournals && !IsJournalFull
                    && journals.TrueForAll(file => Frame.Scan(disk.Read(file.Name) ?? []).Sum(frame => frame.Bytes.Count) == file.Bytes);
            }
            catch (IOException)
            {
                return false;
            }
        }
    }

    /// <summary>All of the records are durable when this returns; if it throws, all or none are.</summary>
    public void Commit(IReadOnlyList<StoreRecord> records)
    {
        var frame = Frame.Of(generation, commits, records);
        try
        {
            disk.Append(Series.Journals.Name(generation), frame.Bytes);
            if (commits == 0)
                disk.SyncFolder();
        }
        catch (IOException)
        {
            AbandonJournal();
            throw;
        }
        (commits, journalBytes) = (commits + 1, journalBytes + frame.Bytes.Count);
        foreach (var record in records)
            Saved.Take(record);
    }

    /// <summary>Any thread may ask for it.</summary>
    internal (string Name, byte[] Bytes) AsLaterJournal(IReadOnlyList<StoreRecord> records)
    {
        // Past any journal that the failing disk may yet take while it is being copied.
        long later = Volatile.Read(ref generation) + 1000;
        return (Series.Journals.Name(later), [.. Frame.Of(later, 0, records).Bytes]);
    }

    /// <summary>Moves the journals into the LiteDB files, writes both copies of the state, and applies the size cap.</summary>
    public void Fold()
    {
        // While folds fail, each try must not begin a new journal.
        if (foldFailed && !IsJournalFull)
            FoldClosedJournals();
        NextJournal();
        foldFailed = true;
        FoldClosedJournals();
        foldFailed = false;
        SealedDatabase.ReleaseMemory();
    }

    /// <summary>
    /// Stores trend rows from before the agent's own, in place of any that their exchangers were given in this way before.
    /// They make generation 0, in the first file of their series.
    /// </summary>
    public void Prepend(IReadOnlyList<TrendRow> rows)
    {
        var exchangers = rows.Select(row => row.Exchanger).ToHashSet();
        foreach (var (series, resolution) in (ReadOnlySpan<(Series, Resolution)>)[(Series.Hours, Resolution.Hour), (Series.Minutes, Resolution.Minute)])
        {
            string name = series.Name(0);
            var existing = reader.Frames(name);
            var earlier = existing.Where(frame => frame.Generation == 0).SelectMany(frame => frame.Records).OfType<TrendRow>().ToList();
            var given = earlier.Select(row => (row.Exchanger, row.Elapsed)).ToHashSet();
            var ownFrom = reader.Trend(resolution).Where(row => !given.Contains((row.Exchanger, row.Elapsed))).DistinctBy(row => row.Exchanger)
                .ToDictionary(row => row.Exchanger, row => row.Elapsed);
            var all = earlier.Where(row => !exchangers.Contains(row.Exchanger))
                .Concat(rows.Where(row => row.Resolution == resolution && row.Elapsed < ownFrom.GetValueOrDefault(row.Exchanger, double.MaxValue)));
            Replace(name, SealedDatabase.Build(Pack(0, all.OrderBy(row => row.Elapsed)).Concat(existing.Where(frame => frame.Generation > 0))));
        }
        EnforceCap();
    }

    /// <summary>Checks the seal of every archive, and mends those that are broken.</summary>
    public void Verify()
    {
        foreach (var file in Series.Archives.SelectMany(series => series.Files(disk)))
        {
            if (disk.Read(file.Name) is { } bytes && !SealedDatabase.IsSealed(bytes))
                damaged.Add(file.Name);
        }
        SetDamageAside();
    }

    private void FoldClosedJournals()
    {
        EnforceCap();
        var journals = Series.Journals.Files(disk).FindAll(file => file.Number < generation);
        SealedDatabase.ReleaseMemory();
        ArchiveJournals(journals.ConvertAll(file => (file.Name, file.Number)));
        SetDamageAside();
        WriteState();
        journals.ForEach(file => disk.Delete(file.Name));
        EnforceCap();
        disk.SyncFolder();
    }

    private void ArchiveJournals(List<(string Name, long Number)> journals)
    {
        var read = journals.ConvertAll(journal => (journal.Number, Records: ArchivedRecordsIn(journal.Name)));
        foreach (var series in Series.Archives)
            Archive(series, [.. read.Where(journal => journal.Records.Contains(series)).Select(journal => (journal.Number, journal.Records[series]))]);
    }

    // Superseded states are most of a journal, so they are not even decoded.
    private ILookup<Series?, StoreRecord> ArchivedRecordsIn(string journal) =>
        ReadJournal(journal).SelectMany(frame => frame.RecordsButStates).ToLookup(Series.Holding);

    private void WriteState()
    {
        List<StoreRecord> records = [.. Saved.Exchangers.Values, .. Saved.Memos.Values, Saved.Bookmark];
        var state = SealedDatabase.Build(records.Select((record, i) => Frame.Of(generation - 1, i, [record])), records.Sum(RecordCodec.SizeOf));
        foreach (string name in Series.StateFiles)
            Replace(name, state);
    }

    private void NextJournal() => (generation, commits, journalBytes) = (generation + 1, 0, 0);

    // Nothing is ever appended after what may be half a frame. A journal with no commit in it is only clutter.
    private void AbandonJournal()
    {
        string? empty = commits == 0 ? Series.Journals.Name(generation) : null;
        NextJournal();
        try
        {
            if (empty != null)
                disk.Delete(empty);
        }
        catch (IOException)
        {
            // The next fold takes it.
        }
    }

    private List<Frame> ReadJournal(string name)
    {
        byte[] bytes = disk.Read(name) ?? [];
        var frames = Frame.Scan(bytes);
        int intact = frames.Sum(frame => frame.Bytes.Count), end = Frame.EndOf(frames);
        if (intact == bytes.Length)
            return frames;
        if (Frame.IsDamagedJournal(bytes))
        {
            KeepCopy(name, bytes, frames.Count);
            return frames;
        }
        Tell(OnTornJournal, $"The store's {name} ends in an incomplete commit, which is kept as {name}.torn. A power cut does that, and then nothing "
            + "confirmed is lost. If there was none, the card has damaged the journal, and the last action or event may be lost.");
        Replace($"{name}.torn", bytes.AsSpan(end));
        return frames;
    }

    private void Archive(Series series, List<(long Number, IEnumerable<StoreRecord> Records)> journals)
    {
        if (journals.Count == 0)
            return;
        var newest = series.Files(disk).LastOrDefault();
        var existing = newest.Name == null ? [] : reader.Frames(newest.Name);
        SetDamageAside();
        // Some may have been folded before a crash kept them from being deleted.
        journals.RemoveAll(journal => existing.Exists(frame => frame.Generation >= journal.Number));
        if (journals.Count == 0)
            return;
        bool grow = newest.Name != null && newest.Bytes < Math.Min(series.GrowUpTo, cap / 16);
        var frames = journals.SelectMany(journal => Pack(journal.Number, journal.Records));
        Replace(grow ? newest.Name! : series.Name(journals[0].Number), SealedDatabase.Build((grow ? existing : []).Concat(frames)));
    }

    /// <summary>An event has a frame to itself; rows share one.</summary>
    private static IEnumerable<Frame> Pack(long number, IEnumerable<StoreRecord> records)
    {
        var packed = new List<StoreRecord>();
        int count = 0, room = 0;
        foreach (var record in records)
        {
            int size = RecordCodec.SizeOf(record);
            if (packed.Count > 0 && (size > room || record is StoredEvent))
            {
                yield return Frame.Of(number, count++, packed);
                packed.Clear();
            }
            room = record is StoredEvent ? 0 : (packed.Count == 0 ? FrameBytes : room) - size;
            packed.Add(record);
        }
        yield return Frame.Of(number, count, packed);
    }

    private void SetDamageAside()
    {
        foreach (string name in damaged.ToList())
        {
            var frames = reader.Frames(name);
            KeepCopy(name, disk.Read(name) ?? [], frames.Count);
            Replace(name, SealedDatabase.Build(frames));
            damaged.Remove(name);
        }
    }

    private void KeepCopy(string name, byte[] bytes, int recovered)
    {
        string aside = $"{name}.damaged-{System.IO.Hashing.Crc32.HashToUInt32(bytes):x8}";
        // Said first, as a card that damages files may not take the copy.
        Tell(warn + OnDamage, $"The store's {name} is damaged. It is kept as {aside}, and {recovered} intact parts were recovered from it.");
        Replace(aside, bytes);
    }

    // A fold that fails is tried again and again.
    private void Tell(Action<string>? listener, string message)
    {
        if (told.Add(message))
            listener?.Invoke(message);
    }

    private void Replace(string name, ReadOnlySpan<byte> bytes)
    {
        disk.Delete(Scratch);
        try
        {
            disk.Append(Scratch, bytes);
        }
        catch (IOException)
        {
            disk.Delete(Scratch); // on a full disk it holds the last free space
            throw;
        }
        disk.Rename(Scratch, name);
        disk.SyncFolder();
    }

    private void EnforceCap()
    {
        if (sizeCap.Enforce())
            Tell(warn, "The store is full, and its oldest events have been deleted. Raise max_size to keep more.");
    }
}
