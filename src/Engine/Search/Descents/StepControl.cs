// One iteration of a descent, the same instructions in every lane. It takes the trial that has been scored or refuses it, has the
// curvature give a direction, and chooses the next trial:
//
//   trial = clip(x − t H g),   t = min(1, radius / |H g|)
//
// - g is the gradient without the variables that it presses against a bound, which do not move. It has a factor, which H
//   undoes, so that values of any size can be squared.
// - A trial is taken if it is lower. Once values differ only by rounding, it is taken if the slope along the step has halved, as
//   in W. Hager and H. Zhang, SIAM J. Optim. 16 (2005) 170–192. That doubles the digits of the answer.
// - A step that is taken lets the next be longer. One that is refused cuts the radius to the least of a parabola along it.
// - A descent that cannot beat its lane's home gives up early. One that leads the search is checked before it ends.
// - A lone descent has no scales, and so no radius. It is not checked.

using static CurveSwarm.Kernels.Term;
using static CurveSwarm.Search.DescentMemory;

namespace CurveSwarm.Search;

internal sealed class StepControl(LaneCode code, DescentShape shape)
{
    /// <summary>After so many a descent ends, whether or not it has met the constraints.</summary>
    public const int MostRounds = 40;

    // In units of the scales.
    private const double FirstRadius = 0.05, RadiusGrowth = 3, LeastCut = 0.1, MostCut = 0.5;

    // A descent gives up if it expects less than these shares of the way down to its home, or to the best point.
    private const double ShareOfWayHome = 1e-4, ShareOfWayToBest = 1e-8;

    // A round under new multipliers ends when it expects less than this share of what the next ones would change.
    private const double ShareOfDualGain = 1e-2;

    // As a share of what tells two minima apart, and of the first step of a check.
    private const double NextToNothing = 0.05;

    // A lone descent leaves its last step to its owner. That step is less than the first share of the point, and gains less than
    // the second of the value. At the rate at which steps are shrinking, the one after it would be less than the third.
    private const double LastShareOfPoint = 5e-6, LastShareOfValue = 1e-9, ShareLeft = 5e-8;

    // More damping could hide a long way behind a short step. It is too slow to cure a step that raises the value so many times.
    private const double SlightDamping = 1e-5, WildRise = 1e4;

    private const int MostFlats = 2;

    private readonly Loop _j = new(shape.Variables);
    private readonly Term _phase = Of(Lane.Phase);

    /// <summary>The first step of a check, which is longer than rounding can leave a lane from a smooth minimum.</summary>
    private double CheckRadius => 16 * Math.Sqrt(shape.Epsilon);

    private Condition IsStep => _phase == (int)Phase.Going;

    private Condition BeginsRound => _phase > (int)Phase.Ended & _phase < (int)Phase.Going;

    private Condition IsFresh => _phase == (int)Phase.Fresh;

    private Condition IsCheck => _phase == (int)Phase.Checking;

    private Term TrialValue => shape.Constraints > 0 ? Lagrangian.Value : Fitness(DescentArray.Trials);

    public static void Record(LaneCode code, DescentShape shape) => new StepControl(code, shape).Record();

    private static Term IfTaken(Verdict trial, Term value, Lane field) => Select(trial.IsTaken, value, Of(field));

    /// <summary>The share of a refused step at which a parabola along it is least.</summary>
    private static Term Cut(Verdict trial) => Clamp(trial.Slope / (2 * (trial.Slope + trial.Gain)), LeastCut, MostCut);

    private Term Fitness(DescentArray array) => At(array, shape.Variables);

    private Term Noise(Term value) => shape.Noise * Abs(value);

