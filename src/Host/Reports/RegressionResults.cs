using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>What tells each of many fits from the others: a cell under each of some headings.</summary>
internal sealed record FitLabels(string[] Headings, Func<int, string[]> Of)
{
    /// <summary>Whether they are the numbers of an array's rows.</summary>
    public bool AreRows { get; init; }

    /// <summary>Such as "plate 2, well A1".</summary>
    public string Describe(int fit) => string.Join(
        ", ", Headings.Zip(Of(fit), (heading, cell) => Words.Printable($"{heading} {(cell.Length == 0 ? "(empty)" : cell)}")));
}

/// <summary>All that <c>fit</c> has found.</summary>
/// <param name="Model">Its equation.</param>
/// <param name="Names">Those of the parameters.</param>
/// <param name="Fits">The results.</param>
/// <param name="Labels">Null for a single fit.</param>
internal sealed record RegressionResults(string Model, string[] Names, IReadOnlyList<RegressionResult> Fits, FitLabels? Labels)
{
    public required RegressionOptions Options { get; init; }

    public required double Confidence { get; init; }

    /// <summary>Puts the places in a warning in the terms of the user's file.</summary>
    public required Func<string, string> Located { get; init; }

    public IEnumerable<string> WarningsOf(RegressionResult fit) => fit.Warnings.Select(Located);
}
