using System.Runtime.InteropServices;

namespace CurveSwarm.Search;

/// <summary>
/// Reads what <c>cmaes</c>, <c>lshade</c> and the portfolio stored in layout 1, after their individuals. It is all populations.
/// Those of the portfolio that have no variables hold either numbers, or fields, which lie in order with nothing between them.
/// </summary>
internal static class FirstLayout
{
    public static BinaryReader ReadFields(BinaryReader reader) =>
        new(new MemoryStream(MemoryMarshal.AsBytes(ReadPopulation(reader, 0).Fitness).ToArray()));

    public static Population ReadPopulation(BinaryReader reader, int variables)
    {
        var population = new Population(reader.ReadInt32(), variables);
        Optimizer.ReadColumns(reader, population);
        return population;
    }

    /// <summary>
    /// <c>cmaes</c> searched the box scaled to a unit cube and mirrored in its faces. Where its mean was in a mirror image,
    /// that variable's steps change sign.
    /// </summary>
    public static CmaStrategy.StoredRun ReadMirroredRun(BinaryReader reader, Box box, int samples, int generation)
    {
        const int Mean = 0, StepPath = 1, Path = 2;
        Population vectors = ReadPopulation(reader, 3), covariance = ReadPopulation(reader, box.Variables);
        double Folded(int j) => vectors[j, Mean] - 2 * Math.Floor(vectors[j, Mean] / 2 + 0.5);
        double Sign(int j) => Folded(j) < 0 ? -1 : 1;
        double Width(int j) => box.Upper[j] - box.Lower[j];
        return new(
            samples,
            generation,
            Sigma: ReadPopulation(reader, 1)[0, 0],
            Mean: j => box.Lower[j] + Math.Abs(Folded(j)) * Width(j),
            Scale: Width,
            StepPath: j => Sign(j) * vectors[j, StepPath],
            Path: j => Sign(j) * vectors[j, Path],
            Covariance: (j, k) => Sign(j) * Sign(k) * covariance[k, j]);
    }

    public static ShadeStrategy.StoredRun ReadLshade(BinaryReader reader, Population individuals) => new(
        individuals.Capacity,
        individuals,
        Archive: ReadPopulation(reader, individuals.Variables),
        Memory: ReadPopulation(reader, 3),
        NextSlot: (int)ReadPopulation(reader, 1)[0, 0]);

    /// <summary>The factor of the covariance comes last, and is found anew.</summary>
    public static CmaStrategy.StoredRun ReadPortfolioRun(BinaryReader reader, int variables, bool isDiagonal)
    {
        BinaryReader fields = ReadFields(reader);
        Population vectors = ReadPopulation(reader, 4), entries = ReadPopulation(reader, 0);
        ReadPopulation(reader, 0);
        (double sigma, double best, double bestMedian) = (fields.ReadDouble(), fields.ReadDouble(), fields.ReadDouble());
        return new(
            Samples: fields.ReadInt32(),
            Generation: fields.ReadInt32(),
            sigma,
            Mean: j => vectors[j, 0],
            Scale: j => vectors[j, 1],
            StepPath: j => vectors[j, 2],
            Path: j => vectors[j, 3],
            Covariance: (j, k) => entries.Fitness[isDiagonal ? j : j * variables + k])
        {
            Best = best,
            BestMedian = bestMedian,
            LastRecord = fields.ReadInt32(),
            Settled = fields.ReadInt32(),
            IsProbing = fields.ReadBoolean(),
            HasGrown = fields.ReadBoolean(),
        };
    }

    /// <summary>The portfolio's jSO, with the evaluations that its run was given and had spent.</summary>
    public static (double Budget, double Spent, ShadeStrategy.StoredRun Run) ReadEvolution(BinaryReader reader, int variables)
    {
        BinaryReader fields = ReadFields(reader);
        return (fields.ReadDouble(), fields.ReadDouble(), new(
            First: fields.ReadInt32(),
            Individuals: ReadPopulation(reader, variables),
            Archive: ReadPopulation(reader, variables),
            Memory: ReadPopulation(reader, 2),
            NextSlot: fields.ReadInt32()));
    }
}
