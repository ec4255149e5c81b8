namespace CurveSwarm.Geometry;

/// <summary>
/// A bounding volume hierarchy in the xy plane, which finds items by their boxes in logarithmic time. Nodes are numbered as in
/// a heap, and each has half of its parent's items.
/// </summary>
internal sealed class BoxTree
{
    private readonly int[] _order, _items, _leaves, _present;
    private readonly BoundingBox[] _boxes;

    /// <param name="boxes">The box of each item.</param>
    /// <param name="isChain">Whether neighbours in the list are neighbours in the plane, which spares sorting.</param>
    public BoxTree(IReadOnlyList<BoundingBox> boxes, bool isChain = false)
    {
        int nodes = 2 * (int)System.Numerics.BitOperations.RoundUpToPowerOf2((uint)Math.Max(1, boxes.Count));
        _items = new int[nodes];
        _present = new int[nodes];
        _boxes = new BoundingBox[nodes];
        _leaves = new int[boxes.Count];
        (Vec3 Centre, int Item)[] items = [.. boxes.Select((box, i) => ((box.Min + box.Max) / 2, i))];
        if (boxes.Count > 0)
        {
            Build(1, items, boxes, isChain);
        }

        _order = Array.ConvertAll(items, each => each.Item);
    }

    /// <summary>All items, with neighbours together, so that a search around each finds the tree in the cache.</summary>
    public IEnumerable<int> Items => _order;

    public static BoxTree OfPoints(IEnumerable<Vec3> points, bool isChain = false) =>
        new([.. points.Select(point => new BoundingBox(point, point))], isChain);

    private static bool Overlap(in BoundingBox one, in BoundingBox other) =>
        one.Min.X <= other.Max.X && other.Min.X <= one.Max.X && one.Min.Y <= other.Max.Y && other.Min.Y <= one.Max.Y;

    /// <summary>Takes an item out of all searches, or puts it back.</summary>
    public void SetPresent(int item, bool isPresent)
    {
        int change = (isPresent ? 1 : 0) - _present[_leaves[item]];
        for (int node = _leaves[item]; node > 0; node /= 2)
        {
            _present[node] += change;
        }
    }

    /// <summary>Adds the items whose boxes meet a box.</summary>
    public void Find(in BoundingBox box, List<int> found, int node = 1)
    {
        if (_present[node] == 0 || !Overlap(box, _boxes[node]))
        {
            return;
        }

        if (_items[node] >= 0)
        {
            found.Add(_items[node]);
            return;
        }

        Find(box, found, 2 * node);
        Find(box, found, 2 * node + 1);
    }

    /// <summary>The item whose box is nearest to a point, or −1 if none is present.</summary>
    public int Nearest(Vec3 point)
    {
        int best = -1;
        double least = double.PositiveInfinity;
        void Search(int node)
        {
            if (_present[node] == 0 || SquaredDistance(point, node) >= least)
            {
                return;
            }

            if (_items[node] >= 0)
            {
                best = _items[node];
                least = SquaredDistance(point, node);
                return;
            }

            int nearer = 2 * node + (SquaredDistance(point, 2 * node + 1) < SquaredDistance(point, 2 * node) ? 1 : 0);
            Search(nearer);
            Search(nearer ^ 1);
        }

        Search(1);
        return best;
    }

    private double SquaredDistance(Vec3 point, int node)
    {
        ref BoundingBox box = ref _boxes[node];
        double x = Math.Max(0, Math.Max(box.Min.X - point.X, point.X - box.Max.X));
        double y = Math.Max(0, Math.Max(box.Min.Y - point.Y, point.Y - box.Max.Y));
        return x * x + y * y;
    }

    private void Build(int node, Span<(Vec3 Centre, int Item)> items, IReadOnlyList<BoundingBox> boxes, bool isChain)
    {
        _present[node] = items.Length;
        _items[node] = items.Length == 1 ? items[0].Item : -1;
        if (items.Length == 1)
        {
            _leaves[items[0].Item] = node;
            _boxes[node] = boxes[items[0].Item];
            return;
        }

        if (!isChain)
        {
            PartAtMedian(items);
        }

        Build(2 * node, items[..(items.Length / 2)], boxes, isChain);
        Build(2 * node + 1, items[(items.Length / 2)..], boxes, isChain);
        _boxes[node] = _boxes[2 * node].Union(_boxes[2 * node + 1]);
    }

    /// <summary>Hoare's selection, along the axis on which the centres spread the most.</summary>
    private static void PartAtMedian(Span<(Vec3 Centre, int Item)> items)
    {
        Disk least = new(items[0].Centre), most = least;
        foreach ((Vec3 centre, _) in items)
        {
            least = Disk.Min(least, new(centre));
            most = Disk.Max(most, new(centre));
        }

        bool isWide = (most - least).X >= (most - least).Y;
        double Key(Vec3 centre) => isWide ? centre.X : centre.Y;
        for (int low = 0, high = items.Length - 1, middle = items.Length / 2; low < high;)
        {
            double pivot = Key(items[middle].Centre);
            int left = low, right = high;
            while (left <= right)
            {
                if (Key(items[left].Centre) < pivot)
                {
                    left++;
                }
                else if (Key(items[right].Centre) > pivot)
                {
                    right--;
                }
                else
                {
                    (items[left], items[right]) = (items[right], items[left]);
                    left++;
                    right--;
                }
            }

            low = right < middle ? left : low;
            high = middle < left ? right : high;
        }
    }
}
