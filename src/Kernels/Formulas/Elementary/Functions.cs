namespace CurveSwarm.Kernels;

/// <summary>Every elementary function, and how it is written in arithmetic of one precision.</summary>
internal static class Functions
{
    private static readonly Dictionary<Operation, Func<FloatFormat, Term[], Term>> Expansions = new()
    {
        [Operation.Exp] = (format, x) => new Exponentials(format).Exp(x[0]),
        [Operation.Log] = (format, x) => new Logarithms(format).Log(x[0]),
        [Operation.Pow] = (format, x) => new Exponentials(format).Pow(x[0], x[1]),
        [Operation.Tanh] = (format, x) => new Hyperbolics(format).Tanh(x[0]),
        [Operation.Sin] = (format, x) => new Trigonometry(format).Sin(x[0]),
        [Operation.Cos] = (format, x) => new Trigonometry(format).Cos(x[0]),
        [Operation.Atan2] = (format, x) => new InverseTrigonometry(format).Atan2(x[0], x[1]),
        [Operation.Tan] = (format, x) => new Trigonometry(format).Tan(x[0]),
        [Operation.Asin] = (format, x) => new InverseTrigonometry(format).Asin(x[0]),
        [Operation.Acos] = (format, x) => new InverseTrigonometry(format).Acos(x[0]),
        [Operation.Atan] = (format, x) => new InverseTrigonometry(format).Atan(x[0]),
        [Operation.Sinh] = (format, x) => new Hyperbolics(format).Sinh(x[0]),
        [Operation.Cosh] = (format, x) => new Hyperbolics(format).Cosh(x[0]),
        [Operation.Log10] = (format, x) => new Logarithms(format).Log10(x[0]),
        [Operation.Log1p] = (format, x) => new Logarithms(format).Log1p(x[0]),
        [Operation.Expm1] = (format, x) => new Exponentials(format).Expm1(x[0]),
        [Operation.Erf] = (format, x) => new ErrorFunctions(format).Erf(x[0]),
        [Operation.Erfc] = (format, x) => new ErrorFunctions(format).Erfc(x[0]),
        [Operation.Lgamma] = (format, x) => new LogGamma(format).Lgamma(x[0]),
        [Operation.Voigt] = (format, x) => new Faddeeva(format).Voigt(x[0], x[1], x[2]),
    };

    public static bool Has(Operation operation) => Expansions.ContainsKey(operation);

    public static Term Expand(Term call, Precision precision) =>
        Expansions[call.Operation](FloatFormat.Of(precision), call.Operands);
}
