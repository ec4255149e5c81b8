using System.Text.RegularExpressions;
using Mono.Cecil;

namespace CurveSwarm.Tests;

/// <summary>
/// Every job that the tool does is a public call, but the tool also sees Engine's internals. Making those public would promise
/// them for good, for no gain to a user. Before adding to this list, ask whether users need the same thing.
/// </summary>
public class ToolInternalsTests
{
    private static readonly string[] Allowed =
    [
        // Its messages have the library's wording, places and limits.
        "Words", "Limits", "InputException.At", "CurvePath.Describe",
        "Mesh.MaxDivisions", "RegressionModel.MostParameters", "GCodeOptions.MostDecimals",
        "SplineOptions.SwarmPopulation", "SplineOptions.SwarmGenerations",

        // It refuses options and formats before a long job. The public calls make the same checks when they come to them.
        "Fitter", "ToleranceOptions.Check", "JoinOptions.Check", "SplineOptions.Check", "GCodeOptions.Check", "FormatRules",

        // It warns of idle options before the work, by their flags. Results carry the same warnings.
        "FitOptions.NamesOptimizer", "FitOptions.Warnings", "BiarcOptions.Searches",

        // It writes its own pictures and tables as safely as curves, and names standard input in messages.
        "AtomicFile", "InputStream", "TextOutput", "KnotFile.Read",

        // The files of evaluate, fit, error and spline --grid. A program has the arrays and reports themselves.
        "CandidateFile", "NpyFile", "NamedTable", "TableColumns", "ReportJson", "GridFile",

        // Its models and constraints are equations, whose names must be columns or variables. A program passes terms.
        "FormulaRelation", "RelationSign", "TextFormula.ParseRelations", "TextFormula.VariablesOf", "TextFormula.ToTerm",
        "TextFormula.ColumnOf", "FormulaException..ctor", "FormulaException.Text",

        // Its summaries give the real size of a job and what a result has lost. A program has the warnings.
        "GCodeJob", "Omissions", "CurveDocument.Omissions", "CurveDocument.KnownUnit",

        // It checks a length before reading the file, and answers in the same unit. A program calls CurveDocument.ParseLength.
        "GivenLength",

        // Plots and summaries work on the Bézier form, with no copies. Public queries give the same points.
        "Bernstein", "Disk", "BoundingBox.Of", "SplineRuns", "Segment.BasisFunction", "Segment.Controls", "Segment.Form",
        "Segment.FormAbout", "Segment.LocalForm", "Segment.HasRadii", "Segment.ShapeValues", "Segment.WithReport",

        // The plot shows the very pairs that a geometric report was measured on.
        "FitReport.Distances",

        // Comparisons, benchmarks, progress bars and dumped kernels set up just what a fit would.
        "Comparison.Run", "ErrorMeasure", "FitOptions.SearchCoordinates", "SearchOptions.ForEvaluator", "SearchPlan", "Purpose",
        "GreyWolf", "ProgressTally",

        // Every rank must exit with the same status.
        "MpiWorld.Agree", "MpiWorld.Failure", "Signals", "SignalsExtensions",
    ];

    [Fact]
    public void The_tool_uses_just_the_internals_of_the_engine_that_are_listed()
    {
        string[] used = [.. CompiledUses().Concat(CopiedConstants()).Distinct().Order()];
        Assert.True(
            used.SequenceEqual(Allowed.Order()),
            $"Used but not listed: {string.Join(", ", used.Except(Allowed))}. "
            + $"Listed but not used: {string.Join(", ", Allowed.Except(used))}.");
    }

    /// <summary>Internal types by their names, and internal members of public types as Type.Member.</summary>
    private static List<string> CompiledUses()
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(AppContext.BaseDirectory);
        using var tool = ModuleDefinition.ReadModule(Tool.Assembly, new() { AssemblyResolver = resolver });
        static bool IsFromEngine(TypeReference type) => type.Scope.Name == "CurveSwarm.Engine";
        IEnumerable<string> types =
            from type in tool.GetTypeReferences()
            where IsFromEngine(type) && type.Resolve().IsNotPublic
            select type.Name;
        IEnumerable<string> members =
            from member in tool.GetMemberReferences()
            where IsFromEngine(member.DeclaringType) && member.DeclaringType.Resolve().IsPublic
            where member.Resolve() is MethodDefinition { IsPublic: false } or FieldDefinition { IsPublic: false }
            select $"{member.DeclaringType.Name}.{Regex.Replace(member.Name, "^[gs]et_", "")}";
        return [.. types, .. members];
    }

    /// <summary>The compiler copies constants into the tool, so those are looked for in its source.</summary>
    private static List<string> CopiedConstants()
    {
        string source = string.Concat(SourceTree.FilesOf("src/Host").Select(file => file.Text));
        using var engine = ModuleDefinition.ReadModule(typeof(CurvePath).Assembly.Location);
        return
        [
            .. from type in engine.Types
               from field in type.Fields
               where field.IsLiteral && !(type.IsPublic && field.IsPublic)
               where Regex.IsMatch(source, $@"(?<![\w.]){Regex.Escape($"{type.Name}.{field.Name}")}\b")
               select type.IsPublic ? $"{type.Name}.{field.Name}" : type.Name,
        ];
    }
}
