namespace EdgeAgent.Import;

/// <summary>Walks a spool's rows as samples. A row that repeats the one before exactly is left out.</summary>
/// <param name="spool">The rows.</param>
/// <param name="signals">What they hold after the time.</param>
/// <param name="constants">What every sample has besides.</param>
/// <param name="start">The time of the first row.</param>
internal sealed class SampleCursor(RowSpool spool, Signal[] signals, Sample constants, double start)
{
    private readonly double[] previous = [double.NaN, .. new double[spool.Width - 1]];

    // Joined rows end in the bits of the signals that are only held.
    private readonly bool hasHeld = spool.Width > 1 + signals.Length;
    private Sample sample = constants;
    private long place;

    /// <summary>Valid until <see cref="Next"/>.</summary>
    public ref readonly Sample Current => ref sample;

    public void Skip(long rows) => place += rows;

    public bool Next()
    {
        while (place < spool.Count)
        {
            var values = spool[place++];
            if (values[0] == previous[0] && values.SequenceEqual(previous))
                continue;
            previous[0] = values[0];
            sample.Time = values[0] - start;
            for (int i = 1; i <= signals.Length; i++)
                sample[signals[i - 1]] = previous[i] = values[i];
            if (hasHeld)
                sample.Held = new((ulong)values[^1]);
            return true;
        }
        return false;
    }
}
