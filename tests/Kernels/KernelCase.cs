using System.Collections.Concurrent;

namespace CurveSwarm.Tests;

/// <summary>A problem for the kernels, with random candidates and the oracle's fitness of each.</summary>
internal sealed class KernelCase
{
    // A prime, so that repeating the candidates puts each in every lane.
    private const int Distinct = 13;

    private static readonly ConcurrentDictionary<(string Name, double Offset), KernelCase> Made = [];

    private readonly ConcurrentDictionary<int, long[]> _bits = [];
    private readonly double[][] _candidates;
    private readonly double[] _expected;
    private readonly double _scale;

    public KernelCase(CurvePath path, FitOptions options)
    {
        Objective = new FitObjective(path, options);
        var random = new Random(1);
        Box box = Objective.Box;
        _candidates = [.. Enumerable.Range(0, Distinct).Select(_ => RandomCandidate(random, box))];
        _expected = [.. _candidates.Select(candidate => Oracle(path, options, candidate))];
        _scale = _expected.Max();
    }

    /// <summary>
    /// Every compiled error kernel: raw, decoded, or free-split in either series, in each metric and each set of channels.
    /// Decoded distances are mirrored, except where a few controls stand for a long series, as in a trigonometric curve.
    /// </summary>
    public static IEnumerable<string> Names =>
        from kind in new[] { "raw", "decoded", "trigonometric", "free-split", "high-degree" }
        from metric in kind == "raw"
            ? [Metric.Squared]
            : kind == "trigonometric" ? [Metric.L1, Metric.Max] : new[] { Metric.Squared, Metric.L1, Metric.Max }
        from channels in new[] { "2d", "2d-disks", "3d", "3d-disks" }
        select $"{kind} {metric} {channels}";

    public FitObjective Objective { get; }

    /// <summary>Every back end asks for the same cases, and the oracle is slow, so each is made once.</summary>
    public static KernelCase Named(string name, double offset = 0) => Made.GetOrAdd((name, offset), _ => Create(name, offset));

    public Population Population(int count)
    {
        var population = new Population(count, Objective.Variables);
        for (int i = 0; i < count; i++)
        {
            population.SetCandidate(i, _candidates[i % Distinct]);
        }

        return population;
    }

    public double[] Rows(int count)
    {
        double[] rows = new double[count * Objective.Variables];
        for (int i = 0; i < count; i++)
        {
            _candidates[i % Distinct].CopyTo(rows, i * Objective.Variables);
        }

        return rows;
    }

    /// <summary>The bits that a user gets for those rows in double precision.</summary>
    public long[] BitsOnTheCpu(int count) =>
        _bits.GetOrAdd(count, _ => Evaluators.Bits(Evaluators.Score(Objective.Kernel, Rows(count))));

    public void AssertAgrees(ReadOnlySpan<double> fitness, double share = 1e-12, Func<int, bool>? isBroken = null)
    {
        for (int i = 0; i < fitness.Length; i++)
        {
            double expected = isBroken?.Invoke(i) == true ? double.PositiveInfinity : _expected[i % Distinct];
            if (fitness[i] != expected && !(Math.Abs(fitness[i] - expected) <= share * _scale))
            {
                Assert.Fail($"Candidate {i} of {fitness.Length} scores {fitness[i]:R}, not {expected:R}.");
            }
        }
    }

    private static KernelCase Create(string name, double offset)
    {
        string[] words = name.Split(' ');
        CurvePath path = new Random(name.Length)
            .Path(3, words[2][0] - '0', words[2].EndsWith("disks", StringComparison.Ordinal), new Vec3(offset, -offset));
        return new(path, new FitOptions
        {
            Degree = words[0] switch { "high-degree" => 11, "trigonometric" => 2, _ => 6 },
            Family = words[0] switch { "decoded" => Family.SgBezier, "trigonometric" => Family.QtBezier, _ => Family.WangBall },
            FreeShape = words[0] == "decoded",
            Shape = words[0] == "trigonometric" ? new Dictionary<string, double> { ["m"] = 0.5 } : null,
            Ends = Ends.None,
            Metric = Enum.Parse<Metric>(words[1]),
            Splits = words[0] is "free-split" or "high-degree" ? Splits.Free : Splits.At(0.3, 0.55),
        });
    }

    // Away from the edges of the box, where a shape is degenerate.
    private static double[] RandomCandidate(Random random, Box box) =>
        [.. Enumerable.Range(0, box.Variables).Select(j => double.Lerp(box.Lower[j], box.Upper[j], random.Between(0.2, 0.8)))];

    /// <summary>
    /// With free ends the candidate is read here, by the documented layout. Other ends take the engine's curve.
    /// </summary>
    private double Oracle(CurvePath path, FitOptions options, double[] candidate)
    {
        Segment result = Objective.ToSegment(candidate);
        IReadOnlyList<double> splits = result.Report!.Splits;
        if (options.Ends == Ends.None)
        {
            int dimension = result.Dimension, channels = dimension + (result.Radii is null ? 0 : 1);
            int count = (result.Degree + 1) * channels;
            double[][] controls = [.. candidate[..count].Chunk(channels)];
            int freeSplits = options.Splits == Splits.Free ? splits.Count : 0;
            splits = freeSplits > 0 ? [.. candidate.Skip(count).Take(freeSplits).Order()] : splits;
            result = new Segment(
                result.Family,
                [.. controls.Select(control => new Vec3(control[0], control[1], dimension == 3 ? control[2] : 0))],
                result.Radii is null ? null : [.. controls.Select(control => control[^1])],
                options.FreeShape ? result.Family.ShapeParameters(result.Degree)
                    .Zip(candidate[(count + freeSplits)..], (p, value) => (p.Name, value))
                    .ToDictionary() : options.Shape);
        }

        return ErrorOracle.Sampled(path, result, splits, options.Metric);
    }
}
