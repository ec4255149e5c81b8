using System.CommandLine;
using CurveSwarm.Formats;

namespace CurveSwarm.Host;

/// <summary>A command's input of curves, with the options that say how to read it.</summary>
internal sealed class InputFile(ToolCommand command)
    : InputArgument(command, "IN", "An SVG, DXF, STEP or JSON curve file, or a table of points; - for standard input.")
{
    private readonly Option<string[]> _layers = command.AddRepeated(
        Topic.Input, "--layer", "NAME",
        "Read only this layer, even if it is hidden. Repeat it for several. Default: all that are shown.");

    private readonly Option<string> _units = command.AddValue(
        Topic.Input, "--input-units", "UNIT",
        "The input's unit: mm, cm, m, um, inch, ft, pt or px. Default: what the file says.");

    private readonly Option<string> _joinGap = command.AddValue(
        Topic.Input, "--join-gap", "D",
        "DXF: chain entities whose ends are this close, as in 0.1 or 0.1mm. Default: 1e-7 of the drawing's size.");

    private readonly Option<bool> _hatches = command.AddFlag(
        Topic.Input, "--hatches", "DXF: read the boundaries of hatches too.");

    private readonly Option<bool> _polyline = command.AddFlag(
        Topic.Input, "--polyline", "Tables: the rows are vertices, and not samples of a smooth curve.");

    /// <summary>Reads a file of curves, and prints the reader's warnings.</summary>
    public static CurveDocument Read(InputArgument file, ParseResult parsed, Terminal terminal)
    {
        CurveDocument document = ReadQuietly(file, parsed, terminal, null);
        file.Warn(parsed, terminal, document.Warnings);
        return document;
    }

    public CurveDocument Read(ParseResult parsed, Terminal terminal)
    {
        CurveDocument document = ReadQuietly(parsed, terminal);
        Warn(parsed, terminal, document.Warnings);
        return document;
    }

    /// <summary>Reads it, and leaves its warnings to the caller.</summary>
    public CurveDocument ReadQuietly(ParseResult parsed, Terminal terminal)
    {
        double? unit = Unit(parsed);
        GivenLength? gap = parsed.Length(_joinGap, allowsZero: true);
        bool gapNeedsFile = gap?.Unit is not null && unit is null;
        CurveDocument document = ReadQuietly(this, parsed, terminal, new ReadOptions
        {
            JoinGap = gapNeedsFile ? null : gap?.In(unit),
            JoinGapMillimetres = gapNeedsFile ? gap?.In(1) : null,
            Hatches = parsed.Has(_hatches),
            Layers = parsed.Has(_layers) ? parsed.GetValue(_layers) : null,
            Polyline = parsed.Has(_polyline),
        });
        return unit is null ? document : document with { MillimetresPerUnit = unit };
    }

    /// <summary>The millimetres in the unit that is given, if one is.</summary>
    public double? Unit(ParseResult parsed) =>
        parsed.GetValue(_units) is { } name ? GivenLength.Millimetres(_units.Name + " value", name) : null;

    /// <summary>An option's length in the units of the document, with a warning if that rests on an assumed unit.</summary>
    public double? Length(ParseResult parsed, Terminal terminal, Option<string> option, CurveDocument document)
    {
        if (parsed.Length(option)?.Unit is { } unit && GivenLength.NameOf(unit) != "px" && document.UnitWarning is { } doubt)
        {
            Warn(parsed, terminal, [doubt]);
        }

        return parsed.GetValue(option) is { } text ? Failure.At(option.Name, () => document.ParseLength(text)) : null;
    }

    /// <exception cref="InputException">There is nothing for a command on paths to work on.</exception>
    public void RequirePaths(ParseResult parsed, CurveDocument document)
    {
        if (document.Paths.Count == 0)
        {
            throw new InputException($"{Name(parsed)}: {NoPaths(document)}");
        }
    }

    /// <summary>Says that a document has no paths, and what to try.</summary>
    public static string NoPaths(CurveDocument document)
    {
        string hint = document.Surfaces.Count > 0 ? " For its surfaces, use 'spline', 'reduce' or 'fair'."
            : document.Warnings.Any(warning => warning.Contains("HATCH")) ? " To read its hatches, add --hatches."
            : "";
        return $"it has no paths.{hint}";
    }

    private static CurveDocument ReadQuietly(InputArgument file, ParseResult parsed, Terminal terminal, ReadOptions? options)
    {
        using Stream stream = file.Open(parsed, terminal);
        return CurveFile.Read(stream, file.Name(parsed), options);
    }
}
