namespace CurveSwarm.Formats;

/// <summary>What a file holds that the document read from it does not, and so a result cannot.</summary>
internal sealed record Omissions
{
    /// <summary>The file's format, if the document is what that format's reader made of it.</summary>
    public CurveFormat? Format { get; init; }

    /// <summary>The solids that were read as loose edges and surfaces.</summary>
    public long Solids { get; init; }

    /// <summary>The faces that were read as their whole surfaces.</summary>
    public long TrimmedFaces { get; init; }

    /// <summary>All that a new file of the document would lack, as in "its colours".</summary>
    public IReadOnlyList<string> Phrases { get; init; } = [];

    public Omissions And(string phrase, bool applies) => applies ? this with { Phrases = [.. Phrases, phrase] } : this;
}
