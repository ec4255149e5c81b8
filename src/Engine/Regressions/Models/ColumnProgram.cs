namespace CurveSwarm.Regressions;

/// <summary>A routine with a block of lanes to run on, on the calling thread. It reads array 0 and writes array 1.</summary>
internal sealed class ColumnProgram
{
    public const int Lanes = Population.Granule;

    private readonly HostWorkspace _workspace = new(new(threads: 1), new(seed: 0));
    private readonly LaneProgram _program;

    public ColumnProgram(Routine routine, int inputs, int outputs)
    {
        (Inputs, Outputs) = (new(Lanes, inputs), new(Lanes, outputs));
        _program = new(_ => routine, [new Column(Inputs)[0], new Column(Outputs)[0]]);
        _workspace.Prepare(_program, Lanes);
    }

    public Population Inputs { get; }

    public Population Outputs { get; }

    public static Routine Record(Term[] outputs) =>
        Routine.Of(FitnessKernel.Results, new Rewriter(Fusing.Rule).Rewrite(outputs), new(Precision.Double));

    /// <summary>Runs at least the first lanes.</summary>
    public void Run(int count)
    {
        _workspace.Run(_program, count);
        _workspace.Finish();
    }
}
