using System.IO.Compression;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>
/// Reads a population from a .npy or .npz file or a table, one reused batch at a time, so that memory stays bounded.
/// </summary>
internal static class CandidateFile
{
    // About 16 MB of candidates.
    private const int BatchNumbers = 1 << 21;

    /// <param name="stream">The file, at its start. It is closed.</param>
    /// <param name="name">Its name, for messages and for its extension.</param>
    /// <param name="columns">What each number of a candidate means.</param>
    /// <param name="warn">Receives a warning, if headings are not understood.</param>
    /// <param name="use">Receives each batch in turn.</param>
    public static void Read(
        Stream stream, string name, IReadOnlyList<string> columns, Action<string> warn, Action<Population> use)
    {
        int variables = columns.Count;
        try
        {
            byte[] head = new byte[NpyFile.Magic.Length];
            head = head[..stream.ReadAtLeast(head, head.Length, throwOnEndOfStream: false)];
            bool isArchive = head.AsSpan().StartsWith("PK"u8) && head is [_, _, < 8, ..];
            long most = Math.Min(BatchNumbers / (variables + 1), stream.CanSeek && !isArchive ? stream.Length : int.MaxValue);
            var batch = new Population((int)Math.Max(1, most), variables);
            using Stream whole = stream.CanSeek ? Rewound(stream) : new PrefixedStream(head, stream);
            if (isArchive)
            {
                ReadArchive(whole, batch, use);
            }
            else if (NpyFile.Is(head, name))
            {
                // An array stored by columns has to be read out of order.
                using Stream? copy = whole.CanSeek ? null : InputStream.CopyUnlessRewindable(whole);
                ReadNpy(copy ?? whole, batch, use);
            }
            else
            {
                var table = new NumberTable(whole, headings => !Places(headings, columns).Contains(-1));
                ReadTable(table, Order(table, columns, warning => warn($"{name}: {warning}")), batch, use);
            }
        }
        catch (InputException error)
        {
            throw error.At(name);
        }
    }

    private static Stream Rewound(Stream stream)
    {
        stream.Position = 0;
        return stream;
    }

    /// <summary>"x of control 1", "X_1" and "x1" are one name, and so are "radius 2" and "r2".</summary>
    private static string Key(string name) => string.Concat(
        name.ToLowerInvariant().Replace("of control", "").Replace("radius", "r").Where(char.IsLetterOrDigit));

    /// <summary>For each variable, the one heading that names it, or −1.</summary>
    private static int[] Places(IEnumerable<string> headings, IReadOnlyList<string> columns)
    {
        // The only split needs no number.
        string[] keys = [.. columns.Select(Key)];
        List<string> given = [.. headings.Select(Key)
            .Select(key => !keys.Contains(key) && !keys.Contains(key + "2") && keys.Contains(key + "1") ? key + "1" : key)];
        bool IsUnique(string key) =>
            given.IndexOf(key) == given.LastIndexOf(key) && Array.IndexOf(keys, key) == Array.LastIndexOf(keys, key);
        return Array.ConvertAll(keys, key => IsUnique(key) ? given.IndexOf(key) : -1);
    }

    /// <summary>The table's column for each variable: by its headings if they name them all, and otherwise by position.</summary>
    private static int[] Order(NumberTable table, IReadOnlyList<string> columns, Action<string> warn)
    {
        if (table.Headings is { } headings)
        {
            int[] places = Places(headings, columns);
            string[] idle = [.. headings.Where((heading, column) => heading.Length > 0 && !places.Contains(column))];
            if (idle.Length > 0)
            {
                warn($"some columns are no part of a candidate: {Words.Printable(string.Join(", ", idle))}.");
            }

            return places;
        }

        if (table.Width != columns.Count)
        {
            throw new InputException(
                $"line {table.Line} has {Words.Count(table.Width, "number")}, but a candidate has {columns.Count}.");
        }

        int[] order = Places(table.OtherHeadings ?? table.CommentedHeadings ?? [], columns);
        if (!order.Contains(-1))
        {
            return order;
        }

        if (table.OtherHeadings is not null || order.Any(column => column >= 0))
        {
            warn($"no heading says '{columns[Math.Max(0, Array.IndexOf(order, -1))]}', "
                + "so the columns are taken in the order of --layout.");
        }

        return [.. Enumerable.Range(0, columns.Count)];
    }

    /// <summary>A .npz file is a zip archive of .npy files.</summary>
    private static void ReadArchive(Stream stream, Population batch, Action<Population> use)
    {
        try
        {
            using Stream? copy = stream.CanSeek ? null : InputStream.CopyUnlessRewindable(stream);
            using var archive = new ZipArchive(copy ?? stream, ZipArchiveMode.Read, leaveOpen: true);
            ZipArchiveEntry[] arrays = [.. archive.Entries.Where(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal))];
            string names = string.Join(", ", arrays.Take(10).Select(array => Words.Printable(array.Name[..^4])));
            ZipArchiveEntry? chosen = arrays.Length == 1 ? arrays[0] : archive.GetEntry("candidates.npy");
            using Stream packed = chosen?.Open() ?? throw new InputException(
                arrays.Length == 0
                    ? "it is a zip archive, but not a .npz file. Save a workbook as CSV."
                    : $"this .npz file has several arrays ({names}). Save one alone, or name it 'candidates'.");
            using Stream? array = InputStream.CopyUnlessRewindable(packed);
            ReadNpy(array ?? packed, batch, use);
        }
        catch (InvalidDataException error)
        {
            throw new InputException("this .npz file is damaged.", error);
        }
    }

    private static void ReadTable(NumberTable table, int[] order, Population batch, Action<Population> use)
    {
        for (batch.Count = 0; table.NextRow();)
        {
            if (batch.Count == batch.Capacity)
            {
                use(batch);
                batch.Count = 0;
            }

            batch.Count++;
            for (int j = 0; j < batch.Variables; j++)
            {
                batch[batch.Count - 1, j] = table.Number(order[j], finite: false);
            }
        }

        use(batch);
    }

    private static void ReadNpy(Stream stream, Population batch, Action<Population> use)
    {
        var file = new NpyFile(stream, flatIsColumn: batch.Variables == 1);
        if (file.IsWhole)
        {
            throw new InputException(NpyFile.NotReal);
        }

        if (file.Columns != batch.Variables)
        {
            throw new InputException(
                $"its rows have {Words.Count(file.Columns, "number")}, "
                + $"but a candidate has {batch.Variables}.{(file.Rows == batch.Variables ? " Is it transposed?" : "")}");
        }

        for (long first = 0; first < file.Rows; first += batch.Count)
        {
            batch.Count = (int)Math.Min(batch.Capacity, file.Rows - first);
            file.Read(first, batch);
            use(batch);
        }
    }
}
