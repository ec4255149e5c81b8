// Minimises Rosenbrock's function three ways, and then with an optimizer of our own.
// Name an ILGPU back end to run the third way there: dotnet run -c Release -- cuda
using CurveSwarm;
using CurveSwarm.Kernels;
using Example;

var box = new Box(variables: 6, lower: -5, upper: 5);
var options = new SearchOptions { Optimizer = "cmaes", Population = 64, Generations = 400, Target = 1e-12 };

Show("a plain delegate", Minimizer.Minimize(Rosenbrock, box, options));
Show("a SIMD batch", Minimizer.Minimize(new SimdRosenbrock(), box, options));

Backend backend = args is [string name] ? Enum.Parse<Backend>(name, ignoreCase: true) : Backend.IlgpuCpu;
using var device = new DeviceRosenbrock(Devices.Open(backend));
Show($"an ILGPU kernel on {backend}", Minimizer.Minimize(device, box, options));

Show("our own optimizer", Minimizer.Minimize(new SimdRosenbrock(), each => new ShrinkingCloud(box, each), options));

static double Rosenbrock(ReadOnlySpan<double> x)
{
    double sum = 0;
    for (int j = 0; j + 1 < x.Length; j++)
    {
        sum += 100 * Math.Pow(x[j + 1] - x[j] * x[j], 2) + Math.Pow(1 - x[j], 2);
    }

    return sum;
}

static void Show(string how, SearchResult result) =>
    Console.WriteLine($"{how}: {result.BestValue:g3} after {result.Evaluations} evaluations ({result.StopReason})");
