using System.Reflection;

namespace CurveSwarm.Kernels;

/// <param name="Name">No other in its recording has it.</param>
/// <param name="Entry">Its method.</param>
/// <param name="Group">The threads in each of its groups.</param>
/// <param name="MayUseDoubles">Whether it is for a device with double precision.</param>
internal sealed record RecordedKernel(string Name, MethodInfo Entry, int Group, bool MayUseDoubles);

/// <summary>
/// Notes each kernel that the current flow of control launches, until it is disposed. Meanwhile, work on the CPU is also given to
/// <see cref="IdleCard"/>, so the device's own code says what it would launch. Safe to call from any thread.
/// </summary>
internal sealed class KernelRecording : IDisposable
{
    private static readonly AsyncLocal<KernelRecording?> Active = new();

    private readonly OrderedDictionary<MethodInfo, RecordedKernel> _kernels = [];
    private readonly HashSet<string> _names = new(StringComparer.OrdinalIgnoreCase);

    public KernelRecording() => Active.Value = this;

    public static KernelRecording? Current => Active.Value;

    /// <summary>In the order of their first launches.</summary>
    public RecordedKernel[] Kernels
    {
        get
        {
            lock (_kernels)
            {
                return [.. _kernels.Values];
            }
        }
    }

    /// <summary>Keeps a name for a kernel that is written beside these.</summary>
    public void Reserve(string name) => _names.Add(name);

    public void Add(MethodInfo entry, int group, bool mayUseDoubles)
    {
        lock (_kernels)
        {
            if (!_kernels.ContainsKey(entry))
            {
                string name = entry.Name;
                for (int number = 2; !_names.Add(name); number++)
                {
                    name = $"{entry.Name}-{number}";
                }

                _kernels.Add(entry, new(name, entry, group, mayUseDoubles));
            }
        }
    }

    public void Dispose() => Active.Value = null;
}
