// The way in for tests, which tests/Support/CudaStandIn.cs wraps. Probes are never freed: queued work may point to them.
#include "driver.h"

namespace driver {
namespace {

Probe default_probe;
thread_local Probe *attached_probe;

}  // namespace

Probe &current_probe() { return attached_probe && !attached_probe->is_closed ? *attached_probe : default_probe; }

extern "C" {

Probe *standInOpenProbe() {
    auto probe = new Probe;
    for (Watch &watch : probe->watches) watch.keeps_launches = true;
    return probe;
}

void standInCloseProbe(Probe *probe) { probe->is_closed = true; }

/// Attaches the calling thread, or with null, detaches it.
void standInAttach(Probe *probe) { attached_probe = probe; }

void standInReadCounters(Probe *probe, int device, int64_t *counters) {
    std::ranges::copy(probe->watches.at(device).counters, counters);
}

/// Null past the last.
const LaunchRecord *standInReadLaunch(Probe *probe, int device, size_t index) {
    Watch &watch = probe->watches.at(device);
    std::lock_guard lock(watch.launches_mutex);
    return index < watch.launches.size() ? &watch.launches[index].second : nullptr;
}

void standInSkipKernels(Probe *probe, int device) { probe->watches.at(device).skips_kernels = true; }

void standInCapMemory(Probe *probe, int device, int64_t bytes) { probe->watches.at(device).memory_cap = bytes; }

void standInLoseDevice(Probe *probe, int device, int64_t launches) { probe->watches.at(device).launches_until_lost = launches; }

void standInFailNextLoad(Probe *probe, const char *log) { delete probe->next_load_log.exchange(new std::string(log)); }

}  // extern "C"
}  // namespace driver
