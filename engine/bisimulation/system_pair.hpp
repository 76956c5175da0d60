// Two systems in one table, so that their states can be compared.
#pragma once

#include <functional>

#include "bisimulation/silent_labels.hpp"

namespace nerode::detail {

enum class Question { equivalence, inclusion };

struct SystemPair {
  using InitialStates = std::vector<std::uint32_t>;

  AutomatonData both;
  std::optional<ColumnId> silent;
  std::array<InitialStates, 2> initial;  // by side; each ascends

  // Returns the initial states of each side in another table, to which `image_of` maps the states of this
  // one.
  std::array<InitialStates, 2> initial_in(std::span<const std::uint32_t> image_of) const;
  // Returns a function that names a column by one of its symbols. This pair must outlive the function.
  std::function<std::string(ColumnId)> namer() const;
};

SystemPair pair_of(Operation& operation, std::array<AutomatonData, 2> automata,
                   std::span<const SilentLabels> labels);

}  // namespace nerode::detail
