namespace CurveSwarm.Kernels;

/// <summary>What a <see cref="Term"/> or an <see cref="Instruction"/> does.</summary>
internal enum Operation
{
    // Arithmetic. Scalar.Apply defines each, and every back end gives the same bits.
    Add,
    Subtract,
    Multiply,
    Divide,
    MulAdd,
    Negate,
    Abs,
    Sqrt,
    Floor,
    Min,
    Max,
    IfLess,
    IfAtMost,
    IfEqual,
    CopySign,
    FlipSign,
    ToExponent,
    FromExponent,

    /// <summary>The lane's own number in a column.</summary>
    Load,

    /// <summary>The number in a column at the index that the operand gives.</summary>
    Gather,

    /// <summary>A gather whose index is the same in every lane.</summary>
    Read,

    Store,

    /// <summary>The index of the lane's individual.</summary>
    Individual,

    /// <summary>Starts a loop, and sets the value that it carries.</summary>
    Repeat,

    /// <summary>Updates that value, and ends one round of the loop.</summary>
    Next,

    // These terms are numbers that an instruction names directly.
    Literal,
    Parameter,
    Cell,

    // These become Repeat and Next.
    Carried,
    Fold,

    // Lowering writes these in terms of the others.
    Sum,
    Variable,
    Exp,
    Log,
    Pow,
    Sin,
    Cos,
    Tanh,
    Atan2,
    Tan,
    Asin,
    Acos,
    Atan,
    Sinh,
    Cosh,
    Log10,
    Log1p,
    Expm1,
    Erf,
    Erfc,
    Lgamma,
    Voigt,
}

/// <summary>What may be done to the arithmetic on a term. A result has the strictest algebra of its operands.</summary>
internal enum Algebra
{
    /// <summary>Sums of multiples are multiplied out, so a chain of linear maps becomes one. For decoding curves.</summary>
    Regrouped,

    /// <summary>As written, except that a product is not rounded before it is added. For users' formulas.</summary>
    Fused,

    /// <summary>Exactly as written.</summary>
    Exact,
}
