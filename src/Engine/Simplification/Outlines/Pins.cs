using CurveSwarm.Geometry;

namespace CurveSwarm.Simplification;

/// <summary>Makes joins of the input stay as joints of the result. A pinned join is a corner whose tangents are given.</summary>
internal static class Pins
{
    /// <summary>Pins the join before a strand, as smooth as it is.</summary>
    public static void Pin(List<Strand> strands, int index)
    {
        Strand after = strands[index], before = strands[index == 0 ? ^1 : index - 1];
        if (after.AfterCorner)
        {
            after.IsPinned = true;
            return;
        }

        Vec3 arriving = Directions.Arriving(before.Form), leaving = Directions.Leaving(after.Form);
        Pin(before, after, (before.IsStraight, after.IsStraight) switch
        {
            (true, true) => default,
            (true, false) => arriving,
            (false, true) => leaving,
            _ => (arriving + leaving).Normalized(),
        });
    }

    public static void Pin(Strand before, Strand after, Vec3 direction)
    {
        after.AfterCorner = true;
        after.IsPinned = true;
        after.Entry = direction;
        before.Exit = direction;
    }

    /// <summary>See <see cref="Hold.Tangents"/>.</summary>
    public static void HoldTangents(List<Strand> strands)
    {
        strands[0].AfterCorner = true;
        for (int i = 0; i < strands.Count; i++)
        {
            Strand after = strands[i], before = strands[i == 0 ? ^1 : i - 1];
            if (after.AfterCorner && after.Entry == default)
            {
                after.Entry = Directions.Leaving(after.Form);
                before.Exit = Directions.Arriving(before.Form);
            }
        }
    }
}
