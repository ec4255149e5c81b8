using System.CommandLine;
using CurveSwarm.Search;

namespace CurveSwarm.Host;

/// <summary>The option that makes this process one rank of an MPI job.</summary>
internal sealed class ClusterFlag(ToolCommand command, string description)
{
    private readonly Option<bool> _mpi = command.AddFlag(Topic.LongSearch, "--mpi", description);

    /// <summary>Runs a command's work, alone or as a rank. Only rank 0 is heard, and it reports any rank's failure.</summary>
    public int Run(ParseResult parsed, Terminal terminal, Func<MpiWorld?, Terminal, int> work)
    {
        if (!parsed.Has(_mpi))
        {
            return work(null, terminal);
        }

        using MpiWorld world = MpiWorld.Start();
        using Terminal silent = terminal.Silenced();
        Terminal own = world.Rank == 0 ? terminal : silent;
        try
        {
            return ToolCommand.InputsOf(parsed).Contains("-")
                ? throw new InputException("with --mpi every rank reads the input, so it must be a file and not '-'.")
                : work(world, own);
        }
        catch (Exception error)
        {
            // The message goes out before MPI shuts down, since a launcher kills the job as soon as one rank exits.
            world.Fail(error);

            // When MPI itself has failed, rank 0 has heard nothing, and each rank speaks for itself.
            int status = Failure.Report(error, world.Failure is null ? terminal : own);

            // MPICH's launcher combines the ranks' statuses bit by bit, so they must all be the same.
            return world.Failure switch
            {
                null => status,
                { } signals when signals.Has(Signals.BadInput) => ExitStatus.BadInput,
                { } signals when signals.Has(Signals.ToleranceNotMet) => ExitStatus.ToleranceNotMet,
                { } signals when signals.Has(Signals.Cancelled) => ExitStatus.Interrupted,
                _ => ExitStatus.Failure,
            };
        }
    }
}
