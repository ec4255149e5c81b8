using static CurveSwarm.Kernels.Operation;

namespace CurveSwarm.Kernels;

/// <summary>The sets of operations.</summary>
internal static class Operations
{
    /// <summary>Whether <see cref="Scalar.Apply"/> defines it, and every back end has it.</summary>
    public static bool IsArithmetic(this Operation operation) =>
        operation is Add or Subtract or Multiply or Divide or MulAdd or Negate or Abs or Sqrt or Floor or Lesser or Greater
            or IfLess or IfAtMost or IfEqual or CopySign or FlipSign or ToExponent or FromExponent;

    /// <summary>Whether it compares its first two operands, and gives its third if that holds, or else its fourth.</summary>
    public static bool IsChoice(this Operation operation) => operation is IfLess or IfAtMost or IfEqual;

    /// <summary>Whether it is an elementary function.</summary>
    public static bool IsFunction(this Operation operation) => Functions.Has(operation);

    /// <summary>Whether its value depends on nothing but its operands.</summary>
    public static bool IsPure(this Operation operation) =>
        operation.IsArithmetic() || operation is Sum or Combination or Min or Max || operation.IsFunction();

    public static bool IsFold(this Operation operation) => operation is Fold or SumRows or MaxRows;

    /// <summary>Whether it reads or writes one of a routine's arrays.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsAccess(this Operation operation) => operation is Load or Gather or Read or Store;

    [MethodImpl(AggressiveInlining)]
    public static bool StartsLoop(this Operation operation) => operation is Repeat or RepeatRows or RepeatBlock;

    /// <summary>Whether it is the top or the bottom of a loop.</summary>
    [MethodImpl(AggressiveInlining)]
    public static bool IsControl(this Operation operation) => operation.StartsLoop() || operation == Next;

    /// <summary>Whether such an instruction writes its <see cref="Instruction.Target"/>.</summary>
    public static bool HasTarget(this Operation operation) => operation != Store && !operation.IsControl();
}
