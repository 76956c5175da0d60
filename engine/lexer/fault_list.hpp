// Gathers the faults of a rule file, so that one run reports them all.
#pragma once

#include <optional>

#include "nerode/error.hpp"

namespace nerode::detail {

class FaultList {
 public:
  // A text with more can hardly be a rule file.
  static constexpr std::size_t kMost = 1000;

  // Throws if that is one too many.
  void add(const ParseError& fault) {
    if (count_ == kMost) {
      lines_ += "\nthere are more faults, which are not shown";
      throw_if_any();
    }
    if (count_++ == 0) {
      first_ = fault;
    } else {
      lines_ += "\n" + fault.message();
    }
  }

  // The error has the place of the first fault, and a line for each.
  void throw_if_any() const {
    if (!first_) return;
    throw ParseError(first_->file(), first_->line(), first_->cause() + lines_);
  }

 private:
  std::optional<ParseError> first_;
  Message lines_;  // of the others
  std::size_t count_ = 0;
};

}  // namespace nerode::detail
