// Graphs of kernels. The nodes run last to first as far as their dependencies allow, so that a missing one gives wrong results.
#include "driver.h"

namespace driver {

struct Node {
    ptx::Launch launch;
    std::vector<const Node *> dependencies;
};

struct Graph {
    Context *context = nullptr;
    std::deque<Node> nodes;
};

/// In the order in which they run, each with the node that it was made from.
struct Executable {
    Context *context;
    std::vector<std::pair<const Node *, ptx::Launch>> launches{};

    auto find(const Node *node) { return std::ranges::find(launches, node, [](const auto &each) { return each.first; }); }

    void add(const Node *node) {
        if (find(node) != launches.end()) return;
        for (const Node *dependency : node->dependencies) add(dependency);
        launches.emplace_back(node, node->launch);
    }
};

extern "C" {

Status cuGraphCreate(Graph **graph, unsigned) {
    return in_context([&](Context &context) { *graph = new Graph{&context, {}}; });
}

Status cuGraphDestroy(Graph *graph) {
    return releasing([&](Context &) { delete graph; });
}

Status cuGraphAddKernelNode(Node **node, Graph *graph, const Node **dependencies, size_t count, const KernelCall *call) {
    return in_context([&](Context &context) {
        graph->nodes.push_back({prepare_launch(context, *call), {dependencies, dependencies + count}});
        *node = &graph->nodes.back();
    });
}

Status cuGraphInstantiateWithFlags(Executable **executable, Graph *graph, uint64_t) {
    return in_context([&](Context &context) {
        if (context.watch().refuses_graphs) throw Failure{OutOfMemory, "out of memory"};
        *executable = new Executable{graph->context};
        for (auto node = graph->nodes.rbegin(); node != graph->nodes.rend(); ++node) (*executable)->add(&*node);
    });
}

Status cuGraphExecDestroy(Executable *executable) {
    return releasing([&](Context &) { delete executable; });
}

Status cuGraphExecKernelNodeSetParams(Executable *executable, const Node *node, const KernelCall *call) {
    return in_context([&](Context &context) {
        auto found = executable->find(node);
        if (found == executable->launches.end() || context.watch().refuses_graphs) throw Failure{InvalidValue, "invalid argument"};
        found->second = prepare_launch(context, *call);
        ++context.watch().counters[NodeUpdates];
    });
}

Status cuGraphLaunch(Executable *executable, Stream *handle) {
    return launching([&](Context &context) {
        if (executable->context != &context) throw Failure{InvalidHandle, "the graph does not belong to the current context"};
        ++context.watch().counters[GraphLaunches];
        context.watch().counters[GraphedLaunches] += executable->launches.size();
        for (const auto &[node, launch] : executable->launches) start_launch(context, launch, handle);
    });
}

}  // extern "C"
}  // namespace driver
