using System.Text.Json;

namespace CurveSwarm.Tests;

public sealed class MinimizeCommandTests : IDisposable
{
    private readonly ScratchFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("100*(y - x^2)^2 + (1 - x)^2", "", "x 1 y 1", 0)]
    [InlineData("-h^2", "--bound h=-pi:2", "h -3.14159265", -9.8696044)]
    [InlineData("x - log(x)", "--bound x=0:", "x 1", 1)]
    [InlineData("(x - 5)^2 + (y - 7)^2", "--bound x=:2 --start y=3", "x 2 y 7", 9)]
    [InlineData("(x - 2.6)^2 + (y - 3)^2", "--integer x --subject-to x+y<=4", "x 2 y 2", 1.36)]
    [InlineData("x^2 + y^2", "--subject-to x+y=2", "x 1 y 1", 2)]
    [InlineData("r*(r + h)/1e6", "--subject-to r^2*h=2e9 --bound r=0:,h=0:", "", 3)]
    [InlineData("x^2", "--subject-to 5>=x+y>=3 --subject-to 0<=y<=1", "x 2 y 1", 4)]
    [InlineData("sum(j = 0..3, (x[j] - 9)^2)", "--bound x[3]=0:3,x[2..3]=0:2 --bound x[..]=0:1", "x[1] 1 x[2] 2 x[3] 3", 213)]
    public void It_finds_the_minimum(string formula, string options, string best, double value)
    {
        JsonElement result = Json([formula, .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.True(result.GetProperty("converged").GetBoolean() && result.GetProperty("feasible").GetBoolean());
        Assert.Equal(value, result.GetProperty("value").GetDouble(), 1e-6);
        Assert.All(best.Split(' ', StringSplitOptions.RemoveEmptyEntries).Chunk(2), pair =>
            Assert.Equal(double.Parse(pair[1]), result.GetProperty("best").GetProperty(pair[0]).GetDouble(), 1e-5));
    }

    [Fact]
    public void It_gives_the_bits_of_the_same_search_in_the_library()
    {
        using var evaluator = BatchEvaluator.Create(
            FitnessKernel.Of(30, x => Term.Sum(30, j => Term.Pow(x[j] - j, 2) - Term.Cos(x[j]))));
        SearchResult expected = Minimizer.Minimize(
            evaluator, new Box(30, -50, 50), new() { Optimizer = "de,pso", Islands = 2, Generations = 20, Seed = 4 });

        JsonElement result = Json(
            "sum(j = 0..29, (x[j] - j)^2 - cos(x[j]))", "--bound", "x=-50:50", "--solver", "de,pso", "--islands", "2",
            "--generations", "20", "--seed", "4");

        Assert.Equal(expected.Best, result.GetProperty("best").EnumerateObject().Select(each => each.Value.GetDouble()));
    }

    [Theory]
    [InlineData("--population")]
    [InlineData("--generations")]
    public void A_size_never_changes_the_optimizer(string option) =>
        Assert.Equal("portfolio", Json("x^2", "--bound", "x=-1:2", option, "20").GetProperty("optimizer").GetString());

    [Theory]
    [InlineData("x^2 --subject-to 1<=x<=0", "no feasible point", false)]
    [InlineData("x", "x ran away", true)]
    [InlineData("x^3-3*x", "x ran away", true)]
    [InlineData("sqrt(-1-x^2)", "NaN or infinite", true)]
    public void A_doubtful_answer_says_so(string line, string warning, bool isFeasible)
    {
        JsonElement result = Json([.. line.Split(' '), "--max-evaluations", "10000"]);

        Assert.Contains(warning, result.GetProperty("warnings").ToString());
        Assert.False(result.GetProperty("converged").GetBoolean());
        Assert.Equal(isFeasible, result.GetProperty("feasible").GetBoolean());
    }

    [Fact]
    public void A_checkpoint_resumes_its_own_problem_and_no_other()
    {
        string[] Line(string formula, string limit, string budget) =>
            [formula, "--subject-to", limit, "--bound", "x=-9:9", "--max-evaluations", budget];
        string[] saving = ["--checkpoint", _folder["run.ck"]];
        Json([.. Line("cos(x)", "x <= 8", "200"), .. saving]);
        byte[] saved = File.ReadAllBytes(_folder["run.ck"]);

        Assert.Equal(2, Tool.Run(["minimize", .. Line("cos(-x)", "x <= 8", "600"), .. saving]).Status);
        Assert.Equal(2, Tool.Run(["minimize", .. Line("cos(x)", "x <= 8.5", "600"), .. saving]).Status);
        Assert.Equal(saved, File.ReadAllBytes(_folder["run.ck"]));
        Assert.Equal(
            Json(Line("cos(x)", "x <= 8", "600")).ToString(), Json([.. Line("cos( x )", "x<=8", "600"), .. saving]).ToString());
    }

    [Fact]
    public void A_swarm_that_ends_short_of_a_minimum_says_what_to_do()
    {
        const string Advice = "the search goes on until it has converged";
        string[] line = ["minimize", "100*(y - x^2)^2 + (1 - x)^2", "--bound", "x=-5:5,y=-5:5"];

        Assert.Contains(Advice, Tool.Run([.. line, "--solver", "de", "--generations", "3"]).Output);
        Assert.DoesNotContain(Advice, Tool.Run(line).Output);
    }

    [Fact]
    public void It_writes_a_summary_a_history_a_profile_and_its_kernels()
    {
        ToolResult result = Tool.Run(
            "minimize", "x + y^2", "--bound", "x=1:2,y=-1:1", "--solver", "pso", "--generations", "30",
            "--history", _folder["h.csv"], "--profile-json", _folder["p.json"], "--dump-kernels", _folder["kernels"]);

        Assert.Matches(@"\nx +1 +on its lower bound", result.Output);
        Assert.Equal(32, File.ReadAllLines(_folder["h.csv"]).Length);
        Assert.Contains("\"searches\": 1", File.ReadAllText(_folder["p.json"]));
        Assert.True(File.Exists(_folder["kernels/minimize.ptx"]) && Directory.GetFiles(_folder["kernels"]).Length > 4);
    }

    [Theory]
    [InlineData("a*ln(x)", "the formula, column 3: unknown function 'ln'. Write log(x).\n  a*ln(x)\n    ^\n")]
    [InlineData("x --subject-to x<1", "--subject-to, column 2: only =, <= and >= can stand here.\n  x<1\n   ^\n")]
    [InlineData("1+2", "has 0 variables")]
    [InlineData("--jsn", "Did you mean '--json'?")]
    [InlineData("width^2 --bound widht=0:1", "no variable 'widht'. Did you mean 'width'?")]
    [InlineData("x --bound x=1", "needs a range with a colon")]
    [InlineData("x --bound x=2:1", "2 is above 1")]
    [InlineData("x --bound x=0:1 --bound x=0:2", "given twice")]
    [InlineData("x --bound x=0:1 --start x=2", "--start x: 2 is outside its bounds")]
    [InlineData("x --start x=0,5", "with a point")]
    [InlineData("x --start x=1/0", "not a finite number")]
    [InlineData("x+n --bound n=0.2:0.4 --integer n", "n is an integer, but no whole number")]
    [InlineData("x --solver pso", "pso needs both bounds")]
    [InlineData("x --solver Descent,pso --islands 2", "pso needs both bounds")]
    public void Bad_input_is_refused_by_its_place_and_cause(string line, string expected)
    {
        ToolResult result = Tool.Run(["minimize", .. line.Split(' ')]);

        Assert.Equal((2, ""), (result.Status, result.Output));
        Assert.Contains(expected, result.Error.ReplaceLineEndings("\n"));
    }

    private static JsonElement Json(params string[] args)
    {
        ToolResult result = Tool.Run(["minimize", .. args, "--json"]);
        Assert.True(result.Status == 0, result.Error);
        return JsonElement.Parse(result.Output);
    }
}
