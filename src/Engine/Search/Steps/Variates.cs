namespace CurveSwarm.Search;

/// <summary>Uniform random variates that are drawn once an individual, and then shared by all its coordinates.</summary>
/// <typeparam name="TName">Their names, in the order of their draws. A change of order changes every result.</typeparam>
internal sealed class Variates<TName>
    where TName : struct, Enum
{
    private readonly Fields<TName> _numbers;
    private readonly Pass _draw;

    /// <param name="owner">The optimizer.</param>
    /// <param name="numbers">Scratch space.</param>
    public Variates(Optimizer owner, Fields<TName> numbers)
    {
        _numbers = numbers;
        _draw = owner.PerIndividual(Draw);
    }

    public Column this[TName name] => _numbers[name];

    public void Draw(int individuals) => _draw.Run(individuals);

    private void Draw(Step step)
    {
        for (int variate = 0; variate < Fields<TName>.Count; variate++)
        {
            step[new Column(_numbers.Numbers, variate)] = step.Uniform();
        }
    }
}
