namespace CurveSwarm.Kernels;

/// <summary>Where some random numbers are used, apart from the individual.</summary>
/// <param name="Seed">The seed of the search.</param>
/// <param name="Generation">0 for the initial population.</param>
/// <param name="Draw">How many draws came before in that generation.</param>
/// <param name="Variable">From 1, or 0 for a number that is drawn once an individual.</param>
internal readonly record struct DrawAddress(long Seed, int Generation, int Draw, int Variable);

internal struct PhiloxBlock
{
    public uint Word0, Word1, Word2, Word3;
}

/// <summary>
/// Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011). A number is a function of the seed and of where it is used, so
/// threads, vector width and checkpoints cannot change it.
/// </summary>
internal sealed partial class Philox
{
    /// <summary>The words of a block go to individuals this far apart, so eight blocks fill four vectors.</summary>
    public const int Words = 4, Spacing = 8;

    public const ulong Multiplier0 = 0xD2511F53, Multiplier1 = 0xCD9E8D57;

    private const int Rounds = 10;
    private const uint KeyStep0 = 0x9E3779B9, KeyStep1 = 0xBB67AE85;

    private readonly ulong[] _keys = new ulong[2 * Rounds];

    public Philox(long seed)
    {
        Seed = seed;
        for (uint round = 0; round < Rounds; round++)
        {
            _keys[2 * round] = (uint)seed + round * KeyStep0;
            _keys[2 * round + 1] = (uint)(seed >> 32) + round * KeyStep1;
        }
    }

    public long Seed { get; }

    /// <summary>The two keys of each round. The JIT sees how many there are, and so checks no index.</summary>
    public ReadOnlySpan<ulong> Keys
    {
        [MethodImpl(AggressiveInlining)]
        get => _keys.AsSpan(0, 2 * Rounds);
    }

    /// <summary>One block, on the host or on a device thread.</summary>
    [MethodImpl(AggressiveInlining)]
    public static PhiloxBlock Block(long seed, int generation, int draw, int variable, int counter)
    {
        var block =
            new PhiloxBlock { Word0 = (uint)counter, Word1 = (uint)variable, Word2 = (uint)draw, Word3 = (uint)generation };

        // Written out, since ILGPU does not unroll a loop of rounds.
        return TwoRounds(TwoRounds(TwoRounds(TwoRounds(TwoRounds(block, seed, 0), seed, 2), seed, 4), seed, 6), seed, 8);
    }

    /// <summary>The number that <see cref="Fill(int, int, int, int, Span{Pack})"/> gives one individual.</summary>
    public double At(int generation, int draw, int variable, int individual)
    {
        int counter = individual / (Words * Spacing) * Spacing + individual % Spacing;
        PhiloxBlock block = Block(Seed, generation, draw, variable, counter);
        uint word =
            (individual / Spacing % Words) switch { 0 => block.Word0, 1 => block.Word1, 2 => block.Word2, _ => block.Word3 };
        return word / 4294967296.0;
    }

    [MethodImpl(AggressiveInlining)]
    private static PhiloxBlock TwoRounds(PhiloxBlock block, long seed, uint round) =>
        Round(Round(block, seed, round), seed, round + 1);

    [MethodImpl(AggressiveInlining)]
    private static PhiloxBlock Round(PhiloxBlock block, long seed, uint round)
    {
        ulong product0 = Scalar.MultiplyWide(block.Word0, (uint)Multiplier0);
        ulong product1 = Scalar.MultiplyWide(block.Word2, (uint)Multiplier1);
        return new()
        {
            Word0 = (uint)(product1 >> 32) ^ block.Word1 ^ (uint)((seed & uint.MaxValue) + (long)round * KeyStep0),
            Word1 = (uint)product1,
            Word2 = (uint)(product0 >> 32) ^ block.Word3 ^ (uint)((seed >> 32) + (long)round * KeyStep1),
            Word3 = (uint)product0,
        };
    }
}
