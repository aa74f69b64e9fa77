namespace EdgeAgent.Configuration;

/// <summary>Reads [exchanger.heater].</summary>
internal static class HeaterReader
{
    public static HeaterGeometry Read(Section? heater)
    {
        var usual = new HeaterGeometry();
        if (heater == null)
            return usual;
        heater.Allow("shell_volume", "tube_volume", "height", "metal_mass", "metal_heat_capacity", "shell_area", "level", "desuperheating");
        bool isShare = heater.Node.Table!.GetValueOrDefault("desuperheating")?.Value is string;
        var given = new HeaterGeometry
        {
            ShellVolume = heater.Quantity("shell_volume", Dimension.Volume, "1 L", "1000 m3") ?? usual.ShellVolume,
            TubeVolume = heater.Quantity("tube_volume", Dimension.Volume, "1 L", "1000 m3") ?? usual.TubeVolume,
            Height = heater.Quantity("height", Dimension.Length, "0.1 m", "100 m") ?? usual.Height,
            MetalMass = heater.Quantity("metal_mass", Dimension.Mass, "1 kg", "10000 t") ?? usual.MetalMass,
            MetalHeatCapacity = heater.Quantity("metal_heat_capacity", Dimension.HeatCapacity, "100 J/kgK", "2000 J/kgK") ?? usual.MetalHeatCapacity,
            ShellArea = heater.Quantity("shell_area", Dimension.Area, "0.1 m2", "10000 m2") ?? usual.ShellArea,
            Level = heater.Quantity("level", Dimension.Length, "1 mm", "100 m") ?? usual.Level,
            Desuperheats = isShare ? null : heater.Flag("desuperheating"),
            Recovery = isShare ? heater.Quantity("desuperheating", Dimension.Share, "0 %", $"{100 * Desuperheater.MostRecovery} %") : null,
        };
        return given.Level < 0.9 * given.Height ? given : throw heater.Error("level", "level must be below 90 % of height.");
    }
}
