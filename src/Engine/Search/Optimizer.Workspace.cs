namespace CurveSwarm;

// Where an optimizer's memory lives, and what the host knows of it while that is a device.
public abstract partial class Optimizer
{
    // The best candidate and then its fitness. The frame has the true one, and this is read from there when it is asked for.
    private readonly double[] _best;
    private bool _isBestRead;

    internal Frame Frame { get; }

    internal HostWorkspace Host { get; }

    internal Workspace Workspace { get; private set; }

    /// <summary>Whether only passes and the workspace touch its populations, so that they can live on a device.</summary>
    internal virtual bool CanReside => false;

    /// <summary>Whether it can in this search. A constraint that is not a formula reads every batch on the host.</summary>
    internal bool MayReside => CanReside && Conditions?.NeedsHost != true;

    /// <summary>The most candidates that any generation scores, so that none is queued on a device past a budget.</summary>
    internal virtual long MostInAGeneration => 4L * Options.Population;

    /// <summary>No batch is larger. Of the parts' state, only the descents' trials are one.</summary>
    private protected int LargestBatch => Math.Max(
        Descents?.Lanes ?? 0,
        _populations.Where(each => each.Variables == Box.Variables && !IsOfAPart(each)).Max(each => each.Capacity));

    /// <summary>Moves to a device, between generations. The caller disposes the workspace.</summary>
    /// <exception cref="DeviceException">It cannot live there. The message is the reason alone.</exception>
    internal DeviceWorkspace MoveTo(DeviceEvaluator device)
    {
        Host.Finish();
        DeviceWorkspace workspace = device.OpenWorkspace(Frame, [.. _populations, .. Conditions?.Reserve(LargestBatch) ?? []]);
        try
        {
            Conditions?.SendTo(workspace);

            // Before the first generation there is nothing but zeros to send.
            foreach (Population population in _tables.Concat(Evaluations == 0 ? [] : StateInWorkspace).Append(Frame.Rows))
            {
                workspace.Send(population);
            }
        }
        catch (DeviceException)
        {
            workspace.Dispose();
            throw;
        }

        Workspace = workspace;
        return workspace;
    }

    /// <summary>Stays on the host, and gives an idle card its work too, until it is moved home.</summary>
    /// <inheritdoc cref="MoveTo" path="/exception"/>
    internal Rehearsal Rehearse(DeviceEvaluator idle) => (Rehearsal)(Workspace = new Rehearsal(Host, MoveTo(idle)));

    /// <summary>Moves back from a device, between generations.</summary>
    internal void MoveHome()
    {
        FetchState();
        double[] best = [.. Best];
        Workspace = Host;
        SetBest(best, BestValue);
    }

    /// <summary>Takes what a device's journal says of the batches that were queued.</summary>
    internal void CatchUp(double bestValue, long evaluations)
    {
        NoteBest(bestValue);
        Evaluations = evaluations;
    }

    /// <summary>On a device, waits for <see cref="BestValue"/> to be up to date, ahead of the journal.</summary>
    private protected void ReadBestValue()
    {
        if (Workspace != Host)
        {
            _isBestRead = false;
            BestValue = CurrentBest()[^1];
        }
    }

    private void NoteBest(double value)
    {
        _isBestRead &= value == BestValue && double.IsFinite(value);
        BestValue = value;
    }

    private void SetBest(ReadOnlySpan<double> candidate, double fitness)
    {
        candidate.CopyTo(_best);
        _best[^1] = fitness;
        Workspace.WriteRow(Frame.Rows, Frame.Best, _best);
        BestValue = fitness;
        _isBestRead = true;
    }

    private double[] CurrentBest()
    {
        if (!_isBestRead)
        {
            Workspace.ReadRow(Frame.Rows, Frame.Best, _best);
            _isBestRead = true;

            // Single precision can round a bound outwards.
            for (int j = 0; Workspace != Host && j < Box.Variables; j++)
            {
                _best[j] = Math.Clamp(_best[j], Box.Lower[j], Box.Upper[j]);
            }
        }

        return _best;
    }
}
