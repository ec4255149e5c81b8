using System.Reflection;
using System.Text.RegularExpressions;
using System.Xml.Linq;

namespace CurveSwarm.Tests;

/// <summary>Every entry point has an example in its XML docs. .ci/follow-manual compiles and runs them.</summary>
public class ExampleTests
{
    private static readonly Assembly[] Libraries = [typeof(CurvePath).Assembly, typeof(FitnessKernel).Assembly];

    private static readonly Type[] Types = [.. Libraries.SelectMany(library => library.ExportedTypes)];

    private static readonly string Index = File.ReadAllText(Repository.File("docs/api.md"));

    /// <summary>The examples of each type or method by its full name, with those of all its overloads.</summary>
    private static readonly ILookup<string, string> ExamplesOf = Libraries
        .SelectMany(library => XDocument.Load(Path.ChangeExtension(library.Location, "xml")).Descendants("member"))
        .Where(member => member.Element("example")?.Element("code") is not null)
        .ToLookup(member => member.Attribute("name")!.Value[2..].Split('(')[0], member => member.Element("example")!.Value);

    [Fact]
    public void Every_overload_in_a_static_class_has_an_example_that_calls_it()
    {
        MethodInfo[] methods =
            [.. Types.Where(IsStatic).SelectMany(type => type.GetMethods(BindingFlags.Public | BindingFlags.Static))];
        Assert.NotEmpty(methods);
        Assert.Empty(
            from method in methods
            group method by (Type: method.DeclaringType!, method.Name) into overloads
            let call = $"{overloads.Key.Type.Name}.{overloads.Key.Name}"
            let examples = ExamplesOf[$"{overloads.Key.Type.Namespace}.{call}"]
            where examples.Count(code => code.Contains(call + "(", StringComparison.Ordinal)) < overloads.Count()
            select call);
    }

    [Fact]
    public void Every_entry_point_in_the_index_has_an_example()
    {
        string[] listed = [.. Regex.Matches(Index, @"\[`([\w.]+)`\]\(\.\./src/").Select(link => link.Groups[1].Value)];
        Assert.NotEmpty(listed);
        Assert.Empty(
            from name in listed
            let type = Types.Single(type => type.Name == name.Split('.')[0])
            where !IsStatic(type) && !ExamplesOf.Contains($"{type.Namespace}.{name}")
            select name);
    }

    [Fact]
    public void Every_static_class_is_in_the_index() =>
        Assert.All(Types.Where(IsStatic), type => Assert.Matches($@"\[`{type.Name}[.`]", Index));

    private static bool IsStatic(Type type) => type is { IsAbstract: true, IsSealed: true };
}
