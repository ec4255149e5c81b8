namespace CurveSwarm.Modelling;

/// <summary>Chooses the legs of bi-QT curves.</summary>
internal sealed class LegSearch(BiarcOptions options, SmallSearches searches)
{
    // The paper searches this far below its root, in the units of the drawing.
    private const double PaperInterval = 0.15;

    // As a half nears 180° its apex runs off to infinity, which an arc ignores but a QT curve follows.
    private const double SharpestTurn = 5 * Math.PI / 6;

    // Both legs together, in chords.
    private const double LongestLegs = 3;

    private const double LeastShare = 1 / (1 + BiarcRules.WidestRatio);

    private static readonly double[] PlainLegs = [0.5, 0.25, 1];

    /// <summary>The rule's curve, or where it has no sound one, another and a sentence that says so.</summary>
    public (BiQt Curve, string? Warning) Choose(BiarcEnds ends, double? ratio)
    {
        if (BiarcRules.IsStraight(ends))
        {
            return (new BiQt(ends, ends.Chord / 4, ends.Chord / 4), null);
        }

        BiQt gentlest = PlainLegs
            .SelectMany(first => PlainLegs.Select(second => new BiQt(ends, first * ends.Chord, second * ends.Chord)))
            .MinBy(curve => curve.SharpestTurn);
        if (gentlest.SharpestTurn > Math.PI - 1e-6)
        {
            throw new InputException(
                "one direction points straight back along the chord, so a bi-QT curve would have a cusp. "
                + "Add a knot between them.");
        }

        (BiQt? curve, string? warning) = options.Rule switch
        {
            BiarcRule.Free => (Free(ends), null),
            BiarcRule.Paper => (Paper(ends, ratio ?? options.Ratio), null),
            _ => OnTrueBiarc(ends),
        };
        if (curve?.SharpestTurn <= SharpestTurn)
        {
            return (curve.Value, warning);
        }

        // Where no plain legs are gentle either, any that turn no more sharply will do, unless they make a long detour.
        bool IsSound(BiQt each) => each.SharpestTurn <= Math.Max(SharpestTurn, gentlest.SharpestTurn)
            && each.FirstLeg + each.SecondLeg <= LongestLegs * ends.Chord;
        BiQt?[] others = [curve, options.Rule == BiarcRule.Free ? OnLegs(ends.WithRatio(1)) : null, gentlest];
        return (
            others.OfType<BiQt>().Where(IsSound).MinBy(each => each.ApexDistance(0)),
            "the rule's legs turn too sharply or do not exist, so the best of some others are used. Another knot would help.");
    }

    /// <summary>
    /// The paper's starting point: it solves for the legs of the true biarc with ratio r, and uses them swapped.
    /// </summary>
    public static BiQt? AtRoot(BiarcEnds ends, double ratio) =>
        OnLegs(ends.WithRatio(ratio)) is { } curve ? new(ends, curve.SecondLeg, curve.FirstLeg) : null;

    private static BiQt? OnLegs(Biarc? biarc) =>
        biarc is { } b && double.IsFinite(b.First.Leg + b.Second.Leg) ? new(b.Ends, b.First.Leg, b.Second.Leg) : null;

    /// <summary>
    /// On a unit chord, for legs that add up to the sum: the squares of the halves' apex distances, up to a factor.
    /// </summary>
    private static (Term First, Term Second) SquaredDistances(BiarcEnds ends, Term sum, Term share)
    {
        static TermVector Heading(double angle) => new Vec3(Math.Cos(angle), Math.Sin(angle));
        TermVector first = sum * share * Heading(ends.StartAngle), second = sum * (1 - share) * Heading(ends.EndAngle);
        TermVector bridge = (TermVector)new Vec3(1, 0) - first - second, a = share * bridge - first;
        TermVector b = second - (1 - share) * bridge;
        return (a.Dot(a), b.Dot(b));
    }

    private (BiQt?, string?) OnTrueBiarc(BiarcEnds ends)
    {
        (Biarc biarc, string? warning) = BiarcRules.Choose(ends, options.Rule);
        return (OnLegs(biarc), warning);
    }

    private BiQt? Paper(BiarcEnds ends, double? given)
    {
        double ratio = given ?? BiarcRules.BestRatio(widest: 5, each => AtRoot(ends, each)?.ApexDistance(0));
        if (AtRoot(ends, ratio) is not { FirstLeg: double root })
        {
            return null;
        }

        double scale = (1 + ratio) / ends.Chord;
        return Search(ends, scale * Math.Max(root - PaperInterval, root / 2), scale * root, 1 / (1 + ratio));
    }

    private BiQt Free(BiarcEnds ends) => Search(ends, 0.05, LongestLegs, null);

    /// <summary>Searches the sum of the legs, in chords, and unless it is given, the first leg's share of it.</summary>
    private BiQt Search(BiarcEnds ends, double shortest, double longest, double? share)
    {
        Term[] variables = share is null ? [Term.Variable(0), Term.Variable(1)] : [Term.Variable(0)];
        (Term first, Term second) = SquaredDistances(ends, variables[0], share ?? variables[1]);
        Box box = share is null ? new Box([shortest, LeastShare], [longest, 1 - LeastShare]) : new Box(1, shortest, longest);
        var kernel = FitnessKernel.OfFormula(variables, Regrouping.Apply(Term.Sqrt(Term.Greater(first, second))));
        IReadOnlyList<double> best = searches.Minimize(kernel, box, options.Search);
        return new BiQt(ends, ends.Chord * best[0] * (share ?? best[1]), ends.Chord * best[0] * (1 - (share ?? best[1])));
    }
}
