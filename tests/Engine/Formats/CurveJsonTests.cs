using System.Text;
using System.Text.Json.Nodes;
using CurveSwarm.Formats;
using static CurveSwarm.Tests.Formats;

namespace CurveSwarm.Tests;

public class CurveJsonTests
{
    private const string Line = """{ "family": "bezier", "points": [[0, 0], [1, 1]] }""";

    private static readonly string Version1 = File.ReadAllText(Repository.File("tests/Fixtures/1.0/curves/every-key.json"));
    private static readonly string Version2 = File.ReadAllText(Repository.File("tests/Fixtures/1.1/curves/every-key.json"));

    [Fact]
    public void A_version_2_file_opens_and_is_written_back_byte_for_byte()
    {
        CurveDocument document = Read(Version2);
        Assert.Equal([0, 0.4, 1], document.Paths[0].Knots);
        Assert.True(document.Paths[1].Spline!.IsPeriodic);
        Assert.Equal(3, document.Paths[2].Segments.Count);
        AssertNear(new(0.6, 0.6, 0.4), document.Surfaces[0].PointAt(0.5, 0.5));
        Assert.Equal(Version2, Write(document));
        Assert.Contains("\"version\": 1", Write(ExactConversion.Convert(document with { Surfaces = [] }, Family.Bezier)));
    }

    [Theory]
    [InlineData("\"degree\": 3,", "\"degree\": 2,", "segment 1: 5 control points of degree 2 need 8 knots, not 9")]
    [InlineData("\"degree\": 3,", "", "'degree' is missing")]
    [InlineData("0.4, 1, 1", "1.4, 1, 1", "knot 6 (1) follows 1.4")]
    [InlineData("\"b-spline\"", "\"bspline\"", "Did you mean 'b-spline'?")]
    [InlineData("\"b-spline\"", "\"bezier\"", "only a b-spline can have a degree and knots")]
    [InlineData("\"degree\": 1, \"knots\": [0, 0, 1", "\"degree\": 2, \"knots\": [0, 0, 1", "surface 1: along u: degree 2 needs")]
    [InlineData("[1, 2]\n", "[1, 0]\n", "surface 1: row 2: weight 2 is 0")]
    public void A_faulty_spline_is_refused_with_its_place(string right, string wrong, string cause) =>
        Assert.Contains(cause, Refusal(Version2.Replace(right, wrong, StringComparison.Ordinal)));

    [Fact]
    public void A_version_1_file_opens_and_is_written_back_byte_for_byte()
    {
        CurveDocument document = Read(Version1);
        Assert.Equal(Family.All.ToHashSet(), document.Paths[0].Segments.Select(segment => segment.Family).ToHashSet());
        Assert.Equal(9007199254740993, document.Paths[1].Segments[0].Report!.Seed);
        Assert.Equal(new Vec3(2, 1, 0), document.Surfaces[0].PointAt(1, 1));
        Assert.Equal(Version1, Write(document));
    }

    [Fact]
    public void The_schema_names_exactly_the_keys_and_families_of_a_file_that_has_them_all()
    {
        static IEnumerable<(string Key, JsonNode? Value)> Members(JsonNode? node) => node switch
        {
            JsonObject members =>
                members.SelectMany(pair => Members(pair.Key == "shape" ? null : pair.Value).Prepend((pair.Key, pair.Value))),
            JsonArray items => items.SelectMany(Members),
            _ => [],
        };

        JsonNode schema = JsonNode.Parse(File.ReadAllText(Repository.File("docs/curve-file.schema.json")))!;
        IEnumerable<string> described = Members(schema)
            .Where(member => member.Key == "properties").SelectMany(member => member.Value!.AsObject().Select(pair => pair.Key));
        Assert.Equal(Members(JsonNode.Parse(Version1)).Concat(Members(JsonNode.Parse(Version2)))
            .Select(member => member.Key).Append("$schema").Distinct().Order(), described.Distinct().Order());
        Assert.Equal(
            Family.All.Select(family => family.Name), schema["$defs"]!["family"]!["enum"]!.AsArray()
                .Select(name => (string?)name));
    }

    [Fact]
    public void Numbers_and_names_round_trip_exactly_across_many_buffers() => RandomCurves.ForAll(5, random =>
    {
        CurvePath path = random.Path(200, 3, radii: true) with { Name = "\"é\\\n😀" + new string('x', 40_000) };
        CurvePath back = Read(Write(new([path]))).Paths[0];
        Assert.Equal(path.Name, back.Name);
        Assert.Equal(path.Segments.SelectMany(segment => segment.Points), back.Segments.SelectMany(segment => segment.Points));
        Assert.Equal(path.Segments.SelectMany(segment => segment.Radii!), back.Segments.SelectMany(segment => segment.Radii!));
    });

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("utf-32", true)]
    [InlineData("latin1", false)]
    public void A_file_as_people_save_it_reads_like_a_clean_one(string name, bool mark)
    {
        var encoding = Encoding.GetEncoding(name);
        string text =
            "// by hand\r\n{ \"Paths\": [{ \"NAME\": \"café\", /* one */ \"segments\": [{ \"family\": \" Bezier\", "
            + "\"points\": [[0, 0], [1, 1],], }] }] }";
        byte[] bytes = [.. mark ? encoding.Preamble : [], .. encoding.GetBytes(text)];
        CurveDocument document = CurveFile.Read(new PrefixedStream(bytes, Stream.Null));
        Assert.Equal(Write(Read($$"""{ "paths": [{ "name": "café", "segments": [{{Line}}] }] }""")), Write(document));
        Assert.Equal(name == "latin1" ? 1 : 0, document.Warnings.Count);
    }

    [Theory]
    [InlineData("""{ "family": "bezier", "pionts": [] }""", "Did you mean 'points'?")]
    [InlineData("""{ "family": "wangball", "points": [] }""", "Did you mean 'wang-ball'?")]
    [InlineData("""{ "family": "bezier", "points": [[0, 0], [1, 1]], "radii": [1, -1] }""", "radius 2 is negative")]
    [InlineData("""{ "family": "bezier", "points": [[0, 0], [1, 1, 1]] }""", "point 2 has 3 coordinates")]
    [InlineData("""{ "family": "bezier", "points": [[0, 0], [1e999, 1]] }""", "finite")]
    [InlineData("""{ "family": "bezier", "points": [] }""", "at least 2 points")]
    [InlineData("""{ "family": "bezier", "family": "arc" }""", "given twice")]
    [InlineData("""{ "family": "arc", "points": [[0, 0], [1, 1]] }""", "'bulge' is missing")]
    [InlineData("""{ "family": "bezier", "points": [[0, 0], [1, 1]], "bulge": 1 }""", "only an arc")]
    public void A_faulty_segment_is_refused_with_its_place_and_cause(string segment, string cause)
    {
        string message = Refusal($$"""{ "paths": [{ "name": "a", "segments": [{{Line}}, {{segment}}] }] }""");
        Assert.StartsWith("path 1 ('a'), segment 2: ", message);
        Assert.Contains(cause, message);
    }

    [Theory]
    [InlineData("", "empty")]
    [InlineData("{}", "'paths' is missing")]
    [InlineData("{ \"version\": 3, \"later\": 1 }", "version 3")]
    [InlineData("{ \"paths\": [\n\n{ ] }", "line 3")]
    [InlineData("{ \"paths\": [] } {}", "not valid JSON")]
    public void A_faulty_file_is_refused_with_its_cause(string text, string cause) => Assert.Contains(cause, Refusal(text));
}
