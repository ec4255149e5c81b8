namespace CurveSwarm.Search;

// What checkpoints hold of the strategy besides its populations, and how it takes over a run from layout 1.
internal sealed partial class CmaStrategy
{
    public void Save(BinaryWriter writer)
    {
        writer.Write(Runs);
        writer.Write(SamplesEach);
        writer.Write(_generation);
        writer.Write(_hasBegun);
    }

    public void Load(BinaryReader reader)
    {
        Restore(reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
        _hasBegun = reader.ReadBoolean();
    }

    /// <summary>Goes on with a run that layout 1 stored.</summary>
    public void Adopt(StoredRun run)
    {
        Restore(1, run.Samples, run.Generation);
        _hasBegun = true;
        _runs[Run.Sigma, 0] = run.Sigma;
        _runs[Run.Generation, 0] = run.Generation;
        _runs[Run.Decay, 0] = Portable.Pow(1 - _rates.Step, 2.0 * run.Generation);
        _runs[Run.Best, 0] = run.Best;
        _runs[Run.BestMedian, 0] = run.BestMedian;
        _runs[Run.LastRecord, 0] = run.LastRecord;
        _runs[Run.Settled, 0] = run.Settled;
        _runs[Run.IsProbing, 0] = run.IsProbing ? 1 : 0;
        _runs[Run.HasGrown, 0] = run.HasGrown ? 1 : 0;
        _reports[Report.Age, 0] = run.IsOver ? -1 : run.Generation;
        _vectors[Vector.Variance].Span[.._pitch].Fill(1);
        for (int j = 0; j < _size; j++)
        {
            _vectors[Vector.Mean, j] = run.Mean(j);
            _vectors[Vector.Scale, j] = run.Scale(j);
            _vectors[Vector.StepPath, j] = run.StepPath(j);
            _vectors[Vector.Path, j] = run.Path(j);
            _vectors[Vector.Variance, j] = Math.Max(run.Covariance(j, j), LeastVariance);
            for (int k = 0; _covariances is not null && k < j; k++)
            {
                _covariances.Entries[j, k] = run.Covariance(j, k);
            }
        }
    }

    /// <summary>Steps read memory by these sizes, so they are checked.</summary>
    private void Restore(int runs, int samplesEach, int generation)
    {
        bool isAligned = runs == 1 || samplesEach % Covariances.Multiple == 0;
        if (runs < 0 || (runs > 0 && samplesEach < 2) || (long)runs * samplesEach > Samples.Capacity || !isAligned)
        {
            throw new InvalidDataException("The runs do not fit.");
        }

        if (runs > 0)
        {
            Arrange(runs, samplesEach);
        }

        _generation = generation;
    }

    /// <summary>A run in the terms of CmaStrategy.cs. The covariance is asked for on and below its diagonal.</summary>
    public sealed record StoredRun(
        int Samples,
        int Generation,
        double Sigma,
        Func<int, double> Mean,
        Func<int, double> Scale,
        Func<int, double> StepPath,
        Func<int, double> Path,
        Func<int, int, double> Covariance)
    {
        public double Best { get; init; } = double.PositiveInfinity;

        public double BestMedian { get; init; } = double.PositiveInfinity;

        public int LastRecord { get; init; }

        public int Settled { get; init; }

        public bool IsProbing { get; init; }

        public bool HasGrown { get; init; }

        public bool IsOver { get; init; }
    }
}
