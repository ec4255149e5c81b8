namespace CurveSwarm.Kernels;

/// <summary>The tables and numbers that a formula runs with. Immutable, and safe to share between threads.</summary>
internal sealed class Arguments
{
    private readonly Dictionary<TableArgument, Table> _tables, _defaults = [];
    private readonly Dictionary<Term, double> _numbers;

    /// <summary>Every argument as it was recorded.</summary>
    public Arguments()
        : this([], new(Term.Identity))
    {
    }

    private Arguments(Dictionary<TableArgument, Table> tables, Dictionary<Term, double> numbers)
    {
        _tables = tables;
        _numbers = numbers;
    }

    public double this[Term argument] => _numbers.GetValueOrDefault(argument, argument.Constant);

    public Table this[TableArgument argument]
    {
        get
        {
            // A default may be computed from the other arguments, and should be only once.
            lock (_defaults)
            {
                if (!_tables.TryGetValue(argument, out Table? table) && !_defaults.TryGetValue(argument, out table))
                {
                    table = argument.Default(this);
                    _defaults.Add(argument, table);
                }

                return table;
            }
        }
    }

    public Arguments With(TableArgument argument, Table table) => new(new(_tables) { [argument] = table }, _numbers);

    public Arguments With(Term argument, double value) => new(_tables, new(_numbers, Term.Identity) { [argument] = value });
}
