using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text;
using CurveSwarm.Search;

namespace CurveSwarm;

/// <summary>
/// This process's place in an MPI job, for <see cref="SearchOptions.Cluster"/>. A process can start MPI once. Use it from one
/// thread at a time, and dispose it on every rank.
/// </summary>
/// <remarks>
/// Every exchange opens with the same small roll call. A rank that fails or leaves early answers that call with its reason, so
/// the others throw <see cref="ClusterException"/> instead of waiting for ever.
/// </remarks>
/// <example><code>
/// // Needs MPI: start the program with a launcher, as in mpiexec -n 4 ./program.
/// using MpiWorld world = MpiWorld.Start();
/// var options = new SearchOptions { Optimizer = "de", Islands = 4, Cluster = world };
/// SearchResult result = Minimizer.Minimize(x => x[0] * x[0] + x[1] * x[1], new Box(2, -5, 5), options);
/// if (world.Rank == 0)
/// {
///     Console.WriteLine(result.BestValue);
/// }
/// </code></example>
public sealed class MpiWorld : IDisposable
{
    private const int ReasonBytes = 1024;

    private static int s_started;

    private readonly MpiLibrary _mpi;
    private readonly RankStatus[] _answers;
    private readonly int _placeOnNode;
    private bool _isBroken, _isFinished, _isStreaming;

