using CurveSwarm.Geometry;

namespace CurveSwarm.Fitting;

/// <summary>The p-norm of the pairs' distances, which is smooth, and nears the largest of them as p grows.</summary>
internal readonly record struct PowerNorm(double Power, bool HasRadii)
{
    // The distance of two disks has creases where their centres or their radii agree. Each part borrows this share of the other.
    private const double Rounding = 0.05;

    private bool IsEuclidean => !HasRadii || Power == 2;

    public double Of(Partners[] pairs)
    {
        double largest = 0, sum = 0;
        foreach (Partners pair in pairs)
        {
            largest = Math.Max(largest, Size(pair.Gap));
        }

        foreach (Partners pair in pairs)
        {
            sum += Math.Pow(Size(pair.Gap) / largest, Power);
        }

        return largest == 0 ? 0 : largest * Math.Pow(sum, 1 / Power);
    }

    public double Size(Disk gap) => IsEuclidean ? gap.Norm : CentrePart(gap) + RadiusPart(gap);

    public Disk Gradient(Disk gap)
    {
        if (Size(gap) == 0 || IsEuclidean)
        {
            return Size(gap) == 0 ? default : gap / Size(gap);
        }

        const double Share = Rounding * Rounding;
        double centre = CentrePart(gap), radius = RadiusPart(gap);
        return new(gap.Centre * (1 / centre + Share / radius), gap.Radius * (Share / centre + 1 / radius));
    }

    private static double CentrePart(Disk gap) => double.Hypot(gap.Centre.Length, Rounding * gap.Radius);

    private static double RadiusPart(Disk gap) => double.Hypot(gap.Radius, Rounding * gap.Centre.Length);
}
