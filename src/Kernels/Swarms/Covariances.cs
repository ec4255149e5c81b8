namespace CurveSwarm.Kernels;

/// <summary>
/// A covariance matrix C for each segment of a population, and its Cholesky factor A, which gives normal numbers that shape.
/// Entry j, k of matrix r is in variable k of individual r × <see cref="Pitch"/> + j, for k ≤ j. It is also the CPU's code for
/// <see cref="Workspace.Factorise"/> and <see cref="Workspace.Correlate"/>.
/// </summary>
internal sealed unsafe class Covariances : HostWork
{
    /// <summary>If there are several segments, their pitch is a multiple of this.</summary>
    public const int Multiple = 2 * Pack.Count;

    private readonly WorkerTeam.Share _factorise;
    private double* _deviations, _entries, _roots, _normals, _steps;
    private int _samplePitch;

    /// <param name="deviations">The roots of the diagonals of C, which are positive.</param>
    /// <param name="entries">C below its diagonal.</param>
    /// <param name="roots">A, and zeros above its diagonal.</param>
    /// <param name="normals">z.</param>
    /// <param name="steps">y = A z.</param>
    public Covariances(Column deviations, Population entries, Population roots, Population normals, Population steps)
    {
        Deviations = deviations;
        Entries = entries;
        Roots = roots;
        Normals = normals;
        Steps = steps;
        _factorise = WorkerTeam.EachItem(Factorise);
        Footprint = new(Own: [Binding.Of(normals), Binding.Of(steps)], Others: [Binding.Of(roots)], Written: [Binding.Of(steps)]);
    }

    public Column Deviations { get; }

    public Population Entries { get; }

    public Population Roots { get; }

    public Population Normals { get; }

    public Population Steps { get; }

    public override int Variables => Entries.Variables;

    public int Pitch => Segments.PitchOf(Variables);

    /// <summary>The share of a variance that is added to its pivot, which keeps a converged matrix positive.</summary>
    public static double Ridge(Precision precision) => precision == Precision.Double ? 1e-15 : 5e-7;

    public void Factorise(int count, WorkerTeam team)
    {
        _deviations = Deviations.Pointer;
        _entries = Entries.Pointer;
        _roots = Roots.Pointer;
        team.RunItems(count, Variables * (20 + 0.02 * Variables * Variables), _factorise);
    }

    /// <summary>Sets the samples that <see cref="Run"/> correlates.</summary>
    public void Prepare(Segments samples)
    {
        Count = samples.End;
        _samplePitch = samples.Pitch;
        _roots = Roots.Pointer;
        _normals = Normals.Pointer;
        _steps = Steps.Pointer;
    }

    /// <summary>
    /// Two variables of two packs at a time, whose sums stay in registers. An odd last variable is paired with the fitness.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public override long Run(Philox random, int start, int end, bool isTimed)
    {
        int size = Variables;
        nint rootStride = Roots.Stride, normalStride = Normals.Stride, stepStride = Steps.Stride;
        for (int first = start; first < end; first += Multiple)
        {
            double* matrix = _roots + (nint)(first / _samplePitch) * Pitch;
            for (int j = 0; j < size; j += 2)
            {
                Pack a = default, b = default, c = default, d = default;
                double* z = _normals + first, factors = matrix + j;
                for (int left = Math.Min(j + 2, size); left > 0; left--, z += normalStride, factors += rootStride)
                {
                    Pack low = *(Pack*)z, high = ((Pack*)z)[1], upper = factors[0], lower = factors[1];
                    a = Pack.MulAdd(upper, low, a);
                    b = Pack.MulAdd(upper, high, b);
                    c = Pack.MulAdd(lower, low, c);
                    d = Pack.MulAdd(lower, high, d);
                }

                double* y = _steps + j * stepStride + first;
                ((Pack*)y)[0] = a;
                ((Pack*)y)[1] = b;
                ((Pack*)(y + stepStride))[0] = c;
                ((Pack*)(y + stepStride))[1] = d;
            }
        }

        return 0;
    }

    /// <summary>
    /// A column at a time. No entry of a true factor exceeds the deviation of its row, and holding them to that keeps the
    /// factor finite when rounding has left C indefinite.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void Factorise(int matrix)
    {
        int size = Variables;
        nint stride = Roots.Stride, top = (nint)matrix * Pitch;
        double* roots = _roots + top, deviations = _deviations + top;
        for (int k = 0; k < size; k++)
        {
            double variance = deviations[k] * deviations[k], pivot = variance;
            for (double* entry = roots + k, last = entry + k * stride; entry < last; entry += stride)
            {
                pivot = double.MultiplyAddEstimate(-*entry, *entry, pivot);
            }

            double root = Math.Sqrt((pivot > 0 ? pivot : 0) + Ridge(Precision.Double) * variance), inverse = 1 / root;
            for (int j = k & -Pack.Count; j < size; j += Pack.Count)
            {
                Pack rest = *(Pack*)(_entries + k * stride + top + j), rows = Pack.Indices + j, most = *(Pack*)(deviations + j);
                for (double* column = roots, last = roots + k * stride; column < last; column += stride)
                {
                    rest = Pack.MulAdd(-column[k], *(Pack*)(column + j), rest);
                }

                Pack entries = rest * inverse, least = 0 - most;
                entries = Pack.Min(Pack.Select(entries > least, entries, least), most);
                *(Pack*)(roots + k * stride + j) = Pack.Select(rows > k, entries, root) & (rows >= k) & (rows < size);
            }
        }
    }
}
