// An alphabet remembers the file that it was read from, so that a result can go back to that file's tool with
// the same labels. Operations only hand the origin on. transducers/transducer_data.hpp says what it holds.
#pragma once

#include "nerode/alphabet.hpp"

namespace nerode::detail {

struct OriginAccess {
  static const std::shared_ptr<const SymbolOrigin>& of(const Alphabet& alphabet) { return alphabet.origin_; }
  static std::shared_ptr<const SymbolOrigin>& of(Alphabet& alphabet) { return alphabet.origin_; }
};

// Null if it has none.
inline const SymbolOrigin* origin_of(const Alphabet& alphabet) { return OriginAccess::of(alphabet).get(); }

inline Alphabet with_origin(Alphabet alphabet, std::shared_ptr<const SymbolOrigin> origin) {
  OriginAccess::of(alphabet) = std::move(origin);
  return alphabet;
}

// The alphabet that takes the place of `old`, with the origin of that one if it has any.
inline Alphabet heir_of(const Alphabet& old, Alphabet alphabet) {
  if (origin_of(old) != nullptr) OriginAccess::of(alphabet) = OriginAccess::of(old);
  return alphabet;
}

}  // namespace nerode::detail
