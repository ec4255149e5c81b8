// The way in for tests, which tests/Support/CudaStandIn.cs wraps. Probes are never freed: queued work may point to them.
#include "driver.h"

namespace driver {
namespace {

Probe default_probe;
thread_local Probe *attached_probe;

void note_range(std::string_view text) {
    if (&current_probe() == &default_probe) return;
    std::lock_guard lock(current_probe().ranges_mutex);
    current_probe().ranges += text;
}

/// nvtxEventAttributes_t.
struct RangeAttributes {
    uint16_t version, size;
    uint32_t category, colour_type, colour, payload_type, reserved;
    uint64_t payload;
    int32_t message_type;
    const char *message;
};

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

void standInRefuseGraphs(Probe *probe, int device) { probe->watches.at(device).refuses_graphs = true; }

/// Valid until the next range.
const char *standInReadRanges(Probe *probe) { return probe->ranges.c_str(); }

void standInCapMemory(Probe *probe, int device, int64_t bytes) { probe->watches.at(device).memory_cap = bytes; }

void standInLoseDevice(Probe *probe, int device, int64_t launches) { probe->watches.at(device).launches_until_lost = launches; }

void standInFailNextLoad(Probe *probe, const char *log) { delete probe->next_load_log.exchange(new std::string(log)); }

// It stands in for NVTX's library too.
const void *nvtxDomainCreateA(const char *) { return &default_probe; }

int nvtxDomainRangePushEx(const void *domain, const RangeAttributes *range) {
    bool is_valid = domain == &default_probe && range->version == 3 && range->size == sizeof *range && range->message_type == 1;
    note_range(std::string(is_valid ? range->message : "invalid") + "(");
    return 0;
}

int nvtxDomainRangePop(const void *) {
    note_range(")");
    return 0;
}

}  // extern "C"
}  // namespace driver
