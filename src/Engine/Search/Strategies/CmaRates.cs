namespace CurveSwarm.Search;

/// <summary>The weights and learning rates of CMA-ES, by (1) and (2) of CmaStrategy.cs.</summary>
internal readonly struct CmaRates
{
    /// <param name="n">D, the variables.</param>
    /// <param name="samples">λ.</param>
    /// <param name="speed">A factor on c_1 and c_μ, for a covariance with fewer entries to learn.</param>
    public CmaRates(double n, int samples, double speed)
    {
        double good = 0, goodSquares = 0, bad = 0, badSquares = 0;
        for (int rank = 1; rank <= samples; rank++)
        {
            double weight = Portable.Log((samples + 1) / 2.0 / rank);
            good += Math.Max(weight, 0);
            bad -= Math.Min(weight, 0);
            goodSquares += weight > 0 ? weight * weight : 0;
            badSquares += weight < 0 ? weight * weight : 0;
        }

        double mu = good * good / goodSquares;
        Parents = mu;
        Step = (mu + 2) / (n + mu + 5);
        Damping = 1 + 2 * Math.Max(0, Math.Sqrt((mu - 1) / (n + 1)) - 1) + Step;
        Path = (4 + mu / n) / (n + 4 + 2 * mu / n);
        RankOne = speed * 2 / ((n + 1.3) * (n + 1.3) + mu);
        RankMany = Math.Min(1 - RankOne, speed * 2 * (mu - 2 + 1 / mu) / ((n + 2) * (n + 2) + mu));
        double negative = Math.Min(
            Math.Min(1 + RankOne / RankMany, 1 + 2 * bad * bad / badSquares / (mu + 2)),
            (1 - RankOne - RankMany) / (n * RankMany));
        GoodScale = 1 / good;
        BadScale = negative / bad;
        Kept = 1 - RankOne - RankMany * (1 - negative);
        Gap = Math.Max(1, (int)(0.5 / (n * (RankOne + RankMany))));
    }

    /// <summary>μ.</summary>
    public double Parents { get; }

    /// <summary>c_σ.</summary>
    public double Step { get; }

    /// <summary>d_σ.</summary>
    public double Damping { get; }

    /// <summary>c_c.</summary>
    public double Path { get; }

    /// <summary>c_1.</summary>
    public double RankOne { get; }

    /// <summary>c_μ.</summary>
    public double RankMany { get; }

    /// <summary>The factors on the positive and the negative logarithms of (1).</summary>
    public double GoodScale { get; }

    public double BadScale { get; }

    /// <summary>The factor on the old C in (8), where H = 1.</summary>
    public double Kept { get; }

    /// <summary>G of (10). C changes slowly in many variables, and its factor costs D³.</summary>
    public int Gap { get; }

    /// <summary>The factor on what is added to a path in (5) or (7).</summary>
    public double Gain(double rate) => Math.Sqrt(rate * (2 - rate) * Parents);
}
