namespace CurveSwarm.Formats;

/// <summary>The row that names the columns of a table.</summary>
/// <param name="Names">In lower case, without their units.</param>
/// <param name="Units">In lower case, or empty.</param>
/// <param name="Separator">What parts them.</param>
internal sealed record HeadingRow(List<string> Names, List<string> Units, char Separator)
{
    /// <summary>The headings in a line, if it names all the required columns or passes the test; otherwise null.</summary>
    /// <exception cref="InputException">It names one of them twice.</exception>
    public static HeadingRow? Read(LineReader lines, string[] required, Predicate<List<string>>? areHeadings)
    {
        string row = TableFields.Uncommented(lines.Line);
        foreach (char separator in TableFields.HeadingSeparators)
        {
            List<string> names = [], units = [];
            foreach ((string name, string unit) in Headings(row, separator))
            {
                if (separator == TableFields.Spaces && name is ['(' or '[', ..] && units.Count > 0)
                {
                    units[^1] = name[1..];
                    continue;
                }

                names.Add(name);
                units.Add(unit);
            }

            if (required.Contains("x") && !required.All(names.Contains) && names.ConvertAll(TableFields.Axis) is var axes
                && axes.Count(axis => axis == "x") == 1 && axes.Count(axis => axis == "y") == 1
                && (separator != TableFields.Spaces || names.Count <= required.Length + 1))
            {
                names = axes;
            }

            // A sentence such as "x and y of the rib" is a title.
            bool isProse = separator == TableFields.Spaces
                && names.Count > required.Length + 1 && names.Exists(name => name is "and" or "of" or "in");
            if (areHeadings?.Invoke(names) ?? (required.Length > 0 && required.All(names.Contains) && !isProse))
            {
                string? twice = Array.Find(required, name => names.IndexOf(name) != names.LastIndexOf(name));
                if (twice is not null)
                {
                    throw new InputException($"line {lines.Number}: two columns are named '{twice}'.");
                }

                return new(names, units, separator);
            }
        }

        return null;
    }

    /// <summary>The words of any row, by the first separator that gives so many; otherwise null.</summary>
    public static string[]? WordForEachColumn(string? row, int width, char[] separators) => row is null ? null : separators
        .Select(separator => Array.ConvertAll(Headings(row, separator), heading => heading.Name))
        .FirstOrDefault(words => words.Length == width);

    private static (string Name, string Unit)[] Headings(string row, char separator) =>
        Array.ConvertAll(TableFields.Cells(row, separator, out _), cell => TableFields.Heading(cell));
}
