using OxyPlot;

namespace CurveSwarm.Perf;

/// <summary>Whole runs of <c>pso</c> from a small population to a huge one, beside the peers, as rows and as a picture.</summary>
internal static class PopulationChart
{
    private const int Generations = 100;

    private static readonly int[] Populations = [100, 300, 1_000, 3_000, 10_000, 30_000, 100_000, 300_000, 1_000_000];

    public static void Write(Peers peers, string file)
    {
        // pagmo takes minutes over the larger populations.
        const int MostForPagmo = 100_000;
        int threads = Environment.ProcessorCount;
        (string Name, Func<int, double> Rate)[] sides =
        [
            ("CurveSwarm, 1 thread", population => Jobs.SearchRate("pso", population, Generations)),
            ($"CurveSwarm, {threads} threads", population => Jobs.SearchRate("pso", population, Generations, threads)),
            ("One fused loop in C", population => peers.FusedPso(population, Generations)),
            ("pagmo", population => population > MostForPagmo ? double.NaN : peers.Pagmo("pso", population, Generations)),
        ];
        double[][] rates = Array.ConvertAll(Populations, population =>
        {
            double[] best = RatioTable.Best([.. sides.Select(side => (Func<double>)(() => side.Rate(population)))], turns: 2);
            foreach (int other in Enumerable.Range(1, sides.Length - 1).Where(other => !double.IsNaN(best[other])))
            {
                RatioTable.Rates($"pso {population:N0} × {Generations}", best[0], sides[other].Name, best[other]);
            }

            return best;
        });

        var figure = new Figure("Throughput against population", $"Whole runs of particle swarm, {Generations} generations each");
        var graph = new Graph("Population", "Million evaluations a second") { IsLogarithmicAcross = true, Height = 380 };
        for (int side = 0; side < sides.Length; side++)
        {
            Pen pen = Ink.Series(side, 2);
            figure.Legend.Add(new Key(sides[side].Name, pen));
            IEnumerable<DataPoint> points =
                Populations.Zip(rates, (population, row) => new DataPoint(population, row[side] / 1e6));
            graph.Plot(points.Where(point => !double.IsNaN(point.Y)), pen);
        }

        figure.AddRow(graph);
        figure.Write(file);
    }
}
