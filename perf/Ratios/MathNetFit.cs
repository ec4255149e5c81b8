using System.Linq.Expressions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Optimization;
using static System.Linq.Expressions.Expression;

namespace CurveSwarm.Perf;

/// <summary>
/// MathNet's Levenberg–Marquardt at its best: with the model and its exact derivatives as compiled scalar code.
/// </summary>
internal static class MathNetFit
{
    /// <summary>The parameters that it reaches from a start.</summary>
    public static Func<double[], double[]> Of(NistProblem problem)
    {
        int parameters = problem.Model.Parameters, rows = problem.Readings.Length;
        Action<double[], double[], double[]> value = Compile([problem.Structure.Formula], parameters);
        Action<double[], double[], double[]> slopes = Compile(problem.Structure.Slopes, parameters);
        double[] results = new double[parameters];

        // MathNet stores a matrix column after column.
        double[] Columns(Action<double[], double[], double[]> code, int columns, Vector<double> point)
        {
            double[] numbers = new double[rows * columns], b = point.ToArray();
            for (int row = 0; row < rows; row++)
            {
                code(b, problem.Inputs[row], results);
                for (int column = 0; column < columns; column++)
                {
                    numbers[column * rows + row] = results[column];
                }
            }

            return numbers;
        }

        VectorBuilder<double> vectors = Vector<double>.Build;
        return start =>
        {
            IObjectiveModel objective = ObjectiveFunction.NonlinearModel(
                (point, _) => vectors.Dense(Columns(value, 1, point)),
                (point, _) => Matrix<double>.Build.Dense(rows, parameters, Columns(slopes, parameters, point)),
                vectors.Dense(rows),
                vectors.Dense(problem.Readings));
            return [.. new LevenbergMarquardtMinimizer().FindMinimum(objective, vectors.DenseOfArray(start)).MinimizingPoint];
        };
    }

    /// <summary>A method of the parameters, the inputs, and an array for the results.</summary>
    private static Action<double[], double[], double[]> Compile(Term[] results, int parameters)
    {
        ParameterExpression[] arrays = [.. Enumerable.Range(0, 3).Select(_ => Parameter(typeof(double[])))];
        Dictionary<Term, ParameterExpression> locals = new(Term.Identity);
        List<Expression> lines = [];
        foreach (Term term in Term.Reach(results))
        {
            Expression[] x = [.. term.Operands.Select(operand => locals[operand])];
            lines.Add(Assign(locals[term] = Variable(typeof(double)), term.Operation switch
            {
                Operation.Constant => Constant(term.Constant),
                Operation.Load when term.Index < parameters => ArrayIndex(arrays[0], Constant(term.Index)),
                Operation.Load => ArrayIndex(arrays[1], Constant(term.Index - parameters)),
                Operation.Add => Add(x[0], x[1]),
                Operation.Subtract => Subtract(x[0], x[1]),
                Operation.Multiply => Multiply(x[0], x[1]),
                Operation.Divide => Divide(x[0], x[1]),
                Operation.MulAdd => Add(Multiply(x[0], x[1]), x[2]),
                Operation.Negate => Negate(x[0]),
                Operation.IfLess => Expression.Condition(LessThan(x[0], x[1]), x[2], x[3]),
                Operation.IfEqual => Expression.Condition(Equal(x[0], x[1]), x[2], x[3]),
                Operation.Lesser => Call(typeof(Math), nameof(Math.Min), null, x),
                Operation.Greater => Call(typeof(Math), nameof(Math.Max), null, x),
                var function => Call(typeof(Math), function.ToString(), null, x),
            }));
        }

        lines.AddRange(results.Select((result, k) => Assign(ArrayAccess(arrays[2], Constant(k)), locals[result])));
        return Lambda<Action<double[], double[], double[]>>(Block(locals.Values, lines), arrays).Compile();
    }
}
