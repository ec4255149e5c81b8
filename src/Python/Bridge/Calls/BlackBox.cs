namespace CurveSwarm.Python;

/// <summary>A Python function that takes a row for each candidate, and returns a row of outputs for each.</summary>
internal sealed class BlackBox(Job job, Value function, int outputs)
{
    private readonly Lock _scoring = new();
    private double[,] _rows = new double[0, 0];
    private double[] _values = [];

    /// <exception cref="OperationCanceledException">The function raised an exception, so this batch has no values.</exception>
    public double[] Call(double[,] rows) => job.Ask(function, rows) ?? throw new OperationCanceledException();

    public static double[,] RowsOf(Population population)
    {
        double[,] rows = new double[population.Count, population.Variables];
        for (int candidate = 0; candidate < population.Count; candidate++)
        {
            population.GetCandidate(candidate, Value.Flat(rows).Slice(candidate * population.Variables, population.Variables));
        }

        return rows;
    }

    public IEnumerable<IBatchObjective> Outputs() => Enumerable.Range(0, outputs).Select(index => new Output(this, index));

    private void Score(Population population, int output)
    {
        double[,] rows = RowsOf(population);
        lock (_scoring)
        {
            // One call serves all the outputs, which are asked for in turn.
            if (output == 0 || !Value.Flat(rows).SequenceEqual(Value.Flat(_rows)))
            {
                (_rows, _values) = (rows, population.Count > 0 ? Call(rows) : []);
            }

            for (int candidate = 0; candidate < population.Count; candidate++)
            {
                population.Fitness[candidate] = _values[candidate * outputs + output];
            }
        }
    }

    private sealed class Output(BlackBox owner, int index) : IBatchObjective
    {
        public void Evaluate(Population population) => owner.Score(population, index);
    }
}
