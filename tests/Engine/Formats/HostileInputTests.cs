using System.Text;
using CurveSwarm.Numerics;
using static CurveSwarm.Tests.Formats;

namespace CurveSwarm.Tests;

public class HostileInputTests
{
    private static readonly string[] Splinters =
        ["0", "-", "1e308", "1e-320", "1e99", "-1", "2147483648", "NaN", ".", ",", ";", "\"", "\n", " ", "\0", "é", "[",
            "}", "null", "z", "A", "\\ud800", "#"];

    private static readonly Dictionary<string, string> Samples = new()
    {
        ["json"] = File.ReadAllText(Repository.File("tests/Fixtures/1.0/curves/every-key.json")),
        ["splines"] = File.ReadAllText(Repository.File("tests/Fixtures/1.1/curves/every-key.json")),
        ["step"] = File.ReadAllText(Repository.File("tests/Fixtures/splines/assembly.step")),
        ["path data"] = "M1 2l3-4h5v6C1 2 3 4 5 6s1 2 3 4Q1 2 3 4t5 6a5 3 20 1 0 4 4A2 2 0 0 1 9 9zm1 1 2 2",
        ["svg"] = Svg(
            "<g id='g' transform='rotate(30 1 2) scale(2 3)'><rect width='4' height='3' rx='1'/><ellipse rx='2' "
            + "ry='1'/></g><use href='#g' x='1'/>"
            + "<svg width='5' viewBox='0 0 2 2'><polygon points='0 0 1 0 1 1'/><circle r='1'/></svg>",
            "width='10mm' height='5mm' viewBox='0 0 20 10'"),
        ["dxf"] = Dxf(
            "0 INSERT 2 b 41 2 70 2 44 5 0 SPLINE 70 0 71 2 40 0 40 0 40 0 40 1 40 1 40 1 41 1 41 2 41 1 10 0 10 1 20 "
            + "1 10 2 0 SPLINE 70 1 11 0 11 1 21 1 11 2 "
            + "0 ELLIPSE 11 2 40 0.5 41 1 42 2 0 POLYLINE 70 1 0 VERTEX 10 1 42 1 0 VERTEX 10 2 0 SEQEND 0 LINE 10 2 11 3",
            "0 BLOCK 2 b 0 ARC 40 1 50 10 51 80 230 -1 0 LWPOLYLINE 10 0 42 1 10 1 0 ENDBLK",
            "9 $ACADVER 1 AC1015 9 $DWGCODEPAGE 3 ANSI_1251 9 $INSUNITS 70 4"),
        ["csv"] = "Title\nx;y;radius;path\n0,5;1;1;a\n2;3;0;a\n\"4\";5;1;b\n",
        ["airfoil"] = "WING\n 3. 3.\n\n0 0\n.4 .08\n1 0\n\n0 0\n.3 -.02\n1 0",
    };