    private void Record()
    {
        (Verdict trial, Term length) = Judge();
        Term x = In(_j, DescentArray.Points), g = In(_j, DescentArray.Gradient), d = In(_j, DescentArray.Direction);
        Term s = In(_j, DescentArray.Step), y = In(_j, DescentArray.Change);
        code.Run(
            _j,
            [
                (x, Select(trial.IsTaken, In(_j, DescentArray.Trials), x)), (g, Select(trial.IsTaken, trial.WithFactor(d), g)),
                (s, Select(trial.IsLearnt, s, 0)), (y, Select(trial.IsLearnt, y, 0)),
            ]);
        shape.Curvature.Direct(code, trial);

        Term free = Select(g == 0 & (x <= Low(_j) | x >= High(_j)), 0, d);
        Term relative = free / MulAdd(Abs(x), InverseScale(_j), LeastSize(_j));
        Term[] sums = code.Run(_j, [(d, free)], (g, free), (free, free), (relative, relative));

        Dictionary<Lane, Term> next = Account(trial);
        Term standing = Select(trial.IsTaken, Fitness(DescentArray.Trials), Fitness(DescentArray.Points));
        var direction = new Direction(sums[0], Sqrt(sums[1]), Sqrt(sums[2]));
        Term step = shape.IsLone
            ? StepAlone(next, trial, direction) * d
            : StepInSwarm(next, trial, length, direction, standing, d);
        Term moved = Clamp(MulAdd(step, Scale(_j), x), Low(_j), High(_j));
        Condition moves = next[Lane.Phase] == (int)Phase.Going & Abs(moved) < double.PositiveInfinity;
        code.Run(_j, [(In(_j, DescentArray.Trials), Select(moves, moved, x))]);
        code.Set(Fitness(DescentArray.Points), standing);
        foreach ((Lane field, Term value) in next)
        {
            code.Set(Of(field), Select(_phase == (int)Phase.Ended, Of(field), value));
        }
    }

    /// <summary>Stores s and y, and for now the trial's gradient as the direction. Also returns |s|.</summary>
    private (Verdict Trial, Term Length) Judge()
    {
        Term at = In(_j, DescentArray.Trials), slope = In(_j, DescentArray.Slopes), g = In(_j, DescentArray.Gradient);
        Condition isHeld = Scale(_j) == 0 | at == Select(slope > 0, Low(_j), High(_j));
        Term gradient = Select(isHeld, 0, slope * Scale(_j));
        Term s = (at - In(_j, DescentArray.Points)) * InverseScale(_j);
        Term y = shape.IsLone ? gradient - g : MulAdd(gradient, Of(Lane.Factor), -g);
        (Term, Term)[] size = shape.IsLone ? [] : [(Abs(gradient), 1)];
        Term[] sums = code.Run(
            _j,
            [(In(_j, DescentArray.Step), s), (In(_j, DescentArray.Change), y), (In(_j, DescentArray.Direction), gradient)],
            [(g, s), (s, y), (y, y), (s, s), .. size]);
        (Term gs, Term sy, Term yy, Term ss) = (sums[0], sums[1], sums[2], sums[3]);

        Term gain = Of(Lane.Value) - TrialValue;
        Condition isLower = gain > 0 | (gain >= -Noise(Of(Lane.Value)) & Abs(gs + sy) < -0.5 * gs);
        Term isTaken = Flag(BeginsRound | (IsStep & isLower & Abs(TrialValue) + yy < double.PositiveInfinity));
        Term isLearnt = Flag(IsStep & isTaken == 1 & sy > shape.Epsilon * Sqrt(ss) * Sqrt(yy) & yy > 0);
        Term forgets = Flag(IsFresh | IsCheck);
        Term? factor = shape.IsLone ? null : Select(forgets == 1, shape.FactorFor(sums[4]), Of(Lane.Factor));
        Term along = shape.IsLone ? gs : gs / Of(Lane.Factor);
        return (new(isTaken == 1, isLearnt == 1, forgets == 1, gain, along, sy, yy, factor), Sqrt(ss));
    }

    /// <summary>The lane's numbers after the trial, as far as every descent has them.</summary>
    private Dictionary<Lane, Term> Account(Verdict trial) => new()
    {
        [Lane.Value] = IfTaken(trial, TrialValue, Lane.Value),
        [Lane.Flats] = IfTaken(trial, Select(BeginsRound | trial.Gain > Noise(TrialValue), 0, Of(Lane.Flats) + 1), Lane.Flats),
        [Lane.Trials] = Select(BeginsRound, 0, Of(Lane.Trials) + 1),
    };

