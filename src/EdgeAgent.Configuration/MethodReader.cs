using EdgeAgent.Core.Methods;

namespace EdgeAgent.Configuration;

/// <summary>Reads the second opinions' settings from an [[exchanger]] table.</summary>
internal static class MethodReader
{
    public static MethodSettings Read(Section table, double? area)
    {
        var usual = new MethodSettings();
        var erm = table.Table("erm")?.Allow("offset", "window", "wavelet_length", "scale", "average_threshold", "wavelet_threshold");
        var cascade = table.Table("cascade")?.Allow("nominal_u", "forgetting", "jump_threshold", "leak_threshold", "leak_test");
        if (cascade?.Has("nominal_u") == true && area == null)
            throw cascade.Error("nominal_u", "nominal_u needs the exchanger's area. Add area.");
        return new()
        {
            Arithmetic = table.Choice("arithmetic", ("double", Arithmetic.FloatingPoint), ("fixed", Arithmetic.FixedPoint)) ?? usual.Arithmetic,
            IgnoreAssumptions = table.Choice("assumptions", ("check", false), ("ignore", true)) ?? usual.IgnoreAssumptions,
            Erm = new()
            {
                Offset = erm?.Whole("offset", 1, 10_000) ?? usual.Erm.Offset,
                Window = erm?.Whole("window", 1, 10_000) ?? usual.Erm.Window,
                WaveletLength = erm?.OneOf("wavelet_length", [.. Enumerable.Range(1, 10).Select(half => 2 * half)]) ?? usual.Erm.WaveletLength,
                Scale = erm?.Whole("scale", 1, 10) ?? usual.Erm.Scale,
                AverageThreshold = erm?.Number("average_threshold", 0, 2),
                WaveletThreshold = erm?.Number("wavelet_threshold", 0, 2),
            },
            NominalU = cascade?.Quantity("nominal_u", Dimension.Coefficient, "0.1 W/m2K", "100 kW/m2K"),
            Forgetting = cascade?.Number("forgetting", 0.5, 0.9999),
            JumpThreshold = cascade?.Quantity("jump_threshold", Dimension.Share, "0.01 %", "100 %"),
            LeakThreshold = cascade?.Quantity("leak_threshold", Dimension.Share, "0.01 %", "90 %") ?? usual.LeakThreshold,
            LeakTest = cascade?.Choice<LeakTest>("leak_test") ?? usual.LeakTest,
        };
    }
}
