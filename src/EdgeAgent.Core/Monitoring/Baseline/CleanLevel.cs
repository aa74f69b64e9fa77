namespace EdgeAgent.Core.Monitoring;

/// <summary>
/// How well the clean level is known, and how it was found. Doubts are standard deviations of resistance.
/// </summary>
internal struct CleanLevel
{
    /// <summary>When it was set. The instruments have drifted since.</summary>
    public double Time;

    /// <summary>From the noise and wander of the blocks that it was taken from.</summary>
    public double Doubt;

    /// <summary>
    /// From what clean means: cleanings that end at different levels, or a datasheet beside imperfect meters.
    /// </summary>
    public double Latitude;

    /// <summary>
    /// The part of the fouling at the start that a datasheet's doubt could explain. What has come since is certain.
    /// </summary>
    public double UnprovenDirt;

    /// <summary>The share of UA lost during a learning period without cleanings, or 0.</summary>
    public double DegradedWhileLearning;

    public int BlocksLearned;

    public void Describe(StateArchive archive) => archive.Field(ref Time).Field(ref Doubt).Field(ref Latitude)
        .Field(ref UnprovenDirt).Field(ref DegradedWhileLearning).Field(ref BlocksLearned);
}
