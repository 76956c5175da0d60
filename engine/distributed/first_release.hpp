// A checkpoint of version 1 names its input by a hash of the NFA, and does not hold that NFA. Release 0.1.0
// made another NFA of a pattern than compile_regex() does now, so its checkpoints resume only on that one.
// Checkpoints of later versions hold their NFA (checkpoint.hpp), and need nothing like this.
#pragma once

#include "nerode/regex.hpp"
#include "runtime/operation.hpp"

namespace nerode::distributed {

// Thompson's construction, state for state as it was. Empty if that release refused the pattern.
std::optional<Nfa> nfa_of_first_release(detail::Operation& operation, std::string_view pattern,
                                        const RegexOptions& options);

}  // namespace nerode::distributed
