namespace CurveSwarm.Kernels;

/// <summary>
/// Records the routine of a <see cref="LaneProgram"/>. Its loops run in the order in which they are recorded, and each sees what
/// those before it stored. A place that loops store to must not be read outside a loop before the last of them.
/// </summary>
internal sealed class LaneCode
{
    private readonly List<Term> _order = [];
    private readonly List<Output> _outputs = [];

    /// <summary>The first number of a column, which all lanes share. In a loop, the column moves on by one each round.</summary>
    public static Term Shared(int array, int column, Loop? loop = null) =>
        Term.Leaf(Operation.Read, column, array, loop, columnStep: loop is null ? 0 : 1);

    /// <summary>
    /// A value that is stored as soon as it is made, so that it need not wait in a register. Nothing else may read the place.
    /// </summary>
    public static Term Replace(Term place, Term value) => Term.InOrder(place.Set(value), value);

    /// <summary>Stores to a place, which is a load outside any loop, when everything else is done.</summary>
    public void Set(Term place, Term value) => _outputs.Add(new(place.Binding, place.Index, value));

    /// <summary>Stores now, for the loops that follow.</summary>
    public void Store(Term place, Term value) => _order.Add(place.Set(value));

    /// <summary>Runs a loop, each of whose rounds reads all that it needs and then stores.</summary>
    /// <returns>The sum of each product over the rounds.</returns>
    public Term[] Run(Loop loop, (Term Place, Term Value)[] stores, params (Term A, Term B)[] products)
    {
        Term[] results = loop.Fold([0, .. products.Select(_ => (Term)0)], carried =>
        {
            Term[] sums = [.. products.Select((product, k) => Term.MulAdd(product.A, product.B, carried[k + 1]))];
            Term[] reads = [.. sums, .. stores.Select(store => store.Value)];
            return [Term.InOrder([.. reads, .. stores.Select(store => store.Place.Set(store.Value)), carried[0]]), .. sums];
        });
        _order.Add(results[0]);
        return results[1..];
    }

    /// <summary>It is computed exactly as written. There must be something that is <see cref="Set"/>.</summary>
    public Routine Finish(Precision precision) => Routine.Of(
        [_outputs[0] with { Value = Term.InOrder([.. _order, _outputs[0].Value]) }, .. _outputs[1..]], new Lowering(precision));
}
