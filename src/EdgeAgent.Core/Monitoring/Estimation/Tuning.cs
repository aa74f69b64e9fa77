namespace EdgeAgent.Core.Monitoring.Estimation;

/// <summary>
/// The constants of the fouling verdict. A size without a unit is a share of the resistance, and a hazard is a chance per block.
/// docs/model.md shows where the main ones act.
/// </summary>
internal sealed record Tuning
{
    public static Tuning Default { get; } = new();

    // ---- Evidence and patience

    /// <summary>Standard deviations. Chance gives this once in twenty, so it is worth a suspicion.</summary>
    public double ClearSigmas { get; init; } = 2;

    /// <summary>Standard deviations. Beyond this a reading is wild, and a difference is beyond doubt.</summary>
    public double WildSigmas { get; init; } = 3;

    /// <summary>Blocks. A step must outlast the three wild ones that a bad start can give. An expected step needs half.</summary>
    public int StepBlocks { get; init; } = 4;

    /// <summary>Blocks, about two hours. An alarm must hold through a change of load.</summary>
    public int HoldBlocks { get; init; } = 8;

    /// <summary>Blocks, about a shift. What holds for this long is no passing upset.</summary>
    public int LastingBlocks { get; init; } = 36;

    /// <summary>Seconds. The same by the clock: it has outlasted two nights. Sparse rows need hold no longer.</summary>
    public double LastingSeconds { get; init; } = 2 * 86400;

    /// <summary>Where cycles are short, an alarm holds for this share of one, and a lasting change for the next.</summary>
    public (double Hold, double Lasting) ShareOfCycle { get; init; } = (0.02, 0.1);

    /// <summary>Blocks, about a week. What is usual is the mean of so many.</summary>
    public int MemoryBlocks { get; init; } = 600;

    /// <summary>A chance or a size that is this share of another is left out beside it.</summary>
    public double NegligibleShare { get; init; } = 0.03;

    // ---- The plant's own swings

    /// <summary>The wanders' time constants are the first, in blocks, times powers of the second: from an hour to three weeks.</summary>
    public (double Quickest, double Spacing) WanderBlocks { get; init; } = (4, 8);

    /// <summary>
    /// A wander is at least this share of the next quicker one. Measured plants that swing by the hour also do by the day.
    /// </summary>
    public double SlowerWanderShare { get; init; } = 0.5;

    /// <summary>No plant's instruments scatter less, and no formula fits it better.</summary>
    public (double Scatter, double Misfit) Least { get; init; } = (0.0003, 0.002);

    /// <summary>A larger swing could not be told from any fouling.</summary>
    public double MostWander { get; init; } = 0.3;

    /// <summary>Before any evidence: small among the learned conditions, and as on measured plants at a remoteness of 1.</summary>
    public (double Misfit, double Stray) FirstGuess { get; init; } = (0.005, 0.03);

    /// <summary>How many swings a first guess is worth, and how many are remembered.</summary>
    public (double Guess, double Memory) SwingsWorth { get; init; } = (4, 25);

    /// <summary>An upset shows a standard deviation of this share of itself, as if it had been 2.5 of them.</summary>
    public double AdmittedShare { get; init; } = 0.4;

    /// <summary>A flow or load that is this much beyond the learned ones, as a logarithm, has a remoteness of 1.</summary>
    public double RemoteMove { get; init; } = 0.3;

    /// <summary>
    /// The share of the stray's variance that is new in every block. Far from its usual load, a plant is also less steady.
    /// </summary>
    public double WhiteStray { get; init; } = 0.1;

    /// <summary>A block that renews less of the misfit than this cannot tell it from wander.</summary>
    public double TellingRenewal { get; init; } = 0.1;

    /// <summary>
    /// With more misfit or lasting wander than this, UA moves by a cleaning limit of its own accord, and nothing is judged.
    /// </summary>
    public double WildMisfit { get; init; } = 0.22;

    /// <summary>K of thermometer noise that go with a relative noise of 1 in the meters: 0.05 K with 0.5 %.</summary>
    public double KelvinPerScatter { get; init; } = 10;

    // ---- Sound instruments

    /// <summary>What they drift by within their class, in K and as a share, and over how many seconds.</summary>
    public (double Kelvin, double Share, double Seconds) Drift { get; init; } = (0.06, 0.01, 120 * 86400);

    /// <summary>What a temperature that comes from the heat balance adds to that.</summary>
    public double StandInDoubt { get; init; } = 0.015;

    /// <summary>The backlash of a temperature, in K: two steps of noise, within these bounds.</summary>
    public (double Least, double Most) PlayK { get; init; } = (0.1, 0.3);

    /// <summary>The backlash of a flow, as a share: the first, and up to the second more where it scatters.</summary>
    public (double Least, double ForScatter) PlayShare { get; init; } = (0.01, 0.03);

    /// <summary>Standard deviations of the sensors' offset. A closer approach gives UA no upper bound.</summary>
    public double ResolvedSigmas { get; init; } = 2.5;

    // ---- How fouling moves

    /// <summary>Its slope changes by this share each time that its age doubles, which covers levelling off and speeding up.</summary>
    public double SlopeChange { get; init; } = 0.5;

    /// <summary>
    /// It creeps by the first, and by the second's share of the slowest wander, in that wander's time. So it is never certain.
    /// </summary>
    public (double Least, double OfWander) Creep { get; init; } = (0.002, 0.5);

    /// <summary>Few surfaces foul faster than the first, unless `learn_for` is short, or than the second where cycles are known.</summary>
    public (double PerDay, double PerCycle) UsualLoss { get; init; } = (0.05, 0.3);

