using CurveSwarm.Numerics;
using OxyPlot;

namespace CurveSwarm.Host;

/// <summary>One row of a fit's data. Its sigma is 0 if none is given, and its residual NaN if it was not fitted.</summary>
internal sealed record Reading(double[] Inputs, double Value, double Sigma, double Residual)
{
    public double Prediction => Value - Residual;
}

/// <summary>A fit with its data.</summary>
internal sealed record RegressionSample(string Name, Reading[] Readings, RegressionResult Fit);

/// <summary>
/// The picture of a fitted model. One input gives curves through the data, and any other number the readings against their
/// predictions. Of many fits it draws a few, and the parameters of all.
/// </summary>
internal sealed class RegressionPlot(string model, string response, string[] inputs, double confidence)
{
    private const int MostSamples = 8, MostPanels = 6, MostFitsShown = 1_000, CurvePoints = 600;

    /// <summary>What stands under the title of a single fit.</summary>
    public required string Estimates { get; init; }

    private string BandName => $"{100 * confidence:g6}% confidence band";

    public void Write(string file, string[] names, IReadOnlyList<RegressionResult> fits, Func<int, RegressionSample> sampleOf)
    {
        RegressionSample[] samples = [.. Spread(fits.Count, MostSamples).Select(sampleOf)];
        string subtitle = fits.Count == 1 ? Estimates
            : (samples.Length < fits.Count ? $"{samples.Length} of " : "") + Words.Count(fits.Count, "fit")
                + (inputs.Length == 1 ? $", with {BandName}s" : "");
        var figure = new Figure(model, subtitle);
        AddLegend(figure, samples);
        AddFits(figure, samples);
        IEnumerable<Graph> panels =
            inputs.Length > 1 ? inputs.Take(MostPanels).Select((_, i) => ResidualsAlong(i, samples)) : [];
        if (samples.Length < fits.Count)
        {
            panels = panels.Concat(names.Take(MostPanels).Select((name, j) => ParameterOfEach(name, j, fits)));
        }

        foreach (Graph[] pair in panels.Chunk(2))
        {
            figure.AddRow(pair);
        }

        figure.Write(file);
    }

    /// <summary>At most so many indices, evenly spaced from the first to the last.</summary>
    private static IEnumerable<int> Spread(int count, int most) =>
        count <= most ? Enumerable.Range(0, count) : Enumerable.Range(0, most).Select(k => (int)(k * (count - 1L) / (most - 1)));

    /// <summary>Whether values crowd at the low end of several decades, as a series of dilutions does.</summary>
    private static bool SuitsDecades(IEnumerable<double> values) =>
        values.Where(double.IsFinite).Distinct().Order().ToArray() is [> 0 and var low, .., var high] sorted
        && high >= 100 * low && sorted[sorted.Length / 2] < 0.15 * high;

    private static Graph ParameterOfEach(string name, int j, IReadOnlyList<RegressionResult> fits)
    {
        (DataPoint, double) Estimate(int k) => (new(k, fits[k].Parameters[j]), fits[k].StandardErrors[j]);
        (DataPoint Point, double Error)[] all = [.. Spread(fits.Count, MostFitsShown).Select(Estimate)];

        // A few wild fits would flatten the rest.
        double[] sorted = [.. all.Select(each => each.Point.Y).Where(double.IsFinite).Order().DefaultIfEmpty()];
        double low = sorted[sorted.Length / 10], high = sorted[^(1 + sorted.Length / 10)], room = 3 * (high - low);
        var graph = new Graph("Fit, from 0", name)
        {
            IsCount = true,
            FitsData = true,
            Floor = low - room,
            Ceiling = high + room,
        };
        graph.Points(all, Ink.Muted);
        return graph;
    }

    private static void AddPoints(Graph graph, RegressionSample[] samples, Func<Reading, DataPoint> place)
    {
        foreach ((int k, RegressionSample sample) in samples.Index())
        {
            graph.Points(sample.Readings.Select(row => (place(row), row.Sigma)), Ink.Series(k).Colour);
        }
    }

