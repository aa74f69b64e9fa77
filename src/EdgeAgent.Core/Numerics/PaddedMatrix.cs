using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace EdgeAgent.Core.Numerics;

/// <summary>A small matrix whose rows are padded with zeros to whole SIMD vectors, for arithmetic that runs at every sample.</summary>
internal sealed class PaddedMatrix
{
    private readonly double[] values;
    private readonly int rows, columns, stride;

    public PaddedMatrix(int rows, int columns)
    {
        (this.rows, this.columns) = (rows, columns);
        stride = (columns + Vector<double>.Count - 1) / Vector<double>.Count * Vector<double>.Count;
        values = new double[rows * stride];
    }

    public ref double this[int row, int column] => ref values[row * stride + column];

    public Span<double> Row(int row) => values.AsSpan(row * stride, columns);

    public void Clear() => Array.Clear(values);

    /// <summary>This = left · right. Rows of <paramref name="right"/> past the columns of <paramref name="left"/> are left out.</summary>
    public void SetProduct(PaddedMatrix left, PaddedMatrix right)
    {
        Span<Vector<double>> product = Lanes(), factors = right.Lanes();
        int width = stride / Vector<double>.Count;
        for (int row = 0; row < rows; row++)
        {
            var weights = left.Row(row);
            for (int lane = 0; lane < width; lane++)
            {
                var sum = Vector<double>.Zero;
                for (int k = 0; k < weights.Length; k++)
                    sum += weights[k] * factors[k * width + lane];
                product[row * width + lane] = sum;
            }
        }
    }

    /// <summary>One row += scale · a row of the same length.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void AddToRow(int row, double scale, PaddedMatrix source, int sourceRow)
    {
        var target = Lanes(row);
        var added = source.Lanes(sourceRow)[..target.Length];
        for (int lane = 0; lane < target.Length; lane++)
            target[lane] += scale * added[lane];
    }

    /// <summary>This += scale · v vᵀ, where v is the only row of <paramref name="vector"/>.</summary>
    public void AddOuter(double scale, PaddedMatrix vector)
    {
        Span<Vector<double>> all = Lanes(), added = vector.Lanes();
        int at = 0;
        foreach (double element in vector.Row(0))
        {
            var weight = new Vector<double>(scale * element);
            foreach (var lane in added)
                all[at++] += weight * lane;
        }
    }

    /// <summary>Rounding leaves the two halves of a covariance slightly apart. The upper one is kept.</summary>
    public void Symmetrise()
    {
        for (int row = 1; row < rows; row++)
        {
            var lower = Row(row)[..row];
            for (int column = 0; column < lower.Length; column++)
                lower[column] = values[column * stride + row];
        }
    }

    /// <summary>Stored without the padding, which differs between processors.</summary>
    public void Describe(StateArchive archive)
    {
        double[] packed = new double[rows * columns];
        for (int row = 0; row < rows; row++)
            Row(row).CopyTo(packed.AsSpan(row * columns));
        archive.Fields(packed);
        for (int row = 0; row < rows; row++)
            packed.AsSpan(row * columns, columns).CopyTo(Row(row));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<double>> Lanes(int row) => MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan(row * stride, stride));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Span<Vector<double>> Lanes() => MemoryMarshal.Cast<double, Vector<double>>(values.AsSpan());
}
