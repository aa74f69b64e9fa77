namespace EdgeAgent.Reporting;

/// <summary>Several exchangers, the costliest first.</summary>
internal static class Ranking
{
    public static string[] Columns(bool hasTrains) =>
        ["Exchanger", "Verdict", "Cleanliness", "Duty lost now", .. hasTrains ? (string[])["Cleaning gains"] : [], "Cost a day", "Heat lost in all"];

    /// <summary>By money if every known loss has a price, and otherwise by duty. Those whose loss is not known come last, worst verdict first.</summary>
    public static List<T> Of<T>(IReadOnlyList<T> items, Func<T, Health> healthOf)
    {
        bool byMoney = items.Select(healthOf).All(health => double.IsNaN(health.RecoverableDuty) || !double.IsNaN(health.LostMoneyPerDay));
        return [.. items.OrderByDescending(item => byMoney ? healthOf(item).LostMoneyPerDay : healthOf(item).RecoverableDuty).ThenByDescending(item => healthOf(item).Verdict.Severity())];
    }

    public static string[] Row(ExchangerReport report, bool hasTrains)
    {
        static string Known(double value, Func<double, string> show) => double.IsFinite(value) ? show(value) : "-";
        var health = report.Health;
        return
        [
            health.Spec.Name, health.Verdict.Name().Replace('_', ' '), Known(health.Cleanliness.Value, share => $"{100 * share:0} %")
                + (double.IsNaN(health.AllowanceUsed) ? "" : $", {100 * health.AllowanceUsed:0} % of allowance")
                + (double.IsNaN(health.DesignDutyAvailable) ? "" : $", {100 * health.DesignDutyAvailable:0} % of design duty"),
            Known(health.LostDuty, watts => Show.Scaled(watts, "W")),
            .. hasTrains ? (string[])[Known(health.RecoverableDuty, watts => Show.Scaled(watts, "W"))] : [],
            Known(health.LostMoneyPerDay, CycleSummary.Money),
            Known(report.Summary.LostEnergy, joules => Show.Scaled(joules / 3600, "Wh")),
        ];
    }
}
