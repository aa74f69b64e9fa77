using System.IO.Compression;
using System.IO.Hashing;
using System.Text.Json;

namespace EdgeAgent.Backup;

/// <summary>A backup: a zip file whose manifest has the size and checksum of every other entry.</summary>
internal sealed class BackupFile : IDisposable
{
    public const string Configuration = "configuration.toml", StorePrefix = "store/", FilesPrefix = "files/";

    private const string Manifest = "manifest.json";
    private const int Format = 1;

    // The largest is the state of 250 exchangers, at about a quarter of this.
    private const long LargestEntry = 512_000_000;

    private readonly ZipArchive zip;
    private readonly string path;
    private readonly Dictionary<string, (long Bytes, string? Checksum)> entries = [];

    /// <exception cref="InputException">It is no backup, is damaged, or is from a later release.</exception>
    public BackupFile(string path)
    {
        this.path = path;
        var file = InputException.Guard(path, "read", () => File.OpenRead(path));
        try
        {
            zip = new(file, ZipArchiveMode.Read);
            var manifest = JsonElement.Parse(Unpack(zip.GetEntry(Manifest) ?? throw new InvalidDataException("it has no manifest")));
            if (manifest.GetProperty("format").GetInt32() > Format)
                throw new InputException($"{path}: a later release of EdgeAgent made this backup. Upgrade, and then restore it.");
            Origin = Safe.Line($"{manifest.GetProperty("host").GetString()} at {manifest.GetProperty("time").GetString()}");
            foreach (var entry in manifest.GetProperty("entries").EnumerateArray())
                entries.Add(entry.GetProperty("name").GetString()!, (entry.GetProperty("bytes").GetInt64(), entry.GetProperty("xxh128").GetString()));
            if (!entries.ContainsKey(Configuration))
                throw new InvalidDataException("it has no configuration");
            foreach (string name in Names)
                Read(name);
        }
        catch (Exception e) when (e is InvalidDataException or JsonException or KeyNotFoundException or InvalidOperationException or ArgumentException or FormatException or IOException or InputException)
        {
            file.Dispose();
            throw e as InputException ?? new InputException($"{path}: this is not a whole EdgeAgent backup ({e.Message.TrimEnd('.')}). Nothing was changed.");
        }
    }

    /// <summary>The board and the time at which it was made.</summary>
    public string Origin { get; }

    public IEnumerable<string> Names => entries.Keys;

    public long Bytes => entries.Values.Sum(entry => entry.Bytes);

    /// <summary>Whether a file is a whole backup with a store in it.</summary>
    public static bool HasStore(string path)
    {
        try
        {
            using var backup = new FileInfo(path) is { Exists: true, Length: > 0 } ? new BackupFile(path) : null;
            return backup?.Names.Any(name => name.StartsWith(StorePrefix, StringComparison.Ordinal) && Storage.StoreCopy.IsStoreFile(name[StorePrefix.Length..])) == true;
        }
        catch (InputException)
        {
            return false;
        }
    }

    public static void Write(Stream output, IEnumerable<(string Name, byte[] Bytes)> files, DateTimeOffset now)
    {
        using var zip = new ZipArchive(output, ZipArchiveMode.Create, leaveOpen: true);
        void Add(string name, ReadOnlySpan<byte> bytes)
        {
            using var entry = zip.CreateEntry(name).Open();
            entry.Write(bytes);
        }
        var written = new List<(string Name, long Bytes, string Checksum)>();
        foreach (var (name, bytes) in files)
        {
            Add(name, bytes);
            written.Add((name, bytes.Length, ChecksumOf(bytes)));
        }
        Add(Manifest, Json.Bytes(json =>
        {
            json.WriteNumber("format", Format);
            json.WriteString("version", Product.Version);
            json.WriteString("host", Environment.MachineName);
            json.WriteString("time", Show.Utc(1000 * now.ToUnixTimeSeconds()));
            json.Objects("entries", written, entry =>
            {
                json.WriteString("name", entry.Name);
                json.WriteNumber("bytes", entry.Bytes);
                json.WriteString("xxh128", entry.Checksum);
            });
        }, indented: true).Span);
    }

    public byte[] Read(string name) =>
        zip.GetEntry(name) is { } entry && entry.Length == entries[name].Bytes && Unpack(entry) is var bytes && ChecksumOf(bytes) == entries[name].Checksum ? bytes
        : throw new InputException($"{path}: the backup is damaged: {Safe.Quote(name)} in it is not as it was written. Nothing was changed.");

    public void Dispose() => zip.Dispose();

    private static string ChecksumOf(byte[] bytes) => $"{XxHash128.HashToUInt128(bytes):x32}";

    private static byte[] Unpack(ZipArchiveEntry entry)
    {
        byte[] bytes = entry.Length is >= 0 and <= LargestEntry ? new byte[entry.Length] : throw new InvalidDataException($"an entry is larger than {LargestEntry / 1_000_000} MB");
        using var stream = entry.Open();
        stream.ReadExactly(bytes);
        return bytes;
    }
}
