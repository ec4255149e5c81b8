// Writes Rosenbrock's function once, and minimises it on the CPU's vector units, on a device, and with an optimizer of our own.
// Name an ILGPU back end to use that device: dotnet run -c Release -- cuda
using CurveSwarm;
using CurveSwarm.Kernels;
using Example;

FitnessKernel rosenbrock = FitnessKernel.Of(
    6, x => Term.Sum(x.Count - 1, j => 100 * Term.Pow(x[j + 1] - x[j] * x[j], 2) + Term.Pow(1 - x[j], 2)));
var box = new Box(rosenbrock.Variables, lower: -5, upper: 5);
var options = new SearchOptions { Optimizer = "cmaes", Population = 64, Generations = 400, Target = 1e-12 };

using var cpu = BatchEvaluator.Create(rosenbrock, new EvaluatorOptions { Backend = Backend.Simd });
Show("on the CPU", Minimizer.Minimize(cpu, box, options));

Backend backend = args is [string name] ? Enum.Parse<Backend>(name, ignoreCase: true) : Backend.IlgpuCpu;
using var device = BatchEvaluator.Create(rosenbrock, new EvaluatorOptions { Backend = backend });
Show($"on {backend}", Minimizer.Minimize(device, box, options));

Show("with our own optimizer", Minimizer.Minimize(cpu, each => new ShrinkingCloud(box, each), options));

static void Show(string how, SearchResult result) =>
    Console.WriteLine($"{how}: {result.BestValue:g3} after {result.Evaluations} evaluations ({result.StopReason})");
