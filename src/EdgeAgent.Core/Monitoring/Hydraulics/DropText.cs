namespace EdgeAgent.Core.Monitoring.Hydraulics;

/// <summary>The pressure drop, read together with UA.</summary>
internal static class DropText
{
    /// <summary>Of the side whose drop has risen most.</summary>
    public static string Blockage(Health health) => Blockage(
        health.ColdPressureDropRatio > double.MaxNumber(health.HotPressureDropRatio, 0) ? Signal.ColdPressureDrop : Signal.HotPressureDrop,
        double.MaxNumber(health.HotPressureDropRatio, health.ColdPressureDropRatio), health.Cleanliness.Value, health.Spec);

    public static string Blockage(Signal signal, double ratio, double cleanliness, ExchangerSpec spec)
    {
        // A deposit that narrows the channels so far costs at least this share of UA.
        const double leastLossOfDeposit = 0.05;
        string finding = $"The {(signal.IsHot() ? "hot" : "cold")} side's pressure drop is {ratio:0.00} times its clean value at the same flow, and the limit is {1 + spec.BlockageLimit:0.0#}. ";
        return finding + (double.IsNaN(cleanliness) ? "UA is not known, so it may be a blockage or a deposit."
            : 1 - cleanliness > Math.Max(spec.NoticeLoss, leastLossOfDeposit) ? $"UA has fallen too, by {100 * (1 - cleanliness):0} %, so it is likely a deposit in the channels."
            : "UA has hardly moved, so it is a blockage: look at the strainer, the ports and the tube ends.")
            + (spec.DutyMeasures == 0 ? " No flow is measured, so a rise in flow would look the same." : "");
    }

    /// <summary>What to add to a loss of UA.</summary>
    public static string BesideLoss(DropWatch[] drops)
    {
        if (drops.Where(drop => drop is { Ratio: > 0, WasLearnedFouled: false }).MaxBy(drop => drop.Ratio) is not { } most)
            return "";
        const double leastRiseSeen = 1.02;
        string side = most.Signal.IsHot() ? "hot" : "cold";
        return most.HasRisen ? $" The {side} side's pressure drop has risen too, to {most.Ratio:0.00} times clean, so it is likely a deposit there."
            : most.Ratio > leastRiseSeen ? $" The {side} side's pressure drop is {most.Ratio:0.00} times clean, which is too little to say where the loss is."
            : drops.Length > 1 ? " Neither pressure drop has risen, so it is a thin film, air or a bypass."
            : $" The {side} side's pressure drop has not risen, so it is a thin film, air or a bypass, or is on the other side.";
    }
}
