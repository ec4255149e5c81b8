using System.Runtime.InteropServices;
using System.Text.Json;
using System.Xml.Linq;

namespace CurveSwarm.Tests;

public sealed class RegressionCommandTests : IDisposable
{
    private const string Decay = "count = a*exp(-k*time) + c", Line = "x,y\n0,1\n1,3\n2,4\n3,8\n";

    private static readonly string DecayFile = Examples.File("decay.csv");

    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void A_line_has_the_figures_of_the_textbook()
    {
        // Sxx = 5, Sxy = 11 and Syy = 26, and Student's t for 2 degrees of freedom is 4.302653.
        JsonElement fit = Json(Line, "y = a + b*x");

        Assert.Equal([0.7, 2.2], Figures(fit, "parameters"), Near);
        Assert.Equal([Math.Sqrt(0.63), Math.Sqrt(0.18)], Figures(fit, "standardErrors"), Near);
        Assert.Equal(2.2 + 4.302653 * Math.Sqrt(0.18), Figures(fit, "upper")[1], 1e-6);
        Assert.Equal(-0.27, fit.GetProperty("covariance").GetProperty("a").GetProperty("b").GetDouble(), 1e-9);
        Assert.Equal(1.8, fit.GetProperty("sumOfSquares").GetDouble(), 1e-9);
        Assert.True(fit.GetProperty("converged").GetBoolean());
        Assert.Matches(@"\nb +2\.2 +0\.4243 +0\.374\d+ +4\.025\d+\r?\n", Run(Line, "y = a + b*x").Output);
    }

    [Theory]
    [InlineData("--sigma error")]
    [InlineData("--weights 1/count^2 --start k=0.2")]
    [InlineData("--loss huber --loss-scale 10 --bound c=:30")]
    [InlineData("--loss poisson --fixed c=60 --search always --seed 5")]
    public void Its_options_are_those_of_the_library(string line)
    {
        double[][] columns = [.. Enumerable.Range(0, 3).Select(
            k => File.ReadLines(DecayFile).Skip(2).Select(row => double.Parse(row.Split(',')[k])).ToArray())];
        const double None = double.NaN, Any = double.PositiveInfinity;
        RegressionOptions options = line.Split(' ')[1] switch
        {
            "error" => new() { Sigma = columns[2] },
            "huber" => new() { Loss = RegressionLoss.Huber, LossScale = 10, Box = new([-Any, -Any, -Any], [Any, Any, 30]) },
            "poisson" => new() { Loss = RegressionLoss.Poisson, Fixed = [2], Start = [None, None, 60], Search = true, Seed = 5 },
            _ => new() { Weights = [.. columns[1].Select(count => 1 / (count * count))], Start = [None, 0.2, None] },
        };
        RegressionResult expected = Regression.Fit(
            RegressionModel.Of(3, (b, x) => b[0] * Term.Exp(-b[1] * x[0]) + b[2]), columns[0], columns[1], options);

        JsonElement fit = Json(File.ReadAllText(DecayFile), Decay, line.Split(' '));

        Assert.Equal(expected.Parameters, Figures(fit, "parameters"));
        Assert.Equal(expected.StandardErrors, Figures(fit, "standardErrors"));
    }

    [Theory]
    [InlineData(
        "Run 7\n\nTime (s);note;Rate (1/s)\n0,5;;NA\n0;a, b;1,0\n1;;3\n;;9\n2;;4\n3;;8",
        "\"Rate (1/s)\" = a + b*\"Time (s)\"", 2)]
    [InlineData("0 1\n1 3\n2 4\n3 8", "y = a + b*x", 0)]
    [InlineData("u,v,z\n0,0,1\n3,2,9\n3,1,16\n7,4,64\n1,1,-1", "sqrt(z) = a + b*(u - v)", 1)]
    [InlineData(Line, "y = sum(j = 0..1, b[j]*x^j)", 0)]
    public void The_same_data_in_another_form_give_the_same_fit(string table, string model, int skipped)
    {
        JsonElement fit = Json(table, model);

        Assert.Equal([0.7, 2.2], Figures(fit, "parameters"), Near);
        Assert.Equal(skipped, fit.GetProperty("skipped").GetInt32());
    }

    [Fact]
    public void An_error_that_the_data_cannot_determine_is_null()
    {
        JsonElement fit = Json(Line, "y = a + b*c*x");

        Assert.Equal([false, true, true], Figures(fit, "standardErrors").Select(double.IsNaN));
        Assert.Contains("b and c apart", fit.GetProperty("warnings").ToString());
    }

