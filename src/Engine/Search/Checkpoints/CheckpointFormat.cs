using System.IO.Hashing;
using CurveSwarm.Numerics;

namespace CurveSwarm.Search;

/// <summary>The frame of a checkpoint file, and its small records. README.md has the layout.</summary>
internal static class CheckpointFormat
{
    private const int LatestVersion = 2, HashBytes = 16, PointBytes = 20;

    private static ReadOnlySpan<byte> Magic => "CurveSwarm checkpoint\n"u8;

    /// <summary>Writes the header, the body, and a hash of both.</summary>
    public static void Write(Stream file, int version, Action<BinaryWriter> body)
    {
        using var hashed = new HashingStream(file);
        var writer = new BinaryWriter(hashed);
        writer.Write(Magic);
        writer.Write(version);
        body(writer);
        hashed.Finish();
    }

    /// <summary>Checks the whole file before any of it is trusted, and leaves the reader at the start of the body.</summary>
    /// <exception cref="InputException">It is not a whole checkpoint of a known version.</exception>
    public static BinaryReader Open(Stream file)
    {
        var reader = new BinaryReader(file);
        if (!reader.ReadBytes(Magic.Length).AsSpan().SequenceEqual(Magic) || file.Length < Magic.Length + sizeof(int) + HashBytes)
        {
            throw new InputException("it is not a checkpoint, or its start is damaged");
        }

        if (reader.ReadInt32() is (< 1 or > LatestVersion) and int version)
        {
            throw new InputException($"it is damaged, or has a version ({version}) that needs a later CurveSwarm");
        }

        var hash = new XxHash128();
        byte[] buffer = new byte[ChunkWriter.Size];
        for (file.Position = 0; file.Position < file.Length - HashBytes;)
        {
            Span<byte> part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, file.Length - HashBytes - file.Position));
            file.ReadExactly(part);
            hash.Append(part);
        }

        if (!reader.ReadBytes(HashBytes).AsSpan().SequenceEqual(hash.GetCurrentHash()))
        {
            throw new InputException("it is damaged (its checksum does not match)");
        }

        file.Position = Magic.Length + sizeof(int);
        return reader;
    }

    public static void WritePoints(this BinaryWriter writer, IReadOnlyList<SearchPoint> points)
    {
        writer.Write(points.Count);
        foreach ((int generation, long evaluations, double best) in points)
        {
            writer.Write(generation);
            writer.Write(evaluations);
            writer.Write(best);
        }
    }

    public static SearchPoint[] ReadPoints(this BinaryReader reader) =>
        reader.ReadList(PointBytes, () => new SearchPoint(reader.ReadInt32(), reader.ReadInt64(), reader.ReadDouble()));

    public static void WriteResult(this BinaryWriter writer, SearchResult result)
    {
        writer.Write((int)result.StopReason);
        writer.Write(result.Best.Count);
        foreach (double value in result.Best)
        {
            writer.Write(value);
        }

        writer.WritePoints(result.History);
    }

    public static SearchResult ReadResult(this BinaryReader reader)
    {
        StopReason reason = (StopReason)reader.ReadInt32();
        double[] best = reader.ReadList(sizeof(double), reader.ReadDouble);
        SearchPoint[] history = reader.ReadPoints();
        (int generations, long evaluations, double value) = history[^1];
        return new()
        {
            Best = best,
            BestValue = value,
            Generations = generations,
            Evaluations = evaluations,
            StopReason = reason,
            History = history,
        };
    }

    /// <summary>
    /// A count, then that many items. A count that the file is too short for is refused before it is allocated.
    /// </summary>
    public static T[] ReadList<T>(this BinaryReader reader, int leastBytesEach, Func<T> read)
    {
        int count = reader.ReadInt32();
        return count >= 0 && (long)count * leastBytesEach <= reader.BaseStream.Length
            ? [.. Enumerable.Range(0, count).Select(_ => read())]
            : throw new InvalidDataException("A count is out of range.");
    }

    /// <summary>
    /// Holds back a failure to write until the end, so that rank 0 still takes in all that the other ranks are sending.
    /// </summary>
    private sealed class HashingStream(Stream file) : OneWayStream(reads: false)
    {
        private readonly XxHash128 _hash = new();
        private IOException? _failure;

        public override void Write(ReadOnlySpan<byte> buffer)
        {
            _hash.Append(buffer);
            try
            {
                file.Write(_failure is null ? buffer : []);
            }
            catch (IOException error)
            {
                _failure ??= error;
            }
        }

        public void Finish() => file.Write(_failure is null ? _hash.GetCurrentHash() : throw _failure);
    }
}
