namespace CurveSwarm.Search;

/// <summary>What a profiler calls a step's kernel, such as ParticleSwarm_Move.</summary>
internal static class StepName
{
    /// <summary>The class that writes the step, and then its method, or the first method that its lambda calls.</summary>
    /// <param name="record">What writes the step.</param>
    /// <param name="expression">How that was passed, from the compiler. A plain name may be given instead.</param>
    public static string Of(Delegate record, string expression)
    {
        // The compiler keeps a lambda in a nested class, and ends a generic one's name in a backtick and a number.
        Type writer = record.Method.DeclaringType!;
        writer = writer.DeclaringType ?? writer;

        int arrow = expression.IndexOf("=>", StringComparison.Ordinal);
        ReadOnlySpan<char> callee = expression.AsSpan(arrow + 1);
        callee = callee.Contains('(') ? callee[..callee.IndexOf('(')] : callee;
        return $"{writer.Name.Split('`')[0]}_{callee[(callee.LastIndexOfAny('.', ' ') + 1)..]}";
    }
}
