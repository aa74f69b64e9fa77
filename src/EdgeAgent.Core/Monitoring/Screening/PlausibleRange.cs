using System.Runtime.CompilerServices;

namespace EdgeAgent.Core.Monitoring.Screening;

/// <summary>The SI values between which a reading can be true. They are far beyond any plant, and catch only broken instruments.</summary>
internal readonly record struct PlausibleRange(double Above, double Below)
{
    // In K: where a platinum thermometer's scale ends.
    private const double Hottest = 273.15 + 850;

    private const double LargestFlow = 1e6;
    private const double LargestDuty = 5e9;
    private const double LargestPressure = 1e8;
    private const double LargestNumber = 1e12;

    public static PlausibleRange Of(Signal signal, ExchangerSpec spec)
    {
        var fluid = spec.SideOf(signal).Fluid;
        return signal.Kind() switch
        {
            SignalKind.Temperature => new(fluid.ColdestPlausible, Hottest),
            SignalKind.Flow => Within(LargestFlow),
            SignalKind.Power => Within(LargestDuty),
            SignalKind.Pressure when spec.Ends().Has(signal) => new(fluid.Saturation.LowestPressure, fluid.Saturation.HighestPressure),
            SignalKind.Number or SignalKind.Conductance => Within(LargestNumber),
            _ => Within(LargestPressure),
        };
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Has(double value) => value > Above && value < Below;

    private static PlausibleRange Within(double size) => new(-size, size);
}
