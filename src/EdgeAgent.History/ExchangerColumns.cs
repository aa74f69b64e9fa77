namespace EdgeAgent.Import;

/// <summary>One file of a history, with the column of each of an exchanger's signals that it has.</summary>
internal sealed record HistoryPart(ColumnPlan Plan, List<(SignalBinding Binding, Column Column)> Columns)
{
    public HistoryFile File => Plan.File;
}

/// <summary>Where one exchanger's signals are in all of a history's files, as far as their headers tell.</summary>
internal sealed class ExchangerColumns
{
    /// <param name="plans">One for each file.</param>
    /// <param name="exchanger">What to find.</param>
    public ExchangerColumns(IReadOnlyList<ColumnPlan> plans, ExchangerConfig exchanger)
    {
        var bound = plans.Select(plan => plan.Bind(exchanger)).ToList();
        var all = bound.SelectMany(own => own).OrderBy(b => b.Binding.Signal).ThenBy(b => b.Column == null).DistinctBy(b => b.Binding.Signal).ToList();
        Exchanger = exchanger;
        Parts = [.. plans.Zip(bound, (plan, own) => new HistoryPart(plan, [.. own.Where(b => b.Column != null).Select(b => (b.Binding, b.Column!))]))];
        Spec = ExchangerReader.WithSignals(exchanger.Spec, all.ConvertAll(b => b.Binding));
        RequireAlike(Parts, exchanger.Spec, Spec);
        SignalNeeds.Require(Spec, exchanger.Source);

        Read = [.. all.Where(b => b.Column != null).Select(b => (b.Binding.Signal, b.Column!.Title, b.Binding.Unit!.Name))];
        Signals = Read.ConvertAll(column => column.Signal);
        foreach (var (binding, _) in all.Where(b => b.Column == null))
            Constants = Constants.With(binding.Signal, binding.ToSi(((ConstantSource)binding.Source!).Value));
    }

    public ExchangerConfig Exchanger { get; }

    /// <summary>With the signals that were found.</summary>
    public ExchangerSpec Spec { get; }

    public List<HistoryPart> Parts { get; }

    public List<(Signal Signal, string Title, string Unit)> Read { get; }

    /// <summary>Those that have a column, in the order in which a spool's rows hold them after the time.</summary>
    public List<Signal> Signals { get; }

    /// <summary>Those that the configuration gives a value for.</summary>
    public Sample Constants { get; }

    public bool IsLongFormat => Parts[0].Plan.Long != null;

    /// <summary>Each file must have what the exchanger needs, and in the same form.</summary>
    private static void RequireAlike(List<HistoryPart> parts, ExchangerSpec configured, ExchangerSpec whole)
    {
        foreach (var (plan, columns) in parts)
        {
            var header = new Place(plan.File.Path, plan.File.Header.Line);
            var own = ExchangerReader.WithSignals(configured, columns.ConvertAll(c => c.Binding));
            if (SignalNeeds.Lacking(own with { Signals = own.Signals.Union(configured.Signals.Within(whole.Signals)) }) is var (lacking, instead))
            {
                throw new UnknownColumnsException($"{header.Path}:{header.Line}: no column is known for {string.Join(", ", lacking)}. "
                    + $"Name {(lacking.Length == 1 ? "it" : "them")} under [exchanger.signals], such as {lacking[0]} = {{ column = \"...\", unit = \"degC\" }}.{instead}");
            }
            string first = parts[0].File.Path;
            if ((plan.Long == null) != (parts[0].Plan.Long == null) || (plan.Time == null) != (parts[0].Plan.Time == null))
                throw header.Error($"this file and {first} differ in whether they have a time column, or a row for each tag. Export them alike.");
            if (own.Volumetric != whole.Volumetric.Within(own.Signals))
                throw header.Error($"a flow is by mass in one of this file and {first}, and by volume in the other. Export them alike.");
        }
    }
}
