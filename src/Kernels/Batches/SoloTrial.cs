namespace CurveSwarm.Kernels;

/// <summary>
/// Finds out whether an optimizer's generations are quicker on one thread. One that looks up random individuals reads what other
/// cores have just written, and on some machines that costs more than the cores save. No constant can tell, so both ways are
/// timed now and then. The bits are the same either way.
/// </summary>
internal sealed class SoloTrial
{
    // In each period, the generations at which the solo begins and ends. The quickest generation of each way counts, because
    // the first ones wake the threads and find the swarm in the wrong caches.
    private const int SoloBegins = 8, SoloEnds = 11, LeastPeriod = 128;

    // A longer generation is not bound by the caches, and would take too long alone.
    private const double LongestSeconds = 0.004;

    // On many cores a solo is many times slower. The period then grows, so that solos lose no more than this share of the time.
    private const double MostLoss = 0.02;

    private int _generation;
    private double _together, _alone, _lost;

    /// <summary>Whether the next generation should run on one thread.</summary>
    public bool IsAlone { get; private set; }

    /// <summary>Takes the time of the generation that has just ended.</summary>
    public void Record(double seconds)
    {
        if (_generation == 0)
        {
            _together = double.PositiveInfinity;
            _alone = double.PositiveInfinity;
            _lost = 0;
        }

        if (_generation < SoloBegins)
        {
            _together = Math.Min(_together, seconds);
        }
        else if (_generation < SoloEnds && IsAlone)
        {
            _alone = Math.Min(_alone, seconds);
            _lost += seconds - _together;
        }

        _generation++;
        if (_generation >= LeastPeriod && _lost <= MostLoss * _generation * _together)
        {
            _generation = 0;
        }

        IsAlone = _generation switch
        {
            < SoloBegins => false,
            < SoloEnds => _together < LongestSeconds,
            _ => _alone < _together,
        };
    }
}
