using System.IO.Compression;
using System.Runtime.InteropServices;
using System.Text;
using CurveSwarm.Formats;

namespace CurveSwarm.Tests;

public sealed class EvaluateCommandTests : IDisposable
{
    private const int Variables = 10;

    private static readonly string[] Command = ["evaluate", Examples.File("loop.json"), "--degree", "4", "--candidates"];

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("{0},note", "{0},a good one", "note")]
    [InlineData("fitness,{0}", "12.5,{0}", "fitness")]
    [InlineData(",{0}", "7,{0}", null)]
    public void Named_columns_may_stand_among_others(string heading, string row, string? unused)
    {
        string[] lines = File.ReadAllLines(Examples.File("candidates.csv"));
        string[] command = ["evaluate", Examples.File("loop.json"), "--degree", "4", "--candidates", "-"];
        string wider = string.Join('\n', lines.Select((line, i) => (i == 0 ? heading : row).Replace("{0}", line)));

        ToolResult result = Tool.RunWithInput(wider, command);

        Assert.Equal((0, Tool.RunWithInput(string.Join('\n', lines), command).Output), (result.Status, result.Output));
        Assert.Matches(unused is null ? "^$" : $"no part of a candidate: {unused}", result.Error);
    }

    [Fact]
    public void The_example_table_scores_the_published_check_values()
    {
        double[] fitness = [.. Tool.Run([.. Command, Examples.File("candidates.csv")]).Output.Split(
            '\n', StringSplitOptions.RemoveEmptyEntries).Select(double.Parse)];
        Assert.Equal(3, fitness.Length);
        Assert.Equal(17.7777824, fitness[0], 1e-7);
        Assert.Equal(0.14669880267186, fitness[1], 1e-11);
    }

    [Theory]
    [InlineData("<f8", false, 200_000)]
    [InlineData("<f8", true, 200_000)]
    [InlineData("<f4", false, 7)]
    [InlineData("<f4", true, 7)]
    [InlineData(">f8", false, 7)]
    [InlineData("<f8", false, 0)]
    public void Every_kind_of_array_scores_as_the_library_does(string type, bool byColumn, int rows)
    {
        var random = new Random(rows);
        double[] values = [.. Enumerable.Range(0, rows * Variables).Select(_ => (double)random.NextSingle())];
        double[] expected = new double[rows];
        using var evaluator = BatchEvaluator.Create(new FitObjective(Examples.Loop, new() { Degree = 4 }).Kernel);
        evaluator.Evaluate(values, expected);
        File.WriteAllBytes(_folder["x.npy"], Npy(values, rows, type, byColumn));
        Assert.Equal(0, Tool.Run([.. Command, _folder["x.npy"], "-o", _folder["f.npy"]]).Status);

        byte[] written = File.ReadAllBytes(_folder["f.npy"]);
        Assert.Contains(
            $"{{'descr': '<f8', 'fortran_order': False, 'shape': ({rows},), }}", Encoding.Latin1.GetString(written, 0, 128));
        Assert.True(expected.AsSpan().SequenceEqual(MemoryMarshal.Cast<byte, double>(written.AsSpan(128))));
    }

    [Fact]
    public void A_table_on_standard_input_may_hold_values_that_are_not_finite() => Assert.Equal(
        "{ \"fitness\": [null, null] }\n",
            Tool.RunWithInput("nan,0,1,0,0,1,0,0,1,0.5\n0,-inf,1,0,0,1,0,0,1,0.5\n", [.. Command, "-", "--json"]).Output);

    [Theory]
    [InlineData("<f8", 4, 0, "rows have 5 numbers, but a candidate has 10")]
    [InlineData("<i8", 2, 0, "not float32 or float64")]
    [InlineData("<f8", 2, 8, "cut short")]
    public void A_wrong_array_is_refused_and_nothing_is_written(string type, int rows, int cut, string expected)
    {
        File.WriteAllBytes(_folder["x.npy"], Npy(new double[20], rows, type, byColumn: false)[..^cut]);
        ToolResult result = Tool.Run([.. Command, _folder["x.npy"], "-o", _folder["f.npy"]]);
        Assert.Equal(2, result.Status);
        Assert.Contains(expected, result.Error);
        Assert.Single(Directory.GetFiles(_folder.Folder));
    }

    [Fact]
    public void A_mutated_array_gives_its_rows_or_our_own_error() => RandomCurves.ForAll(1500, random =>
    {
        byte[] bytes = Npy(new double[30], 3, "<f8", random.Next(2) == 0);
        for (int edits = random.Next(1, 4); edits > 0; edits--)
        {
            bytes[random.Next(80)] = random.Next(2) == 0 ? (byte)random.Next(256) : "0123456789,()"u8[random.Next(13)];
        }

        int rows = 0;
        Exception? error = Record.Exception(() =>
            CandidateFile.Read(new MemoryStream(random.Next(5) == 0 ? bytes[..random.Next(bytes.Length)] : bytes), "x.npy",
                new string[Variables], _ => { }, batch => rows += batch.Count));
        Assert.True(error is InputException || (error is null && rows <= 9), error?.ToString());
    });

    [Fact]
    public void Headings_say_which_column_is_which()
    {
        string[] rows = File.ReadAllLines(Examples.File("candidates.csv"));
        ToolResult Score(IEnumerable<string> table) => Tool.RunWithInput(
            string.Join('\n', table), "evaluate", Examples.File("loop.json"), "--degree", "4", "--candidates", "-");
        Assert.Equal("", Score(rows).Error);
        Assert.Equal(Score(rows), Score(rows.Select(row => string.Join(',', Enumerable.Reverse(row.Split(','))))));
        Assert.Contains("order of --layout", Score(["a,b,c,d,e,f,g,h,i,j", .. rows[1..]]).Error);
    }

    [Theory]
    [InlineData("'f8' ", false)]
    [InlineData("'<d' ", false)]
    [InlineData("'<f8'", true)]
    public void Other_spellings_of_float64_are_read_and_so_is_an_archive(string type, bool isArchive)
    {
        byte[] bytes = Npy([.. Enumerable.Range(0, Variables).Select(i => i + 0.5)], 1, "<f8", byColumn: false);
        Encoding.ASCII.GetBytes(type).CopyTo(bytes.AsSpan(bytes.AsSpan().IndexOf("'<f8'"u8)));
        double last = 0;
        void Read(byte[] file) =>
            CandidateFile.Read(
                new MemoryStream(file), "x", new string[Variables], _ => { }, batch => last = batch[0, Variables - 1]);
        Read(isArchive ? Npz(bytes, "arr_0") : bytes);
        Assert.Equal(Variables - 0.5, last);
        Assert.Contains("several arrays (a, b)", Assert.Throws<InputException>(() => Read(Npz(bytes, "a", "b"))).Message);
    }

    private static byte[] Npz(byte[] array, params string[] names)
    {
        using var stream = new MemoryStream();
        using (var archive = new ZipArchive(stream, ZipArchiveMode.Create))
        {
            foreach (string name in names)
            {
                using Stream entry = archive.CreateEntry(name + ".npy").Open();
                entry.Write(array);
            }
        }

        return stream.ToArray();
    }

    private static byte[] Npy(double[] values, int rows, string type, bool byColumn) =>
        NpyBytes.Of(values, rows, rows == 0 ? Variables : values.Length / rows, type, byColumn);
}
