namespace CurveSwarm.Regressions;

[Flags]
internal enum Findings
{
    None = 0,
    Converged = 1,
    Searched = 2,

    /// <summary>The data cannot be fitted at all.</summary>
    BadData = 4,

    /// <summary>The loss was not finite at any point that was tried.</summary>
    NotFinite = 8,
    Interrupted = 16,

    /// <summary>The residuals are far larger than the noise.</summary>
    Misfit = 32,

    /// <summary>The scale of a robust loss is far below the noise.</summary>
    SmallScale = 64,
}

/// <summary>The numbers of one result, where they stand in an array.</summary>
internal readonly struct Estimate(double[] numbers, int start, int parameters)
{
    private const int Scalars = 4;

    public Span<double> Point => numbers.AsSpan(start + Scalars, parameters);

    /// <summary>The standard errors, with NaN for a parameter that is not determined.</summary>
    public Span<double> Errors => numbers.AsSpan(start + Scalars + parameters, parameters);

    /// <summary>
    /// Column after column, the upper triangle F whose F Fᵀ is the covariance. Through F, the error of a prediction loses half as
    /// many digits.
    /// </summary>
    public Span<double> Factor => All[(Scalars + 2 * parameters)..];

    public double Deviance => numbers[start];

    public int Readings => (int)numbers[start + 1];

    public int DegreesOfFreedom => (int)numbers[start + 2];

    public Findings Findings { get => (Findings)numbers[start + 3]; set => numbers[start + 3] = (int)value; }

    private Span<double> All => numbers.AsSpan(start, Width(parameters));

    public static int Width(int parameters) => Scalars + 2 * parameters + parameters * (parameters + 1) / 2;

    public static Estimate Blank(int parameters) => new(new double[Width(parameters)], 0, parameters);

    public bool Has(Findings finding) => (Findings & finding) != 0;

    public void CopyTo(Estimate other) => All.CopyTo(other.All);

    /// <summary>Writes all but the parameters and their errors.</summary>
    public void Begin(Findings findings, double deviance, int readings, int rank) =>
        (numbers[start], numbers[start + 1], numbers[start + 2], Findings) = (deviance, readings, readings - rank, findings);

    public void Fail(Findings why, int readings)
    {
        All.Fill(double.NaN);
        Begin(why, double.NaN, readings, rank: readings);
    }

    /// <summary>The standard error of something with these slopes in the parameters.</summary>
    public double ErrorOf(ReadOnlySpan<double> slopes)
    {
        double variance = 0;
        for (int column = 0; column < parameters; column++)
        {
            double part = 0;
            for (int j = 0; j <= column; j++)
            {
                // A fixed parameter may have any slope, even NaN.
                part += FactorAt(j, column) == 0 ? 0 : FactorAt(j, column) * slopes[j];
            }

            variance += part * part;
        }

        return Math.Sqrt(variance);
    }

    public double[,] Covariance()
    {
        double[,] covariance = new double[parameters, parameters];
        for (int i = 0; i < parameters; i++)
        {
            for (int j = 0; j <= i; j++)
            {
                double sum = double.IsNaN(Errors[i] + Errors[j]) ? double.NaN : 0;
                for (int column = i; column < parameters; column++)
                {
                    sum += FactorAt(i, column) * FactorAt(j, column);
                }

                covariance[i, j] = covariance[j, i] = sum;
            }
        }

        return covariance;
    }

    private double FactorAt(int row, int column) => Factor[column * (column + 1) / 2 + row];
}
