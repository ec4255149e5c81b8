using System.Collections;
using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace CurveSwarm.Regressions;

/// <summary>The results of a call, as plain numbers. An object is made for one only when it is asked for.</summary>
internal sealed class FitRecords : IReadOnlyList<RegressionResult>
{
    private const int NumbersInAPage = 1 << 24;

    private readonly int _width, _fitsInAPage;
    private readonly double[][] _pages;

    // Finding one takes as long as ten fits.
    private ConcurrentDictionary<(int Freedom, double Confidence), double>? _quantiles;

    public FitRecords(FitPlan plan)
    {
        Plan = plan;
        _width = Estimate.Width(plan.Parameters);
        _fitsInAPage = NumbersInAPage / _width;
        _pages = new double[(Count + (long)_fitsInAPage - 1) / _fitsInAPage][];
        for (int page = 0; page < _pages.Length; page++)
        {
            _pages[page] = GC.AllocateUninitializedArray<double>(_width * Math.Min(_fitsInAPage, Count - page * _fitsInAPage));
        }
    }

    public FitPlan Plan { get; }

    public int Count => Plan.Source.Fits;

    public RegressionResult this[int index] => (uint)index < Count
        ? new(this, index)
        : throw new ArgumentOutOfRangeException(nameof(index), index, $"There are {Count} fits, numbered from 0.");

    public Estimate EstimateOf(int fit) => new(_pages[fit / _fitsInAPage], fit % _fitsInAPage * _width, Plan.Parameters);

    /// <summary>The half width of an interval in standard errors: Student's, unless the size of the noise is known.</summary>
    public double Quantile(int freedom, double confidence) => Plan.KnowsNoise ? Normal.InvCDF(0, 1, (1 + confidence) / 2)
        : freedom == 0 ? double.NaN
        : (_quantiles ??= []).GetOrAdd((freedom, confidence), _ => StudentT.InvCDF(0, 1, freedom, (1 + confidence) / 2));

    public IEnumerator<RegressionResult> GetEnumerator() => Enumerable.Range(0, Count).Select(fit => this[fit]).GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
