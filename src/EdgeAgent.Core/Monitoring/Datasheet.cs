namespace EdgeAgent.Core.Monitoring;

/// <summary>An exchanger's datasheet, completed and in SI units.</summary>
/// <param name="Service">The service point, with all its temperatures, flows and duty.</param>
/// <param name="CleanShare">The clean resistance 1/UA, as a share of that at the service point.</param>
/// <param name="AllowanceShare">The fouling allowance, as a share of the same.</param>
public sealed record Datasheet(OperatingPoint Service, double CleanShare, double AllowanceShare)
{
    /// <summary>In Pa, when clean; NaN if not given.</summary>
    public double HotPressureDrop { get; init; } = double.NaN;

    public double ColdPressureDrop { get; init; } = double.NaN;
}
