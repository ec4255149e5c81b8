using System.Text.Json;
using CurveSwarm.Numerics;

namespace CurveSwarm.Host;

/// <summary>What <c>minimize</c> prints.</summary>
internal sealed class MinimumReport(SearchResult result, IReadOnlyList<string> names, Box box)
{
    private const int MostListed = 40, Digits = 8;

    private string Ending => result.StopReason.ToString().ToLowerInvariant();

    public void WriteText(TextWriter output)
    {
        string verdict = !result.IsFeasible ? $"NOT FEASIBLE, by {Words.Number(result.Violation, 3)}"
            : result.Converged ? "converged to a local minimum"
            : "not shown to be a minimum";
        output.WriteLine($"The least value found is {Words.Number(result.BestValue + 0.0, Digits + 2)}: {verdict}.");
        var table = new TextTable("variable", "value", "");
        foreach ((int j, string name) in names.Take(MostListed).Index())
        {
            double value = result.Best[j];
            string note = value == box.Lower[j] ? "on its lower bound" : value == box.Upper[j] ? "on its upper bound" : "";
            table.Add(Words.Printable(name), Words.Number(value + 0.0, Digits), note);
        }

        table.Write(output);
        if (names.Count > MostListed)
        {
            output.WriteLine($"and {names.Count - MostListed:N0} more, which --json lists.");
        }

        string stop = result.StopReason is StopReason.Converged or StopReason.Generations ? "" : $", and stopped ({Ending})";
        output.WriteLine(
            $"{result.Optimizer} took {Words.Count(result.Evaluations, "evaluation")} in "
            + $"{Words.Count(result.Generations, "generation")}{stop}.");
        if (!result.Converged && result.StopReason == StopReason.Generations)
        {
            output.WriteLine("Without --solver and --generations, the search goes on until it has converged.");
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject();
        json.WriteFigures("best", names, result.Best);
        json.WriteFigure("value", result.BestValue);
        json.WriteBoolean("converged", result.Converged);
        json.WriteBoolean("feasible", result.IsFeasible);
        json.WriteFigure("violation", result.Violation);
        json.WriteString("optimizer", result.Optimizer);
        json.WriteNumber("evaluations", result.Evaluations);
        json.WriteNumber("generations", result.Generations);
        json.WriteString("stopReason", Ending);
        json.WriteStrings("warnings", result.Warnings);
        json.WriteEndObject();
    }
}
