// Prints a hash of each job's results, which .ci/other-cpus compares between CPUs. Standard error names the CPU that ran them.
using System.Runtime.InteropServices;
using CurveSwarm;
using CurveSwarm.OtherCpus;

Console.Error.WriteLine($"{RuntimeInformation.ProcessArchitecture}, kernels of {SimdCode.BestBits} bits, lanes of {Lanes.Bits}");

Jobs.Regress();

// Optimizers share the code of their steps, so every interpreted job must come before the first compiled one.
foreach (bool isCompiled in new[] { false, true })
{
    var jobs = new Jobs(isCompiled);
    foreach (Precision precision in Enum.GetValues<Precision>())
    {
        foreach ((string name, FitnessKernel kernel) in Formulas.All)
        {
            jobs.Score(name, kernel, precision);
        }

        jobs.Search("pso", Formulas.Elementary, precision, population: 700);
    }

    foreach (string optimizer in Optimizer.Names)
    {
        jobs.Search(optimizer, Formulas.Rosenbrock, Precision.Double, population: 300);
    }

    // Long enough for each of its methods to run.
    jobs.Search("portfolio", Formulas.Rosenbrock, Precision.Double, population: 12, generations: 1500);

    // These are large enough to be prefetched, and to be mutated in rows where the vectors are wide.
    jobs.Search("pso", Formulas.Rosenbrock, Precision.Single, population: 7000);
    jobs.Search("de", Formulas.Rosenbrock, Precision.Double, population: 7000);
}
