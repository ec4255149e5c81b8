namespace CurveSwarm.Kernels;

/// <summary>
/// What a <see cref="Term"/> or an <see cref="Instruction"/> does. Their order means nothing: <see cref="Operations"/> names the
/// sets.
/// </summary>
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
    Lesser,
    Greater,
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

    /// <summary>A gather whose index is the same in every lane. With no operand, its array must allow only index 0.</summary>
    Read,

    /// <summary>Writes to the lane's own number in a column when it is computed, also in a loop. It has no value.</summary>
    Store,

    /// <summary>The index of the lane's individual.</summary>
    Individual,

    /// <summary>Gives its operand a place of its own, which a loop can then carry.</summary>
    Copy,

    /// <summary>Replaces what a copy holds.</summary>
    Carry,

    /// <summary>Starts a loop of a fixed length.</summary>
    Repeat,

    /// <summary>Starts a loop over a table, whose length is known only when it runs.</summary>
    RepeatRows,

    /// <summary>Starts a loop over the block of rows that the loop around it has reached.</summary>
    RepeatBlock,

    /// <summary>Ends one round of a loop.</summary>
    Next,

    // These terms are numbers that an instruction names directly.
    Constant,
    Parameter,
    Cell,

    /// <summary>A loop as a term. Its operands are the first of each value that it carries, and then the next of each.</summary>
    Fold,

    // Folds that may cut their rows into blocks, as RowOrder describes.
    SumRows,
    MaxRows,

    /// <summary>One of the values of a fold, at the start of a round.</summary>
    Carried,

    /// <summary>One of the values of a fold, after its last round.</summary>
    Result,

    /// <summary>Computes its operands from first to last, and is the last. It is how a formula orders its stores.</summary>
    InOrder,

    /// <summary>Adds to the lane's own number in a column. It is scheduled as a load, an addition and a store.</summary>
    Increase,

    // Lowering writes these in terms of the others.
    Argument,
    Variable,
    Sum,
    Combination,
    Min,
    Max,

    /// <summary>Has the value of its first operand, and the derivatives of its second.</summary>
    WithSlopeOf,

    // The functions, which Functions writes in arithmetic.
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
