using CurveSwarm.Formats;

namespace CurveSwarm.Host;

/// <summary>An open table or array, which can be read twice. Its errors begin with its name.</summary>
internal sealed class DataFile : IDisposable
{
    private readonly Stream? _copy;

    public DataFile(Stream stream, string name)
    {
        Name = name;
        _copy = Named(() => InputStream.CopyUnlessRewindable(stream));
        Stream = _copy ?? stream;
        byte[] head = new byte[NpyFile.Magic.Length];
        Stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false);
        Stream.Position = 0;
        IsArray = NpyFile.Is(head, name);
        if (head is [(byte)'P', (byte)'K', < 8, ..] or [0xD0, 0xCF, 0x11, ..] or [0x1F, 0x8B, ..])
        {
            Dispose();
            throw new InputException($"{name}: it is a workbook or an archive. Save a sheet as CSV, or an array as .npy.");
        }
    }

    public string Name { get; }

    public Stream Stream { get; }

    public bool IsArray { get; }

    public double[,] ReadArray() => Named(() => new NpyFile(Stream).ReadAll());

    /// <summary>Adds the file's name to an error.</summary>
    public T Named<T>(Func<T> read) => Failure.At(Name, read);

    public void Dispose() => _copy?.Dispose();
}
