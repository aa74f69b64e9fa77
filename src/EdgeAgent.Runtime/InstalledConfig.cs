using EdgeAgent.Storage;

namespace EdgeAgent.Runtime;

/// <summary>A configuration on the board that it is for, beside its store.</summary>
internal static class InstalledConfig
{
    public static AgentConfig Load(string path)
    {
        var config = ConfigFile.Load(path);
        // An upgrade must not stop an agent that has been running.
        return config.Objections() is [var objection, ..] && !HistoryStore.IsIn(config.StorePath) ? throw new InputException(objection) : config;
    }

    /// <inheritdoc cref="ConfigFile.RequireLive"/>
    public static AgentConfig LoadLive(string path) => ConfigFile.RequireLive(Load(path));

    /// <summary>Mistakes in its wiring on this board. An earlier release has run with them.</summary>
    public static List<string> Objections(this AgentConfig config)
    {
        string model = BoardModel();
        return [.. config.Wiring.NewObjections.Concat(HeaderPins.ApplyTo(config.GpioChip, model) ? config.Wiring.PinsOnBuses(model) : []).Select(objection => objection.Message)];
    }

    private static string BoardModel()
    {
        try
        {
            return File.ReadAllText("/sys/firmware/devicetree/base/model");
        }
        catch (Exception e) when (e is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }
}
