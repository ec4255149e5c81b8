// Under constraints a descent minimises the augmented Lagrangian of Powell, Hestenes and Rockafellar, as in E. Birgin and
// J. M. Martínez, Practical Augmented Lagrangian Methods for Constrained Optimization (2014):
//
//   L = f + Σ (μ² − λ²) / 2ρ,   ∇L = ∇f + Σ μ ∇c,   μ = max(0, λ + ρ (c − high)) + min(0, λ + ρ (c − low))
//
// An inequality has only high = 0. An equality has high and low at its tolerance. Each round begins with λ ← μ, and raises the ρ
// of a constraint whose miss has not fallen enough. A search counts only points that are feasible to the last bit, so a
// constraint that is missed by next to nothing is drawn in by a margin.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.DescentMemory;

namespace CurveSwarm.Search;

internal static class Lagrangian
{
    /// <summary>Within so many times rounding, a stiffer constraint would only add to the noise.</summary>
    public const double NearlyNoise = 1e3;

    // With this first ρ, the objective's slope pushes a lane past a constraint by a tenth of the scales.
    private const double FirstStiffness = 10, StiffnessGrowth = 10, EnoughProgress = 0.25;

    /// <summary>What each constraint has: c at the trial, λ, ρ, its miss when the round began, and its margin.</summary>
    private enum Field { Value, Multiplier, Stiffness, Miss, Margin }

    /// <summary>It is f until this program has made it L.</summary>
    public static Term Value => At(DescentArray.Values, 0);

    /// <summary>Σ (μ − λ)² / 2ρ.</summary>
    public static Term DualGain => At(DescentArray.Values, 1);

    /// <summary>About what f would gain if the constraints were met exactly, leaving out those that come no nearer.</summary>
    public static Term Gap => At(DescentArray.Values, 2);

    public static int Columns(int constraints) => constraints == 0 ? 0 : ColumnOf(constraints + 1);

    /// <summary>Where the value of a function goes. The objective is function 0, and the constraints follow.</summary>
    public static int ColumnOf(int function) => function == 0 ? 0 : 3 + Fields<Field>.Count * (function - 1);

    /// <summary>Turns the objective's value and gradient at the trials into the Lagrangian's.</summary>
    public static void Record(LaneCode code, DescentShape shape)
    {
        var j = new Loop(shape.Variables);
        Term Slope(int function) => In(j, DescentArray.Slopes, function * shape.Variables);
        Term Scaled(int function) => Select(Scale(j) == 0, 0, Slope(function) * Scale(j));
        Term SquaredNorm(Term slope) => code.Run(j, [], (slope, slope))[0];

        Condition isFresh = Of(Lane.Phase) == (int)Phase.Fresh, isUpdate = Of(Lane.Phase) == (int)Phase.Updating;
        Condition isNearlyMet = Of(Lane.DualGain) <= NearlyNoise * shape.Noise * Abs(Of(Lane.Value));
        Term factor = shape.FactorFor(code.Run(j, [], (Abs(Scaled(0)), 1))[0]);
        Term pull = FirstStiffness * Sqrt(OrElse(SquaredNorm(factor * Scaled(0)), 1)) / factor, gradient = Slope(0);
        Term value = Value, dualGain = 0, gap = 0;
        for (int k = 1; k <= shape.Constraints; k++)
        {
            Term Own(Field field) => At(DescentArray.Values, ColumnOf(k) + (int)field);
            bool isEquality = k > shape.Inequalities;
            double tolerance = isEquality ? shape.EqualityTolerance : 0;
            Term c = Own(Field.Value), norm = OrElse(SquaredNorm(Scaled(k)), OrElse(c * c, 1));
            Term Force(Term multiplier, Term stiffness, Term margin)
            {
                Term high = isEquality ? Greater(tolerance - margin, 0) : -margin;
                Term above = Max(MulAdd(stiffness, c - high, multiplier), 0);
                return isEquality ? above + Min(MulAdd(stiffness, c + high, multiplier), 0) : above;
            }

            Term force = Force(Own(Field.Multiplier), Own(Field.Stiffness), Own(Field.Margin));
            Term miss = Abs(force - Own(Field.Multiplier)) / Own(Field.Stiffness);
            Term excess = (isEquality ? Abs(c) : c) - tolerance;
            Term Next(Field field, Term first, Term updated)
            {
                Term next = Select(isFresh, first, Select(isUpdate, updated, Own(field)));
                code.Set(Own(field), next);
                return next;
            }

            Condition isSlow = miss > EnoughProgress * Own(Field.Miss);
            Condition stiffens = isSlow & !isNearlyMet, drawsIn = (isSlow | miss == 0) & isNearlyMet & excess > 0;
            Term leastMargin = 2 * shape.Noise * Sqrt(norm), widened = 2 * (Own(Field.Margin) + excess);
            Term lambda = Next(Field.Multiplier, 0, force);
            Term rho = Next(Field.Stiffness, pull / norm, Own(Field.Stiffness) * Select(stiffens, StiffnessGrowth, 1));
            Term drawnIn = Next(Field.Margin, leastMargin, Select(drawsIn, widened, Own(Field.Margin)));
            Term lastMiss = Next(Field.Miss, double.PositiveInfinity, miss);

            Term mu = Force(lambda, rho, drawnIn), change = (mu - lambda) / (2 * rho);
            value = MulAdd(change, mu + lambda, value);
            dualGain = MulAdd(change, mu - lambda, dualGain);
            gap += Select(2 * Abs(change) < 0.5 * lastMiss, 2 * Abs(change * mu), 0);
            gradient = Select(mu == 0, gradient, MulAdd(mu, Slope(k), gradient));
        }

        code.Run(j, [(Slope(0), gradient)]);
        code.Set(Value, value);
        code.Set(DualGain, dualGain);
        code.Set(Gap, gap);
    }

    /// <summary>A size, unless it is 0 or not finite.</summary>
    private static Term OrElse(Term size, Term other) => Select(size > 0 & size < double.PositiveInfinity, size, other);
}
