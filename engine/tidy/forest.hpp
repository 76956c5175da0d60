// Says in constant time whether one node of a forest lies below another.
#pragma once

#include "runtime/operation.hpp"

namespace nerode::detail {

class Forest {
 public:
  // Without nodes.
  Forest() = default;
  // children(node) is a span of Child, and node_of(child) is its node. It takes the tree of a depth-first
  // search, so the graph may be any. Those for which is_root() holds go first, so that a long path is not cut
  // in pieces.
  template <class IsRoot, class Children, class NodeOf>
  Forest(Operation& operation, std::size_t nodes, const IsRoot& is_root, const Children& children,
         const NodeOf& node_of)
      : visits_(Buffer<Visit>::filled(operation, nodes, {})) {
    struct Step {
      std::uint32_t node;
      decltype(children(0)) rest;
    };
    Buffer<Step> path(operation);
    std::uint32_t clock = 0;
    const auto enter = [&](std::uint32_t node) {
      if (visits_[node].enter <= clock) return;
      visits_[node].enter = clock++;
      path.push_back({node, children(node)});
    };
    for (const bool takes_roots : {true, false}) {
      for (std::uint32_t start = 0; start < nodes; ++start) {
        if (is_root(start) == takes_roots) enter(start);
        while (!path.empty()) {
          auto& rest = path.back().rest;
          if (rest.empty()) {
            visits_[path.pop_back().node].leave = clock;
          } else {
            enter(node_of(std::exchange(rest, rest.subspan(1))[0]));
          }
        }
      }
    }
  }

  bool empty() const { return visits_.empty(); }
  // A node is below itself, unless the forest is empty.
  bool is_below(std::uint32_t node, std::uint32_t other) const {
    return !empty() && visits_[other].enter <= visits_[node].enter &&
           visits_[node].enter < visits_[other].leave;
  }

 private:
  // When the search enters and leaves a node.
  struct Visit {
    std::uint32_t enter = std::numeric_limits<std::uint32_t>::max();
    std::uint32_t leave = 0;
  };

  Buffer<Visit> visits_;
};

}  // namespace nerode::detail
