using ILGPU;
using ILGPU.Runtime;

namespace CurveSwarm.Tests;

/// <summary>Runs a routine in double precision with any number of outputs, and gives a row of them for each candidate.</summary>
internal static class RoutineRuns
{
    public static unsafe double[][] OnHost(Routine routine, double[][] candidates, Func<Routine, SimdCode> prepare)
    {
        (Population inputs, Population results) = Arrays(routine, candidates);
        var ready = new HostRoutine<double>(routine, prepare);
        var slots = new AlignedArray<byte>(ready.SlotBytes);
        HostColumn* arrays = stackalloc HostColumn[]
        {
            HostColumn.Of(inputs.Pointer, inputs.Stride) with { Last = inputs.Count - 1 },
            HostColumn.Of(results.Pointer, results.Stride),
        };
        ready.Run(arrays, slots.Pointer, 0, inputs.Count);
        GC.KeepAlive((inputs, slots));
        return RowsOf(results);
    }

    public static double[][] OnDevice(Routine routine, double[][] candidates, Accelerator accelerator, bool interpreted)
    {
        (Population inputs, Population results) = Arrays(routine, candidates);
        (double[] numbers, TablePlace[] tables) = routine.Concatenated<double>();
        using MemoryBuffer1D<double, Stride1D.Dense> source = accelerator.Allocate1D(inputs.Values.ToArray()),
            target = accelerator.Allocate1D(results.Values.ToArray()), uploaded = accelerator.Allocate1D(numbers);
        using AcceleratorStream stream = accelerator.CreateStream();
        using DeviceInterpreter<double>? interpreter = interpreted ? new(routine, tables, accelerator) : null;
        using DeviceRoutine<double>? compiled = interpreted ? null : new(routine, accelerator);
        var launch = new DeviceLaunch<double>
        {
            Source = source.View,
            Target = target.View,
            Numbers = uploaded.View,
            Columns = [new(0, inputs.Stride, inputs.Count - 1), new(0, results.Stride)],
            Count = inputs.Count,
        };
        _ = interpreter?.Launch(stream, launch) ?? compiled!.Launch(stream, launch);
        stream.Synchronize();
        target.GetAsArray1D().CopyTo(results.Values);
        return RowsOf(results);
    }

    private static (Population Inputs, Population Results) Arrays(Routine routine, double[][] candidates)
    {
        var inputs = new Population(candidates.Length, candidates[0].Length);
        foreach ((int i, double[] candidate) in candidates.Index())
        {
            inputs.SetCandidate(i, candidate);
        }

        return (inputs, new(candidates.Length, routine.Code.Count(step => step.Operation == Operation.Store)));
    }

    private static double[][] RowsOf(Population results) =>
        [.. Enumerable.Range(0, results.Count)
            .Select(i => Enumerable.Range(0, results.Variables).Select(j => results[i, j]).ToArray())];
}
