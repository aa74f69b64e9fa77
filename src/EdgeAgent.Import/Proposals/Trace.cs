using EdgeAgent.Core.Numerics;

namespace EdgeAgent.Import.Proposals;

/// <summary>One column, with a sample of its values from all through the history. All traces of a table share their rows.</summary>
internal sealed class Trace
{
    public Trace(Column column, ColumnName name, double[] values)
    {
        (Column, Values, Name) = (column, values, name);
        double[] known = [.. values.Where(double.IsFinite)];
        IsCounter = known.Length > 10 && known.Zip(known.Skip(1)).Count(pair => pair.Second < pair.First) <= known.Length / 20
            && known.Zip(known.Skip(1)).Count(pair => pair.Second > pair.First) > known.Length / 5;
        IsState = known.All(value => value is 0 or 1);
        (Low, Median, High) = (Statistics.Quantile(known, 0.05), Statistics.Quantile(known, 0.5), Statistics.Quantile(known, 0.95));
    }

    public Column Column { get; }

    public ColumnName Name { get; }

    /// <summary>As written, oldest first; NaN for no value.</summary>
    public double[] Values { get; }

    public double Median { get; }

    /// <summary>Nine in ten values lie between this and <see cref="High"/>.</summary>
    public double Low { get; }

    public double High { get; }

    public bool IsCounter { get; }

    public bool IsState { get; }

    /// <summary>Those of its labels that other columns have too, but not nearly all.</summary>
    public string[] Labels { get; set; } = [];

    /// <summary>Whether nothing says what it measures.</summary>
    public bool IsUnknown => !Says(Hint.Quantities) && !IsState && !IsCounter;

    public string Quoted => Safe.Quote(Column.Title);

    public bool Says(Hint any) => Name.Says(any);
}
