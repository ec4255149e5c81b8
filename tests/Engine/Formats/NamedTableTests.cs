using System.Globalization;
using System.Text;
using CurveSwarm.Formats;

namespace CurveSwarm.Tests;

public class NamedTableTests
{
    [Theory]
    [InlineData("t,n\n1,2.5\n3,4")]
    [InlineData("n against t\nOperator;Ann\nn;2\n\nn;note;t\n2,5;a, b;1\n4;;3\n;;\n")]
    [InlineData("n against t\nt n err\n1 2.5 9\n3 4 9")]
    [InlineData("# n = a * t + c\n# t n\n1 2.5\n# 2 3\n3 4")]
    [InlineData("#,t,n,\n1,1,\"2,5\",\n2,3,4,")]
    [InlineData("sample name\tt\tn\nmy first\t1\t2,5\n\t3\t4")]
    [InlineData("```\nrun,t,n\nA,1,2.5\nSecond day\nB,3,4\n```")]
    [InlineData("t, n\n1, 2.5\n3, 4")]
    [InlineData("when (UTC) t n\n2024-01-01 1 2.5\n2024-01-02 3 4")]
    [InlineData("Run name   t   n\nA   1   2.5\nB   3   4")]
    [InlineData("\"a\nb\",\"t\",\"n\",400\n\"x,\ny\",1,2.5,0\nz,3,4")]
    public void Any_layout_gives_the_same_numbers(string text)
    {
        TableColumns read = Read(text, "n", "t");

        Assert.Equal([[2.5, 4], [1, 3]], read.Numbers);
        Assert.Empty(read.Warnings);
    }

    [Theory]
    [InlineData("t,n\ns,1/s\n1,2.5\n3,4", "line 2, 's,1/s', has no numbers, so it was taken for units")]
    [InlineData("t,n\n1,2.5\n3,4\nMeasured by Ann, Bob, and me", "line 4")]
    [InlineData("run,t,n\nA,1,2.5\nTotal,3,4", "looks like a summary")]
    [InlineData("t,n\n1,\"2,500\"\n3,4", "If their marks part thousands")]
    public void What_is_in_doubt_gets_a_warning(string text, string warning)
    {
        TableColumns read = Read(text, "n", "t");

        Assert.Equal([[2.5, 4], [1, 3]], read.Numbers);
        Assert.Contains(warning, Assert.Single(read.Warnings));
    }

    [Theory]
    [InlineData("run,t,n\nA,1,2\nA,2,3\nTotal,3,5", "line 4, 'Total,3,5', looks like a summary")]
    [InlineData("t,run,n\n1,A,2\n2,A,3\n3,Subtotal,5", "line 4")]
    [InlineData("day,run,t,n\nMon,A,1,2\nTotal,,3,5", "line 3")]
    [InlineData("run,t,n\nA,1,2\nmean,1,2\nmean,2,3", "line 3")]
    public void A_summary_among_groups_gets_one_warning(string text, string warning)
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(text));
        var table = new NamedTable(stream, ["n", "run"], ["t"]);

        TableColumns read = table.Read([table.Column("n"), table.Column("t")], [table.Column("run")]);

        Assert.Contains(warning, Assert.Single(read.Warnings));
    }

    [Theory]
    [InlineData("1,2.5\n3,4")]
    [InlineData("Run 3\n1;2,5;a\n3;4;b")]
    [InlineData("# no headings\n1 2,5\n3 4")]
    public void Without_headings_the_columns_go_by_position(string text)
    {
        Assert.Equal([[2.5, 4], [1, 3]], Read(text, "y", "x").Numbers);
        Assert.Equal([[2.5, 4], [1, 3]], Read(text, "col2", "col1").Numbers);
    }

    [Theory]
    [InlineData("t,n\n1,2\n3,4x\n", "line 3, column 2: '4x' is not")]
    [InlineData("t,n\n1,2\nx,y\n3,4", "line 3, column 2: 'y' is not")]
    [InlineData("t,n\n1 s,2 V\n", "line 2, column 2: '2 V' is not")]
    [InlineData("t,n\n1,inf\n", "line 2, column 2")]
    [InlineData("t,n\n1,5,2,5\n", "line 2 has 4 values")]
    [InlineData("t n u\n1 2 3\n4 5\n", "line 3 has 2 values")]
    [InlineData("t;n\n1.5;2,5\n", "both decimal points and commas")]
    [InlineData("t,n,n\n1,2,3\n", "call them col2 and col3")]
    [InlineData("t,n\n", "no rows below")]
    [InlineData("", "no rows of numbers")]
    public void A_fault_is_named_with_its_place(string text, string expected) =>
        Assert.Contains(expected, Assert.Throws<InputException>(() => Read(text, "n", "t")).Message);

    [Fact]
    public void A_table_reads_the_same_however_it_was_saved() => RandomCurves.ForAll(2000, random =>
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        char separator = Any(',', ';', '\t', ' ');
        bool hasCommas = random.Next(2) == 0, quotesAll = random.Next(4) == 0;
        string Cell(string text) =>
            quotesAll || text.Contains(separator) || text.Contains('"') ? $"\"{text.Replace("\"", "\"\"")}\"" : text;
        string Written(double number) => double.IsNaN(number)
            ? Any("NA", "NaN", "#N/A", "n/a", separator == ' ' ? "-" : "")
            : number.ToString(CultureInfo.InvariantCulture).Replace('.', hasCommas ? ',' : '.');
        double Drawn() => random.Next(5) == 0 ? double.NaN : random.Next(-999, 999) / 4.0;

        string[] headings = [Any("y", "Rate (1/s)", "% yield", "5\" µm"), Any("x", "Time, s", "T"), "well"];
        (double Y, double X, string Well)[] rows =
            [.. Enumerable.Range(0, random.Next(1, 30)).Select(_ => (Drawn(), Drawn(), Any("A1", "a b", "7", "=1+1", "x")))];
        rows[^1].Y = 1;
        int[] order = [0, 1, 2];
        random.Shuffle(order);
        string Line(params string[] cells) => string.Join(separator, order.Select(k => Cell(cells[k])));
        string[] lines =
        [
            .. Any<string[]>([], ["Plate 7 of y against x"], ["# A comment", ""], [$"Operator{separator}Ann", $"{separator}"]),
            Line(headings), .. rows.Select(row => Line(Written(row.Y), Written(row.X), row.Well)),
        ];
        Encoding encoding = Any(Encoding.UTF8, Encoding.Unicode, new UTF8Encoding(false));
        string text = string.Join(Any("\n", "\r\n", "\r"), lines);

        using var stream = new MemoryStream([.. encoding.GetPreamble(), .. encoding.GetBytes(text)]);
        var table = new NamedTable(stream, [headings[0], "well"], [headings[1], "a"]);
        Assert.True(headings.All(table.Names.Contains), text);
        TableColumns read = table.Read([table.Column(headings[0]), table.Column(headings[1])], [table.Column("well")]);
        Assert.True(rows.SequenceEqual(read.Numbers[0].Zip(read.Numbers[1], read.Labels[0])), text);
    });

    private static TableColumns Read(string text, string required, string possible)
    {
        using var stream = new MemoryStream(Encoding.UTF8.GetBytes(text));
        var table = new NamedTable(stream, [required], [possible, "a", "c"]);
        return table.Read([table.Column(required), table.Column(possible)], []);
    }
}
