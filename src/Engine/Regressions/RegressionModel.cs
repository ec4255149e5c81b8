using System.Collections;
using System.Collections.Concurrent;
using CurveSwarm.Regressions;

namespace CurveSwarm;

/// <summary>
/// A formula that predicts a reading from some parameters and the inputs of one row. Keep it for further fits, since it holds its
/// compiled code. Safe to share between threads.
/// </summary>
/// <example><code>
/// RegressionModel saturation = RegressionModel.Of(["top", "half"], inputs: 1, (b, x) => b[0] * x[0] / (b[1] + x[0]));
/// double[] doses = [1, 3, 10, 30], rates = [2.4, 5.1, 7.6, 9.1];
/// Console.WriteLine(Regression.Fit(saturation, doses, rates));
/// </code></example>
public sealed class RegressionModel
{
    /// <summary>The most parameters that a model may have.</summary>
    internal const int MostParameters = 100;

    private const int MostInputs = 10_000;

    private readonly ConcurrentDictionary<RegressionLoss, CompiledModel> _compiled = [];

    private RegressionModel(string[] names, int? inputs, Func<IReadOnlyList<Term>, IReadOnlyList<Term>, Term> model)
    {
        ArgumentNullException.ThrowIfNull(model);
        var b = new TermList("parameter", "the model", names.Length, j => Term.Leaf(Operation.Load, j));
        var x = new TermList("input", "a row", inputs ?? MostInputs, i => Term.Leaf(Operation.Load, names.Length + i));
        Term formula = FitnessGuard.Whole(model(b, inputs is null ? new Uncounted(x) : x), nameof(model));
        ParameterNames = names.AsReadOnly();
        Structure = new(formula, names.Length, inputs);
    }

    /// <summary>How many parameters it has.</summary>
    public int Parameters => Structure.Parameters;

    /// <summary>How many inputs a row has.</summary>
    public int Inputs => Structure.Inputs;

    /// <summary>What warnings call the parameters.</summary>
    public IReadOnlyList<string> ParameterNames { get; }

    internal ModelStructure Structure { get; }

    /// <summary>A model whose parameters are called b[0], b[1] and so on. Its inputs end with the last that it reads.</summary>
    /// <param name="parameters">How many parameters it has, from 1 to 100.</param>
    /// <param name="model">Gives the prediction from the parameters and one row's inputs. It is called once, now.</param>
    /// <exception cref="ArgumentException">The formula reads a parameter that it lacks, or depends on none.</exception>
    public static RegressionModel Of(int parameters, Func<IReadOnlyList<Term>, IReadOnlyList<Term>, Term> model)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(parameters, 1);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(parameters, MostParameters);
        return new([.. Enumerable.Range(0, parameters).Select(j => $"b[{j}]")], null, model);
    }

    /// <summary>A model with names for its parameters, and so many inputs.</summary>
    /// <param name="parameterNames">From 1 to 100 names.</param>
    /// <param name="inputs">How many inputs a row has.</param>
    /// <param name="model">Gives the prediction from the parameters and one row's inputs. It is called once, now.</param>
    /// <exception cref="ArgumentException">
    /// The formula reads a parameter or an input that it lacks, or depends on no parameter.
    /// </exception>
    public static RegressionModel Of(
        IReadOnlyList<string> parameterNames, int inputs, Func<IReadOnlyList<Term>, IReadOnlyList<Term>, Term> model)
    {
        ArgumentNullException.ThrowIfNull(parameterNames);
        ArgumentOutOfRangeException.ThrowIfNegative(inputs);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(inputs, MostInputs);
        return parameterNames.Count is >= 1 and <= MostParameters
            ? new([.. parameterNames], inputs, model)
            : throw new ArgumentException($"A model has from 1 to {MostParameters} parameters, not {parameterNames.Count}.");
    }

    internal CompiledModel For(RegressionLoss loss) => _compiled.GetOrAdd(
        loss,
        static (loss, model) => new(model.Structure, loss, loss == RegressionLoss.Squares ? null : model.For(default)),
        this);

    /// <summary>Inputs whose number is known only once the formula has read them.</summary>
    private sealed class Uncounted(TermList inputs) : IReadOnlyList<Term>
    {
        public int Count => throw new ArgumentException(
            "The formula counts its inputs, so say how many there are: RegressionModel.Of(parameterNames, inputs, model).");

        public Term this[int index] => inputs[index];

        public IEnumerator<Term> GetEnumerator() => inputs.Take(Count).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
