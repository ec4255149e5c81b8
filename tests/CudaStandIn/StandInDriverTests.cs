using ILGPU.Runtime;
using ILGPU.Runtime.Cuda;

namespace CurveSwarm.Tests;

/// <summary>The stand-in's streams, counters and faults.</summary>
public sealed class StandInDriverTests
{
    private const string StoreSeven = "st.global.b64 [%rd0], 7;";

    [Fact]
    public void Fresh_memory_holds_junk()
    {
        using var rig = new PtxRig();
        Assert.DoesNotContain(0ul, rig.Run(""));
    }

    [Fact]
    public void Work_is_done_only_when_its_own_stream_is_waited_for()
    {
        using var rig = new PtxRig();
        using AcceleratorStream stream = rig.Accelerator.CreateStream();
        using PageLockedArray1D<ulong> host = rig.Accelerator.AllocatePageLocked1D<ulong>(PtxRig.Words);
        rig.Memory.MemSet(stream, 1);
        rig.Memory.CopyToPageLockedAsync(stream, host);
        rig.Accelerator.DefaultStream.Synchronize();
        Assert.Equal(0ul, host[0]);
        stream.Synchronize();
        Assert.Equal(0x0101010101010101ul, host[0]);
    }

    [Fact]
    public void An_event_waits_only_for_what_was_queued_before_it()
    {
        using var standIn = CudaStandIn.Watch();
        using var rig = new PtxRig();
        rig.Launch(StoreSeven);
        CudaException.ThrowIfFailed(CudaAPI.CurrentAPI.CreateEvent(out nint marker, CudaEventFlags.CU_EVENT_DEFAULT));
        CudaException.ThrowIfFailed(CudaAPI.CurrentAPI.RecordEvent(marker, 0));
        rig.Launch(StoreSeven);
        CudaException.ThrowIfFailed(CudaAPI.CurrentAPI.SynchronizeEvent(marker));
        CudaException.ThrowIfFailed(CudaAPI.CurrentAPI.DestroyEvent(marker));
        Assert.Equal(1, standIn.Counters().GlobalStores);
    }

    [Fact]
    public void Work_is_counted_on_the_device_that_did_it()
    {
        using var standIn = CudaStandIn.Watch();
        using var rig = new PtxRig(device: 1);
        rig.Memory.SubView(0, 3).CopyFromCPU(new ulong[3]);
        rig.Run(
            """
            .local .b64 x; .shared .b64 y;
            ld.global.f64 %fd1, [%rd0]; fma.rn.f64 %fd2, %fd1, %fd1, %fd1; mul.f64 %fd3, %fd2, %fd2; add.f64 %fd0, %fd3, %fd1;
            st.local.f64 [x], %fd0; st.shared.f64 [y], %fd0; st.f64 [%rd0], %fd0;
            """,
            threads: 3);

        var expected = new CudaCounters(
            Moves: 6, MultiplyAdds: 3, OtherFloatingPoint: 6, GlobalLoads: 3, GlobalStores: 3, LocalAccesses: 3,
            SharedAccesses: 3, OtherInstructions: 3, Launches: 1, Threads: 3, BytesToDevice: 24, BytesToHost: 512,
            HostWaits: 3, ModulesLoaded: 1, BytesHeld: 512);
        Assert.Equal(expected, standIn.Counters(device: 1));
        Assert.Equal(default, standIn.Counters(device: 0));
    }

    [Theory]
    [InlineData(false, 3 * 4)]
    [InlineData(true, 0)]
    public void Each_launch_is_logged_with_its_name_and_size(bool skips, long instructions)
    {
        using var standIn = CudaStandIn.Watch();
        using var rig = new PtxRig(CudaStandIn.LargeCard);
        if (skips)
        {
            standIn.SkipKernels(CudaStandIn.LargeCard);
        }

        Assert.Equal(skips, rig.Run(StoreSeven, threads: 3)[0] != 7);
        CudaLaunch launch = Assert.Single(standIn.Launches(CudaStandIn.LargeCard));
        Assert.Equal(("test", 1, 3, instructions), (launch.Name, launch.Blocks, launch.Threads, launch.Instructions));
        Assert.Equal(132, rig.Accelerator.NumMultiprocessors);
    }

    [Fact]
    public async Task A_test_sees_the_threads_that_it_starts_and_no_others()
    {
        using var standIn = CudaStandIn.Watch();
        using var rig = new PtxRig();
        await Task.Run(() => rig.Launch(StoreSeven));
        var stranger = new Thread(() => rig.Launch(StoreSeven));
        stranger.UnsafeStart();
        stranger.Join();
        Assert.Equal(1, standIn.Counters().Launches);
    }

    [Fact]
    public void Memory_can_be_capped()
    {
        using var standIn = CudaStandIn.Watch();
        Accelerator accelerator = Devices.Open(Backend.Cuda);
        standIn.CapMemory(1000);
        using (accelerator.Allocate1D<byte>(600))
        {
            Assert.Equal(400, ((CudaAccelerator)accelerator).GetFreeMemory());
            Assert.Equal("out of memory", Assert.Throws<CudaException>(() => accelerator.Allocate1D<byte>(600)).Message);
        }

        Assert.Equal(0, standIn.Counters().BytesHeld);
    }

    [Fact]
    public void A_device_can_be_lost_to_one_test()
    {
        using var rig = new PtxRig();
        using (var standIn = CudaStandIn.Watch())
        {
            standIn.LoseDeviceAfter(launches: 1);
            rig.Run(StoreSeven);
            Assert.Throws<CudaException>(() => rig.Run("st.global.b64 [%rd0], 8;"));
        }

        Assert.Equal(7ul, rig.Run("")[0]);
    }

    [Fact]
    public void One_load_can_be_made_to_fail()
    {
        using var standIn = CudaStandIn.Watch();
        using var rig = new PtxRig();
        standIn.FailNextLoad("ptxas fatal");
        Assert.Equal("ptxas fatal", Assert.Throws<InvalidOperationException>(() => rig.Launch(StoreSeven)).Message);
        Assert.Equal(7ul, rig.Run(StoreSeven)[0]);
    }
}
