using System.Text.RegularExpressions;
using ArchUnitNET.Domain;
using ArchUnitNET.xUnitV3;
using static ArchUnitNET.Fluent.ArchRuleDefinition;

namespace CurveSwarm.Tests;

/// <summary>Keeps the layers of docs/architecture.md. A type's layer is the top folder of its source.</summary>
public class LayeringTests
{
    private static readonly Layer[] EngineLayers =
    [
        new("Numerics"),
        new("Geometry", "Numerics"),
        new("Search", "Numerics"),
        new("Regressions", "Numerics", "Search"),
        new("Simplification", "Numerics", "Geometry", "Search"),
        new("Fitting", "Numerics", "Geometry", "Search"),
        new("Modelling", "Numerics", "Geometry", "Search"),
        new("Splines", "Numerics", "Geometry", "Search", "Fitting", "Simplification"),
        new("Formats", "Numerics", "Geometry", "Search", "Fitting", "Simplification", "Modelling", "Splines"),
    ];

    private static readonly Layer[] HostLayers =
    [
        new("Terminal"),
        new("Plots"),
        new("Parsing", "Terminal"),
        new("Reports", "Terminal", "Plots"),
        new("Bench", "Terminal"),
        new("Flags", "Terminal", "Parsing"),
        new("Files", "Terminal", "Parsing", "Flags"),
        new("Commands", "Terminal", "Plots", "Parsing", "Reports", "Bench", "Flags", "Files"),
        new(SourceTree.Root, "Terminal", "Parsing", "Commands"),
    ];

    public static TheoryData<string> Projects => ["Engine", "Host"];

    [Theory]
    [MemberData(nameof(Projects))]
    public void A_layer_uses_only_those_that_it_may(string project)
    {
        (SourceTree tree, Layer[] layers) = Of(project);
        foreach (Layer layer in layers.Where(layer => tree.Files.Any(file => file.Folder == layer.Name)))
        {
            IType[] own = [.. tree.Architecture.Types.Where(type => tree.FolderOf(type) == layer.Name)];
            IType[] barred = [.. tree.Architecture.Types.Where(type => tree.FolderOf(type) is { } other && !layer.MayUse(other))];
            Assert.NotEmpty(own);
            Types().That().Are(own).Should().NotDependOnAny(barred)
                .As($"{project}/{layer.Name} uses only: {string.Join(", ", layer.Below)}")
                .Check(tree.Architecture);
        }
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void The_layers_form_no_circle_and_there_are_few(string project)
    {
        Layer[] layers = Of(project).Layers;
        Assert.InRange(layers.Count(layer => layer.Name != SourceTree.Root), 1, project == "Engine" ? 9 : 8);
        Assert.All(layers, (layer, i) => Assert.Empty(layer.Below.Except(layers[..i].Select(earlier => earlier.Name))));
    }

    [Theory]
    [MemberData(nameof(Projects))]
    public void Every_type_is_in_a_layer(string project)
    {
        (SourceTree tree, Layer[] layers) = Of(project);
        IEnumerable<IType> written = tree.Architecture.Types
            .Where(type => type.FullName.StartsWith("CurveSwarm.", StringComparison.Ordinal) && !type.FullName.Contains('<'));
        Assert.Empty(written.Where(type => layers.All(layer => layer.Name != tree.FolderOf(type))).Select(type => type.FullName));
    }

    /// <summary>The compiler copies a constant into its user, which leaves only the using directive to show for it.</summary>
    [Fact]
    public void No_file_of_the_engine_names_a_namespace_that_it_may_not_use() => Assert.Empty(
        from file in SourceTree.Engine.Files
        from mention in Regex.Matches(file.Text, @"CurveSwarm\.(\w+)")
        let used = mention.Groups[1].Value
        where EngineLayers.Any(layer => layer.Name == used)
        where !EngineLayers.Any(layer => layer.Name == file.Folder && layer.MayUse(used))
        select $"{file.Name} names {used}");

    [Fact]
    public void Public_types_share_one_namespace_and_internal_ones_take_their_layers() => Assert.Empty(
        from file in SourceTree.Engine.Files
        from type in SourceTree.Declaration().Matches(file.Text)
        let expected = type.Groups["access"].Value == "public" ? "CurveSwarm" : $"CurveSwarm.{file.Folder}"
        where !file.Text.Contains($"namespace {expected};", StringComparison.Ordinal)
        select $"{type.Groups["name"]} belongs in {expected}");

    [Theory]
    [MemberData(nameof(Projects))]
    public void The_tests_are_laid_out_like_the_source(string project)
    {
        string tests = Repository.File($"tests/{project}");
        IEnumerable<string> folders = Directory.EnumerateFiles(tests, "*.cs", SearchOption.AllDirectories)
            .Select(file => Path.GetRelativePath(tests, Path.GetDirectoryName(file)!));
        Assert.DoesNotContain(folders, folder => !Directory.Exists(Repository.File($"src/{project}/{folder}")));
    }

    private static (SourceTree Tree, Layer[] Layers) Of(string project) =>
        project == "Engine" ? (SourceTree.Engine, EngineLayers) : (SourceTree.Host, HostLayers);

    private sealed record Layer(string Name, params string[] Below)
    {
        public bool MayUse(string other) => other == Name || Below.Contains(other);
    }
}
