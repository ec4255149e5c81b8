namespace CurveSwarm.Kernels;

/// <summary>A stretch of a chain whose rounds have a common form.</summary>
/// <param name="Chain">The chain.</param>
/// <param name="Start">Its first link.</param>
/// <param name="Period">The links in a round.</param>
/// <param name="Rounds">How many rounds there are.</param>
/// <param name="Moving">The first variable that moves, as a load in a loop, if any does.</param>
internal sealed record LinkRun(Chain Chain, int Start, int Period, int Rounds, Term? Moving)
{
    public int End => Start + Period * Rounds;

    /// <summary>The sum before the first round.</summary>
    public Term First => Chain.Before(Start);

    /// <summary>The sum after the last.</summary>
    public Term Last => Chain.After(End - 1);

    public LinkRun Part(int firstRound, int rounds) => this with { Start = Start + firstRound * Period, Rounds = rounds };

    /// <summary>What a round makes of the sum so far, or null if the rounds have no common form.</summary>
    public Term? Next(CommonForm form, Term sum)
    {
        IEnumerable<int> starts = Enumerable.Range(0, Rounds).Select(round => Start + round * Period);
        form.Given = ([.. starts.Select(Chain.Before)], sum);
        return form.Of([.. starts.Select(link => Chain.After(link + Period - 1))]);
    }
}

/// <summary>A running sum in a fused formula: links that each add to the one before, which nothing else uses.</summary>
internal sealed class Chain
{
    /// <summary>How far down the addends are compared. A deeper one is likely a long sum, with runs of its own.</summary>
    public const int DeepestAddend = 32;

    // Three rounds are the fewest that show whether indices move evenly.
    private const int Probed = 3, LeastRounds = 4, LongestPeriod = 3;

    private readonly List<Term> _links = [];

    /// <summary>The chains of a graph that are long enough for a run.</summary>
    /// <param name="graph">Each term after its operands.</param>
    public static List<Chain> In(HashSet<Term> graph)
    {
        var uses = graph.SelectMany(term => term.Operands).CountBy(term => term, Term.Identity).ToDictionary(Term.Identity);
        Dictionary<Term, Chain> byLastLink = new(Term.Identity);
        List<Chain> chains = [];
        foreach (Term link in graph.Where(IsLink))
        {
            Term before = SumBefore(link);
            if (uses[before] > 1 || !byLastLink.Remove(before, out Chain? chain))
            {
                // A sum starts with its first addend, which is made a link like the others. Adding −0 changes no bit.
                chain = new();
                chain._links.Add(Fusing.Rule(-0.0 + before));
                chains.Add(chain);
            }

            chain._links.Add(link);
            byLastLink[link] = chain;
        }

        return chains.FindAll(chain => chain._links.Count >= LeastRounds);
    }

    public Term Before(int link) => link == 0 ? _links[0].Operands.Last(term => term.IsZero) : SumBefore(_links[link]);

    public Term After(int link) => _links[link];

    /// <summary>The runs from first to last, each as long as it can be.</summary>
    public IEnumerable<LinkRun> Runs()
    {
        for (int start = 0; start < _links.Count; start++)
        {
            if (Enumerable.Range(1, LongestPeriod).Select(period => RunAt(start, period)).FirstOrDefault(IsLong) is { } run)
            {
                yield return run;
                start = run.End - 1;
            }
        }
    }

    private static bool IsLong(LinkRun run) => run.Rounds >= LeastRounds;

    private static bool IsLink(Term term) =>
        term is { Operation: Operation.Add or Operation.Subtract or Operation.MulAdd, OpenLoops: [] };

    /// <summary>Of the two sides of an addition, the sum so far is the constant that it starts from, or the heavier.</summary>
    private static Term SumBefore(Term link) => link switch
    {
        { Operation: Operation.MulAdd } => link.Operands[2],
        { Operation: Operation.Add, Operands: [{ IsConstant: false } left, Term right] } when right.Weight > left.Weight => right,
        _ => link.Operands[0],
    };

    /// <summary>Addends of one form weigh the same, which rules out the steps of a recurrence without a walk down them.</summary>
    private double AddendWeight(int link) =>
        _links[link].Operands.Where(operand => !ReferenceEquals(operand, Before(link))).Sum(operand => operand.Weight);

    private LinkRun RunAt(int start, int period)
    {
        var run = new LinkRun(this, start, period, Probed - 1, Moving: null);
        var loop = new Loop(Probed);
        while (run.End + period <= _links.Count && AddendWeight(run.End) - AddendWeight(run.End - period) == 0)
        {
            var form = new CommonForm(loop, DeepestAddend);
            if (run.Part(run.Rounds + 1 - Probed, Probed).Next(form, sum: 0) is null)
            {
                break;
            }

            run = run with { Rounds = run.Rounds + 1, Moving = run.Moving ?? form.FirstMoving };
        }

        return run;
    }
}
