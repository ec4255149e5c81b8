using System.Collections.Concurrent;

namespace CurveSwarm.Search;

/// <summary>What a profiler calls a step's kernel, such as ParticleSwarm_Move.</summary>
internal static class StepName
{
    // Every search records its steps again.
    private static readonly ConcurrentDictionary<(Type, string), string> Known = [];

    /// <summary>The class that writes the step, and then its method, or the first method that its lambda calls.</summary>
    /// <param name="record">What writes the step.</param>
    /// <param name="expression">How that was passed, from the compiler. A plain name may be given instead.</param>
    public static string Of(Delegate record, string expression) => Known.GetOrAdd((record.Method.DeclaringType!, expression), Of);

    private static string Of((Type Writer, string Expression) step)
    {
        // The compiler keeps a lambda in a nested class, and ends a generic one's name in a backtick and a number.
        (Type writer, string expression) = (step.Writer.DeclaringType ?? step.Writer, step.Expression);

        int arrow = expression.IndexOf("=>", StringComparison.Ordinal);
        ReadOnlySpan<char> callee = expression.AsSpan(arrow + 1);
        callee = callee.Contains('(') ? callee[..callee.IndexOf('(')] : callee;
        return $"{writer.Name.Split('`')[0]}_{callee[(callee.LastIndexOfAny('.', ' ') + 1)..]}";
    }
}
