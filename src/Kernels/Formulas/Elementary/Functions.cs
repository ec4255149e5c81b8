namespace CurveSwarm.Kernels;

/// <summary>Every elementary function, and how it is written in arithmetic of one precision.</summary>
internal static class Functions
{
    private static readonly Dictionary<Operation, Func<FloatFormat, Term[], Term>> Expansions = new()
    {
        [Operation.Exp] = (format, x) => new Exponentials(format).Exp(x[0]),
        [Operation.Log] = (format, x) => new Exponentials(format).Log(x[0]),
        [Operation.Pow] = (format, x) => new Exponentials(format).Pow(x[0], x[1]),
        [Operation.Tanh] = (format, x) => new Exponentials(format).Tanh(x[0]),
        [Operation.Sin] = (format, x) => new Trigonometry(format).Sin(x[0]),
        [Operation.Cos] = (format, x) => new Trigonometry(format).Cos(x[0]),
        [Operation.Atan2] = (format, x) => new Trigonometry(format).Atan2(x[0], x[1]),
    };

    public static bool Has(Operation operation) => Expansions.ContainsKey(operation);

    public static Term Expand(Term call, Precision precision) =>
        Expansions[call.Operation](FloatFormat.Of(precision), call.Operands);
}
