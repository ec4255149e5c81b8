using System.Collections.Concurrent;

namespace CurveSwarm.Python;

/// <summary>The traced functions that Python holds, by number. Each has a kernel for each number that it returns.</summary>
internal static class Formulas
{
    private static readonly ConcurrentDictionary<long, Held> s_held = [];
    private static long s_count;

    public static FitnessKernel[] KernelsOf(Value number) => s_held[number.Long()].Kernels;

    public static object Compile(Job job, Value arguments)
    {
        var tape = new Tape(arguments);
        long number = Interlocked.Increment(ref s_count);
        s_held[number] = new(Array.ConvertAll(tape.Results, element => CompiledTraces.Kernel(tape, element)));
        return number;
    }

    public static object? Release(Job job, Value arguments)
    {
        s_held.TryRemove(arguments["formula"].Long(), out Held? held);
        held?.Close();
        return null;
    }

    public static object CountCompilations(Job job, Value arguments) => CompiledTraces.Compilations;

    /// <summary>Fills values, which has a row for each kernel, and any gradients of the first.</summary>
    public static object? Score(Job job, Value arguments)
    {
        Held held = s_held[arguments["formula"].Long()];
        ReadOnlySpan<double> rows = arguments["rows"].Span();
        (int count, int variables) = (arguments["rows"].Shape[0], held.Kernels[0].Variables);
        lock (held)
        {
            foreach ((int index, BatchEvaluator evaluator) in held.Open(Machine.Evaluator(arguments), job).Index())
            {
                // In parts of some seconds at most, so that Ctrl+C is heard.
                int most = (int)Math.Clamp(10_000_000_000 / (held.Kernels[index].Flops + 1), 1024, int.MaxValue);
                for (int first = 0, part; first < count && !job.Cancellation.IsCancellationRequested; first += part)
                {
                    part = Math.Min(most, count - first);
                    Range numbers = (first * variables)..((first + part) * variables);
                    Span<double> values = arguments["values"].Span().Slice(index * count + first, part);
                    if (arguments["gradients"].OrNull is { } gradients)
                    {
                        evaluator.EvaluateWithGradients(rows[numbers], values, gradients.Span()[numbers]);
                    }
                    else
                    {
                        evaluator.Evaluate(rows[numbers], values);
                    }
                }
            }
        }

        return null;
    }

    private sealed class Held(FitnessKernel[] kernels)
    {
        private EvaluatorOptions? _options;
        private BatchEvaluator[] _evaluators = [];

        public FitnessKernel[] Kernels => kernels;

        public BatchEvaluator[] Open(EvaluatorOptions options, Job job)
        {
            if (options != _options)
            {
                Close();
                _evaluators = Array.ConvertAll(kernels, kernel => BatchEvaluator.Create(kernel, options));
                _options = options;
                job.Warn(_evaluators.SelectMany(evaluator => evaluator.Warnings));
            }

            return _evaluators;
        }

        public void Close()
        {
            lock (this)
            {
                Array.ForEach(_evaluators, evaluator => evaluator.Dispose());
                (_options, _evaluators) = (null, []);
            }
        }
    }
}
