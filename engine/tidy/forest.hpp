// Says in constant time whether one node of a forest lies below another, from the times at which a
// depth-first search enters and leaves each node. It is built in linear time, and is then immutable.
#pragma once

#include "runtime/operation.hpp"

namespace nerode::detail {

class Forest {
 public:
  // Makes an empty forest.
  Forest() = default;
  // children(node) is a span, and node_of(element) is the node of one of its elements. They may describe any
  // graph, since the forest is that of a depth-first search. The search starts from the nodes for which
  // is_root() holds, so that a long path is not cut in pieces, and then from any that are left.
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
