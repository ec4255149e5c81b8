using System.IO.Compression;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>Opens input so that a reader can count its items in one pass before it spends memory in a second.</summary>
internal static class InputStream
{
    private const int LargestCopyInMemory = 32 << 20;

    /// <exception cref="InputException">The file is missing or unreadable.</exception>
    public static Stream Open(string path)
    {
        try
        {
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete, bufferSize: 0);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"cannot read '{path}': {WhyUnreadable(path, error)}", error);
        }
    }

    /// <summary>
    /// Enforces the size limit. Returns null if the stream is at position 0 and can seek, or else a copy that is.
    /// </summary>
    public static Stream? CopyUnlessRewindable(Stream stream)
    {
        if (stream.CanSeek)
        {
            CheckSize(stream.Length - stream.Position);
            if (stream.Position == 0)
            {
                return null;
            }
        }

        Stream copy = new MemoryStream();
        try
        {
            byte[] buffer = new byte[1 << 16];
            while (stream.Read(buffer) is > 0 and int count)
            {
                CheckSize(copy.Position + count);
                if (copy is MemoryStream { Length: > LargestCopyInMemory } memory)
                {
                    copy = File.Create(Path.GetTempFileName(), buffer.Length, FileOptions.DeleteOnClose);
                    memory.WriteTo(copy);
                }

                copy.Write(buffer, 0, count);
            }

            copy.Position = 0;
            return copy;
        }
        catch
        {
            copy.Dispose();
            throw;
        }
    }

    /// <summary>The contents of a stream that can seek, if it is compressed with gzip as .svgz is; otherwise null.</summary>
    public static Stream? Unzipped(Stream stream)
    {
        bool isZipped = stream.ReadByte() == 0x1F && stream.ReadByte() == 0x8B;
        stream.Position = 0;
        try
        {
            using GZipStream? zip = isZipped ? new(stream, CompressionMode.Decompress, leaveOpen: true) : null;
            return zip is null ? null : CopyUnlessRewindable(zip);
        }
        catch (InvalidDataException error)
        {
            throw new InputException("its gzip compression is damaged.", error);
        }
    }

    /// <summary>Refuses a count of segments or points that is past the limit.</summary>
    public static void CheckCount(long count, string items)
    {
        if (count > Limits.ItemsInFile)
        {
            throw new InputException($"the file is past the limit of 10 million {items}.");
        }
    }

    /// <summary>Refuses what is sure to run out of memory. The message starts with <paramref name="needs"/>.</summary>
    public static void CheckMemory(double bytes, string needs)
    {
        if (Limits.PastMemory(bytes) is { } excess)
        {
            throw new InputException($"{needs} {excess}.");
        }
    }

    /// <summary>Refuses a size that is past the limit.</summary>
    public static void CheckSize(long bytes)
    {
        if (bytes > Limits.FileBytes)
        {
            throw new InputException("the file is past the size limit of 1 GiB.");
        }
    }

    private static string WhyUnreadable(string path, Exception error) => error switch
    {
        FileNotFoundException or DirectoryNotFoundException or ArgumentException => "there is no such file.",
        _ when Directory.Exists(path) => "it is a folder.",
        UnauthorizedAccessException => "permission is denied.",
        _ => error.Message,
    };
}
