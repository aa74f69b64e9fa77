using System.Text;
using EdgeAgent.Storage;

namespace EdgeAgent.Tests.Storage;

public class StoreTests
{
    private readonly List<string> warnings = [];

    public static int PowerCuts => int.TryParse(Environment.GetEnvironmentVariable("EDGE_AGENT_POWER_CUTS"), out int cuts) ? cuts : 300;

    [Fact]
    public void No_power_cut_loses_a_commit_that_was_reported_done()
    {
        for (int seed = 0; seed < PowerCuts / 10; seed++)
        {
            var (random, disk, done) = (new Random(seed), new MemoryDisk(), 0L);
            for (int cut = 0; cut < 10; cut++)
            {
                var store = Open(disk);
                long stored = store.Saved.Bookmark.LastEventId;
                Assert.InRange(stored, done, done + 1);
                AssertHolds(disk, stored);
                (done, disk.ChangesLeft) = (stored, random.Next(1, 70));
                Assert.Throws<PowerCutException>(void () =>
                {
                    for (store.Fold(); ; done++)
                    {
                        if (random.Next(6) == 0)
                            store.Fold();
                        store.Commit(Batch(done + 1));
                    }
                });
                disk = disk.AfterPowerCut(random);
            }
        }
        Assert.Empty(warnings);
    }

    [Fact]
    public void Failing_syncs_and_then_a_power_cut_lose_no_commit_that_was_reported_done()
    {
        for (int seed = 0; seed < PowerCuts / 10; seed++)
        {
            var (random, disk, done) = (new Random(seed), new MemoryDisk(), 0L);
            for (int cut = 0; cut < 10; cut++)
            {
                // A commit that failed may be there in part, and is then made again.
                var (store, reader) = (Open(disk), new StoreReader(disk, name => Assert.Fail($"{name} is damaged")));
                var expected = Enumerable.Range(1, (int)done).Select(n => (long)n).ToHashSet();
                Assert.InRange(store.Saved.Bookmark.LastEventId, done, done + 1);
                Assert.Superset(expected, reader.Events().Select(stored => stored.Id).ToHashSet());
                Assert.Superset(expected, reader.Trend(Resolution.Minute).Select(row => (long)row.Elapsed).ToHashSet());
                double failing = random.NextDouble() / 4;
                (disk.ChangesLeft, disk.SyncFails) = (random.Next(1, 120), () => random.NextDouble() < failing);
                Assert.Throws<PowerCutException>(void () =>
                {
                    while (true)
                    {
                        if (random.Next(4) == 0)
                            Succeeds(store.Fold);
                        done += Succeeds(() => store.Commit(Batch(done + 1))) ? 1 : 0;
                    }
                });
                disk = disk.AfterPowerCut(random);
            }
        }
        Assert.Empty(warnings);
    }

    [Theory]
    [InlineData(0)] // nothing can be written
    [InlineData(25_000)] // small commits can, but no fold
    public void A_full_disk_piles_up_no_files(long largestFile)
    {
        var disk = Filled(3);
        var (store, before) = (Open(disk), disk.List().Count);
        disk.LargestFile = largestFile;
        for (int n = 4; n < 60; n++)
        {
            Assert.Equal(largestFile > 0, Succeeds(() => store.Commit([Row(n)])));
            Assert.False(Succeeds(store.Fold));
        }
        Assert.InRange(disk.List().Count, before, before + 2);
        disk.LargestFile = long.MaxValue;
        store.Fold();
        Assert.Equal(largestFile > 0 ? 59 : 3, new StoreReader(disk).Trend(Resolution.Minute).Count());
    }

    [Theory]
    [InlineData(false, "is damaged")]
    [InlineData(true, "ends in an incomplete commit")]
    public void A_journals_broken_tail_is_reported(bool cutShort, string report)
    {
        var disk = Filled(3, fold: false);
        disk.Overwrite(disk.List().Single().Name, bytes => cutShort ? bytes[..^100] : [.. bytes[..^100], (byte)(bytes[^100] ^ 1), .. bytes[^99..]]);
        new HistoryStore(disk, HistoryStore.DefaultCap, warnings.Add) { OnTornJournal = warnings.Add }.Fold();
        Assert.Contains($"journal-00000001.log {report}", Assert.Single(warnings));
        AssertHolds(disk, 2);
    }

    [Fact]
    public void Reading_an_archive_takes_little_more_memory_than_its_bytes()
    {
        var disk = Filled(200);
        long size = disk.List().Single(file => file.Name.StartsWith("minutes", StringComparison.Ordinal)).Bytes, before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Equal(200, new StoreReader(disk).Trend(Resolution.Minute).Count());
        // A LiteDB engine alone takes a megabyte.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, size, size + 200_000);
    }

    [Fact]
    public void An_event_too_long_for_one_page_is_read_back_whole()
    {
        var (disk, message) = (new MemoryDisk(), new string('x', 20_000));
        var store = Open(disk);
        store.Commit([.. Batch(1), new StoredEvent(2, "E-101", 2, 2, "action", "agent", null, message), .. Batch(3)]);
        store.Fold();
        Assert.Equal(["event 1", message, "event 3"], new StoreReader(disk).Events().Select(stored => stored.Message));
    }

