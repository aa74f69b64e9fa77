using EdgeAgent.Core.Monitoring.Observing;
using EdgeAgent.Core.Monitoring.Screening;

namespace EdgeAgent.Core.Monitoring.Upgrades;

/// <summary>
/// Carries a surface on from store format 1. That model was the same films in series, fitted once, so its coefficients
/// become the starting point of today's, and its clean level, tracked fouling, alarms and forecast stay as they were.
/// </summary>
internal static class FormatOneSurface
{
    // Its terms. The temperatures' four lags and the flows' two follow the first lag.
    private const int Constant = 0, HotFlow = 1, ColdFlow = 2, HotViscosity = 3, ColdViscosity = 4, FirstLag = 6;
    private const int PerDrop = 12, PerRise = 13, Exponent = 15, Count = 16;

    // Where the viscosity was unknown, this times the temperature in K stood for its logarithm.
    private const double LogViscosityPerK = -0.02;

    public static ReleasedSurface Read(StateArchive stored, CleanBaseline baseline)
    {
        var old = stored.Section("baseline");
        double dirt = old.Exchange(0);
        (baseline.DegradedWhileLearning, baseline.HasBalance) = (old.Exchange(0), old.Exchange(false));
        var ua = new Model(old.Section("ua"));
        int blocksLearned = (int)old.Exchange(0);
        var typical = old.Section("typical");
        typical.Exchange(0); // its ln UA
        typical.Exchange(0); // its balance
        baseline.Typical.Describe(typical);

        var centre = ObservationAt(baseline.Spec, ua.Centre);
        baseline.Centre = new() { Drivers = centre.Drivers, Capacity = Math.Min(centre.HotCapacity, centre.ColdCapacity) };
        baseline.ReferenceUa = Math.Exp(ua.Coefficients[Constant]);
        baseline.PinchedAtHotOutlet = centre.Drop > centre.Rise;
        ua.CarryInto(baseline.Ua, baseline, 1 - dirt, filmsInSeries: baseline.Spec.DutyMeasures > 0);
        if (baseline.HasBalance)
        {
            var balance = new Model(old.Section("balance"));
            balance.CarryInto(baseline.Balance, baseline, balance.Coefficients[Constant], filmsInSeries: false);
        }
        return ReadTracking(stored, baseline.Spec) with { Blocks = blocksLearned, CleanDeviation = ua.Wander };
    }

    private static ReleasedSurface ReadTracking(StateArchive stored, ExchangerSpec spec)
    {
        double clean = stored.Exchange(1);
        stored.Exchange(0); // its doubt from the conditions
        var (lostDuty, lostEnergy, cycleStart) = (stored.Exchange(0), stored.Exchange(0), stored.Exchange(0));
        double[] recent = new double[Count];
        stored.Fields(recent);
        Moments squaredNoise = default, usualClean = default;
        squaredNoise.Describe(stored);
        usualClean.Describe(stored);
        var tracker = stored.Section("tracker");
        double level = tracker.Exchange(0);
        tracker.Exchange(0); // its slope
        var latest = ObservationAt(spec, recent);
        return new(new(level, tracker.Exchange(0)), clean, usualClean, BlockAverager.SecondsFor(spec), lostDuty)
        {
            CycleStart = new(cycleStart, 0, usualClean.Mean),
            LostEnergy = lostEnergy,
            Changes = (latest.Drop, latest.Rise),
        };
    }

