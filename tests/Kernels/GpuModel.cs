using System.Text.RegularExpressions;
using CurveSwarm.Host;

namespace CurveSwarm.Tests;

/// <summary>The GPU model of docs/gpus.md, which has its method.</summary>
/// <remarks>
/// With ptxas and nvdisasm on the path (conda-forge's cuda-nvcc-tools and cuda-nvdisasm), give tests/CudaStandIn/run the test
/// program and <c>-explicit only -class '*.GpuModel' -showLiveOutput</c>. It takes two minutes.
/// </remarks>
public sealed class GpuModel(ITestOutputHelper output) : IDisposable
{
    private const double LaunchSeconds = 5e-6, CyclesAnInstruction = 4, CyclesOfMemory = 600, Lanes = 128;
    private const int Fewer = 1, More = 3;

    private static readonly Card DataCentre = new("sm_90", 132, 2048, 1.75e9, DoubleLanes: 64, BytesASecond: 3e12);
    private static readonly Card Consumer = new("sm_89", 128, 1536, 2.5e9, DoubleLanes: 2, BytesASecond: 1e12);

    private readonly ScratchFolder _folder = new();
    private readonly Dictionary<(string, Card), Assembled> _assembled = [];

    [Theory(Explicit = true)]
    [InlineData("pso", "default", Precision.Double)]
    [InlineData("pso", "default", Precision.Single)]
    [InlineData("pso", "max", Precision.Double)]
    [InlineData("pso", "max", Precision.Single)]
    [InlineData("beeso", "default", Precision.Double)]
    [InlineData("beeso", "default", Precision.Single)]
    public void Print(string optimizer, string workload, Precision precision)
    {
        foreach (int population in (int[])[1024, 131_072])
        {
            using var recording = new KernelRecording();
            List<CudaLaunch> fewer = Run(Fewer), more = Run(More);
            double Each(Func<CudaLaunch, double> cost) => (more.Sum(cost) - fewer.Sum(cost)) / (More - Fewer);
            foreach (Card card in (Card[])[DataCentre, Consumer])
            {
                Assembled Code(CudaLaunch launch) =>
                    Assemble(recording.Kernels.First(kernel => launch.Name == $"Kernel_{kernel.Entry.Name}"), card);
                double Machine(CudaLaunch launch) => launch.Instructions * Code(launch).Length / Code(launch).PtxLength;
                double instructions = Each(Machine);
                double doubles = Each(launch => Machine(launch) * Code(launch).Doubles / Code(launch).Length);
                double occupancy = Each(launch => Machine(launch) * card.Resident(Code(launch), launch) / card.Threads);
                double seconds = Each(launch => LaunchSeconds + card.Seconds(Code(launch), launch, Machine(launch)));
                output.WriteLine(
                    $"Model: {optimizer} on {workload}, {precision}, {population}, {card.Architecture}: {Each(_ => 1)} launches; "
                    + $"{instructions / population:F0} instructions, {doubles / population:F0} in double precision; "
                    + $"occupancy {occupancy / instructions:P0}; {1e6 * seconds:F0} µs");
                Assert.InRange(doubles / instructions, precision == Precision.Double ? 0.01 : 0, 1);
            }

            List<CudaLaunch> Run(int generations)
            {
                using var driver = CudaStandIn.Watch();
                FitObjective objective = Workloads.Objective(workload);
                using var evaluator = BatchEvaluator.Create(
                    objective.Kernel, new() { Backend = Backend.Cuda, Device = CudaStandIn.LargeCard, Precision = precision });
                var options = new SearchOptions { Optimizer = optimizer, Population = population, Generations = generations };
                Minimizer.Minimize(evaluator, objective.Box, options);
                return driver.Launches(CudaStandIn.LargeCard);
            }
        }
    }

    public void Dispose() => _folder.Dispose();

    private static ToolResult Call(string program, params string[] arguments)
    {
        ToolResult result = Tool.Finish(Tool.StartProgram(program, arguments));
        Assert.True(result.Status == 0, result.Error);
        return result;
    }

    private Assembled Assemble(RecordedKernel kernel, Card card)
    {
        if (_assembled.TryGetValue((kernel.Entry.Name, card), out Assembled? known))
        {
            return known;
        }

        // Unrolled loops would not compare with the PTX. What follows the kernel's own code is for rare cases of division.
        string ptx = KernelSource.Ptx(kernel), source = _folder["kernel.ptx"], binary = _folder["kernel.cubin"];
        File.WriteAllText(source, ptx.Replace(".address_size 64", ".address_size 64\n.pragma \"nounroll\";"));
        string log = Call("ptxas", "--verbose", "--gpu-name", card.Architecture, "--output-file", binary, source).Error;
        string machine = Call("nvdisasm", "--print-code", binary).Output.Split(".text.Kernel_")[^1].Split("$__internal")[0];
        string[] operations = [.. Regex.Matches(machine, @"\*/ +(?:@\S+ )?([A-Z][\w.]*)").Select(match => match.Groups[1].Value)];
        double Count(string pattern) => operations.Count(operation => Regex.IsMatch(operation, pattern));
        return _assembled[(kernel.Entry.Name, card)] = new(
            KernelResources.Parse(log)!.Value,
            PtxLength: Regex.Count(ptx[ptx.IndexOf(".entry", StringComparison.Ordinal)..], @"(?m)^\s+[@a-z].*;"),
            Length: Count("^(?!NOP)"),
            Doubles: Count("^D(ADD|MUL|FMA|SETP)|F64"),
            Bytes: 4 * (Count("^(LDG|STG)") + Count(@"^(LDG|STG).*\.64")));
    }

    /// <summary>A kernel's needs, its instructions before and after the assembler, and the bytes that they move.</summary>
    private sealed record Assembled(KernelResources Needs, double PtxLength, double Length, double Doubles, double Bytes);

    private sealed record Card(
        string Architecture, int Multiprocessors, int Threads, double Hertz, int DoubleLanes, double BytesASecond)
    {
        /// <summary>How many of a launch's threads a multiprocessor can hold.</summary>
        public double Resident(Assembled code, CudaLaunch launch) =>
            Math.Min(Threads, 2048 * code.Needs.Occupancy((int)launch.Block.Count));

        public double Seconds(Assembled code, CudaLaunch launch, double instructions)
        {
            double each = instructions / launch.Threads;
            double onBusiest = Math.Ceiling((double)launch.Blocks / Multiprocessors) * launch.Block.Count;
            double issuing = onBusiest * each * Math.Max(1 / Lanes, code.Doubles / code.Length / DoubleLanes);
            double waiting = Math.Ceiling(onBusiest / Resident(code, launch)) * (CyclesAnInstruction * each + CyclesOfMemory);
            double bytes = launch.Threads * code.Bytes * Math.Min(1, each / code.Length);
            return Math.Max(Math.Max(issuing, waiting) / Hertz, bytes / BytesASecond);
        }
    }
}
