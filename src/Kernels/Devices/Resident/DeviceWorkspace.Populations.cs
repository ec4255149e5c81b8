namespace CurveSwarm.Kernels;

// What takes in a whole population: ranking it, summing it, and thinning it out.
internal sealed partial class DeviceWorkspace<T>
{
    // Up to this many values, counting is quicker than the launches of merges.
    private const int CountedWidth = 64;

    public override void Rank(Column values, Segments segments, Ranks ranks)
    {
        int merges = 0;
        while ((long)CountedWidth << merges < segments.Length)
        {
            merges++;
        }

        // The two lists take turns, so that the last pass writes the order.
        long order = _arena.StartOf(ranks.Order), scratch = _arena.StartOf(ranks.Scratch);
        var pass = new SortPass
        {
            Values = _arena.StartOf(values),
            From = merges % 2 == 0 ? scratch : order,
            To = merges % 2 == 0 ? order : scratch,
            Length = segments.Length,
            Pitch = segments.Pitch,
            Width = CountedWidth,
        };
        _arena.Launch(SortKernels<T>.Count, new(segments.Length, segments.Count), pass);
        for (int merge = 0; merge < merges; merge++)
        {
            pass = pass with { From = pass.To, To = pass.From, Width = CountedWidth << merge };
            _arena.Launch(SortKernels<T>.Merge, new(segments.Length, segments.Count), pass);
        }

        pass = pass with { From = order, To = _arena.StartOf(ranks.Places) };
        _arena.Launch(SortKernels<T>.Invert, new(segments.Length, segments.Count), pass);
    }

    public override void Sum(in WeightedSum sum)
    {
        var task = new DeviceSum
        {
            Weights = _arena.StartOf(sum.Weights),
            Values = _arena.StartOf(sum.First),
            Sums = _arena.StartOf(sum.Sums),
            Products = sum.Products is null ? -1 : _arena.StartOf(sum.Products),
            Partials = _arena.StartOf(sum.Scratch),
            Stride = sum.First.Owner.Stride,
            ProductStride = sum.Products?.Stride ?? 0,
            Variables = sum.Variables,
            Entries = sum.Entries,
            IsSquared = sum.IsSquared ? 1 : 0,
            Length = sum.Segments.Length,
            SegmentPitch = sum.Segments.Pitch,
            Parts = (sum.Segments.Length + sum.PartLength - 1) / sum.PartLength,
            PartLength = sum.PartLength,
            Pitch = sum.Pitch,
        };
        _arena.Launch(AlgebraKernels<T>.SumParts, new(task.Parts * task.Entries, sum.Segments.Count), task);
        _arena.Launch(AlgebraKernels<T>.JoinParts, new(task.Entries, sum.Segments.Count), task);
    }

    public override void Factorise(Covariances covariances, int count)
    {
        for (DeviceMatrices<T> task = Matrices(covariances); task.Column < task.Size; task.Column++)
        {
            _arena.Launch(AlgebraKernels<T>.Factorise, new(task.Size - task.Column, count), task);
        }
    }

    public override void Correlate(Covariances covariances, Segments samples) => _arena.Launch(
        AlgebraKernels<T>.Correlate,
        new(samples.End, covariances.Variables),
        Matrices(covariances) with { Count = samples.End, SamplePitch = samples.Pitch });

    public override void Scatter(Population population, Column targets, int count) =>
        _arena.Launch(SortKernels<T>.Scatter, new(count, population.Variables), Moves(population, targets, 0, count));

    public override void DropWorst(Population population, Ranks ranks, int count, int kept)
    {
        Scattering moves = Moves(population, ranks.Places, kept, count) with { Order = _arena.StartOf(ranks.Order) };
        _arena.Launch(SortKernels<T>.FindHoles, new(count - kept, 1), moves);
        _arena.Launch(SortKernels<T>.Scatter, new(count - kept, population.Variables), moves);
    }

    private Scattering Moves(Population population, Column targets, int first, int end) => new()
    {
        Population = _arena.StartOf(population),
        Targets = _arena.StartOf(targets),
        Stride = population.Stride,
        Variables = population.Variables,
        First = first,
        End = end,
    };

    private DeviceMatrices<T> Matrices(Covariances covariances) => new()
    {
        Deviations = _arena.StartOf(covariances.Deviations),
        Entries = _arena.StartOf(covariances.Entries),
        Roots = _arena.StartOf(covariances.Roots),
        Normals = _arena.StartOf(covariances.Normals),
        Steps = _arena.StartOf(covariances.Steps),
        Size = covariances.Variables,
        Pitch = covariances.Pitch,
        Stride = covariances.Roots.Stride,
        NormalStride = covariances.Normals.Stride,
        StepStride = covariances.Steps.Stride,
        Ridge = T.CreateTruncating(Covariances.Ridge(Precision)),
    };
}