    [Theory]
    [InlineData("y = a*x + temp", "", true)]
    [InlineData("y = a*x + Offest", "", true)]
    [InlineData("y = a*x + temp", "--start temp=1", false)]
    [InlineData("y = a*x + t", "", false)]
    [InlineData("y = a*x + pi", "", true)]
    public void A_name_that_may_be_meant_for_a_column_gets_a_warning(string model, string options, bool warns) => Assert.Equal(
        warns,
        Run("x,y,Temp (K),offset,pi\n0,1,0,0,0\n1,3\n2,4", model, options.Split(' ', StringSplitOptions.RemoveEmptyEntries))
            .Error.Contains("If you meant the column"));

    [Fact]
    public void Each_group_has_its_fit_and_its_name_stays_text()
    {
        const string Hostile = "=cmd|'<b>&\u0001'!A1";
        string[] groups = [Hostile, "-1", "a;@b, \"\"c\"\""];
        string table = "+well,x,y<\u0002\nlone,1,1\n" + string.Concat(
            from x in Enumerable.Range(0, 3)
            from each in groups.Index()
            select $"\"{each.Item}\",{x},{(each.Index + 1) * x + x % 2}\n");

        ToolResult result = Run(
            table, "\"y<\u0002\" = a*x + b", "--by", "+well", "--json", "-o", _folder["f.csv"], "--plot", _folder["f.svg"]);

        JsonElement[] fits = [.. JsonElement.Parse(result.Output).GetProperty("fits").EnumerateArray()];
        Assert.Equal([double.NaN, 1, 2, 3], fits.Select(fit => Math.Round(Figures(fit, "parameters")[0], 9)));
        Assert.Equal(Hostile, fits[1].GetProperty("group").GetProperty("+well").GetString());
        Assert.Contains("+well lone: these data cannot be fitted", result.Error);
        string[] starts = ["'+well,a,b,a_standard_error,", "lone,,,,,", $"'{Hostile},", "-1,", "\"a;'@b, \"\"c\"\"\","];
        Assert.Equal(starts, File.ReadLines(_folder["f.csv"]).Select((row, k) => row[..starts[k].Length]));
        Assert.Contains("+well =cmd|'<b>&?'!A1", Texts(_folder["f.svg"]));
    }

    [Theory]
    [InlineData("<f8", false, "", "y = a*x + b")]
    [InlineData(">i2", true, "t.csv", "2*y - t = a*t + 2*b")]
    [InlineData("<i8", false, "t.npy", "y = a*x/2 + b")]
    public void Each_row_of_an_array_has_its_fit(string type, bool byColumn, string inputs, string model)
    {
        const int Rows = 40;
        double[] cells = [.. from row in Enumerable.Range(0, Rows) from x in Enumerable.Range(0, 5) select row * x - 7.0];
        File.WriteAllBytes(_folder["y.npy"], NpyBytes.Of(cells, Rows, 5, type, byColumn));
        File.WriteAllBytes(_folder["t.npy"], NpyBytes.Of([0, 2, 4, 6, 8], 5, 1, "|u1"));
        _folder.Write("t.csv", "Times\nt\n0\n2\n4\n6\n8\n");

        ToolResult result = Tool.Run(
            ["fit", _folder["y.npy"], "--model", model, "-o", _folder["f.npy"], "--plot", _folder["f.svg"],
                .. inputs == "" ? [] : new[] { "--inputs", _folder[inputs] }]);

        Assert.Equal((0, ""), (result.Status, result.Error));
        byte[] written = File.ReadAllBytes(_folder["f.npy"]);
        Assert.Equal(NpyBytes.Of([], Rows, 9), written[..128]);
        Assert.All(
            MemoryMarshal.Cast<byte, double>(written.AsSpan(128)).ToArray().Chunk(9),
            (fit, row) => Assert.Equal([row - (inputs == "t.csv" ? 1 : 0), -7], fit[..2], Near));
        Assert.Contains("8 of 40 fits, with 95% confidence bands", Texts(_folder["f.svg"]));
    }

