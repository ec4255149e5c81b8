using System.Diagnostics;
using CurveSwarm.Numerics;

namespace CurveSwarm.Search;

/// <summary>
/// The checkpoint of a job, which is one search or several in turn. It holds the results of those that are over, and the whole
/// state of the latest. Every rank makes the same calls, and only rank 0 touches the file.
/// </summary>
internal sealed class CheckpointFile(string path, MpiWorld? cluster) : IDisposable
{
    // Waiting this many times as long as a save took keeps saving under 2% of the run.
    private const int WaitFactor = 60;
    private static readonly TimeSpan FirstWait = TimeSpan.FromSeconds(0.2), LeastWait = TimeSpan.FromSeconds(0.5);

    private readonly List<(string Identity, SearchResult Result)> _over = [];
    private Stream? _stored;
    private BinaryReader? _head;
    private (string Identity, History History, Archipelago Islands)? _latest;
    private SearchResult? _latestResult;
    private long _lastSave = Stopwatch.GetTimestamp();
    private TimeSpan _wait = FirstWait;
    private int _searches, _version;
    private bool _isRead;
    private string? _failure, _notice;

    public bool IsDue => _latestResult is null && _latest is not null && Stopwatch.GetElapsedTime(_lastSave) >= _wait;

    private bool HasFile => cluster is null or { Rank: 0 };

    /// <summary>
    /// Starts the next search. It returns the result if that is over, and otherwise loads any state that it had reached.
    /// </summary>
    /// <exception cref="InputException">The file is damaged or belongs to another search. It is left as it is.</exception>
    public SearchResult? Begin(SearchPlan plan, History history, Archipelago islands, IBatchObjective objective)
    {
        // After an interruption the file keeps the interrupted search, and what runs later is not saved.
        if (_latestResult?.StopReason == StopReason.Cancelled)
        {
            return null;
        }

        if (_searches == 0 && HasFile)
        {
            AtomicFile.CheckWritable(path);
        }

        SearchResult? finished = Reading(() => Resume(plan, history, islands));
        if (history.Last.Generation >= 0 && plan.Options is { CheckpointLabel: null, Problem: null }
            && ObjectiveCheck.Difference(objective, islands, history, plan.Options) is { } difference)
        {
            throw Refused(difference, null);
        }

        return finished;
    }

    /// <summary>Before the first search, whether the file holds one by this optimizer.</summary>
    /// <exception cref="InputException">The file is damaged.</exception>
    public bool Holds(string optimizer) => NextIdentity() is { } identity && Identity.IsOfOptimizer(identity, optimizer);

    /// <summary>What the file holds of the search that is about to begin, if anything.</summary>
    /// <exception cref="InputException">The file is damaged.</exception>
    public string? NextIdentity() => Reading(() =>
    {
        ReadHead();
        if (_searches < _over.Count || _head is null)
        {
            return _over.ElementAtOrDefault(_searches).Identity;
        }

        long position = _head.BaseStream.Position;
        string identity = _head.ReadString();
        _head.BaseStream.Position = position;
        return identity;
    });

    /// <summary>
    /// Saves. A failure leaves the last checkpoint whole, and becomes a warning, since the search itself is still good.
    /// </summary>
    public void Save()
    {
        long start = Stopwatch.GetTimestamp();
        cluster?.Agree();
        (string identity, History history, Archipelago islands) = _latest!.Value;
        bool isGathered = false;
        try
        {
            if (HasFile)
            {
                AtomicFile.Write(path, file => CheckpointFormat.Write(file, _version, writer =>
                {
                    WriteHead(writer, identity, history);
                    isGathered = true;
                    islands.Save(writer.BaseStream);
                }));
                _failure = null;
            }
        }
        catch (Exception error) when (error is IOException or InputException)
        {
            _failure = $"the checkpoint could not be saved: {error.Message}";
        }

        if (!isGathered)
        {
            islands.Save(HasFile ? Stream.Null : null);
        }

        _lastSave = Stopwatch.GetTimestamp();
        _wait = TimeSpan.FromTicks(Math.Max(LeastWait.Ticks, WaitFactor * Stopwatch.GetElapsedTime(start).Ticks));
    }

