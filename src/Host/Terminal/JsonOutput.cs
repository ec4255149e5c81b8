using System.Text.Json;
using System.Text.Json.Serialization;

namespace CurveSwarm.Host;

/// <summary>The JSON of commands whose result is not a curve file. Keys are the property names in camel case.</summary>
internal static class JsonOutput
{
    private static readonly JsonSerializerOptions Options = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingNull,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        WriteIndented = true,
        NewLine = "\n",
    };

    public static void Write(Stream output, object value)
    {
        JsonSerializer.Serialize(output, value, Options);
        output.Write("\n"u8);
    }

    /// <summary>For a result whose keys are a user's names, or that is too long to hold as a whole.</summary>
    public static void Write(Stream output, Action<Utf8JsonWriter> write)
    {
        using (var json = new Utf8JsonWriter(output, new() { Indented = true, NewLine = "\n" }))
        {
            write(json);
        }

        output.Write("\n"u8);
    }

    /// <summary>JSON has no NaN or infinity, so a figure without a finite value is null.</summary>
    public static void WriteFigure(this Utf8JsonWriter json, string key, double value)
    {
        if (double.IsFinite(value))
        {
            json.WriteNumber(key, value + 0.0);
        }
        else
        {
            json.WriteNull(key);
        }
    }

    /// <summary>An object of figures, keyed by name.</summary>
    public static void WriteFigures(this Utf8JsonWriter json, string key, IEnumerable<string> names, IEnumerable<double> values)
    {
        json.WriteStartObject(key);
        foreach ((string name, double value) in names.Zip(values))
        {
            json.WriteFigure(name, value);
        }

        json.WriteEndObject();
    }

    public static void WriteStrings(this Utf8JsonWriter json, string key, IEnumerable<string> texts)
    {
        json.WriteStartArray(key);
        foreach (string text in texts)
        {
            json.WriteStringValue(text);
        }

        json.WriteEndArray();
    }
}
