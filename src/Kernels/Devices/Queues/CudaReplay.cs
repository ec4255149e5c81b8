using System.Runtime.InteropServices;
using ILGPU.Runtime.Cuda;

namespace CurveSwarm.Kernels;

/// <summary>
/// Gathers a stream's launches, and gives the driver each sequence of kernels that recurs, such as a generation, as one graph.
/// That needs CUDA 11.4, and a sequence that has come <see cref="PlainRuns"/> times. Launches that are being timed are not
/// gathered, and CURVESWARM_CUDA_GRAPHS=0 turns it off.
/// </summary>
/// <remarks>
/// Nothing is captured: the host runs each generation's code as ever, so the graph cannot go stale. Draw addresses, schedules
/// and sizes are kernel arguments, and only the nodes whose launch differs from the last time are set again. The driver promises
/// that this leaves the graph's queued launches alone.
/// </remarks>
internal sealed unsafe class CudaReplay(nint stream) : IDisposable
{
    // A graph of fewer kernels saves no call. One of more would hold the device up while it is gathered.
    private const int FewestKernels = 3, MostKernels = 256;

    // Making a graph costs as much as several plain runs of its kernels, so a sequence must first have come this often.
    private const int PlainRuns = 4;

    private const int MostKept = 64;

    private readonly List<Sequence> _kept = [];
    private readonly List<CudaCall> _calls = [];
    private readonly List<byte> _arguments = [];
    private readonly List<int> _starts = [0];
    private bool _isRefused;

    public static CudaDriverVersion LeastDriver { get; } = CudaDriverVersion.FromMajorMinor(11, 4);

    public void Add(CudaCall call, ReadOnlySpan<byte> arguments)
    {
        _calls.Add(call);
        _arguments.AddRange(arguments);
        _starts.Add(_arguments.Count);
        if (_calls.Count == MostKernels)
        {
            Flush();
        }
    }

    public void Flush()
    {
        try
        {
            if (ReadyGraph() is { } graph)
            {
                CudaException.ThrowIfFailed(Native.cuGraphLaunch(graph.Executable, stream));
                return;
            }

            for (int k = 0; k < _calls.Count; k++)
            {
                _calls[k].Start(stream, ArgumentsOf(k, _arguments));
            }
        }
        finally
        {
            _calls.Clear();
            _arguments.Clear();
            _starts.RemoveRange(1, _starts.Count - 1);
        }
    }

    public void Dispose() => _kept.ForEach(sequence => sequence.Dispose());

    private Span<byte> ArgumentsOf(int call, List<byte> all) => CollectionsMarshal.AsSpan(all)[_starts[call].._starts[call + 1]];

    /// <summary>The graph of the gathered launches, if they are to have one. Once the driver refuses, none has.</summary>
    private Sequence? ReadyGraph()
    {
        if (_isRefused || _calls.Count < FewestKernels || Recognise() is not { } sequence || sequence.Runs++ < PlainRuns)
        {
            return null;
        }

        _isRefused = !(sequence.Executable == 0 ? TryBuild(sequence) : TryUpdate(sequence));
        _calls.CopyTo(sequence.Calls);
        _arguments.CopyTo(CollectionsMarshal.AsSpan(sequence.Arguments));
        return _isRefused ? null : sequence;
    }

    private Sequence? Recognise()
    {
        foreach (Sequence sequence in _kept)
        {
            if (sequence.HasKernelsOf(_calls))
            {
                return sequence;
            }
        }

        if (_kept.Count == MostKept)
        {
            return null;
        }

        _kept.Add(new([.. _calls], [.. _arguments]));
        return _kept[^1];
    }

    private bool TryBuild(Sequence sequence)
    {
        CudaError status = Native.cuGraphCreate(out sequence.Graph, 0);
        for (int k = 0; k < _calls.Count && status == CudaError.CUDA_SUCCESS; k++)
        {
            status = _calls[k].Pass(ArgumentsOf(k, _arguments), (sequence, k), static (node, at) =>
            {
                nint before = at.k == 0 ? 0 : at.sequence.Nodes[at.k - 1];
                return Native.cuGraphAddKernelNode(
                    out at.sequence.Nodes[at.k], at.sequence.Graph, at.k == 0 ? null : &before, Math.Min(at.k, 1), node);
            });
        }

        return status == CudaError.CUDA_SUCCESS
            && Native.cuGraphInstantiateWithFlags(out sequence.Executable, sequence.Graph, 0) == CudaError.CUDA_SUCCESS;
    }

    private bool TryUpdate(Sequence sequence)
    {
        CudaError status = CudaError.CUDA_SUCCESS;
        for (int k = 0; k < _calls.Count && status == CudaError.CUDA_SUCCESS; k++)
        {
            Span<byte> arguments = ArgumentsOf(k, _arguments);
            if (_calls[k] != sequence.Calls[k] || !arguments.SequenceEqual(ArgumentsOf(k, sequence.Arguments)))
            {
                status = _calls[k].Pass(
                    arguments,
                    (sequence.Executable, Node: sequence.Nodes[k]),
                    static (node, at) => Native.cuGraphExecKernelNodeSetParams(at.Executable, at.Node, node));
            }
        }

        return status == CudaError.CUDA_SUCCESS;
    }

    /// <summary>Kernels that have come in this order, with the launches that their graph holds, if they have one.</summary>
    private sealed class Sequence(CudaCall[] calls, List<byte> arguments) : IDisposable
    {
        public readonly nint[] Nodes = new nint[calls.Length];
        public nint Graph, Executable;
        public long Runs;

        public CudaCall[] Calls => calls;

        public List<byte> Arguments => arguments;

        public bool HasKernelsOf(List<CudaCall> others)
        {
            bool isSame = others.Count == calls.Length;
            for (int k = 0; isSame && k < calls.Length; k++)
            {
                isSame = others[k].Kernel == calls[k].Kernel;
            }

            return isSame;
        }

        public void Dispose()
        {
            _ = Executable == 0 ? default : Native.cuGraphExecDestroy(Executable);
            _ = Graph == 0 ? default : Native.cuGraphDestroy(Graph);
        }
    }
}
