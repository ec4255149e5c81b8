using System.Text.Json;
using CurveSwarm.Regressions;

namespace CurveSwarm.Perf;

/// <summary>
/// One of NIST's certified nonlinear regressions. The file is JSON, with a list of problems. Each has a model in b1, b2 and so
/// on, a response, the names of the columns, rows of data, two starts, a box, and the certified parameters and sum of squares.
/// </summary>
internal sealed class NistProblem
{
    private readonly double[] _certified;
    private readonly double _leastSquares;

    private NistProblem(JsonElement problem)
    {
        T Get<T>(string key) => problem.GetProperty(key).Deserialize<T>()!;
        string[] columns = Get<string[]>("columns");
        double[][] rows = Get<double[][]>("data");
        (_certified, _leastSquares) = (Get<double[]>("certified"), Get<double>("certified_rss"));
        Starts = [Get<double[]>("start1"), Get<double[]>("start2")];
        Box = new(Get<double[]>("box_lower"), Get<double[]>("box_upper"));

        // The first column is the reading.
        var model = TextFormula.Parse(Get<string>("model"));
        Model = RegressionModel.Of(_certified.Length, (b, x) =>
            model.ToTerm(name => columns.IndexOf(name) is > 0 and int column ? x[column - 1] : b[int.Parse(name[1..]) - 1]));
        Inputs = [.. rows.Select(row => row[1..])];
        Readings = new double[rows.Length];
        using var response = BatchEvaluator.Create(FitnessKernel.Of(1, TextFormula.Parse(Get<string>("response")).ToTerm));
        response.Evaluate([.. rows.Select(row => row[0])], Readings);
        Table = new double[rows.Length, Model.Inputs];
        Buffer.BlockCopy(Inputs.SelectMany(row => row).ToArray(), 0, Table, 0, sizeof(double) * Table.Length);
    }

    public RegressionModel Model { get; }

    public ModelStructure Structure => Model.Structure;

    public double[][] Inputs { get; }

    public double[] Readings { get; }

    public double[][] Starts { get; }

    public Box Box { get; }

    private double[,] Table { get; }

    public static NistProblem[] Read(string path)
    {
        using var document = JsonDocument.Parse(File.ReadAllText(path));
        return [.. document.RootElement.GetProperty("problems").EnumerateArray().Select(problem => new NistProblem(problem))];
    }

    public RegressionResult Fit(RegressionOptions options) => Regression.Fit(Model, Table, Readings, options);

    public bool IsCertified(IEnumerable<double> parameters) =>
        parameters.Zip(_certified).All(pair => Math.Abs(pair.First / pair.Second - 1) <= 1e-6);

    /// <summary>To six digits, or to the rounding of the readings if that is more.</summary>
    public bool IsLeast(double sumOfSquares) =>
        Math.Sqrt(sumOfSquares) <= Math.Sqrt(_leastSquares * (1 + 1e-6)) + 1e-15 * Math.Sqrt(Readings.Sum(y => y * y));
}
