namespace EdgeAgent.Tests.Support;

/// <summary>
/// The plants behind tests/fixtures/store-format-2.tar.gz, with a row each half hour. Release 0.2.0 watched them for
/// <see cref="StoredCycles"/> cycles, and the tests carry on from there, so their rows must never change.
/// </summary>
internal static class SecondReleaseSite
{
    public const int StoredCycles = 30 * 48, Cycles = 45 * 48;
    public const double Interval = 1800;

    private const int Seed = 22;
    private const double Days = Cycles * Interval / Rig.Day;

    /// <summary>In the order of the fixture's configuration.</summary>
    public static List<SimulatedRow>[] Rows() =>
    [
        Thinned(SkidScenario.Create(SkidCase.Clean, Seed, Days)),
        Thinned(SkidScenario.Create(SkidCase.Seasons, Seed, Days)),
        Thinned(SkidScenario.Create(SkidCase.Fouling, Seed, Days)),
        Washed(),
        Thinned(SkidScenario.Create(SkidCase.Meter, Seed, Days)),
        Field(FieldKind.DesuperheatingHeater).ConvertAll(row => row with { Sample = row.Sample.With(Signal.HotIn, double.NaN) }),
        Field(FieldKind.CondenserUnmetered),
        Field(FieldKind.HeatingSeason),
        Field(FieldKind.AirCooler),
    ];

    private static List<SimulatedRow> Field(FieldKind kind) => Thinned(FieldScenario.Create(kind, fouls: true, Seed, Days));

    private static List<SimulatedRow> Thinned(Scenario run) => [.. run.Rows.Where(row => row.Sample.Time % Interval == 0)];

    // It loses a quarter of its UA in each run of eight days.
    private static List<SimulatedRow> Washed()
    {
        static double Cleanliness(double day) => 1 / (1 + day % 8 / 24);
        var run = Rig.Run(Rig.Liquid, Interval, Days, day => Rig.Counterflow(12e3 * Cleanliness(day), hotIn: 75 + 3 * Math.Sin(5 * day)));
        return [.. run.Rows.Select(row => row with { Cleanliness = Cleanliness(row.Sample.Time / Rig.Day) })];
    }
}
