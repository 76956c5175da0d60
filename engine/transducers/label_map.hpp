// Maps the labels in use to other numbers. Labels are nearly always small enough to index an array.
#pragma once

#include "transducers/arc_table.hpp"

namespace nerode::detail {

class LabelMap {
 public:
  // Maps each label to number_of(label). `labels` must be ascending, and without ε.
  template <class NumberOf>
  LabelMap(Operation& operation, Buffer<std::uint32_t> labels, const NumberOf& number_of)
      : labels_(std::move(labels)), numbers_(operation, labels_.size()), direct_(operation) {
    constexpr std::size_t kMostUnusedForEach = 16;
    for (std::size_t at = 0; at < labels_.size(); ++at) numbers_[at] = number_of(labels_[at]);
    if (labels_.empty() || labels_.back() > kMostUnusedForEach * (labels_.size() + 16)) return;
    direct_.resize(labels_.back() + 1);
    direct_[0] = 0;
    for (std::size_t at = 0; at < labels_.size(); ++at) direct_[labels_[at]] = numbers_[at];
  }

  // Returns the number of a label that was listed, or 0 for ε.
  std::uint32_t operator[](std::uint32_t label) const {
    if (!direct_.empty()) return direct_[label];
    return label == 0 ? 0 : numbers_[std::ranges::lower_bound(labels_, label) - labels_.begin()];
  }

 private:
  Buffer<std::uint32_t> labels_;
  Buffer<std::uint32_t> numbers_;
  Buffer<std::uint32_t> direct_;
};

}  // namespace nerode::detail