    /// <summary>Per hour: a milk heater's, the fastest that is known.</summary>
    public double FastestLossPerHour { get; init; } = 0.03;

    /// <summary>Bounds on that for one block, for rigs whose blocks are seconds, and for daily rows.</summary>
    public (double Least, double Most) FastestLossPerBlock { get; init; } = (0.002, 0.05);

    /// <summary>It may grow by the first per day while nothing is seen. More than the second in all must be shown as a step.</summary>
    public (double PerDay, double Most) UnseenLoss { get; init; } = (0.02, 0.04);

    // ---- Jumps

    /// <summary>The chance that it is already fouling when the record begins.</summary>
    public double FoulsFromTheStart { get; init; } = 0.2;

    /// <summary>Hazard. Fouling begins or turns about twice a year.</summary>
    public double TurnHazard { get; init; } = 5e-5;

    /// <summary>Hazard. It steps about once a year, and a deposit sheds every few months.</summary>
    public (double Any, double Shedding) StepHazard { get; init; } = (3e-5, 1.5e-4);

    /// <summary>Hazard. One instrument's fault, or the first upset of a steady plant, comes once in ten years.</summary>
    public double RareHazard { get; init; } = 3e-6;

    /// <summary>
    /// The chance that a large move of the conditions brings an upset. It is far above a step's, so the move is blamed first.
    /// </summary>
    public double UpsetPerMove { get; init; } = 0.01;

    /// <summary>A plant settles for some blocks after a move, so this share of it still counts in the next one.</summary>
    public double MoveKept { get; init; } = 0.75;

    /// <summary>The most that one stop adds to the chance of a cleaning, and to that of a step of growth.</summary>
    public (double Cleaning, double Growth) PerStop { get; init; } = (0.03, 0.009);

    /// <summary>Where cycles are known, a large move of the conditions makes a cleaning this many times as likely.</summary>
    public double CleaningPerMove { get; init; } = 20;

    /// <summary>A jump whose chance was above this was expected.</summary>
    public double ExpectedHazard { get; init; } = 0.005;

    /// <summary>A change of feed moves UA or the balance by about this. An instrument's fault is larger.</summary>
    public double UpsetSize { get; init; } = 0.025;

    /// <summary>A cleaning or a repair undoes what had built up, give or take this share.</summary>
    public double UndoingSpread { get; init; } = 0.35;

    /// <summary>A jump is decided at this chance that there was one.</summary>
    public double JumpChance { get; init; } = 0.95;

    /// <summary>And at this chance of its kind. A step looks like a steep turn at first, so a turn needs more.</summary>
    public (double Step, double Turn) KindChance { get; init; } = (0.8, 0.999);

    // ---- Alarms

    /// <summary>Standard deviations by which the deposit must be past `notice_loss`: a chance of 93 %.</summary>
    public double NoticeSigmas { get; init; } = 1.5;

    /// <summary>The same for `cleaning_limit`: 69 %. That there is any deposit must be beyond doubt.</summary>
    public double DueSigmas { get; init; } = 0.5;

    /// <summary>This share of the limit at the usual conditions is enough, once the latest ones show all of it.</summary>
    public double DueAtUsual { get; init; } = 0.92;

    /// <summary>The alarms clear below these shares of their limits, so that they do not chatter.</summary>
    public (double Notice, double Limit) Clears { get; init; } = (0.33, 0.75);

    /// <summary>A smaller step is an everyday upset, and no `sudden_loss`.</summary>
    public double LeastSuddenLoss { get; init; } = 0.05;

    /// <summary>Sound meters shift the balance by less than the first within the given seconds, and by less than the second ever.</summary>
    public (double Quick, double Slow, double Seconds) ShiftOfMeters { get; init; } = (0.05, 0.09, 20 * 86400);

    /// <summary>What sound thermometers add to that, in K, and what a fluid adds whose heat capacity is not known.</summary>
    public (double Kelvin, double OfFeed) OtherShifts { get; init; } = (0.5, 0.04);

    /// <summary>Outside this range of cleanliness the model is wrong. Only a cleaning after a dirty start can take it higher.</summary>
    public (double Least, double Most, double IfCleaned) Believable { get; init; } = (0.1, 1.4, 1.9);

    /// <summary>
    /// So it is if the clean resistance itself has since shrunk to this share, as when an offset is taken for the approach.
    /// </summary>
    public double LeastConstant { get; init; } = 0.4;

    /// <summary>The arithmetic stops at this cleanliness, so that it stays finite.</summary>
    public double MostCleanliness { get; init; } = 5;

    // ---- Cleanings

    /// <summary>
    /// The gain in cleanliness that one needs: where it was fouled, where it seemed clean, and where most of the deposit stays.
    /// </summary>
    public (double IfFouled, double IfClean, double Undoubted) CleaningGain { get; init; } = (0.08, 0.15, 0.2);

    /// <summary>Otherwise it removes this share of the deposit. Less is a breakaway.</summary>
    public double CleaningShare { get; init; } = 0.45;

    /// <summary>A wash takes less than this share of the run before it. A slower recovery is a swing.</summary>
    public double WashShareOfCycle { get; init; } = 0.5;

    /// <summary>A wash has ended when it has stood for this share of the time that it took.</summary>
    public double StandingShare { get; init; } = 0.4;

    /// <summary>A breakaway gains at least this share of `notice_loss`.</summary>
    public double BreakawayShareOfNotice { get; init; } = 0.4;

    /// <summary>How well clean is known: from a datasheet, and from one cleaning.</summary>
    public (double Datasheet, double Cleaning) CleanDoubt { get; init; } = (0.01, 0.015);
}
