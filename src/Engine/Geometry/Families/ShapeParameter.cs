namespace CurveSwarm;

/// <summary>
/// A number that changes the basis functions of a family, and so bends a curve while its control points stay. Which ones a family
/// has can depend on the degree.
/// </summary>
/// <param name="Name">Its name in files and on the command line.</param>
/// <param name="Minimum">The least value allowed.</param>
/// <param name="Maximum">The greatest value allowed.</param>
/// <param name="Default">Its value when none is given.</param>
public sealed record ShapeParameter(string Name, double Minimum, double Maximum, double Default)
{
    /// <summary>False if it moves the best controls but never the best curve, so that a search for it is wasted.</summary>
    internal bool WorthSearching { get; init; } = true;

    /// <summary>Whether a result takes this parameter from its input, because it means the same at every degree.</summary>
    internal bool Inherited { get; init; }
}
