namespace EdgeAgent.Core.Monitoring.Edits;

/// <summary>
/// Turns readings back into the calibration that the baseline was learned with, so that a new one does not look like a
/// change in the exchanger. That is wrong for a calibration that mends a later drift, so each is on trial at first.
/// </summary>
internal sealed class CarriedCalibration
{
    // Three memories of the heat balance, which is long enough for it to show a replaced sensor.
    private const int TrialBlocks = 36;

    // In units of the shift that raises an alarm. A smaller effect cannot be told from wander, and does no harm.
    private const double SmallestEffect = 0.1;

    private readonly Dictionary<Signal, Affine> toLearned = [], beforeTrial = [];
    private int trialBlocksLeft;

    public SignalSet Signals { get; private set; }

    public bool IsOnTrial => trialBlocksLeft > 0;

    /// <param name="changes">For each signal, from what it read before the edit to what it reads now, in SI units.</param>
    public void Add(IReadOnlyDictionary<Signal, Affine> changes)
    {
        if (changes.Count == 0)
            return;
        beforeTrial.Clear();
        foreach (var (signal, change) in changes)
        {
            beforeTrial[signal] = ToLearned(signal);
            Set(signal, change.Inverse.Then(beforeTrial[signal]));
        }
        trialBlocksLeft = TrialBlocks;
    }

    /// <summary>Adds a correction that has been measured, and so needs no trial.</summary>
    public void Carry(Signal signal, Affine correction) => Set(signal, beforeTrial[signal] = ToLearned(signal).Then(correction));

    public void Forget(SignalSet signals)
    {
        foreach (var signal in signals)
        {
            Set(signal, Affine.Identity);
            beforeTrial.Remove(signal);
        }
    }

    public Sample AsLearned(Sample given)
    {
        foreach (var signal in Signals)
            Convert(ref given, signal, toLearned[signal]);
        return given;
    }

    /// <summary>As <see cref="AsLearned"/>, if the calibration on trial only mends a drift.</summary>
    public Sample AsIfMended(Sample given)
    {
        for (var signal = default(Signal); (int)signal < Monitoring.Signals.Count; signal++)
            Convert(ref given, signal, beforeTrial.GetValueOrDefault(signal, ToLearned(signal)));
        return given;
    }

    /// <summary>Takes how far the balances are from those learned in one block, under each account of the calibration.</summary>
    /// <returns>Whether it mends a drift, and so is now taken as it is.</returns>
    public bool Try(double ifCarried, double ifMended)
    {
        trialBlocksLeft--;
        if (!(ifMended < ifCarried / 2 && ifCarried - ifMended > SmallestEffect))
            return false;
        foreach (var (signal, before) in beforeTrial)
            Set(signal, before);
        trialBlocksLeft = 0;
        return true;
    }

    public void Describe(StateArchive archive, SignalSet configured)
    {
        if (!archive.Field(ref trialBlocksLeft).Exchange(!Signals.IsEmpty || IsOnTrial))
            return;
        foreach (var signal in configured)
        {
            var section = archive.Section(signal.Name());
            Set(signal, Exchange(section, ToLearned(signal)));
            beforeTrial[signal] = Exchange(section, beforeTrial.GetValueOrDefault(signal, ToLearned(signal)));
        }
    }

    private static Affine Exchange(StateArchive archive, Affine line) => new(archive.Exchange(line.Gain), archive.Exchange(line.Offset));

    private static void Convert(ref Sample sample, Signal signal, Affine line)
    {
        if (sample.QualityOf(signal) == Quality.Good)
            sample[signal] = line.Of(sample[signal]);
    }

    private Affine ToLearned(Signal signal) => toLearned.GetValueOrDefault(signal, Affine.Identity);

    private void Set(Signal signal, Affine line)
    {
        toLearned[signal] = line.IsIdentity ? Affine.Identity : line;
        Signals = line.IsIdentity ? Signals.Without(signal) : Signals.With(signal);
    }
}