    /// <summary>Sets the next phase of a lone descent, and returns −t. That is 1, unless a step was wild.</summary>
    private Term StepAlone(Dictionary<Lane, Term> next, Verdict trial, Direction direction)
    {
        Term grown = Select(BeginsRound, 1, Lesser(RadiusGrowth * Of(Lane.Stretch), 1));
        Condition isWild = !(TrialValue < WildRise * Of(Lane.Value));
        Term t = next[Lane.Stretch] = Select(trial.IsTaken, grown, Select(isWild, Cut(trial), 1) * Of(Lane.Stretch));
        Term promise = t * direction.Slope, share = t * direction.Share;

        // The steps shrink about as the last one did, or by as much as it missed the gain that it promised.
        Term shrinkage = Greater(Sqrt(promise / -trial.Slope), Abs(2 * trial.Gain / -trial.Slope - 1));
        Term rate = Select(trial.IsTaken, Lesser(shrinkage, 1), 1);
        Condition isNear = IsStep & GaussNewton.LastDamping < SlightDamping
            & share < LastShareOfPoint & promise < LastShareOfValue * next[Lane.Value] & share * rate < ShareLeft;
        Condition ends = isNear | IsStuck(trial, next, promise, share) | next[Lane.Trials] >= MostTrials;
        next[Lane.Phase] = Select(ends, (int)Phase.Ended, (int)Phase.Going);
        return -t;
    }

    /// <summary>Sets the next phase and radius of a lane in a swarm, and returns its step in one variable.</summary>
    private Term StepInSwarm(Dictionary<Lane, Term> next, Verdict trial, Term length, Direction direction, Term standing, Term d)
    {
        Term grown = Greater(Of(Lane.Radius), RadiusGrowth * length), cut = Cut(trial) * Lesser(length, Of(Lane.Radius));
        next[Lane.Radius] = Select(BeginsRound, Select(IsCheck, CheckRadius, FirstRadius), Select(trial.IsTaken, grown, cut));
        Term stretch = Select(BeginsRound | trial.IsLearnt, 1, RadiusGrowth * Of(Lane.Stretch));
        next[Lane.Stretch] = IfTaken(trial, stretch, Lane.Stretch);
        next[Lane.HasModel] = Select(trial.Forgets, 0, Select(trial.IsLearnt, 1, Of(Lane.HasModel)));
        next[Lane.Factor] = trial.Factor!;
        AccountForRound(next, trial, length);

        Condition hasModel = shape.Curvature.IsKnownAtOnce ? next[Lane.Radius] > 0 : next[Lane.HasModel] == 1;
        Term toRadius = next[Lane.Radius] / direction.Length;
        Term t = Select(hasModel, Lesser(toRadius, next[Lane.Stretch]), toRadius);
        Term expected = Select(hasModel & next[Lane.Stretch] == 1, trial.WithoutFactor(direction.Slope), double.PositiveInfinity);
        Term promise = trial.WithoutFactor(t * direction.Slope);

        // A point with no slope at all may be a maximum, so its check begins with a nudge.
        Condition isLevel = IsCheck & direction.Length == 0;
        Decide(next, standing, expected, IsStuck(trial, next, promise, t * direction.Share) & !isLevel);
        return MulAdd(Select(isLevel, 0, -t), d, Select(isLevel, CheckRadius, 0));
    }

    /// <summary>Adds those by which the end of a round is judged.</summary>
    private void AccountForRound(Dictionary<Lane, Term> next, Verdict trial, Term length)
    {
        // From a smooth minimum the value rises by the curvature, far more than the slope said it would fall.
        Condition findsKink = IsStep & Of(Lane.Trials) == 0 & length > CheckRadius / 2
            & -trial.Slope > 4 * Noise(Of(Lane.Value)) & -trial.Gain < -4 * trial.Slope;
        next[Lane.DualGain] = IfTaken(trial, shape.Constraints > 0 ? Lagrangian.DualGain : 0, Lane.DualGain);
        next[Lane.Gap] = IfTaken(trial, shape.Constraints > 0 ? Lagrangian.Gap : 0, Lane.Gap);
        next[Lane.Rounds] = Select(IsFresh, 0, Of(Lane.Rounds) + Flag(BeginsRound));
        next[Lane.RoundPhase] = Select(BeginsRound, _phase, Of(Lane.RoundPhase));
        next[Lane.RoundValue] = Select(BeginsRound, TrialValue, Of(Lane.RoundValue));
        next[Lane.Travel] = IfTaken(trial, Select(BeginsRound, 0, Of(Lane.Travel) + length), Lane.Travel);
        next[Lane.IsSound] = Select(BeginsRound, Flag(IsCheck), Select(findsKink, 0, Of(Lane.IsSound)));
        next[Lane.FirstValue] = Select(IsFresh, Fitness(DescentArray.Trials), Of(Lane.FirstValue));
    }