    private void AddLegend(Figure figure, RegressionSample[] samples)
    {
        if (samples is not [RegressionSample only])
        {
            figure.Legend.AddRange(samples.Select((sample, k) => new Key(sample.Name, Ink.Series(k)) { IsDot = true }));
            return;
        }

        bool hasBars = Array.Exists(only.Readings, row => row.Sigma > 0);
        figure.Legend.Add(new(hasBars ? "Readings ± σ" : "Readings", new(Ink.Blue)) { IsDot = true });
        figure.Legend.Add(new(inputs.Length == 1 ? "Fit" : "A perfect fit", new(Ink.Vermilion)));
        figure.Legend.AddRange(inputs.Length == 1 ? [new Key(BandName, new(Ink.Vermilion.Faded(0.2), 10))] : []);
    }

    private void AddFits(Figure figure, RegressionSample[] samples)
    {
        double Across(Reading row) => inputs.Length == 1 ? row.Inputs[0] : row.Prediction;
        Reading[] all = [.. samples.SelectMany(sample => sample.Readings).Where(row => double.IsFinite(Across(row) + row.Value))];
        string title = inputs.Length == 1 ? inputs[0] : "Prediction";
        bool isLogarithmic = inputs.Length == 1 && SuitsDecades(all.Select(Across));

        // A pole between two readings, or a vast band, runs off the panel.
        double[] values = [.. all.Select(row => row.Value).DefaultIfEmpty()];
        double low = values.Min(), high = values.Max();
        double room = high > low ? (high - low) / 2 : Math.Abs(low) + 1;
        var upper = new Graph("", response)
        {
            Height = 400,
            FitsData = true,
            IsLogarithmicAcross = isLogarithmic,
            Floor = low - room,
            Ceiling = high + room,
        };
        var lower = new Graph(title, "Residual") { Height = 200, FitsData = true, IsLogarithmicAcross = isLogarithmic };
        Graph.Align(upper, lower);
        AddPoints(upper, samples, row => new(Across(row), row.Value));
        AddPoints(lower, samples, row => new(Across(row), row.Residual));
        lower.Baseline();
        foreach ((int k, RegressionSample sample) in samples.Index())
        {
            double[] places = [.. sample.Readings.Select(Across).Where(double.IsFinite).Order()];
            Pen pen = samples.Length == 1 ? new(Ink.Vermilion, 1.8) : Ink.Series(k);
            if (places.Length > 0 && inputs.Length != 1)
            {
                upper.Plot([new(places[0], places[0]), new(places[^1], places[^1])], pen);
            }
            else if (places.Length > 0 && !double.IsNaN(sample.Fit.Deviance))
            {
                AddCurve(upper, sample.Fit, places, pen);
            }
        }

        figure.AddRow(upper);
        figure.AddRow(lower);
    }

    /// <summary>The readings' own places are among its points, so that it does not step over a narrow peak.</summary>
    private void AddCurve(Graph graph, RegressionResult fit, double[] places, Pen pen)
    {
        double Even(double share) => graph.IsLogarithmicAcross
            ? places[0] * Math.Pow(places[^1] / places[0], share)
            : double.Lerp(places[0], places[^1], share);
        double[] xs =
        [
            .. Enumerable.Range(0, CurvePoints + 1).Select(k => Even((double)k / CurvePoints))
                .Concat(Spread(places.Length, CurvePoints).Select(k => places[k])).Distinct().Order(),
        ];
        (DataPoint Lower, DataPoint Upper)[] band =
        [
            .. from x in xs
               let range = fit.Band([x], confidence)
               where double.IsFinite(range.Upper - range.Lower)
               select (new DataPoint(x, range.Lower), new DataPoint(x, range.Upper)),
        ];
        graph.Band(band.Select(each => each.Lower), band.Select(each => each.Upper), pen.Colour.Faded(0.2));
        graph.Plot(xs.Select(x => new DataPoint(x, fit.Predict(x))), pen);
    }

    private Graph ResidualsAlong(int input, RegressionSample[] samples)
    {
        var graph = new Graph(inputs[input], "Residual")
        {
            FitsData = true,
            IsLogarithmicAcross = SuitsDecades(samples.SelectMany(sample => sample.Readings).Select(row => row.Inputs[input])),
        };
        graph.Baseline();
        AddPoints(graph, samples, row => new(row.Inputs[input], row.Residual));
        return graph;
    }
}
