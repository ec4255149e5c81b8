using CurveSwarm.Geometry;
using CurveSwarm.Numerics;

namespace CurveSwarm.Fitting;

/// <summary>A node of one input segment: its parameter, its quadrature weight, and the input there.</summary>
internal readonly record struct Sample(int Piece, double T, double Weight, Disk Target)
{
    /// <summary>The result's parameter at this node.</summary>
    public double ParameterAt(double[] splits)
    {
        (double from, double to) = Splits.Piece(splits, Piece);
        return from + (to - from) * T;
    }
}

/// <summary>The segments to approximate, moved so that their middle is the origin and a distant curve loses no digits.</summary>
internal sealed class FitInput
{
    private double[]? _lengths, _arcLengthSplits;

    public FitInput(IReadOnlyList<Segment> segments)
    {
        if (segments.Count > Limits.MergedSegments)
        {
            throw new InputException(
                $"{Words.Count(segments.Count, "segment")} is past the limit of {Words.Count(Limits.MergedSegments, "segment")} "
                + "for one merge; 'simplify' has no such limit.");
        }

        Segments = segments;
        Disk least = segments[0].Controls[0], greatest = least;
        foreach (Segment segment in segments)
        {
            Dimension = Math.Max(Dimension, segment.Dimension);
            HasRadii |= segment.HasRadii;
            foreach (Disk control in segment.Family == Family.Arc ? segment.Form.Controls : segment.Controls)
            {
                least = Disk.Min(least, control);
                greatest = Disk.Max(greatest, control);
            }
        }

        Origin = ((least + greatest) / 2).Centre;
        Extent = new Disk((greatest - least).Centre).Magnitude;
        LargestRadius = greatest.Radius;
        if (Scale is > 0 and < Limits.LeastSize)
        {
            throw new InputException($"its size, {Words.Number(Scale)}, is below the limit of {Words.Number(Limits.LeastSize)}.");
        }

        int[] coordinates = Dimension == 2 ? [0, 1] : [0, 1, 2];
        Channels = HasRadii ? [.. coordinates, Disk.RadiusChannel] : coordinates;
        Pieces = new Bernstein[segments.Count];
        for (int k = 0; k < Pieces.Length; k++)
        {
            Pieces[k] = segments[k].FormAbout(Origin);
        }
    }

    public IReadOnlyList<Segment> Segments { get; }

    public Bernstein[] Pieces { get; }

    public Vec3 Origin { get; }

    /// <summary>The side of the smallest square or cube around the controls.</summary>
    public double Extent { get; }

    public double LargestRadius { get; }

    /// <summary>A length against which to judge what is small.</summary>
    public double Scale => Extent + LargestRadius;

    public int Dimension { get; }

    public bool HasRadii { get; }

    /// <summary>The <see cref="Disk"/> channels in use, in the order that a control holds them.</summary>
    public int[] Channels { get; }

    public double[] Lengths => _lengths ??= Array.ConvertAll(Pieces, piece => piece.Length());

    public double[] ArcLengthSplits => _arcLengthSplits ??= Pieces.Length == 1 ? [] : Splits.FromSizes(Lengths);

    /// <summary>
    /// Nodes that integrate the squared gap to a result of this Bézier degree exactly, or for a rational piece to rounding.
    /// </summary>
    public Sample[] ExactSamples(int degree)
    {
        var samples = new List<Sample>();
        for (int k = 0; k < Pieces.Length; k++)
        {
            AddPanels(samples, k, Pieces[k], 0, 1, Math.Max(degree, Pieces[k].Degree) + 1);
        }

        return [.. samples];
    }

    /// <summary>Gauss–Legendre rules on equal panels of each piece.</summary>
    public Sample[] GaussSamples(int panels, int nodes)
    {
        var samples = new List<Sample>();
        for (int k = 0; k < Pieces.Length; k++)
        {
            for (int panel = 0; panel < panels; panel++)
            {
                AddPanel(samples, k, (double)panel / panels, (panel + 1.0) / panels, nodes);
            }
        }

        return [.. samples];
    }

    /// <summary>Evenly spaced nodes that include the ends of each piece, each of weight 1.</summary>
    public Sample[] EvenSamples(int perPiece) =>
        [.. Enumerable.Range(0, Pieces.Length * perPiece)
            .Select(i => SampleAt(i / perPiece, i % perPiece / (perPiece - 1.0), 1))];

    /// <summary>The point at a parameter: the index of a piece, plus that piece's own t.</summary>
    public Disk At(double parameter)
    {
        int piece = Math.Min((int)parameter, Pieces.Length - 1);
        return Pieces[piece].At(parameter - piece);
    }

    public Sample SampleAt(int piece, double t, double weight) => new(piece, t, weight, Pieces[piece].At(t));

    /// <summary>A sentence for each of the first few joins at which the segments do not meet.</summary>
    public List<string> JoinWarnings()
    {
        const int MostShown = 3;
        List<string> warnings = [];
        int count = 0;
        for (int k = 1; k < Pieces.Length; k++)
        {
            double gap = (Pieces[k].Controls[0] - Pieces[k - 1].Controls[^1]).Distance;
            if (gap > 1e-9 * Scale + 1e-15 * Origin.Length && ++count <= MostShown)
            {
                warnings.Add($"segments {k} and {k + 1} do not meet: the gap is {Words.Number(gap)}.");
            }
        }

        if (count > MostShown)
        {
            warnings.Add($"there are gaps at {Words.Count(count - MostShown, "more join")}.");
        }

        return warnings;
    }

    // A rational piece is halved until its weights hardly vary, which keeps the poles of its denominator far from each panel.
    private void AddPanels(List<Sample> samples, int piece, Bernstein part, double from, double to, int nodes)
    {
        const int ExtraForRational = 10;
        if (part.Weights is { } weights && weights.Max() > 1.5 * weights.Min() && to - from > 1e-12)
        {
            AddPanels(samples, piece, part.Portion(0, 0.5), from, (from + to) / 2, nodes);
            AddPanels(samples, piece, part.Portion(0.5, 1), (from + to) / 2, to, nodes);
        }
        else
        {
            AddPanel(samples, piece, from, to, part.Weights is null ? nodes : nodes + ExtraForRational);
        }
    }

    private void AddPanel(List<Sample> samples, int piece, double from, double to, int nodes)
    {
        GaussRule rule = GaussRule.Of(nodes);
        for (int i = 0; i < nodes; i++)
        {
            samples.Add(SampleAt(piece, from + (to - from) * rule.Nodes[i], (to - from) * rule.Weights[i]));
        }
    }
}