    /// <summary>Whether a next step, which promises some gain and is some share of the point, is not worth trying.</summary>
    private Condition IsStuck(Verdict trial, Dictionary<Lane, Term> next, Term promise, Term share)
    {
        // Forward differences cannot lead nearer than some of their own steps. Central ones have half as many digits again.
        double forward = 32 * Math.Sqrt(shape.Epsilon), central = Math.Sqrt(shape.Epsilon * Math.Sqrt(shape.Epsilon));
        Term least = shape.IsExact ? 2 * shape.Noise : Select(Of(Lane.IsPrecise) == 1, central, forward);

        // Slopes can lead on where the values no longer differ. Differences are dear, but a constraint turns those digits into
        // value.
        Term noise = Noise(next[Lane.Value]);
        Term leastGain = shape.IsExact || shape.Constraints > 0 ? Select(trial.IsTaken, 0, noise) : noise;
        return !(promise > leastGain & share > least & noise < double.PositiveInfinity) | next[Lane.Flats] >= MostFlats;
    }

    /// <summary>Sets the next phase, given the gain that the model expects.</summary>
    private void Decide(Dictionary<Lane, Term> next, Term standing, Term expected, Condition isStuck)
    {
        Term value = next[Lane.Value], best = BestValue, dualGain = next[Lane.DualGain];
        Term margin = shape.Sameness * Abs(value);
        Condition mustFinish = (shape.FinishesAll ? 1 : Of(Lane.IsFinishing)) == 1;
        Term worthwhile = Greater(ShareOfWayHome * (value - Fitness(DescentArray.Homes)), ShareOfWayToBest * (value - best));
        Condition isNoNews = value - margin > best | value + margin >= Of(Lane.Proven);
        Condition givesUp = !mustFinish & isNoNews & expected < Greater(worthwhile, margin);

        // A check that gains or moves next to nothing confirms a minimum. Differences are first made central, with the model
        // kept.
        Condition isConfirmed = next[Lane.RoundPhase] == (int)Phase.Checking
            & (next[Lane.RoundValue] - value <= NextToNothing * margin | next[Lane.Travel] < NextToNothing * CheckRadius);
        Condition isPrecise = (shape.IsExact ? 1 : Of(Lane.IsPrecise)) == 1;
        Term again = Select(isPrecise, (int)Phase.Checking, (int)Phase.Updating);
        Condition wantsMore = (mustFinish | (standing - margin <= best & standing + margin < Of(Lane.Proven))) & !isConfirmed;
        Term after = Select(wantsMore, again, (int)Phase.Ended);
        Condition endsRound = isStuck;
        if (shape.Constraints > 0)
        {
            Condition mayGain = dualGain > Noise(value) | next[Lane.Gap] > Lagrangian.NearlyNoise * Noise(value);
            Condition isUnmet = mayGain | standing > Standing.MostFeasible;
            after = Select(isUnmet, (int)Phase.Updating, after);
            endsRound = isStuck | expected < ShareOfDualGain * dualGain;
        }

        Condition mayGoOn = next[Lane.Rounds] < MostRounds & Abs(value) < double.PositiveInfinity;
        Term phase = Select(endsRound, Select(mayGoOn, after, (int)Phase.Ended), (int)Phase.Going);
        phase = Select(givesUp | _phase == (int)Phase.Ended, (int)Phase.Ended, phase);
        next[Lane.Phase] = phase;
        next[Lane.IsPrecise] = Select(isStuck & wantsMore, 1, Of(Lane.IsPrecise));
        next[Lane.IsSound] = Select(phase == (int)Phase.Ended & !(isConfirmed & mayGoOn), 0, next[Lane.IsSound]);
    }

    /// <summary>Of d = H g: g · d, its length, and the length of its shares of the point.</summary>
    private sealed record Direction(Term Slope, Term Length, Term Share);
}
