using System.Text.Json;
using System.Text.RegularExpressions;
using CurveSwarm.Numerics;

namespace CurveSwarm.Formats;

/// <summary>A table of points in JSON: an array of [x, y], [x, y, z] or {"x", "y", "z"}, or an array of such arrays.</summary>
internal static partial class PointArray
{
    private static readonly JsonSerializerOptions Lenient =
        new() { AllowTrailingCommas = true, ReadCommentHandling = JsonCommentHandling.Skip };

    /// <summary>Whether a stream that can seek starts like one, and not like a curve file or a list of paths.</summary>
    public static bool Starts(Stream stream)
    {
        // Curve files are told by their brace, which spares each short job the loading of regular expressions.
        string head = TextInput.Head(stream, 1 << 12);
        return !head.StartsWith('{') && WithoutFiller(head) is ['[', '[', ..] or ['[', '{', '"', 'x' or 'y' or 'z', '"', ..];
    }

    public static CurveDocument Read(Stream stream)
    {
        List<CurvePath> paths = [];
        List<Vec3> loose = [];
        long count = 0;
        Vec3 Next(JsonElement element)
        {
            count++;
            InputStream.CheckCount(count, "points");
            return Point(element) ?? throw new InputException(
                $"point {count}: '{Words.Printable(element.GetRawText())}' is not two or three numbers of at most 1e100.");
        }

        try
        {
            foreach (JsonElement element in JsonSerializer
                .DeserializeAsyncEnumerable<JsonElement>(TextInput.OpenUtf8(stream), Lenient).ToBlockingEnumerable())
            {
                bool isPath = loose.Count == 0 && element.ValueKind == JsonValueKind.Array
                    && element.EnumerateArray().FirstOrDefault().ValueKind is JsonValueKind.Array or JsonValueKind.Object;
                if (isPath)
                {
                    paths.Add(CurvePath.FromSamples([.. element.EnumerateArray().Select(Next)]));
                }
                else
                {
                    loose.Add(Next(element));
                }
            }
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw new InputException($"line {(error as JsonException)?.LineNumber + 1 ?? 1}: this is not valid JSON.", error);
        }

        return new(loose.Count == 0 ? paths : [.. paths, CurvePath.FromSamples(loose)]);
    }

    private static string WithoutFiller(string text) => Filler().Replace(text, "").ToLowerInvariant();

    [GeneratedRegex(@"\s+|//.*|/\*[\s\S]*?\*/")]
    private static partial Regex Filler();

    private static Vec3? Point(JsonElement element)
    {
        IEnumerable<JsonElement> Named(string axis) => element.EnumerateObject()
            .Where(member => member.Name.Equals(axis, StringComparison.OrdinalIgnoreCase)).Select(member => member.Value);
        JsonElement[] values = element.ValueKind switch
        {
            JsonValueKind.Array => [.. element.EnumerateArray()],
            JsonValueKind.Object => [Named("x").FirstOrDefault(), Named("y").FirstOrDefault(), .. Named("z")],
            _ => [],
        };
        return values.Length is 2 or 3
            && values.All(value => value.ValueKind == JsonValueKind.Number && Math.Abs(value.GetDouble()) <= Limits.Coordinate)
            ? new Vec3(values[0].GetDouble(), values[1].GetDouble(), values.Length > 2 ? values[2].GetDouble() : 0)
            : null;
    }
}