    /// <summary>Ends the latest search, and returns its result with any warning.</summary>
    public SearchResult End(SearchResult result)
    {
        if (_latestResult is not null)
        {
            return result;
        }

        // In a job of many short searches, saving after each would cost more than the searches.
        bool isDue = (cluster?.Agree(IsDue ? Signals.SaveDue : Signals.None).Has(Signals.SaveDue) ?? IsDue) || _searches == 1;
        if (isDue || result.StopReason == StopReason.Cancelled)
        {
            Save();
        }

        _latestResult = result;
        string[] warnings = [.. ((string?[])[_notice, _failure]).OfType<string>()];
        _notice = null;
        return result with { Warnings = warnings };
    }

    public void Dispose() => _stored?.Dispose();

    private T Reading<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException refusal)
        {
            throw Refused(refusal.Message, refusal);
        }
        catch (Exception error) when (error
            is InvalidDataException or EndOfStreamException or ArgumentException or IndexOutOfRangeException or FormatException)
        {
            throw Refused("it is damaged", error);
        }
    }

    private InputException Refused(string reason, Exception? cause) =>
        new(
            $"the checkpoint {path} cannot be resumed: {reason}. It has been left as it is; delete it, or name another file.",
            cause);

    private SearchResult? Resume(SearchPlan plan, History history, Archipelago islands)
    {
        string identity = Identity.Of(plan, islands.Model);
        ReadHead();
        _searches++;
        if (_latestResult is not null)
        {
            _over.Add((Identity.WithTimeLimit(_latest!.Value.Identity, plan.Options.TimeLimit), _latestResult));
        }

        _latest = null;
        _latestResult = null;
        string? stored = _searches <= _over.Count ? _over[_searches - 1].Identity : _head?.ReadString();
        if (stored is not null && Identity.Difference(stored, identity) is { } difference)
        {
            throw new InputException(difference);
        }

        if (_searches <= _over.Count && plan.WouldEnd(_over[_searches - 1].Result, Identity.TimeLimitOf(stored!)))
        {
            return _over[_searches - 1].Result;
        }

        if (_searches <= _over.Count)
        {
            // Only its result was kept. With a tolerance, which searches follow it depends on that result.
            _over.RemoveRange(_searches - 1, _over.Count - _searches + 1);
            _notice =
                "a stopping rule that has since been relaxed had ended this search, so it and those after it were run again.";
        }
        else if (_head is not null)
        {
            history.Load(_head);
            cluster?.Agree();
            islands.Load(_stored);
        }

        _stored?.Dispose();
        _stored = null;
        _head = null;
        _latest = (identity, history, islands);
        _version = plan.CheckpointVersion;
        return null;
    }

    /// <summary>The head is all but the islands. Rank 0 reads it and hands it to the others.</summary>
    private void ReadHead()
    {
        if (_isRead)
        {
            return;
        }

        _isRead = true;
        byte[] head = [];
        if (HasFile && File.Exists(path))
        {
            _stored = File.OpenRead(path);
            BinaryReader reader = CheckpointFormat.Open(_stored);
            head = reader.ReadList(1, reader.ReadByte);
        }

        head = cluster?.Broadcast(head) ?? head;
        if (head.Length > 0)
        {
            var reader = new BinaryReader(new MemoryStream(head));
            _head = reader;
            _over.AddRange(reader.ReadList(1, () => (reader.ReadString(), reader.ReadResult())));
        }
    }

    private void WriteHead(BinaryWriter file, string identity, History history)
    {
        using var head = new MemoryStream();
        var writer = new BinaryWriter(head);
        writer.Write(_over.Count);
        foreach ((string earlier, SearchResult result) in _over)
        {
            writer.Write(earlier);
            writer.WriteResult(result);
        }

        writer.Write(identity);
        history.Save(writer);
        file.Write((int)head.Length);
        head.WriteTo(file.BaseStream);
    }
}
