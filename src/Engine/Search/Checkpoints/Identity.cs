using System.Globalization;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;

namespace CurveSwarm.Search;

/// <summary>
/// What must be the same for a search to resume, as lines of "name: value". Threads, ranks, the back end and the stopping rules
/// are left out, since none of them changes the path that a search takes.
/// </summary>
internal static class Identity
{
    private const string Separator = ": ", TimeLimit = "\ntime limit: ";

    public static string Of(SearchPlan plan, Optimizer model)
    {
        SearchOptions options = plan.Options;
        IEnumerable<string> constants = (options.Constants ?? new Dictionary<string, double>())
            .Select(pair => FormattableString.Invariant($"{pair.Key.ToLowerInvariant()}={pair.Value}")).Order(
                StringComparer.Ordinal);
        (string Name, object Value)[] lines =
        [
            ("problem", (options.Problem ?? Hash([.. model.Box.Lower, .. model.Box.Upper])) + Conditions(options)),
            ("label", options.CheckpointLabel?.ReplaceLineEndings(" ") ?? "none"),
            ("optimizer", plan.Title(model)),
            ("population", plan.Population is { } population ? population : "automatic"),
            ("generations", plan.IsPaced ? options.Generations : "any"),
            ("seed", options.Seed),
            ("constants", string.Join(' ', constants.DefaultIfEmpty("standard"))),
            ("islands", options.Islands),
            ("migration interval", options.Islands > 1 ? options.MigrationInterval : 0),
        ];
        return string.Join(
            '\n', lines.Select(line => line.Name + Separator + Convert.ToString(line.Value, CultureInfo.InvariantCulture)));
    }

    /// <summary>
    /// Adds a last line that <see cref="Difference"/> passes over, to tell later whether a limit has been raised.
    /// </summary>
    public static string WithTimeLimit(string identity, TimeSpan? limit) =>
        limit is null ? identity : identity + TimeLimit + limit.Value.Ticks.ToString(CultureInfo.InvariantCulture);

    public static bool IsOfOptimizer(string identity, string name) =>
        identity.Split('\n').Contains($"optimizer{Separator}{name}");

    /// <summary>Null if it was left to the optimizer.</summary>
    public static int? PopulationOf(string identity) =>
        identity.Split($"\npopulation{Separator}") is [_, string rest]
        && int.TryParse(rest.Split('\n')[0], CultureInfo.InvariantCulture, out int population)
            ? population
            : null;

    public static TimeSpan? TimeLimitOf(string identity) =>
        identity.Split(TimeLimit) is [_, string ticks] ? new(long.Parse(ticks, CultureInfo.InvariantCulture)) : null;

    /// <summary>The first way in which a stored search differs from this one, or null.</summary>
    public static string? Difference(string stored, string current)
    {
        foreach ((string before, string now) in stored.Split('\n').Zip(current.Split('\n'))
            .Where(pair => pair.First != pair.Second))
        {
            string[] parts = before.Split(Separator, 2);
            return parts[0] == "problem"
                ? "it is from another problem (the input, or an option that states the problem, differs)"
                : $"it was made with {parts[0]} {parts[^1]}, not {now.Split(Separator, 2)[^1]}";
        }

        return null;
    }

    public static string Hash(ReadOnlySpan<double> numbers) =>
        Convert.ToHexStringLower(XxHash128.Hash(MemoryMarshal.AsBytes(numbers)));

    public static string Hash(string text) => Convert.ToHexStringLower(XxHash128.Hash(Encoding.UTF8.GetBytes(text)));

    /// <summary>The start, integers and constraints, as far as they can be seen. It is empty if there are none.</summary>
    private static string Conditions(SearchOptions options)
    {
        double[] integers = [.. (options.Integers ?? []).Distinct().Order().Select(index => (double)index)];
        int inequalities = options.InequalityCount, equalities = options.EqualityCount;
        return (options.Start is null ? "" : " start " + Hash([.. options.Start, options.StepSize ?? 0]))
            + (integers.Length == 0 ? "" : " integers " + Hash(integers))
            + (inequalities == 0 ? "" : " constraints " + Hash([inequalities]))
            + (equalities == 0 ? "" : " equalities " + Hash([equalities, options.EqualityTolerance]));
    }
}
