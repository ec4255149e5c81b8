using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>Shares a tolerance between a fit and the rounding of the file that it is written to.</summary>
internal sealed class RoundingBudget
{
    private readonly double _tolerance, _allowance;

    /// <exception cref="ToleranceException">Rounding leaves nothing of the tolerance.</exception>
    public RoundingBudget(CurveDocument document, double tolerance, WriteOptions output)
    {
        _tolerance = tolerance;
        _allowance = CurveFile.RoundingAllowance(document, output);
        if (!(_allowance < tolerance))
        {
            throw new ToleranceException(
                $"writing the numbers can move a path by {Words.Number(_allowance, 3)}, which leaves nothing of the tolerance "
                + $"{Words.Number(tolerance)}. Raise the tolerance, or write more decimals.");
        }
    }

    /// <summary>What is left for the fit.</summary>
    public double Room => _tolerance - _allowance;

    public CurvePath Widened(CurvePath path) =>
        path.Report is { } report ? path with { Report = report with { DistanceBound = Widened(report.DistanceBound) } } : path;

    public Surface Widened(Surface surface) =>
        surface.Report is { } report ? surface.WithReport(Widened(report.DistanceBound)) : surface;

    /// <summary>Makes a bound hold for the numbers as written. Only rounding could take the sum past the tolerance.</summary>
    private double Widened(double bound) => Math.Min(bound + _allowance, _tolerance);
}
