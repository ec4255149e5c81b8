namespace CurveSwarm.Tests;

/// <summary>Curves straight from their defining formulas, sharing no code with the engine.</summary>
internal static class CurveOracle
{
    /// <summary>x, y, z and radius at t, less <paramref name="origin"/>.</summary>
    public static double[] At(Segment segment, double t, Vec3 origin = default) => Of(segment, origin)(t);

    /// <summary>The same as a function of t, for many points of one segment.</summary>
    public static Func<double, double[]> Of(Segment segment, Vec3 origin = default)
    {
        double[][] controls = [.. segment.Points.Select(
            (p, i) => new[] { p.X - origin.X, p.Y - origin.Y, p.Z - origin.Z, segment.Radii?[i] ?? 0 })];
        if (segment.Family == Family.Arc)
        {
            return t => OnArc(controls[0], controls[1], segment.Bulge, t);
        }

        IReadOnlyDictionary<string, double> shape = segment.Shape;
        IReadOnlyList<double>? weights = segment.Weights;
        return t =>
        {
            double[] sums = new double[4];
            double total = 0;
            for (int i = 0; i < controls.Length; i++)
            {
                double share = Basis(segment.Family, segment.Degree, shape, i, t) * (weights?[i] ?? 1);
                total += share;
                for (int c = 0; c < sums.Length; c++)
                {
                    sums[c] += share * controls[i][c];
                }
            }

            return weights is null ? sums : Array.ConvertAll(sums, sum => sum / total);
        };
    }

    public static double Basis(Family family, int n, IReadOnlyDictionary<string, double> shape, int i, double t)
    {
        double s = 1 - t;
        int h = n / 2;
        return family.Name switch
        {
            "bezier" => Choose(n, i) * Math.Pow(t, i) * Math.Pow(s, n - i),
            "wang-ball" or "said-ball" when 2 * i > n => Basis(family, n, shape, n - i, s),
            "wang-ball" => Math.Pow(2 * t, i) * Math.Pow(s, i < h ? i + 2 : n - h),
            "said-ball" => 2 * i < n ? Choose(h + i, i) * Math.Pow(t, i) * Math.Pow(s, h + 1) : Choose(n, h) * Math.Pow(t * s, h),
            "q-bezier" => QBezier(n, i, shape["q"], t),
            "sg-bezier" => i <= h ? SgBezier(n, i, shape, "lambda", "mu", t) : SgBezier(n, n - i, shape, "mu", "lambda", s),
            "qgs-ball" => i switch
            {
                0 => (1 - shape["lambda1"] * t) * s * s * s,
                1 => ((3 + shape["lambda1"]) * s - shape["lambda2"] * t) * t * s * s,
                2 => (6 + 2 * shape["lambda2"]) * t * t * s * s,
                3 => ((3 + shape["lambda3"]) * t - shape["lambda2"] * s) * t * t * s,
                _ => (1 - shape["lambda3"] * s) * t * t * t,
            },
            _ => QtBezier(i, shape["m"], Math.Sin(Math.PI * t / 2), Math.Cos(Math.PI * t / 2)),
        };
    }

    private static double Choose(int n, int k) => k == 0 ? 1 : Math.Round(Choose(n - 1, k - 1) * n / k);

    private static double QtBezier(int i, double m, double sin, double cos) =>
        i == 0 ? (1 - sin) * (1 - m * sin) : i == 1 ? (1 + m) * (sin + cos - 1) : (1 - cos) * (1 - m * cos);

    private static double QBezier(int n, int i, double q, double t)
    {
        double Integer(int k) => Enumerable.Range(0, k).Sum(j => Math.Pow(q, j));
        double binomial = Enumerable.Range(0, i).Aggregate(1.0, (product, j) => product * Integer(n - j) / Integer(j + 1));
        return Enumerable.Range(0, n - i)
            .Aggregate(binomial * Math.Pow(t, i), (product, j) => product * (1 - Math.Pow(q, j) * t));
    }

    private static double SgBezier(int n, int j, IReadOnlyDictionary<string, double> shape, string own, string other, double t)
    {
        double A(int k) => k == 0 ? 0
            : shape.TryGetValue(own + k, out double given) ? given
            : n % 2 == 0 ? Choose(n + 1, k - 1) - shape[other + (k - 1)] : Choose(n + 1, k) - shape[other + k];
        double s = 1 - t, omega = shape["omega"], plain = (1 - omega) * Choose(n, j);
        return Math.Pow(t, j) * Math.Pow(s, n - j)
            * (s * (plain + omega * (Choose(n + 1, j) - A(j))) + t * (plain + omega * A(j + 1)));
    }

    private static double[] OnArc(double[] from, double[] to, double bulge, double t)
    {
        double half = 2 * Math.Atan(bulge), dx = to[0] - from[0], dy = to[1] - from[1];
        double stretch = bulge == 0 ? t : Math.Sin(half * t) / Math.Sin(half);
        (double sin, double cos) = Math.SinCos(half * (t - 1));
        return
        [
            from[0] + stretch * (dx * cos - dy * sin),
            from[1] + stretch * (dx * sin + dy * cos),
            from[2] + t * (to[2] - from[2]),
            from[3] + t * (to[3] - from[3]),
        ];
    }
}
