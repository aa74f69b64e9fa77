using System.Globalization;

namespace EdgeAgent.Configuration;

/// <summary>What `equals` gives: the positions of a selector in which an exchanger is in service.</summary>
internal sealed class Selector
{
    // A register's scale may leave a whole number this far out.
    private const double Rounding = 1e-6;

    private readonly string[] texts;
    private readonly double[] numbers;
    private Selector[] all = [];

    private Selector(List<string> positions) => (texts, numbers) = ([.. positions], [.. positions.Select(NumberIn).Where(double.IsFinite)]);

    /// <param name="entry">That of a state.</param>
    /// <param name="isLive">A live source gives only numbers.</param>
    public static Selector? Read(Section entry, bool isLive)
    {
        if (entry.Codes("equals")?.ConvertAll(position => position.Trim()) is not { } positions)
            return null;
        if (entry.Has("above"))
            throw entry.Error("above", "equals and above both say when it runs. Give one.");
        if (positions.Count == 0 || positions.Contains(""))
            throw entry.Error("equals", "equals needs the selector's value while this exchanger is in service, such as \"B\" or 2.");
        var selector = new Selector(positions);
        return isLive && selector.numbers.Length == 0
            ? throw entry.Error("equals", $"a register or pin gives a number, and is never {selector}. Write equals = 2, or equals = [2, \"B\"] if a column has the text.")
            : selector;
    }

    /// <summary>Tells the selectors of shells that share their instruments of each other.</summary>
    public static void Introduce(List<ExchangerConfig> exchangers)
    {
        static string PlacesOf(ExchangerConfig shell) => string.Join('\n', shell.Bindings
            .Where(binding => binding.Signal is Signal.Running or Signal.HotOut or Signal.ColdOut)
            .Select(binding => binding.Source is PushedSource ? shell.Name : $"{binding.Source?.Place} {binding.Column}"));
        foreach (var shells in exchangers.Where(shell => shell.Spec.IsSelected).GroupBy(PlacesOf))
        {
            var running = shells.SelectMany(shell => shell.Bindings).Where(binding => binding.Selector != null).ToList();
            if (running.Count > 1 && !running.Exists(binding => binding.ActiveLow))
                running.ForEach(binding => binding.Selector!.all = [.. running.Select(each => each.Selector!)]);
        }
    }

    /// <summary>Whether it is known that no exchanger is in service in a position.</summary>
    public bool IsNobodys(double value)
    {
        foreach (var selector in all)
        {
            if (selector.Takes(value))
                return false;
        }
        return all.Length > 0;
    }

    /// <inheritdoc cref="IsNobodys(double)"/>
    public bool IsNobodys(ReadOnlySpan<char> cell)
    {
        foreach (var selector in all)
        {
            if (selector.Takes(cell))
                return false;
        }
        return all.Length > 0;
    }

    public bool Takes(double value)
    {
        foreach (double number in numbers)
        {
            if (Math.Abs(value - number) < Rounding)
                return true;
        }
        return false;
    }

    public bool Takes(ReadOnlySpan<char> cell)
    {
        foreach (string text in texts)
        {
            if (cell.Trim().Equals(text, StringComparison.OrdinalIgnoreCase))
                return true;
        }
        return false;
    }

    /// <summary>Whether any other text in its column is another position, and no mere lack of a value.</summary>
    public bool HasTexts => numbers.Length < texts.Length;

    public override string ToString() => string.Join(" or ", texts.Select(text => Safe.Quote(text)));

    private static double NumberIn(string text) => bool.TryParse(text, out bool flag) ? flag ? 1 : 0
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number : double.NaN;
}
