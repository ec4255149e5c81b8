using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Modelling;

/// <summary>A change of one link's h and z, counted in an equation's units.</summary>
internal readonly record struct LinkChange(double H, double Z);

/// <summary>One derivative at one join, as a linear equation in the moves of controls and the change of the link.</summary>
/// <param name="Link">The join, by the segment that starts there.</param>
/// <param name="Terms">The weights of the controls of that segment and the one before. Their squares add up to 1.</param>
/// <param name="ByH">The slope by the change of h.</param>
/// <param name="ByZ">The slope by the change of z.</param>
/// <param name="Units">How much h and z change for a change of 1.</param>
/// <param name="Right">The mismatch to make up.</param>
internal sealed record JoinEquation(
    int Link, (int Segment, int Control, double Weight)[] Terms, Disk ByH, Disk ByZ, LinkChange Units, Disk Right);

/// <summary>
/// The least x with A x = b, for the equations of a path's joins. It is Aᵀ y, where A Aᵀ y = b. An equation shares unknowns only
/// with those of the joins beside it, so A Aᵀ is a band, and the time is linear in the path however ill-conditioned it is.
/// </summary>
internal sealed class JoinEquations
{
    private const int Channels = 4, MostRefinements = 40;

    // Equations may repeat or contradict each other, so the matrix is damped. Refinement then takes the damping's effect out.
    private const double Damping = 1e-12;

    // Squared, as multiples of the mismatch: the residual that counts as none, and one that is only rounding.
    private const double Solved = 1e-18, Rounding = 1e-32;

    private readonly JoinEquation[] _equations;

    /// <param name="equations">In order of their links.</param>
    /// <param name="segments">Those whose controls move.</param>
    public JoinEquations(JoinEquation[] equations, Segment[] segments)
    {
        _equations = equations;
        Moves = Array.ConvertAll(segments, segment => new Disk[segment.Controls.Length]);
        Changes = new LinkChange[segments.Length];
        Skyline normal = Factorised();
        double[] multipliers = new double[normal.Size];
        double mismatch = Residuals(multipliers);
        double squared = mismatch;
        double before = double.PositiveInfinity;
        for (int round = 0; round < MostRefinements && squared > Rounding * mismatch && squared < 0.9 * before; round++)
        {
            normal.Solve(multipliers);
            Push(multipliers);
            before = squared;
            squared = Residuals(multipliers);
        }

        IsSolved = squared <= Solved * mismatch;
    }

    /// <summary>The move of each control of each segment.</summary>
    public Disk[][] Moves { get; }

    public LinkChange[] Changes { get; }

    /// <summary>False if the equations contradict each other. The moves then come as near as they can.</summary>
    public bool IsSolved { get; }

    /// <summary>The product of two equations' weights, over the controls that they share.</summary>
    private static double Overlap(JoinEquation one, JoinEquation other)
    {
        double sum = 0;
        foreach ((int segment, int control, double weight) in one.Terms)
        {
            foreach ((int Segment, int Control, double Weight) term in other.Terms)
            {
                sum += term.Segment == segment && term.Control == control ? weight * term.Weight : 0;
            }
        }

        return sum;
    }

    /// <summary>A Aᵀ, with a row for each channel of each equation. Only h and z tie the channels together.</summary>
    private Skyline Factorised()
    {
        int[] profile = new int[Channels * _equations.Length];
        for (int row = 0; row < profile.Length; row++)
        {
            profile[row] = Channels * FirstNeighbour(row / Channels);
        }

        var normal = new Skyline(profile);
        for (int row = 0; row < profile.Length; row++)
        {
            (int index, int channel) = Math.DivRem(row, Channels);
            JoinEquation equation = _equations[index];
            for (int earlier = profile[row] / Channels; earlier <= index; earlier++)
            {
                JoinEquation other = _equations[earlier];
                Disk byLink = other.Link == equation.Link
                    ? equation.ByH[channel] * other.ByH + equation.ByZ[channel] * other.ByZ
                    : default;
                normal[row, Channels * earlier + channel] = Overlap(equation, other);
                for (int c = 0; c < Channels && Channels * earlier + c <= row; c++)
                {
                    normal[row, Channels * earlier + c] += byLink[c];
                }
            }

            normal[row, row] += Damping;
        }

        normal.Factorise([]);
        return normal;
    }

    /// <summary>The first equation that may share a control with this one. A ring's last link is beside its first.</summary>
    private int FirstNeighbour(int index)
    {
        int link = _equations[index].Link;
        int first = link == Changes.Length - 1 && _equations[0].Link == 0 ? 0 : index;
        while (first > 0 && _equations[first - 1].Link >= link - 1)
        {
            first--;
        }

        return first;
    }

    /// <summary>Adds Aᵀ y to the moves and changes.</summary>
    private void Push(double[] multipliers)
    {
        for (int index = 0, at = 0; index < _equations.Length; index++, at += Channels)
        {
            JoinEquation equation = _equations[index];
            var multiplier = new Disk(multipliers[at], multipliers[at + 1], multipliers[at + 2], multipliers[at + 3]);
            foreach ((int segment, int control, double weight) in equation.Terms)
            {
                Moves[segment][control] += weight * multiplier;
            }

            LinkChange old = Changes[equation.Link];
            Changes[equation.Link] = new(old.H + equation.ByH.Dot(multiplier), old.Z + equation.ByZ.Dot(multiplier));
        }
    }

    /// <summary>Fills in b − A x, and returns the sum of its squares.</summary>
    private double Residuals(double[] residuals)
    {
        double squared = 0;
        for (int index = 0; index < _equations.Length; index++)
        {
            JoinEquation equation = _equations[index];
            Disk rest = equation.Right - Changes[equation.Link].H * equation.ByH - Changes[equation.Link].Z * equation.ByZ;
            foreach ((int segment, int control, double weight) in equation.Terms)
            {
                rest -= weight * Moves[segment][control];
            }

            rest.CopyTo(residuals.AsSpan(Channels * index));
            squared += rest.Dot(rest);
        }

        return squared;
    }
}
