// A wildcard stands for the symbols that its own transducer does not know. Before that transducer joins
// others on one table, its wildcards must be spelled out for the *strangers*: the symbols that only the
// others know.
#pragma once

#include "transducers/special_symbols.hpp"

namespace nerode::detail {

// Returns the table with further arcs for the strangers beside each arc of a wildcard. `transducer` must have
// the common table on both tapes, and knows(label, name) says which of those symbols are its own.
SharedArcs with_strangers_spelled_out(Operation& operation, const TransducerData& transducer,
                                      const std::function<bool(std::uint32_t, const std::string&)>& knows);

}  // namespace nerode::detail
