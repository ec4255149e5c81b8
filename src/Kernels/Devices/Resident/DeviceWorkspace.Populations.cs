using ILGPU;

namespace CurveSwarm.Kernels;

// What takes in a whole population: ranking it, summing it, and thinning it out.
internal sealed partial class DeviceWorkspace<T>
{
    public override void Rank(Column values, Segments segments, Ranks ranks)
    {
        var sort = new MergeSort
        {
            Values = _arena.StartOf(values),
            Order = _arena.StartOf(ranks.Order),
            Scratch = _arena.StartOf(ranks.Scratch),
            Places = _arena.StartOf(ranks.Places),
            Length = segments.Length,
            Pitch = segments.Pitch,
            Phases = MergeSort.PhasesFor(segments.Length),
        };
        var blocks = new Index2D((segments.Length - 1) / MergeSort.Stretch + 1, segments.Count);
        for (sort.End = blocks.X == 1 ? sort.Phases : MergeSort.PhasesOfABlock; sort.Phase < sort.Phases; sort.Phase = sort.End++)
        {
            Flushed().LaunchBlocks(SortKernels<T>.Sort, blocks, segments.Length, sort);
        }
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
            Parts = sum.Parts,
            PartLength = sum.PartLength,
            Pitch = sum.Pitch,
        };
        Flushed().Launch(AlgebraKernels<T>.SumParts, new(task.Parts * task.Entries, sum.Segments.Count), task);
        if (task.Parts > 1)
        {
            Flushed().Launch(AlgebraKernels<T>.JoinParts, new(task.Entries, sum.Segments.Count), task);
        }
    }

    public override void Factorise(Covariances covariances, int count) =>
        Flushed().LaunchBlocks(AlgebraKernels<T>.Factorise, new(1, count), covariances.Variables, Matrices(covariances));

    public override void Correlate(Covariances covariances, Segments samples) => Flushed().Launch(
        AlgebraKernels<T>.Correlate,
        new(samples.End, covariances.Variables),
        Matrices(covariances) with { Count = samples.End, SamplePitch = samples.Pitch });

    public override void Scatter(Population population, Column targets, int count) =>
        Flushed().Launch(SortKernels<T>.Scatter, new(count, population.Variables), Moves(population, targets, 0, count));

    public override void DropWorst(Population population, Ranks ranks, int count, int kept)
    {
        Scattering moves = Moves(population, ranks.Places, kept, count) with { Order = _arena.StartOf(ranks.Order) };
        Flushed().Launch(SortKernels<T>.FindHoles, new(count - kept, 1), moves);
        Flushed().Launch(SortKernels<T>.Scatter, new(count - kept, population.Variables), moves);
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
