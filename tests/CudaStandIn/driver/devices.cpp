// Devices, contexts and errors.
#include <cstdio>
#include <cstdlib>
#include <sstream>

#include "driver.h"

namespace driver {

void Context::check_health() {
    if (watch().is_lost()) throw Failure{LaunchFailed, "unspecified launch failure"};
    std::lock_guard lock(mutex);
    if (fault) throw *fault;
}

namespace {

Status answer(auto *result, auto value) {
    *result = value;
    return Success;
}

std::string setting(const std::string &name, const char *otherwise) {
    const char *value = std::getenv(("CUDA_STAND_IN_" + name).c_str());
    return value ? value : otherwise;
}

Machine read_machine() {
    auto number = [](const char *name, const char *otherwise) { return std::stoi(setting(name, otherwise)); };
    Machine posed{
        .multiprocessors = {},
        .compute_capability = number("CAPABILITY", "90"),
        .driver_version = number("DRIVER", "12000"),
        .init_error = number("INIT_ERROR", "0"),
        .busy_device = number("BUSY", "-1"),
        .display_device = number("DISPLAY", "3"),
        .shares_pci_address = number("ONE_ADDRESS", "0") != 0,
        .prints_launches = number("LOG", "0") != 0,
    };
    std::istringstream counts(setting("MULTIPROCESSORS", "4,4,132,1"));
    for (std::string count; posed.devices() < most_devices && std::getline(counts, count, ',');) {
        posed.multiprocessors.push_back(std::stoi(count));
    }
    return posed;
}

thread_local std::vector<Context *> contexts_beneath;

void push_context(Context *context) {
    if (current_context) contexts_beneath.push_back(current_context);
    current_context = context;
}

void pop_context() {
    current_context = contexts_beneath.empty() ? nullptr : contexts_beneath.back();
    if (current_context) contexts_beneath.pop_back();
}

bool exists(int device) { return device >= 0 && device < machine().devices(); }

/// By CUdevice_attribute. Any other is 0.
const std::map<int, int> attributes = {
    {1, 1024},  // threads in a block, and then its size in x, y and z
    {2, 1024},
    {3, 1024},
    {4, 64},
    {5, INT32_MAX},  // the size of a grid in x, y and z
    {6, 65535},
    {7, 65535},
    {8, shared_bytes_per_block},
    {9, 65536},  // constant memory
    {10, ptx::lanes},
    {12, 65536},  // registers in a block
    {19, true},  // it can map host memory
    {39, threads_per_multiprocessor},
    {41, true},  // unified addressing
    {91, true},  // it can use the host's pointer to registered memory
};

int attribute_of(int device, int attribute) {
    switch (attribute) {
        case 13: return device == machine().display_device ? 1'000 : 1'000'000;  // the clock in kHz
        case 16: return machine().multiprocessors[device];
        case 17: return device == machine().display_device;  // it limits the time of a launch
        case 33: return machine().shares_pci_address ? 0 : device;  // the PCI bus, by which ILGPU tells devices apart
        case 75: return machine().compute_capability / 10;
        case 76: return machine().compute_capability % 10;
        default: return attributes.contains(attribute) ? attributes.at(attribute) : 0;
    }
}

}  // namespace

const Machine &machine() {
    static const Machine posed = read_machine();
    return posed;
}

extern "C" {

Status cuInit(unsigned) {
    return guarded([] {
        if (machine().init_error) throw Failure{Status(machine().init_error), "the stand-in was told not to start"};
    });
}

Status cuDriverGetVersion(int *version) { return answer(version, machine().driver_version); }

Status cuGetErrorString(Status status, const char **message) {
    return answer(message, status == last_failure.status ? last_failure.message.c_str() : "unknown error");
}

Status cuDeviceGetCount(int *count) { return machine().init_error ? NotInitialized : answer(count, machine().devices()); }

Status cuDeviceGet(int *device, int index) { return exists(index) ? answer(device, index) : InvalidDevice; }

Status cuDeviceGetName(char *name, int length, int device) {
    std::snprintf(name, length, "CUDA stand-in %d", device);
    return Success;
}

Status cuDeviceTotalMem_v2(size_t *bytes, int) { return answer(bytes, device_bytes); }

Status cuDeviceGetAttribute(int *value, int attribute, int device) {
    return exists(device) ? answer(value, attribute_of(device, attribute)) : InvalidDevice;
}

Status cuDeviceCanAccessPeer(int *can, int, int) { return answer(can, false); }

Status cuCtxCreate_v2(Context **context, unsigned, int device) {
    return guarded([&] {
        if (!exists(device)) throw Failure{InvalidDevice, "invalid device ordinal"};
        if (device == machine().busy_device) throw Failure{DeviceUnavailable, "CUDA-capable device(s) is/are busy or unavailable"};
        push_context(*context = new Context(device));
    });
}

// The object itself stays, since other threads may still have it as their current one.
Status cuCtxDestroy_v2(Context *context) {
    if (context == current_context) pop_context();
    std::lock_guard lock(context->mutex);
    context->fault = {InvalidContext, "context is destroyed"};
    context->memory = std::make_shared<ptx::GlobalMemory>();
    return Success;
}

Status cuCtxSetCurrent(Context *context) {
    if (context) current_context = context;
    else pop_context();
    return Success;
}

Status cuCtxPushCurrent_v2(Context *context) {
    if (!context) return InvalidValue;
    push_context(context);
    return Success;
}

Status cuCtxPopCurrent_v2(Context **context) {
    if (!current_context) return InvalidContext;
    *context = current_context;
    pop_context();
    return Success;
}

Status cuCtxGetCurrent(Context **context) { return answer(context, current_context); }

Status cuCtxGetCacheConfig(int *configuration) { return answer(configuration, 0); }

Status cuCtxGetSharedMemConfig(int *configuration) { return answer(configuration, 0); }

}  // extern "C"
}  // namespace driver
