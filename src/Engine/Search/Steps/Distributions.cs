using static CurveSwarm.Kernels.Term;

namespace CurveSwarm.Search;

/// <summary>Random numbers that are not uniform. Each takes two of a step's draws.</summary>
internal static class Distributions
{
    /// <summary>Half the spacing of the uniform numbers. Adding it keeps them off 0, and off the zeros of a sine.</summary>
    public const double HalfStep = 1.0 / (1L << 33);

    /// <summary>Standard normal numbers, by Box and Muller: √(−2 ln u) cos 2πu′.</summary>
    public static Term Normal(Step step) => Radius(step.Uniform()) * CosTurns(step.Uniform());

    /// <summary>Two independent ones for the same draws: the other has the sine.</summary>
    public static (Term First, Term Second) NormalPair(Step step)
    {
        Term radius = Radius(step.Uniform()), angle = 2 * Math.PI * step.Uniform();
        return (radius * Cos(angle), radius * Sin(angle));
    }

    /// <summary>
    /// Lévy steps of index β = 3/2: Λ = σ n₁ / |n₂|^(1/β), where n₁ and n₂ are the cosine and the sine of one Box–Muller pair.
    /// R. N. Mantegna, "Fast, accurate algorithm for numerical simulation of Lévy stable stochastic processes", Physical Review E
    /// 49 (1994) 4677–4683, doi:10.1103/PhysRevE.49.4677.
    /// </summary>
    public static Term Levy(Step step)
    {
        // σ^β = Γ(1 + β) sin(πβ/2) / (Γ((1 + β)/2) β 2^((β − 1)/2)) = 1.32934 × 0.70711 / (0.90640 × 1.5 × 1.18921) = 0.58137.
        const double Sigma = 0.6965745025576967;
        Term radius = Radius(step.Uniform());
        Term turn = step.Uniform();
        Term sine = CosTurns(turn + (HalfStep - 0.25));
        return Sigma * radius * CosTurns(turn) * Exp(-2.0 / 3 * Log(Abs(radius * sine)));
    }

    /// <summary>The cosine of so many whole turns.</summary>
    public static Term CosTurns(Term turns) => Cos(2 * Math.PI * turns);

    private static Term Radius(Term uniform) => Sqrt(-2 * Log(uniform + HalfStep));
}
