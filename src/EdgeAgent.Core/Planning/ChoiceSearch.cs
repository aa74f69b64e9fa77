namespace EdgeAgent.Core.Planning;

/// <summary>
/// Finds the best sets of cleanings by a beam search: it keeps the best sets of each size, and tries each with one more. Cleanings take
/// only a little from each other's worth, so the best set of one size is nearly always one of the best of the size before, and one more.
/// </summary>
/// <param name="eligible">What may be chosen.</param>
/// <param name="costOf">A cleaning's cost.</param>
/// <param name="worthOfAdding">How much better a set gets with one more.</param>
/// <param name="limits">On the number and the cost.</param>
internal sealed class ChoiceSearch(IReadOnlyList<int> eligible, Func<int, double> costOf, Func<int[], int, double> worthOfAdding, PlanQuestion limits)
{
    // The beam narrows on a large site, so that the work stays about the same.
    private const int TriesForEachSize = 800, NarrowestBeam = 6;

    public IEnumerable<int[]> Best(int count)
    {
        int width = Math.Max(NarrowestBeam, TriesForEachSize / Math.Max(1, eligible.Count));
        List<Choice> beam = [new([], 0, 0)], found = [.. beam];
        for (int size = 1; size <= limits.MostCleanings && beam.Count > 0; size++)
        {
            var tries = beam.SelectMany(choice => eligible.Except(choice.Members).Where(more => choice.Cost + costOf(more) <= limits.Budget)
                .Select(more => (From: choice, More: more, Worth: choice.Worth + worthOfAdding(choice.Members, more), Cost: choice.Cost + costOf(more)))).ToList();
            IEnumerable<Choice> Leading(Func<double, double, double> merit) => tries.OrderByDescending(one => merit(one.Worth, one.Cost))
                .Select(one => new Choice([.. one.From.Members.Append(one.More).Order()], one.Worth, one.Cost)).DistinctBy(choice => choice.Key).Take(width);
            // Within a budget, the sets that leave room for more matter as much as the best so far.
            var thrifty = double.IsFinite(limits.Budget) ? Leading((worth, cost) => worth / cost) : [];
            beam = [.. Leading((worth, _) => worth).Concat(thrifty).DistinctBy(choice => choice.Key)];
            found.AddRange(beam);
        }
        return found.OrderByDescending(choice => choice.Worth).Take(count).Select(choice => choice.Members);
    }

    private sealed record Choice(int[] Members, double Worth, double Cost)
    {
        public string Key { get; } = string.Join(' ', Members);
    }
}
