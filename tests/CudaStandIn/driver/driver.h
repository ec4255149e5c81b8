// The driver's objects, and the frame around each of its entry points.
#pragma once
#include <atomic>
#include <deque>
#include <functional>
#include <mutex>
#include <set>

#include "../ptx/kernel.h"

namespace driver {

constexpr int most_devices = 8, threads_per_multiprocessor = 2048;
constexpr size_t device_bytes = size_t{4} << 30, shared_bytes_per_block = 48 << 10;

/// The values of CUresult.
enum Status {
    Success = 0,
    InvalidValue = 1,
    OutOfMemory = 2,
    NotInitialized = 3,
    DeviceUnavailable = 46,
    InvalidDevice = 101,
    InvalidContext = 201,
    InvalidPtx = 218,
    InvalidHandle = 400,
    NotFound = 500,
    NotReady = 600,
    IllegalAddress = 700,
    AlreadyRegistered = 712,
    NotRegistered = 713,
    LaunchFailed = 719,
};

/// Its message is what cuGetErrorString then gives.
struct Failure {
    Status status;
    std::string message;
};

/// The machine that the driver poses as, from the environment. README.md lists the variables.
struct Machine {
    std::vector<int> multiprocessors;  // of each device
    int compute_capability, driver_version, init_error, busy_device, display_device;
    bool shares_pci_address, prints_launches;

    int devices() const { return multiprocessors.size(); }
};

const Machine &machine();

/// tests/Support/CudaLaunch.cs has the same layout.
struct LaunchRecord {
    const char *name;
    std::array<uint32_t, 3> grid, block;
    uint64_t instructions;
};

/// What is counted besides instructions. tests/Support/CudaCounters.cs has the same order.
enum Counter {
    Launches = ptx::Uncounted,
    Threads,
    BytesToDevice,
    BytesToHost,
    HostWaits,
    ModulesLoaded,
    BytesHeld,
    GraphLaunches,
    GraphedLaunches,
    NodeUpdates,
    Counters
};

/// What one test has counted on one device, and the faults that it has asked for.
struct Watch {
    std::array<std::atomic<int64_t>, Counters> counters{};
    std::atomic<int64_t> memory_cap = device_bytes, launches_until_lost = INT64_MAX;
    std::atomic<bool> keeps_launches = false, skips_kernels = false, refuses_graphs = false;
    std::mutex launches_mutex;
    std::deque<std::pair<std::shared_ptr<const ptx::Kernel>, LaunchRecord>> launches;  // a kernel holds its name

    bool is_lost() const { return launches_until_lost < 0; }
};

/// A test's view of the driver. It sees the calls of the threads that are attached to it, and the work that they queue.
struct Probe {
    std::array<Watch, most_devices> watches;
    std::atomic<std::string *> next_load_log = nullptr;
    std::atomic<bool> is_closed = false;
    std::mutex ranges_mutex;
    std::string ranges;  // NVTX's, each as its name and then those within it in brackets
};

/// The calling thread's probe, or one that is shared by the threads that have none.
Probe &current_probe();

struct Context;

/// Work waits here until the host waits for it, so that a missing synchronisation gives wrong results every time.
class Stream {
public:
    explicit Stream(Context &owner) : context(owner) {}

    /// Returns how many tasks have ever been queued.
    uint64_t enqueue(std::function<void()> task);

    /// Runs tasks until so many have run, or none is left.
    void run(uint64_t until = UINT64_MAX);

    uint64_t finished() const { return finished_; }

    Context &context;

private:
    std::mutex mutex_;
    std::deque<std::function<void()>> tasks_;
    std::atomic<uint64_t> finished_ = 0;
};

struct Context {
    explicit Context(int index) : device(index) { streams[nullptr] = std::make_shared<Stream>(*this); }

    Watch &watch() const { return current_probe().watches[device]; }

    /// Throws if a kernel has faulted, which spoils a context for good, or if the caller's probe has lost the device.
    void check_health();

    /// Null names the default stream.
    std::shared_ptr<Stream> stream(Stream *handle);

    /// Replaced, never changed, so that queued work keeps the allocations that it was queued with.
    std::shared_ptr<const ptx::GlobalMemory> memory_now();

    const int device;
    std::mutex mutex;
    std::optional<Failure> fault;
    std::map<Stream *, std::shared_ptr<Stream>> streams;
    std::shared_ptr<const ptx::GlobalMemory> memory = std::make_shared<ptx::GlobalMemory>();
    std::map<uint64_t, Watch *> allocated_by;
};

struct Function;

/// CUDA_KERNEL_NODE_PARAMS_v1, which is also what cuLaunchKernel takes.
struct KernelCall {
    Function *function;
    std::array<uint32_t, 3> grid, block;
    uint32_t shared_bytes;
    uint8_t **arguments;
    void **extra;
};

/// Checks a call, and copies its arguments.
ptx::Launch prepare_launch(Context &context, const KernelCall &call);

void start_launch(Context &context, ptx::Launch launch, Stream *handle);

/// The top of the thread's stack of contexts.
inline thread_local Context *current_context;
inline thread_local Failure last_failure;

Status guarded(auto action) {
    try {
        action();
        return Success;
    } catch (const Failure &failure) {
        last_failure = failure;
    } catch (const std::bad_alloc &) {
        last_failure = {OutOfMemory, "out of memory"};
    }
    return last_failure.status;
}

/// For calls that give something back. They do so even on a device that has failed, and then report the failure.
Status releasing(auto action) {
    return guarded([&] {
        if (!current_context) throw Failure{InvalidContext, "invalid device context"};
        action(*current_context);
        current_context->check_health();
    });
}

Status in_context(auto action) {
    return releasing([&](Context &context) {
        context.check_health();
        action(context);
    });
}

/// The launch that loses the device is itself accepted: the host hears of it at its next call.
Status launching(auto action) {
    Status health = in_context([](Context &) {});
    return health != Success ? health : guarded([&] { action(*current_context); });
}

}  // namespace driver
