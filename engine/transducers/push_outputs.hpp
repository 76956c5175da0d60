// Moves outputs as far towards the start as they go: a state gives up what all its paths' outputs begin with.
//
// After Breslauer (Theoretical Computer Science 191, 1998). Each state picks one path to the end, and these
// share their tails. What it gives up is a prefix of that path's output, so only its length has to be found:
// no longer than the point at which another arc's output departs, nor than that arc and its target give up.
#pragma once

#include "transducers/arc_table.hpp"

namespace nerode::detail {

class PushedOutputs {
 public:
  // The table must have no useless arc, and must outlive this object.
  PushedOutputs(Operation& operation, const ArcTable& table);

  // Appends the labels that an arc writes after pushing. Safe in parallel.
  void append_output(std::uint32_t source, const TransducerArc& arc, Buffer<std::uint32_t>& labels) const;
  // Appends the labels that were pushed past the start, with which every output begins.
  void append_first_output(Buffer<std::uint32_t>& labels) const;

 private:
  // A non-empty output: a label, and the state whose path has the rest. That is kNone at the end.
  struct Text {
    std::uint32_t label;
    std::uint32_t rest;

    bool operator==(const Text&) const = default;
  };
  struct Incoming {
    std::uint32_t source;
    std::uint32_t output;
  };
  static constexpr Text kEmpty{0, kNone};

  Text text_of(const TransducerArc& arc) const {
    return arc.output != 0 ? Text{arc.output, arc.target} : texts_[arc.target];
  }
  void append(Text text, std::uint32_t begin, std::uint32_t end, Buffer<std::uint32_t>& labels) const;
  void pick_paths(Operation& operation, const kernels::Buckets<Incoming>& incoming);
  void cut_at_departures(Operation& operation);
  void spread_cuts(Operation& operation, const kernels::Buckets<Incoming>& incoming);

  const ArcTable& table_;
  Buffer<Text> texts_;             // by state: the output of its path
  Buffer<std::uint32_t> lengths_;  // by state: how many labels of that output it gives up
};

}  // namespace nerode::detail
