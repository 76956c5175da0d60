// What the tests of transducers share.
#pragma once

#include "tests/support/files.hpp"
#include "tests/support/rig.hpp"
#include "tests/support/transducers.hpp"

namespace nerode {

// For GoogleTest's messages.
inline std::ostream& operator<<(std::ostream& out, const Transducer& transducer) {
  return out << '\n' << to_string(transducer, {Format::json});
}

}  // namespace nerode

namespace nerode::test {

// Several threads, tiny chunks and a weak hash.
inline Context crowded() {
  static const detail::Tuning tuning{{.grain = 8, .hash_mask = 0xffff}};
  return detail::tuned(tuning, {.threads = 4});
}

// Lines that are divided by semicolons, with names for labels.
inline Transducer transducer_from(std::string text, Semiring semiring = Semiring::tropical) {
  std::ranges::replace(text, ';', '\n');
  return parse_transducer(text, {.format = Format::att, .semiring = semiring});
}

inline Semiring semiring_of_round(int round) { return round % 2 == 0 ? Semiring::tropical : Semiring::log; }

}  // namespace nerode::test
