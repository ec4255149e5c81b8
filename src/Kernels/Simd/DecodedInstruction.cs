namespace CurveSwarm.Kernels;

/// <summary>Where an operand is: so many bytes past the row of a loop, the slots, or the numbers 1, −1 and −0.</summary>
internal readonly record struct Place(int Origin, int Offset)
{
    /// <summary>The origins that follow those of the loops' frames.</summary>
    public const int Slots = LoopState.RowFrames, Units = Slots + 1, Origins = Units + 1;

    public bool IsSlot => Origin == Slots;
}

/// <summary>Whether the first and last operands of a multiply-add are slots or numbers. The second is a slot.</summary>
internal enum MulAddForm
{
    None,
    Slots,
    NumberFactor,
    NumberAddend,
    Numbers,
}

/// <summary>
/// An instruction as the interpreter wants it. A sum, a difference or a product is exactly a multiply-add with 1, −1 or −0, so
/// one unrolled loop serves most instructions.
/// </summary>
internal readonly record struct DecodedInstruction(MulAddForm Form, int Target, Place A, Place B, Place C, Place D)
{
    public static DecodedInstruction Of(Instruction step, int vectorBytes, int numberBytes)
    {
        Place Of(int operand) => operand >= 0
            ? new(Place.Slots, operand * SimdCode.SlotStride * vectorBytes)
            : new(Operand.Frame(operand), Operand.Offset(operand) * numberBytes);
        Place one = new(Place.Units, 0), minusOne = new(Place.Units, numberBytes), minusZero = new(Place.Units, 2 * numberBytes);
        var plain = new DecodedInstruction(
            MulAddForm.None, Of(step.Target).Offset, Of(step.A), Of(step.B), Of(step.C), Of(step.D));
        return step.Operation switch
        {
            Operation.MulAdd => plain.AsMulAdd(plain.A, plain.B, plain.C),
            Operation.Multiply => plain.AsMulAdd(plain.A, plain.B, minusZero),
            Operation.Negate => plain.AsMulAdd(minusOne, plain.A, minusZero),
            Operation.Add => plain.B.IsSlot ? plain.AsMulAdd(one, plain.B, plain.A) : plain.AsMulAdd(one, plain.A, plain.B),
            Operation.Subtract => plain.AsMulAdd(minusOne, plain.B, plain.A),
            _ => plain,
        };
    }

    private DecodedInstruction AsMulAdd(Place a, Place b, Place c) => !b.IsSlot
        ? a.IsSlot ? AsMulAdd(b, a, c) : this
        : this with
        {
            Form = a.IsSlot
                ? c.IsSlot ? MulAddForm.Slots : MulAddForm.NumberAddend
                : c.IsSlot ? MulAddForm.NumberFactor : MulAddForm.Numbers,
            A = a,
            B = b,
            C = c,
        };
}
