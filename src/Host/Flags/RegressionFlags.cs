using System.CommandLine;

namespace CurveSwarm.Host;

/// <summary>The options of <c>fit</c> that say where the parameters may be, and how to find them.</summary>
internal sealed class RegressionFlags(ToolCommand command)
{
    private readonly VariableFlags _parameters = new(command, "parameter");
    private readonly Option<string[]> _fixed = command.AddRepeated(
        Topic.Common, "--fixed", "NAME=VALUE",
        "Hold a parameter at this value, or without one at its start. Repeat it for more.");
    private readonly Option<string> _loss = command.AddValue(
        Topic.Method, "--loss", "NAME", "What is minimised: squares; huber or cauchy, against outliers; or poisson, for counts. "
        + "Default: squares.");
    private readonly Option<string> _scale = command.AddValue(
        Topic.Method, "--loss-scale", "D",
        "For huber and cauchy, the residual (in sigmas, if there are any) at which outliers begin. Default: from the data.");
    private readonly Option<string> _search = command.AddValue(
        Topic.Method, "--search", "WHEN",
        "When to look beyond the minimum that the start leads to: always, never, or auto, if that is in doubt or there "
        + "is no start. Default: auto.");
    private readonly Option<string> _seed = command.AddValue(Topic.Method, "--seed", "N", "The seed of that search. Default: 1.");
    private readonly BackendFlags _backend = new(command, "Only a device has the choice.");

    private enum Searching { Auto, Always, Never }

    public RegressionOptions Read(ParseResult parsed, IReadOnlyList<string> names)
    {
        (Box box, double[] start) = _parameters.Read(parsed, names);
        double?[] held = _parameters.Each<double?>(
            parsed, _fixed, names, (place, text) => text is null ? double.NaN : Formulas.Constant(place, text), otherwise: null);
        VariableFlags.CheckInside(_fixed, box, Array.ConvertAll(held, value => value ?? double.NaN), names);
        EvaluatorOptions backend = _backend.Read(parsed);
        var standard = new RegressionOptions();
        return standard with
        {
            Box = box,
            Start = [.. start.Select((given, j) => held[j] is { } value and not double.NaN ? value : given)],
            Fixed = [.. Enumerable.Range(0, names.Count).Where(j => held[j] is not null)],
            Loss = parsed.Choice<RegressionLoss>(_loss) ?? standard.Loss,
            LossScale = parsed.Positive(_scale),
            Search = parsed.Choice<Searching>(_search) switch { Searching.Always => true, Searching.Never => false, _ => null },
            Seed = parsed.Long(_seed, least: long.MinValue) ?? standard.Seed,
            Threads = backend.Threads,
            Backend = backend.Backend,
            Device = backend.Device,
            Precision = backend.Precision,
        };
    }
}
