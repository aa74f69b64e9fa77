namespace EdgeAgent.Tests.Support;

/// <summary>Hourly rows of a plant that loses a share of its UA each day, and is washed every 30 days from 1 January 2025.</summary>
internal sealed record WashedPlant(int Days = 180, double LossPerDay = 0.008, double LeftByEachWash = 0)
{
    public static DateTime Start { get; } = new(2025, 1, 1);

    public string Header { get; init; } = "time,hot_in [degC],hot_out [degC],cold_in [degC],cold_out [degC],hot_flow [kg/s],cold_flow [kg/s]";

    /// <summary>How many days into a run the record begins.</summary>
    public int FirstDay { get; init; }

    /// <summary>Its dates, up to 12 January, can be read either way.</summary>
    public static string CsvOfAmbiguousDates() => System.Text.RegularExpressions.Regex.Replace(new WashedPlant(Days: 12).Csv(), @"2025-01-(\d\d)T", "$1/01/2025 ");

    public double CleanlinessAt(double day) => 1 - LeftByEachWash * Math.Floor((day + FirstDay) / 30) - LossPerDay * ((day + FirstDay) % 30);

    public string Csv()
    {
        var dice = new Dice(4);
        return Header + "\n" + string.Concat(Enumerable.Range(0, 24 * Days).Select(hour =>
        {
            double hotFlow = 2 * (1 + 0.2 * Math.Sin(hour / 3.8)), coldFlow = 3 * (1 + 0.15 * Math.Sin(hour / 5.3)), hotIn = 80 + 2 * Math.Sin(hour / 7.1), coldIn = 20;
            double cleanUa = 8000 / (0.5 * Math.Pow(hotFlow / 2, -0.7) + 0.5 * Math.Pow(coldFlow / 3, -0.7)), ua = 1 / (1 / cleanUa + (1 / CleanlinessAt(hour / 24.0) - 1) / 8000);
            double hot = 4187 * hotFlow, cold = 4179 * coldFlow, least = Math.Min(hot, cold);
            double duty = least * HeatExchange.Effectiveness(Arrangement.Counterflow, ua / least, least / Math.Max(hot, cold)) * (hotIn - coldIn);
            double[] temperatures = [hotIn, hotIn - duty / hot, coldIn, coldIn + duty / cold];
            return $"{Start.AddHours(hour):s},{string.Join(',', temperatures.Select(value => $"{value + dice.Normal(0.05):0.00}"))},{hotFlow:0.000},{coldFlow:0.000}\n";
        }));
    }
}
