using CurveSwarm.Geometry;

namespace CurveSwarm.Formats;

/// <summary>
/// Orders cuts so that all that lies inside a closed one comes before it, since a part that has been cut free can move. Within
/// that, the tool goes to the nearest start each time. Cuts keep their starts and directions.
/// </summary>
internal static class CutOrder
{
    /// <summary>The indices of the cuts in their new order. The tool is taken to start at the origin.</summary>
    public static List<int> Of(IReadOnlyList<Contour> cuts)
    {
        int[] parents = Parents(cuts);
        List<int> nearest = NearestFirst(cuts, parents), given = AsGiven(parents);
        double Travel(List<int> order) => order.Index()
            .Sum(each => Conics.Chord(each.Index == 0 ? default : cuts[order[each.Index - 1]].End, cuts[each.Item].Start));
        return Travel(nearest) < Travel(given) ? nearest : given;
    }

    private static int[] ChildCounts(int[] parents)
    {
        int[] counts = new int[parents.Length];
        foreach (int parent in parents.Where(parent => parent >= 0))
        {
            counts[parent]++;
        }

        return counts;
    }

    /// <summary>For each cut, the smallest closed one around it, or −1.</summary>
    private static int[] Parents(IReadOnlyList<Contour> cuts)
    {
        var tree = new BoxTree([.. cuts.Select(cut => cut.Box)]);
        for (int i = 0; i < cuts.Count; i++)
        {
            tree.SetPresent(i, cuts[i].Path.Closed);
        }

        int[] parents = new int[cuts.Count];
        double[] sizes = [.. cuts.Select(cut => cut.Box.Size.X + cut.Box.Size.Y)];
        List<int> around = [];
        foreach (int i in tree.Items)
        {
            // A cut that touches a contour may lie on it at any one point, so three are asked.
            Vec3[] probes = [cuts[i].Probe(0.17), cuts[i].Probe(0.5), cuts[i].Probe(0.83)];
            around.Clear();
            tree.Find(new(probes[1], probes[1]), around);
            parents[i] = around.Where(outer => sizes[outer] > sizes[i]).OrderBy(outer => sizes[outer])
                .FirstOrDefault(outer => probes.Count(cuts[outer].Encloses) >= 2, -1);
        }

        return parents;
    }

    private static List<int> NearestFirst(IReadOnlyList<Contour> cuts, int[] parents)
    {
        int[] waiting = ChildCounts(parents);
        var ready = BoxTree.OfPoints(cuts.Select(cut => cut.Start));
        for (int i = 0; i < cuts.Count; i++)
        {
            ready.SetPresent(i, waiting[i] == 0);
        }

        List<int> order = [];
        for (int next = ready.Nearest(default); next >= 0; next = ready.Nearest(cuts[next].End))
        {
            order.Add(next);
            ready.SetPresent(next, false);
            if (parents[next] >= 0)
            {
                waiting[parents[next]]--;
                ready.SetPresent(parents[next], waiting[parents[next]] == 0);
            }
        }

        return order;
    }

    /// <summary>The file's order, but that a contour waits for the last cut inside it.</summary>
    private static List<int> AsGiven(int[] parents)
    {
        int[] waiting = ChildCounts(parents);
        List<int> order = [];
        for (int i = 0; i < parents.Length; i++)
        {
            for (int cut = i; cut >= 0 && cut <= i && waiting[cut] == 0; cut = parents[cut])
            {
                order.Add(cut);
                if (parents[cut] >= 0)
                {
                    waiting[parents[cut]]--;
                }
            }
        }

        return order;
    }
}
