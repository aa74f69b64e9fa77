namespace EdgeAgent.Core.Numerics;

/// <summary>The last few values, newest at index 0.</summary>
public sealed class Ring(int capacity)
{
    private readonly double[] values = new double[capacity];
    private int next, count;

    public int Count => count;

    public bool IsFull => count == values.Length;

    public double this[int age] => values[age < next ? next - 1 - age : next - 1 - age + values.Length];

    public double Mean => Statistics.Mean(values.AsSpan(0, count));

    public void Add(double value)
    {
        values[next] = value;
        next = next + 1 == values.Length ? 0 : next + 1;
        count = Math.Min(count + 1, values.Length);
    }

    public void Replace(int age, double value) => values[age < next ? next - 1 - age : next - 1 - age + values.Length] = value;

    public void Clear() => next = count = 0;

    public void Describe(StateArchive archive) => archive.Field(ref next).Field(ref count).Fields(values);
}