    private MpiWorld(MpiLibrary mpi)
    {
        _mpi = mpi;
        _answers = new RankStatus[mpi.Size];

        // Ranks share out only the cores that the launcher has not already divided among them.
        const string Status = "/proc/self/status";
        string cores = (File.Exists(Status) ? File.ReadLines(Status) : [])
            .FirstOrDefault(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal)) ?? "";
        var places = new (ulong Node, ulong Cores)[Size];
        static ulong Hash(string text) => XxHash3.HashToUInt64(Encoding.UTF8.GetBytes(text));
        AllGather([(Hash(Environment.MachineName), Hash(cores))], places.AsSpan());
        _placeOnNode = places.Take(Rank).Count(place => place.Node == places[Rank].Node);
        Threads = Math.Max(1, Environment.ProcessorCount / places.Count(place => place == places[Rank]));
    }

    /// <summary>This process's number, from 0. Let rank 0 alone print and write.</summary>
    public int Rank => _mpi.Rank;

    /// <summary>How many ranks there are.</summary>
    public int Size => _mpi.Size;

    /// <summary>This rank's share of its machine's cores, which searches use unless told otherwise.</summary>
    public int Threads { get; }

    /// <summary>What the first rank that failed signalled, which every rank hears alike.</summary>
    internal Signals? Failure { get; private set; }

    /// <summary>
    /// Loads the MPI library of the launcher that started this process, and joins the job. If the program has started MPI
    /// itself, that is used, and is left running afterwards.
    /// </summary>
    /// <exception cref="ClusterException">No library will do, or it does not connect the launcher's processes.</exception>
    public static MpiWorld Start()
    {
        if (Interlocked.Exchange(ref s_started, 1) == 1)
        {
            throw new InvalidOperationException("A process can start MPI only once.");
        }

        var mpi = new MpiLibrary();
        if (Launcher.OfProcess.Mismatch(mpi.Size) is { } mismatch)
        {
            mpi.Finish();
            throw new ClusterException(mismatch);
        }

        try
        {
            return new MpiWorld(mpi);
        }
        catch (ClusterException) when (mpi.HasFailed)
        {
            mpi.Finish();
            throw;
        }
    }

    /// <summary>Which device of a back end this rank should take, so that the ranks of a machine go round its GPUs.</summary>
    public int DeviceFor(Backend backend) => backend switch
    {
        Backend.Auto or Backend.Simd => _placeOnNode,
        _ => _placeOnNode % Math.Max(1, Devices.List().Count(device => device.Backend == backend && device.IsGpu)),
    };

    /// <summary>Tells the other ranks that this one cannot go on. Their calls throw with this error's message.</summary>
    public void Fail(Exception reason)
    {
        if (_mpi.HasFailed)
        {
            // Nobody can be told. Disposing ends the job.
            return;
        }

        if (_isStreaming)
        {
            // Another rank is in the middle of a message to or from this one, and will not hear a roll call.
            Console.Error.WriteLine($"error: rank {Rank}: {reason.Message}");
            _mpi.Abort(1);
        }

        if (!_isBroken && !_isFinished)
        {
            Signals kind = reason switch
            {
                InputException => Signals.BadInput,
                ToleranceException => Signals.ToleranceNotMet,
                OperationCanceledException => Signals.Cancelled,
                _ => Signals.None,
            };
            RollCall(Signals.Failed | kind, default, reason.Message);
        }
    }

    /// <summary>Waits for the other ranks to finish too, and shuts MPI down unless the program started it.</summary>
    public void Dispose()
    {
        if (_isFinished)
        {
            return;
        }

        try
        {
            if (!_isBroken && !_mpi.HasFailed)
            {
                RollCall(Signals.Leaving, default, "it left the job early.");
            }
        }
        finally
        {
            _isFinished = true;
            _mpi.Finish();
        }
    }

    /// <summary>An all-reduce: the status of all ranks together.</summary>
    internal RankStatus Agree(RankStatus own)
    {
        ObjectDisposedException.ThrowIf(_isFinished, this);
        if (_isBroken || _mpi.HasFailed)
        {
            throw new ClusterException("the MPI job has already failed.");
        }

        (RankStatus all, string? failure) = RollCall(Signals.Staying, own, "");
        return failure is null ? all : throw new ClusterException(failure);
    }

    internal Signals Agree(Signals own = Signals.None) => Agree(new RankStatus(0, 0, own)).Signals;

    internal void AllGather<T>(ReadOnlySpan<T> own, Span<T> all)
        where T : struct
    {
        Agree();
        _mpi.AllGather(MemoryMarshal.AsBytes(own), MemoryMarshal.AsBytes(all));
    }

    /// <summary>Rank 0's bytes, on every rank.</summary>
    internal byte[] Broadcast(byte[] bytes)
    {
        long length = Agree(new RankStatus(0, Rank == 0 ? bytes.Length : 0, Signals.None)).Evaluations;
        for (int rank = 1; Rank == 0 && rank < Size; rank++)
        {
            _mpi.Send(bytes, rank);
        }

        if (Rank > 0)
        {
            bytes = new byte[length];
            _mpi.Receive(bytes, 0);
        }

        return bytes;
    }

    /// <summary>Sends one chunk of a stream, which an empty chunk ends.</summary>
    internal void Send(ReadOnlySpan<byte> chunk, int to)
    {
        _mpi.Send(chunk, to);
        _isStreaming = !chunk.IsEmpty;
    }

    internal int Receive(Span<byte> buffer, int from)
    {
        int length = _mpi.Receive(buffer, from);
        _isStreaming = length > 0;
        return length;
    }

    private (RankStatus All, string? Failure) RollCall(Signals state, RankStatus own, string reason)
    {
        own = own with { Signals = own.Signals | state };
        _mpi.AllGather(MemoryMarshal.AsBytes(new ReadOnlySpan<RankStatus>(in own)), MemoryMarshal.AsBytes(_answers.AsSpan()));
        RankStatus all = _answers[0];
        for (int rank = 1; rank < Size; rank++)
        {
            all = all.With(_answers[rank]);
        }

        _isBroken = all.Signals.Has(Signals.Failed) || all.Signals.Has(Signals.Leaving | Signals.Staying);
        return (all, _isBroken ? FirstReason(all.Signals.Has(Signals.Failed) ? Signals.Failed : Signals.Leaving, reason) : null);
    }

    private string FirstReason(Signals fault, string own)
    {
        byte[] mine = new byte[ReasonBytes], all = new byte[ReasonBytes * Size];
        System.Text.Unicode.Utf8.FromUtf16(own, mine, out _, out _);
        _mpi.AllGather(mine, all);
        int first = Array.FindIndex(_answers, answer => answer.Signals.Has(fault));
        Failure = _answers[first].Signals;
        return $"rank {first}: {Encoding.UTF8.GetString(all, first * ReasonBytes, ReasonBytes).TrimEnd('\0')}";
    }
}
