using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace CurveSwarm.Kernels;

/// <summary>A basic block: a straight run of instructions, between the edges of loops.</summary>
/// <param name="Start">Its first instruction.</param>
/// <param name="End">One past its last.</param>
/// <param name="Depth">How many loops over rows it is in.</param>
/// <param name="Peak">The most of its own values that wait at once, with those that it carries, if they differ by lane.</param>
internal readonly record struct Stretch(int Start, int End, int Depth, int Peak)
{
    /// <summary>A guess, since the lengths of loops may be arguments.</summary>
    public double Work => Math.Pow(RowOrder.Branches, Depth) * (End - Start);
}

/// <summary>How many vector registers code needs, and how many there are.</summary>
internal static class RegisterPressure
{
    /// <summary>Two are left for the numbers and masks of the instruction at hand.</summary>
    public static int Registers { get; } = (Avx512F.IsSupported || AdvSimd.Arm64.IsSupported ? 32 : 16) - 2;

    /// <summary>The stretches of some instructions without slots.</summary>
    public static List<Stretch> Of(Instruction[] code)
    {
        int[] lastUses = code.LastUses();
        bool[] isUniform = code.Uniformity();
        List<Stretch> stretches = [];
        for (int start = 0, depth = 0; start < code.Length;)
        {
            int end = Array.FindIndex(code, start, step => step.Operation.IsControl());
            end = end < 0 ? code.Length : end;
            stretches.Add(new(start, end, depth, Peak(start, end)));
            depth += end == code.Length || code[end].Frame >= LoopState.RowFrames ? 0 : code[end].Operation.StartsLoop() ? 1 : -1;
            start = end + 1;
        }

        return stretches;

        int Peak(int start, int end)
        {
            int[] ending = new int[end - start];
            int live = 0, peak = 0, carried = code[start..end].Count(step => step.Operation == Operation.Carry);

            // Many carried values, such as the sums of a gradient, go to memory in any case, and no chain waits on them.
            bool carriesInMemory = carried > Registers / 2;
            for (int at = start; at < end; at++)
            {
                // A value that outlives the stretch is left out, since it can wait in memory.
                if (!isUniform[at] && lastUses[at] < end && !(carriesInMemory && code[lastUses[at]].Operation == Operation.Carry))
                {
                    live++;
                    ending[lastUses[at] - start]++;
                }

                live -= ending[at - start];
                peak = Math.Max(peak, live);
            }

            return carriesInMemory ? peak : peak + carried;
        }
    }
}
