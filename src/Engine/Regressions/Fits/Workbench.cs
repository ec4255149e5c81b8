namespace CurveSwarm.Regressions;

/// <summary>The memory with which one thread fits a model. It is kept, since making it takes longer than a small fit.</summary>
internal sealed class Workbench(CompiledModel model)
{
    private const int MostKept = 16;

    private static readonly EvaluatorOptions OneThread = new() { Backend = Backend.Simd, Threads = 1 };

    private readonly Dictionary<(int Rows, int Lanes), FitLanes> _lanes = [];

    public CompiledModel Model => model;

    public RowProgram Rows => field ??= new(model);

    public ColumnProgram Starts => field ??= new(model.Starts.Routine, model.Starts.Columns, model.Structure.Parameters);

    /// <summary>Lanes on this thread, each with all of a data set of its own.</summary>
    public FitLanes Lanes(int rows, int lanes, DataSet sample)
    {
        if (!_lanes.TryGetValue((rows, lanes), out FitLanes? kept))
        {
            if (_lanes.Count == MostKept)
            {
                _lanes.Clear();
            }

            var form = new RowForm(model.Structure.Inputs, IsWeighted: true, Own.Everything);
            _lanes[(rows, lanes)] = kept = new(model, form, rows, sample, lanes, OneThread);
        }

        return kept;
    }
}