    [Theory]
    [InlineData(Line, "y = a*x + b", "95% confidence band")]
    [InlineData(Line, "y = c", "Prediction")]
    [InlineData(Line, "y = a*b/(x - 1.5)", "Residual")]
    [InlineData("u,v,z\n0,0,1\n3,2,9\n3,1,16\n7,4,64", "log(z) = a*u + b*v", "log(z)")]
    [InlineData("x,y\n1e-30,1e40\n1e-29,1e40\n1e-26,1e40", "y = a + b*log(x)", "x")]
    [InlineData("x,y\n2,0", "y = a*x", "a = 0 ± ?")]
    public void Any_fit_can_be_drawn(string table, string model, string text)
    {
        Assert.Equal(0, Run(table, model, "--plot", _folder["f.svg"]).Status);
        Assert.Contains(text, Texts(_folder["f.svg"]));
        Assert.DoesNotMatch("NaN|Infinity", File.ReadAllText(_folder["f.svg"]));
    }

    [Theory]
    [InlineData("Count = a*time", "", "column 1: there is no column 'Count'. Did you mean \"count\"?")]
    [InlineData("count = a*tiem + b", "", "column 11: there is no column 'tiem'. Did you mean \"time\"?")]
    [InlineData("count = a*time + \"c d\"", "", "there is no column 'c d'")]
    [InlineData("count = a*x + b", "", "uses no column. The columns are: time, count, error.")]
    [InlineData("count = time", "", "no parameters")]
    [InlineData("count = sum(j = 0..100, b[j]*time)", "", "past the limit of 100")]
    [InlineData("count = floor(a*time)", "", "no slope")]
    [InlineData("count = a*log(-time)", "", "not a finite number")]
    [InlineData("a*time", "", "needs the measured column")]
    [InlineData("count = 2time", "", "--model, column 10: a sign is missing")]
    [InlineData(Decay, "--sigma time", "the reading on line 3 has the sigma 0")]
    [InlineData(Decay, "--sigma eror", "Did you mean 'error'?")]
    [InlineData(Decay, "--sigma 1 --weights 1", "not both")]
    [InlineData(Decay, "--by run", "--by: there is no column 'run'")]
    [InlineData(Decay, "--start time=1", "no parameter 'time'")]
    [InlineData(Decay, "--fixed k", "k is fixed, so it needs a start")]
    [InlineData(Decay, "--fixed k=2 --bound k=0:1", "--fixed k: 2 is outside its bounds")]
    [InlineData(Decay, "--confidence 95", "between 0 and 1")]
    [InlineData(Decay, "--inputs t.csv", "goes with a .npy array")]
    [InlineData(Decay, "-o fits.xlsx", ".csv, .json or .npy")]
    public void Bad_input_is_refused_by_its_place_and_cause(string model, string options, string expected)
    {
        ToolResult result = Tool.Run(
            ["fit", DecayFile, "--model", model, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.Equal((2, ""), (result.Status, result.Output));
        Assert.Contains(expected, result.Error);
    }

    [Fact]
    public void A_mutated_table_gives_a_fit_or_our_own_error() => RandomCurves.ForAll(150, random =>
    {
        const string Letters = ",;\t \n\"#-.0exy";
        string table = "Title\ng,x,y\na,0,1\na,1,3.5\nb,2,4\nb,3,8\n";
        for (int edits = random.Next(1, 6); edits > 0; edits--)
        {
            int at = random.Next(table.Length);
            table = table.Remove(at, 1).Insert(at, Letters.Substring(random.Next(Letters.Length), random.Next(2)));
        }

        ToolResult result = Run(table, "y = a*x", random.Next(2) == 0 ? [] : ["--by", "g"]);
        Assert.True(result.Status is 0 or 2, table + result.Error);
    });

    private static bool Near(double one, double other) => Math.Abs(one - other) < 1e-8;

    private static ToolResult Run(string table, string model, params string[] options) =>
        Tool.RunWithInput(table, ["fit", "-", "--model", model, .. options]);

    private static JsonElement Json(string table, string model, params string[] options)
    {
        ToolResult result = Run(table, model, [.. options, "--json"]);
        Assert.True(result.Status == 0, result.Error);
        return JsonElement.Parse(result.Output);
    }

    private static double[] Figures(JsonElement fit, string key) =>
    [
        .. fit.GetProperty(key).EnumerateObject()
            .Select(each => each.Value.ValueKind == JsonValueKind.Null ? double.NaN : each.Value.GetDouble()),
    ];

    private static string[] Texts(string svg) =>
        [.. XDocument.Load(svg).Descendants().Where(element => element.Name.LocalName == "text").Select(text => text.Value)];
}
