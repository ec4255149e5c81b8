namespace CurveSwarm.Python;

/// <summary>The fits behind <c>curve_fit</c> and <c>fit_many</c>. Text in place of a result says why there is none.</summary>
internal static class Fits
{
    // For the next call's readings. A new matrix of megabytes adds a sixth to their fits, in page faults and collections.
    [ThreadStatic]
    private static WeakReference? s_spare;

    public static object Fit(Job job, Value arguments)
    {
        if (ModelOf(arguments, out string refusal) is not var (model, inputs))
        {
            return refusal;
        }

        RegressionResult fit =
            Regression.Fit(model, inputs!, [.. arguments["ydata"].Span()], Options(job, arguments), job.Cancellation);
        return Describe(job, fit, fit.Parameters, fit.Converged);
    }

    public static object FitBlackBox(Job job, Value arguments)
    {
        double[] readings = arguments["ydata"].Vector();
        var model = new BlackBox(job, arguments["call"], readings.Length);
        var fit = new BlackBoxFit(model, Names(arguments), readings, Options(job, arguments));
        try
        {
            (double[] point, RegressionResult linear, bool converged) = fit.Run(job.Cancellation);
            return Describe(job, linear, point, converged);
        }
        catch (InputException error)
        {
            return error.Message;
        }
    }

    /// <summary>It returns the residuals of one fit, by which the trace is checked.</summary>
    public static object FitMany(Job job, Value arguments)
    {
        if (ModelOf(arguments, out string refusal) is not var (model, inputs))
        {
            return refusal;
        }

        double[,] readings = arguments["ydata"].Matrix(s_spare?.Target as double[,]);
        s_spare = new(readings);
        IReadOnlyList<RegressionResult> fits =
            Regression.FitMany(model, inputs ?? arguments["xdata"].Matrix(), readings, Options(job, arguments), job.Cancellation);

        double[,] parameters = new double[fits.Count, model.Parameters], errors = new double[fits.Count, model.Parameters];
        double[] sums = new double[fits.Count], converged = new double[fits.Count];
        Dictionary<int, IReadOnlyList<string>> warnings = [];
        int sample = -1;
        for (int index = 0; index < fits.Count && !job.Cancellation.IsCancellationRequested; index++)
        {
            RegressionResult fit = fits[index];
            for (int j = 0; j < model.Parameters; j++)
            {
                (parameters[index, j], errors[index, j]) = (fit.Parameters[j], fit.StandardErrors[j]);
            }

            (sums[index], converged[index]) = (fit.SumOfSquares, fit.Converged ? 1 : 0);
            sample = fit.Converged || (sample < 0 && !double.IsNaN(sums[index])) ? index : sample;
            if (fit.Warnings.Count > 0)
            {
                warnings[index] = fit.Warnings;
            }
        }

        return new Reply
        {
            ["parameters"] = parameters,
            ["standard_errors"] = errors,
            ["sum_of_squares"] = sums,
            ["converged"] = converged,
            ["warnings"] = warnings,
            ["sample"] = sample,
            ["residuals"] = sample < 0 ? null : fits[sample].Residuals,
        };
    }

    private static string[] Names(Value arguments) => arguments["names"].Text().Split(' ');

    private static (RegressionModel, double[,]?)? ModelOf(Value arguments, out string refusal)
    {
        try
        {
            refusal = "";
            return CompiledTraces.Model(new(arguments), Names(arguments));
        }
        catch (ArgumentException error)
        {
            refusal = error.Message;
            return null;
        }
    }

    /// <summary>The fields of <c>_model.Fitted</c>.</summary>
    private static object[] Describe(Job job, RegressionResult fit, IReadOnlyList<double> parameters, bool converged)
    {
        job.Warn(fit.Warnings);
        return [parameters, fit.Covariance, converged, fit.SumOfSquares, fit.Residuals];
    }

    private static RegressionOptions Options(Job job, Value given)
    {
        EvaluatorOptions place = Machine.Evaluator(given);
        Value start = given["p0"], progress = given["progress"];
        var usual = new RegressionOptions();
        return usual with
        {
            Start = start.OrNull?.Shape.Length == 1 ? start.Vector() : null,
            Starts = start.OrNull?.Shape.Length > 1 ? start.Matrix() : null,
            Box = given["lower"].IsNone ? null : new(given["lower"].Span(), given["upper"].Span()),
            Sigma = given["sigma"].OrNull?.Span().ToArray(),
            Weights = given["weights"].OrNull?.Span().ToArray(),
            Loss = given["loss"].OrNull?.Choice<RegressionLoss>() ?? usual.Loss,
            LossScale = given["f_scale"].OrNull?.Number(),
            Search = given["search"].OrNull?.Bool(),
            Seed = given["seed"].OrNull?.Long() ?? usual.Seed,
            Threads = place.Threads,
            Backend = place.Backend,
            Device = place.Device,
            Precision = place.Precision,
            Progress = progress.IsNone ? null : share => job.Report(progress, share, () => "of the fits are done"),
        };
    }
}