    [Theory]
    [InlineData("state-a.db")]
    [InlineData("state-b.db")]
    public void A_wrecked_copy_of_the_state_is_set_aside_and_the_other_serves(string name)
    {
        var disk = Filled(20);
        disk.Overwrite(name, bytes => [.. bytes.Select(_ => (byte)0x55)]);
        byte[] wreck = disk.Read(name)!;
        Open(disk).Fold();
        AssertHolds(disk, 20);
        Assert.Equal(wreck, disk.Read(Assert.Single(disk.List(), file => file.Name.Contains("damaged")).Name));
        Assert.Contains(name, Assert.Single(warnings));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(4)]
    public void Most_of_a_damaged_archive_is_recovered_whichever_page_is_lost(int page)
    {
        var disk = Filled(200);
        disk.Overwrite(disk.List().Single(file => file.Name.StartsWith("events", StringComparison.Ordinal)).Name, bytes =>
        {
            bytes.AsSpan(page * 8192, 8192).Fill(0xFF);
            return bytes;
        });
        Open(disk).Verify();
        Assert.InRange(new StoreReader(disk, name => Assert.Fail($"{name} was not mended")).Events().Count(), 140, 200);
        Assert.Single(warnings);
    }

    [Fact]
    public void Damage_inside_a_journal_costs_only_that_commit()
    {
        var disk = Filled(9, fold: false);
        disk.Overwrite(disk.List().Single().Name, bytes =>
        {
            bytes[bytes.Length / 2] ^= 1;
            return bytes;
        });
        Open(disk).Fold();
        Assert.Equal([1, 2, 3, 4, 6, 7, 8, 9], new StoreReader(disk).Events().Select(stored => stored.Id));
        Assert.Single(warnings);
    }

    [Fact]
    public void The_cap_drops_the_oldest_minutes_and_keeps_the_events()
    {
        var disk = new MemoryDisk();
        var store = Open(disk, cap: 2_000_000);
        for (int day = 1; day <= 40; day++)
        {
            store.Commit([.. Batch(day), .. Enumerable.Range(1, 1439).Select(minute => Row(day + minute / 1440.0))]);
            store.Fold();
            Assert.InRange(disk.List().Sum(file => file.Bytes), 0, 2_000_000);
        }
        var kept = new StoreReader(disk).Trend(Resolution.Minute).Select(row => row.Elapsed).ToList();
        Assert.InRange(kept[0], 20, 38);
        Assert.Equal((41 - kept[0]) * 1440, kept.Count);
        Assert.Equal(40, new StoreReader(disk).Events().Count());
    }

    [Fact]
    public void The_files_are_LiteDB_and_a_later_format_is_refused_untouched()
    {
        var disk = Filled(3);
        using (var database = new LiteDB.LiteDatabase(Expandable(disk.Read(disk.List().Single(file => file.Name.StartsWith("events", StringComparison.Ordinal)).Name)!)))
            Assert.Equal(["event 1", "event 2", "event 3"], database.GetCollection("records").FindAll().Select(document => document["message"].AsString));

        disk.Overwrite("state-a.db", bytes =>
        {
            bytes[bytes.AsSpan().IndexOf("format\0"u8) + 7] = 5;
            var seal = bytes.AsSpan(bytes.AsSpan().IndexOf("EdgeAgent seal"u8) + 16, 4);
            seal.Clear();
            System.IO.Hashing.Crc32.Hash(bytes).CopyTo(seal);
            return bytes;
        });
        var before = disk.List();
        Assert.Contains("format 5", Assert.Throws<StoreRefusedException>(() => Open(disk)).Message);
        Assert.Equal(before, disk.List());
    }

    [Fact]
    public void A_second_writer_is_refused_until_the_first_has_gone()
    {
        using var scratch = new Scratch();
        using FolderDisk first = new(scratch["data"]), second = new(scratch["data"]);
        first.Claim();
        Assert.Contains("already using", Assert.Throws<StoreRefusedException>(second.Claim).Message);
        first.Dispose();
        // A child that another test is starting holds a copy of the descriptor until it executes.
        Child.Until(() => Record.Exception(second.Claim) == null);
    }

    private static bool Succeeds(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (IOException)
        {
            return false;
        }
    }

    private static MemoryStream Expandable(byte[] bytes)
    {
        var stream = new MemoryStream();
        stream.Write(bytes);
        return stream;
    }

    private static TrendRow Row(double elapsed) => new("E-101", Resolution.Minute, (long)(elapsed * 1e6), elapsed, SignalSet.Of(Signal.HotIn), [(float)elapsed], new float[6]);

    private static StoreRecord[] Batch(long n) =>
    [
        new StoredEvent(n, "E-101", n, n, "fouling", "default", null, $"event {n}"), Row(n),
        new ExchangerState("E-101", n, "", true, Encoding.ASCII.GetBytes($"{n}".PadRight(9000)), [], []), new Bookmark(n, n, n, n),
    ];

    private static void AssertHolds(MemoryDisk disk, long count)
    {
        var reader = new StoreReader(disk, name => Assert.Fail($"{name} is damaged"));
        Assert.Equal(Enumerable.Range(1, (int)count).Select(n => $"event {n}"), reader.Events().Select(stored => stored.Message));
        Assert.Equal(Enumerable.Range(1, (int)count).Select(n => (double)n), reader.Trend(Resolution.Minute).Select(row => row.Elapsed));
        Assert.Equal(count, reader.State().Exchangers.Values.Sum(state => long.Parse(state.Monitor)));
    }

    private HistoryStore Open(MemoryDisk disk, long cap = HistoryStore.DefaultCap) => new(disk, cap, warnings.Add);

    private MemoryDisk Filled(int commits, bool fold = true)
    {
        var disk = new MemoryDisk();
        var store = Open(disk);
        for (int n = 1; n <= commits; n++)
            store.Commit(Batch(n));
        if (fold)
            store.Fold();
        return disk;
    }
}
