using CurveSwarm.Numerics;

namespace CurveSwarm.Splines;

/// <summary>Tries to bring a window within the tolerance, and gives up early when it is not on course to.</summary>
internal sealed class Refit
{
    // As a share of the tolerance: what samples may show, which leaves room for what lies between them.
    private const double Aim = 0.985;

    // A descent goes on while this many steps at its present rate would be enough.
    private const int Horizon = 25;
    private const int MostSteps = 100, MostChecks = 8;

    // Each power, the highest mean in tolerances at which the largest gap can still come within one, and the least useful rate.
    private static readonly (int Power, double Hopeful, double Slow)[] Stages =
        [(2, 0.6, 0.03), (8, 0.8, 0.03), (32, 0.95, 0.003)];

    private readonly Window _window;
    private readonly WindowDescent _descent;
    private readonly double _irregularity;
    private readonly List<double> _extras = [];
    private int _steps, _checks;
    private Node[]? _proven;

    private Refit(Window window, double irregularity)
    {
        _window = window;
        _descent = new WindowDescent(window);
        _irregularity = irregularity;
    }

    private bool LooksGood => _descent.Largest <= Aim * _window.Run.Tolerance && Regularity.Worst(_window) <= _irregularity;

    /// <summary>The proven nodes, or null.</summary>
    /// <param name="window">What to move.</param>
    /// <param name="irregularity">The largest fault of <see cref="Regularity"/> that is allowed.</param>
    /// <param name="reached">The largest gap at the end, in tolerances.</param>
    public static Node[]? Try(Window window, double irregularity, out double reached)
    {
        var refit = new Refit(window, irregularity);
        foreach ((int power, double hopeful, double slow) in Stages)
        {
            if (!refit.Descend(power, hopeful, slow))
            {
                break;
            }
        }

        reached = refit._descent.Largest / window.Run.Tolerance;
        return refit._proven;
    }

    /// <summary>Returns whether a higher power is worth a try.</summary>
    private bool Descend(int power, double hopeful, double slow)
    {
        _descent.Resample(power, _extras);
        for (double rate = 0.3; _steps < MostSteps && _checks < MostChecks; _steps++)
        {
            bool looksGood = LooksGood;
            if (looksGood || _descent.HasDrifted)
            {
                _descent.UpdateArcLengths();
                _checks += looksGood ? 1 : 0;
                _proven = looksGood ? WindowProof.Check(_window, _extras) : null;
                if (_proven is not null)
                {
                    return false;
                }

                _descent.Resample(power, _extras);
            }

            double before = _descent.Cost;
            bool moved = _descent.Step() == StepOutcome.Improved;
            rate = (Math.Min(rate, 0.3) + Math.Log(before / _descent.Cost) / 2) / 2;
            double excess = Math.Log(Math.Sqrt(_descent.Cost) / (hopeful * _window.Run.Tolerance));
            if ((!moved || Horizon * rate < excess || (rate < slow && excess < 0)) && !LooksGood)
            {
                _descent.UpdateArcLengths();
                return excess <= 0;
            }
        }

        return false;
    }
}