    public static TheoryData<string> Kinds => [.. Samples.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_mutated_file_gives_finite_curves_that_can_be_written_or_our_own_error(string kind)
    {
        int accepted = 0;
        RandomCurves.ForAll(600, random =>
        {
            string text = Mutated(Samples[kind], random);
            try
            {
                CurveDocument document = Read(kind == "path data" ? Svg($"<path d='{text}'/>") : text);
                Assert.Equal(Write(document), Write(Read(Write(document))));
                accepted++;
                CurveFormat format = random.GetItems([CurveFormat.Svg, CurveFormat.Dxf, CurveFormat.GCode], 1)[0];
                CurvePath[] paths = [.. document.Paths.Select(path => path with { Layer = null })];
                Assert.DoesNotMatch(
                    @"\bNaN\n|[ ACLMQXYIJ]-?(NaN|Infinity)", Write(document with { Svg = null, Paths = paths }, format));
                Write(ExactConversion.Convert(document, degree: 3), CurveFormat.Svg);
            }
            catch (InputException error)
            {
                Assert.DoesNotContain("   at ", error.Message);
            }
        });
        Assert.InRange(accepted, 10, 599);
    }

    [Theory]
    [InlineData("{\"paths\":[{\"segments\":[", "{\"points\":0},", 10_000_001)]
    [InlineData("x,y\n", "1,2\n", 10_000_001)]
    [InlineData("<svg><path d='M0 0", "h1", 10_000_001)]
    [InlineData("<svg><path d='", "M0 0h1v1z", 3_333_334)]
    [InlineData("{\"surfaces\":[", "{\"points\":[[[0,0,0],[1,0,0]],[[0,1,0],[1,1,0]]]},", 2_500_001)]
    [InlineData("ISO-10303-21;", "#1=A();", 10_000_001)]
    [InlineData("<svg>", "<rect/>", 2_500_001)]
    [InlineData("0\nSECTION\n2\nENTITIES\n0\nLWPOLYLINE\n", "10\n1\n", 10_000_001)]
    public void Too_many_items_are_refused_before_memory_is_spent(string start, string item, int count)
    {
        byte[] bytes = new byte[start.Length + item.Length * count];
        Encoding.ASCII.GetBytes(start + item, bytes);
        Span<byte> items = bytes.AsSpan(start.Length);
        for (int filled = item.Length; filled < items.Length; filled *= 2)
        {
            items[..Math.Min(filled, items.Length - filled)].CopyTo(items[filled..]);
        }

        AssertCheapRefusal(bytes, "limit of 10 million");
    }

    [Fact]
    public void A_small_file_that_expands_past_a_limit_is_refused_before_memory_is_spent()
    {
        static string Levels(int count, Func<int, string> level) => string.Concat(Enumerable.Range(0, count).Select(level));
        static string Ten(string text) => Levels(10, _ => text);
        static void Check(string text, string limit) => AssertCheapRefusal(Encoding.ASCII.GetBytes(text), limit);

        Check(
            $"<!DOCTYPE svg [<!ENTITY e0 'aaaaaaaa'>{Levels(9, i => $"<!ENTITY e{i + 1} '{Ten($"&e{i};")}'>")}]>{Svg("&e9;")}",
            "entities expand");
        Check(Svg("<line id='e0'/>" + Levels(9, i => $"<g id='e{i + 1}'>{Ten($"<use href='#e{i}'/>")}</g>")), "10 million");
        Check(Svg("<g id='a'><use href='#a'/></g>"), "includes itself");
        Check(Svg(Levels(300, _ => "<g>")), "limit of 256");
        Check(
            Dxf("0 INSERT 2 b9", "0 BLOCK 2 b0 0 LINE " + Levels(9, i => $"0 BLOCK 2 b{i + 1} {Ten($"0 INSERT 2 b{i} ")}")),
            "10 million");
        Check(Dxf("0 INSERT 2 b 70 30000 71 30000", "0 BLOCK 2 b"), "10 million");
        Check(Dxf("0 INSERT 2 b300", Levels(300, i => $"0 BLOCK 2 b{i + 1} 0 INSERT 2 b{i} ")), "limit of 256");
    }

    [Fact]
    public void A_file_past_the_size_limit_is_refused_unread()
    {
        using var folder = new ScratchFolder();
        using (FileStream file = File.Create(folder["huge.json"]))
        {
            file.SetLength(Limits.FileBytes + 1);
        }

        Assert.Contains("1 GiB", Assert.Throws<InputException>(() => CurveFile.Read(folder["huge.json"])).Message);
    }

    private static void AssertCheapRefusal(byte[] bytes, string limit)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        Assert.Contains(limit, Assert.Throws<InputException>(() => Read(bytes)).Message);
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 50 << 20);
    }

    private static string Mutated(string text, Random random)
    {
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            int at = random.Next(text.Length), length = Math.Min(random.Next(1, 12), text.Length - at);
            int digit = at + Math.Max(0, text.AsSpan(at).IndexOfAnyInRange('0', '9'));
            text = random.Next(5) switch
            {
                0 => text.Remove(at, length),
                1 => text.Insert(random.Next(text.Length), text.Substring(at, length)),
                2 => text.Insert(at, Splinters[random.Next(Splinters.Length)]),
                _ => text.Remove(digit, 1).Insert(digit, Splinters[random.Next(7)]),
            };
        }

        return text;
    }
}