    /// <summary>A steady block at format 1's conditions, which are enough to tell all but its approach.</summary>
    private static Observation ObservationAt(ExchangerSpec spec, double[] conditions)
    {
        var at = new Observation { Correction = 1, Balance = double.NaN };
        at.Drop = conditions[PerDrop] > 0 ? 1 / conditions[PerDrop] : 0;
        at.Rise = conditions[PerRise] > 0 ? 1 / conditions[PerRise] : 0;
        at.HotCapacity = at.Drop > 0 ? Math.Exp(conditions[HotFlow]) : double.PositiveInfinity;
        at.ColdCapacity = at.Rise > 0 ? Math.Exp(conditions[ColdFlow]) : double.PositiveInfinity;
        at.Duty = at.Rise > 0 ? at.ColdCapacity * at.Rise : at.HotCapacity * at.Drop;
        at.Pinch = new(0, spec.Arrangement == Arrangement.Parallel ? at.Drop + at.Rise : Math.Abs(at.Drop - at.Rise),
            at.Drop > at.Rise);
        at.ShareDuty(spec, spec.Signals.Has(Signal.HotFlow), spec.Signals.Has(Signal.ColdFlow));
        (at.Drivers[Driver.HotFlow], at.Drivers[Driver.ColdFlow]) = (conditions[HotFlow], conditions[ColdFlow]);
        at.Drivers[Driver.HotViscosity] = LogViscosity(spec.Hot.Fluid, conditions[HotViscosity]);
        at.Drivers[Driver.ColdViscosity] = LogViscosity(spec.Cold.Fluid, conditions[ColdViscosity]);
        at.Drivers[Driver.Load] = at.Drop > 0 && at.Rise > 0 ? 0 : Math.Log(at.Duty);
        return at;
    }

    private static double LogViscosity(Fluid fluid, double stored) =>
        fluid.HasViscosity ? stored : Observation.AndradeK * LogViscosityPerK / stored;

    private sealed class Model
    {
        private readonly double noise;
        private readonly double[] covariance = new double[Count * Count];

        public Model(StateArchive stored)
        {
            (noise, Wander) = (stored.Exchange(0), stored.Exchange(0));
            // Between them stand the learned range and the form errors.
            stored.Fields(Coefficients).Fields(Centre).Fields([]).Fields([]).Fields([]).Fields(covariance);
        }

        public double Wander { get; }

        public double[] Coefficients { get; } = new double[Count];

        public double[] Centre { get; } = new double[Count];

        public void CarryInto(Regression model, CleanBaseline baseline, double constant, bool filmsInSeries)
        {
            void Carry(int term, int from, double factor = 1) =>
                ReleasedSurface.Carry(model, term, factor * Coefficients[from], factor * Math.Sqrt(covariance[from * Count + from]));
            // A term that was straight in ln UA is a film whose exponent is its own slope.
            void Bend(int term, int from) => ReleasedSurface.Carry(model, term,
                Coefficients[from] * (Coefficients[filmsInSeries ? Exponent : from] - Observing.Centre.FlowExponent), double.PositiveInfinity);
            double PerViscosity(Fluid fluid, int from) =>
                fluid.HasViscosity
                    ? 1
                    : -LogViscosityPerK * Statistics.Square(Centre[from] / LogViscosityPerK) / Observation.AndradeK;

            // The balance's terms are added to it, where UA's are added to the resistance.
            double sign = model == baseline.Ua ? 1 : -1;
            for (int term = HotFlow; term <= ColdViscosity; term++)
                Coefficients[term] *= sign;
            Carry(Term.HotFlow, HotFlow);
            Carry(Term.ColdFlow, ColdFlow);
            Bend(Term.HotFlowBend, HotFlow);
            Bend(Term.ColdFlowBend, ColdFlow);
            Carry(Term.HotViscosity, HotViscosity, PerViscosity(baseline.Spec.Hot.Fluid, HotViscosity));
            Carry(Term.ColdViscosity, ColdViscosity, PerViscosity(baseline.Spec.Cold.Fluid, ColdViscosity));
            for (int lag = Term.FirstLag; lag < Term.FirstContext; lag++)
                Carry(lag, FirstLag + lag - Term.FirstLag, lag < Term.FirstFlowLag ? 1 / baseline.Centre.Capacity : 1);
            // It knew no load, and what it reported must not jump.
            ReleasedSurface.Carry(model, Term.Load, 0, double.PositiveInfinity);
            model.Assume(constant);
            model.Swings.Guess(noise, Math.Max(noise, Wander));
        }
    }
}
