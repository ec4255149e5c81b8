using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>Tells formats apart, by extension or by contents.</summary>
internal static class FormatNames
{
    private static readonly OrderedDictionary<string, CurveFormat> All = new(StringComparer.OrdinalIgnoreCase)
    {
        ["json"] = CurveFormat.Json,
        ["svg"] = CurveFormat.Svg,
        ["svgz"] = CurveFormat.Svg,
        ["dxf"] = CurveFormat.Dxf,
        ["step"] = CurveFormat.Step,
        ["stp"] = CurveFormat.Step,
        ["csv"] = CurveFormat.Csv,
        ["gcode"] = CurveFormat.GCode,
        ["nc"] = CurveFormat.GCode,
        ["ngc"] = CurveFormat.GCode,
        ["tap"] = CurveFormat.GCode,
        ["obj"] = CurveFormat.Obj,
        ["stl"] = CurveFormat.Stl,
    };

    public static string Title(this CurveFormat format) => format switch
    {
        CurveFormat.GCode => "G-code",
        CurveFormat.Csv => "a table of points",
        _ => format.ToString().ToUpperInvariant(),
    };

    /// <summary>The format that a name or an extension without its dot stands for, in any letter case.</summary>
    public static CurveFormat? Named(string name) => All.TryGetValue(name.Trim(), out CurveFormat format) ? format : null;

    /// <exception cref="InputException">It is not the name of a format.</exception>
    public static CurveFormat Parse(string what, string name) =>
        Named(name) ?? throw new InputException(Words.Unknown(what, name, [.. All.Keys]));

    public static string Extension(string path) => Path.GetExtension(path).TrimStart('.');

    /// <summary>The format of a stream that can seek.</summary>
    public static CurveFormat Sniff(Stream stream)
    {
        string head = TextInput.Head(stream, 1 << 12);
        UnreadFormats.CheckStart(head);
        if (head.Contains('\0') && !head.StartsWith(BinaryDxf.Mark, StringComparison.Ordinal))
        {
            throw new InputException(
                "this is not a text file. The formats that can be read are JSON, SVG, DXF, STEP and tables of points.");
        }

        // A comment may start either a curve file or a table.
        string[] lines = head.Split(['\n', '\r'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
        return lines.SkipWhile(line => line.StartsWith("//", StringComparison.Ordinal)).ToArray() switch
        {
            _ when StepParser.Starts(head) => CurveFormat.Step,
            [] or [['{', ..] or ['/', '*', ..] or "[" or ['[', '[' or '{' or ']', ..], ..] => CurveFormat.Json,
            [['<', ..], ..] => CurveFormat.Svg,
            ["0" or "999" or BinaryDxf.Mark, ..] => CurveFormat.Dxf,
            _ => CurveFormat.Csv,
        };
    }
}
