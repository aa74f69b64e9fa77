namespace EdgeAgent.Core.Methods.Szederkenyi;

/// <summary>A CUSUM of an estimate's increments (Szederkényi 1998, Eqs. 146-155), which rests for a while after it fires.</summary>
internal struct ChangeDetector<T> where T : struct, IReal<T>
{
    private Cusum<T> cusum;
    private T last;
    private int resting;

    public void Rest(int samples) => (resting, cusum) = (samples, default);

    public bool HasRisen(T estimate, T threshold)
    {
        var increment = estimate - last;
        last = estimate;
        if (resting == 0)
            return cusum.Add(increment, threshold);
        resting--;
        return false;
    }
}
