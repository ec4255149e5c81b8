using System.Runtime.Intrinsics;

namespace CurveSwarm.Kernels;

/// <summary>Computes a <see cref="WeightedSum"/> on the CPU.</summary>
internal sealed unsafe class HostSums
{
    // The rough cost of one product, which decides whether the parts are shared among threads.
    private const double ProductNanoseconds = 0.06;

    private readonly WorkerTeam _team;
    private readonly WorkerTeam.Share _sumPart;
    private WeightedSum _sum;
    private double* _weights, _values, _sums, _products, _partials;
    private int _partLength, _parts;

    public HostSums(WorkerTeam team)
    {
        _team = team;
        _sumPart = WorkerTeam.EachItem(SumPart);
    }

    [MethodImpl(AggressiveOptimization)]
    public void Run(in WeightedSum sum)
    {
        _sum = sum;
        _weights = sum.Weights.Pointer;
        _values = sum.First.Pointer;
        _sums = sum.Sums.Pointer;
        _products = sum.Products is null ? null : sum.Products.Pointer;
        _partials = sum.Scratch.Pointer;
        _partLength = sum.PartLength;
        _parts = sum.Parts;
        double products = (double)Math.Min(_partLength, sum.Segments.Length) * (sum.Entries / 2 + 2 * sum.Variables);
        _team.RunItems(sum.Segments.Count * _parts, ProductNanoseconds * products, _sumPart);
        for (int segment = 0; _parts > 1 && segment < sum.Segments.Count; segment++)
        {
            Join(segment);
        }
    }

    /// <summary>Adds to each of some totals the dot product of one column with another, four at a time.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void AddDots(double* left, double* right, nint stride, int columns, int length, double* totals, bool isFirst)
    {
        int whole = length & -Pack.Count;
        Pack isUsed = Pack.Indices < length - whole;
        for (; columns > 0; columns -= 4, right += 4 * stride, totals += 4)
        {
            // Past the last column, that one is taken again.
            double* second = columns > 1 ? right + stride : right, third = columns > 2 ? second + stride : second;
            double* fourth = columns > 3 ? third + stride : third;
            Pack a = default, b = default, c = default, d = default;
            for (nint i = 0; i < whole; i += Pack.Count)
            {
                Pack factor = *(Pack*)(left + i);
                a = Pack.MulAdd(factor, *(Pack*)(right + i), a);
                b = Pack.MulAdd(factor, *(Pack*)(second + i), b);
                c = Pack.MulAdd(factor, *(Pack*)(third + i), c);
                d = Pack.MulAdd(factor, *(Pack*)(fourth + i), d);
            }

            if (whole < length)
            {
                Pack factor = *(Pack*)(left + whole) & isUsed;
                a = Pack.MulAdd(factor, *(Pack*)(right + whole) & isUsed, a);
                b = Pack.MulAdd(factor, *(Pack*)(second + whole) & isUsed, b);
                c = Pack.MulAdd(factor, *(Pack*)(third + whole) & isUsed, c);
                d = Pack.MulAdd(factor, *(Pack*)(fourth + whole) & isUsed, d);
            }

            Vector256<double> dots = Pack.Totals(a, b, c, d);
            if (columns >= 4)
            {
                (dots + (isFirst ? default : Vector256.Load(totals))).Store(totals);
                continue;
            }

            totals[0] = dots[0] + (isFirst ? 0 : totals[0]);
            for (int k = 1; k < columns; k++)
            {
                totals[k] = (k == 1 ? dots[1] : dots[2]) + (isFirst ? 0 : totals[k]);
            }
        }
    }

    /// <summary>A segment's only part goes straight to the results.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void SumPart(int item)
    {
        int segment = item / _parts, variables = _sum.Variables, offset = item % _parts * _partLength;
        int start = segment * _sum.Segments.Pitch + offset, end = start + Math.Min(_partLength, _sum.Segments.Length - offset);
        nint stride = _sum.First.Owner.Stride, row = (nint)segment * _sum.Pitch;
        double* totals = _parts > 1 ? _partials + (nint)item * _sum.Entries : (_products is null ? _sums : _products) + row;
        nint step = _products is null ? 0 : _parts > 1 ? variables : _sum.Products!.Stride;
        Pack* weighted = stackalloc Pack[WeightedSum.Block / Pack.Count];
        for (int first = start; first < end; first += WeightedSum.Block)
        {
            int length = Math.Min(WeightedSum.Block, end - first);
            if (!_sum.IsSquared)
            {
                AddDots(_weights + first, _values + first, stride, variables, length, totals, first == start);
                continue;
            }

            for (int k = 0; k < variables; k++)
            {
                double* column = _values + k * stride + first;
                for (int pack = 0; pack * Pack.Count < length; pack++)
                {
                    weighted[pack] = ((Pack*)(_weights + first))[pack] * ((Pack*)column)[pack];
                }

                int columns = _products is null ? 1 : variables - k;
                AddDots((double*)weighted, column, stride, columns, length, totals + k * step + k, first == start);
            }
        }

        for (int k = 0; _parts == 1 && _products is not null && k < variables; k++)
        {
            _sums[row + k] = totals[k * step + k];
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void Join(int segment)
    {
        int variables = _sum.Variables, entries = _sum.Entries;
        double* totals = _partials + (nint)segment * _parts * entries;
        for (int part = 1; part < _parts; part++)
        {
            var sums = new Span<double>(totals, entries);
            System.Numerics.Tensors.TensorPrimitives.Add(sums, new Span<double>(totals + (nint)part * entries, entries), sums);
        }

        nint row = (nint)segment * _sum.Pitch;
        for (int k = 0; k < variables; k++)
        {
            double* first = totals + (_products is null ? k : k * variables + k);
            _sums[row + k] = *first;
            for (int j = k; _products is not null && j < variables; j++)
            {
                _products[(nint)k * _sum.Products!.Stride + row + j] = first[j - k];
            }
        }
    }
}
