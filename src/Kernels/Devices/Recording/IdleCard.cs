using ILGPU.Runtime;
using ILGPU.Runtime.CPU;

namespace CurveSwarm.Kernels;

/// <summary>A device with the shape of a large GPU, which needs no driver, compiles nothing and runs nothing.</summary>
internal static class IdleCard
{
    private static readonly Lazy<Accelerator> Opened = new(Open);

    public static Accelerator Accelerator => Opened.Value;

    public static bool Is(Accelerator accelerator) => Opened.IsValueCreated && accelerator == Opened.Value;

    /// <summary>ILGPU's emulator would make a thread for each of a GPU's, so it takes that shape only once it is open.</summary>
    private static Accelerator Open()
    {
        var device = new CPUDevice(numThreadsPerWarp: 2, numWarpsPerMultiprocessor: 1, numMultiprocessors: 1);
        Accelerator card = DeviceScope.Open(device, Drivers.CreateContext(_ => { }));
        void Pose(string property, int value) => typeof(Device).GetProperty(property)!.SetValue(device, value);
        Pose(nameof(Device.WarpSize), 32);
        Pose(nameof(Device.MaxNumThreadsPerGroup), 1024);
        Pose(nameof(Device.MaxNumThreadsPerMultiprocessor), 2048);
        Pose(nameof(Device.NumMultiprocessors), 132);
        return card;
    }
}
