// Loading PTX and launching its kernels.
#include <cstdio>

#include "driver.h"

namespace driver {

struct Function {
    Context *context;
    std::shared_ptr<const ptx::Kernel> kernel;
};

using Module = std::vector<Function>;

namespace {

constexpr size_t most_parameter_bytes = 4096;

Module load(Context &context, const char *text) {
    if (std::unique_ptr<std::string> log{current_probe().next_load_log.exchange(nullptr)}) throw ptx::Error(*log);
    Module module;
    for (const auto &kernel : ptx::compile(text)) {
        const ptx::Entry &entry = kernel->entry;
        if (entry.param_bytes > most_parameter_bytes) throw ptx::Error(entry.name + " uses too much parameter space");
        if (entry.shared_bytes > shared_bytes_per_block) throw ptx::Error(entry.name + " uses too much shared data");
        module.push_back({&context, kernel});
    }
    return module;
}

void write_log(const char *log, std::span<const int> options, void **values) {
    constexpr int error_log_buffer = 5, error_log_bytes = 6;
    size_t buffer = std::ranges::find(options, error_log_buffer) - options.begin();
    size_t bytes = std::ranges::find(options, error_log_bytes) - options.begin();
    if (buffer == options.size() || bytes == options.size()) return;
    std::snprintf(static_cast<char *>(values[buffer]), static_cast<uint32_t>(reinterpret_cast<size_t>(values[bytes])), "%s", log);
}

/// Arguments come either as a pointer to each, or packed in one buffer that `extra` names.
std::vector<uint8_t> pack_arguments(const ptx::Entry &entry, uint8_t **arguments, void **extra) {
    if (extra) {
        void *const buffer_tag = reinterpret_cast<void *>(1), *const size_tag = reinterpret_cast<void *>(2);
        if (arguments || extra[0] != buffer_tag || extra[2] != size_tag) throw Failure{InvalidValue, "invalid argument"};
        auto buffer = static_cast<uint8_t *>(extra[1]);
        size_t bytes = *static_cast<size_t *>(extra[3]);
        if (bytes > entry.param_bytes) throw Failure{InvalidValue, "the arguments are larger than the kernel's parameters"};
        return {buffer, buffer + bytes};
    }

    std::vector<uint8_t> packed(arguments ? entry.param_bytes : 0);
    for (const ptx::Variable &variable : entry.variables) {
        if (arguments && variable.space == ptx::Space::Param) std::copy_n(*arguments++, variable.bytes, &packed[variable.offset]);
    }
    return packed;
}

void check_shape(const ptx::Launch &launch) {
    const ptx::Entry &entry = launch.kernel->entry;
    auto [x, y, z] = launch.grid;
    if (x == 0 || y == 0 || z == 0 || x > INT32_MAX || y > 65535 || z > 65535) {
        throw Failure{InvalidValue, "the grid is empty or too large"};
    }
    if (launch.block_threads() == 0 || launch.block_threads() > entry.max_threads || launch.block[2] > 64) {
        throw Failure{InvalidValue, "the block is empty or too large"};
    }
    if (entry.shared_bytes + launch.dynamic_shared_bytes > shared_bytes_per_block) {
        throw Failure{InvalidValue, "the launch asks for too much shared memory"};
    }
}

/// Returns where the launch's instructions are to be counted, if anywhere.
LaunchRecord *log_launch(Watch &watch, const ptx::Launch &launch) {
    const char *name = launch.kernel->entry.name.c_str();
    if (machine().prints_launches) {
        auto [grid, block] = std::tie(launch.grid, launch.block);
        std::fprintf(stderr, "launch %s grid %u,%u,%u block %u,%u,%u\n", name, grid[0], grid[1], grid[2], block[0], block[1],
                     block[2]);
    }
    if (!watch.keeps_launches) return nullptr;
    std::lock_guard lock(watch.launches_mutex);
    return &watch.launches.emplace_back(launch.kernel, LaunchRecord{name, launch.grid, launch.block, 0}).second;
}

}  // namespace

ptx::Launch prepare_launch(Context &context, const KernelCall &call) {
    if (call.function->context != &context) throw Failure{InvalidHandle, "the kernel does not belong to the current context"};
    ptx::Launch launch{call.function->kernel, call.grid, call.block, call.shared_bytes,
                       pack_arguments(call.function->kernel->entry, call.arguments, call.extra), nullptr};
    check_shape(launch);
    return launch;
}

void start_launch(Context &context, ptx::Launch launch, Stream *handle) {
    launch.memory = context.memory_now();
    Watch &watch = context.watch();
    ++watch.counters[Launches];
    watch.counters[Threads] += launch.block_threads() * launch.grid[0] * launch.grid[1] * launch.grid[2];
    LaunchRecord *record = log_launch(watch, launch);
    if (!watch.skips_kernels) {
        context.stream(handle)->enqueue([launch, &watch, record] {
            ptx::Counts counts = ptx::execute(launch);
            for (int kind = 0; kind < ptx::Uncounted; ++kind) {
                watch.counters[kind] += counts[kind];
                if (record) record->instructions += counts[kind];
            }
        });
    }
    --watch.launches_until_lost;
}

extern "C" {

Status cuModuleLoadDataEx(Module **module, const char *text, unsigned count, const int *options, void **values) {
    return in_context([&](Context &context) {
        try {
            *module = new Module(load(context, text));
            ++context.watch().counters[ModulesLoaded];
        } catch (const ptx::Error &error) {
            std::fprintf(stderr, "CUDA stand-in: %s\n", error.what());
            write_log(error.what(), {options, count}, values);
            throw Failure{InvalidPtx, "a PTX JIT compilation failed"};
        }
    });
}

Status cuModuleLoadData(Module **module, const char *text) { return cuModuleLoadDataEx(module, text, 0, nullptr, nullptr); }

Status cuModuleUnload(Module *module) {
    return releasing([&](Context &) { delete module; });
}

Status cuModuleGetFunction(Function **function, Module *module, const char *name) {
    return in_context([&](Context &) {
        auto found = std::ranges::find_if(*module, [&](const Function &each) { return each.kernel->entry.name == name; });
        if (found == module->end()) throw Failure{NotFound, "named symbol not found"};
        *function = &*found;
    });
}

Status cuOccupancyMaxActiveBlocksPerMultiprocessor(int *blocks, Function *, int block_threads, size_t) {
    return in_context([&](Context &) { *blocks = threads_per_multiprocessor / std::max(block_threads, 64); });
}

Status cuOccupancyMaxPotentialBlockSize(int *blocks, int *block_threads, Function *function, void *, size_t, int limit) {
    return in_context([&](Context &context) {
        *block_threads = std::min<int>(function->kernel->entry.max_threads, limit > 0 ? limit : INT32_MAX);
        *blocks = machine().multiprocessors[context.device] * threads_per_multiprocessor / *block_threads;
    });
}

Status cuLaunchKernel(Function *function, unsigned grid_x, unsigned grid_y, unsigned grid_z, unsigned block_x, unsigned block_y,
                      unsigned block_z, unsigned shared_bytes, Stream *handle, uint8_t **arguments, void **extra) {
    KernelCall call{function, {grid_x, grid_y, grid_z}, {block_x, block_y, block_z}, shared_bytes, arguments, extra};
    return launching([&](Context &context) { start_launch(context, prepare_launch(context, call), handle); });
}

}  // extern "C"
}  // namespace driver
