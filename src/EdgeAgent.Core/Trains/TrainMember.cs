namespace EdgeAgent.Core.Trains;

/// <summary>An exchanger, with what tells its instruments from those of the others.</summary>
/// <param name="Spec">Its signals include those on loan.</param>
/// <param name="Places">The column or wiring of each signal, in words. Signals with one place are one instrument.</param>
/// <param name="Loans">The temperatures that it has from its neighbours.</param>
public sealed record TrainMember(ExchangerSpec Spec, IReadOnlyDictionary<Signal, string> Places, IReadOnlyList<Loan> Loans);
