#include "tidy/tidy.hpp"

namespace nerode::detail {

// Prefixes go first. A state with many branches has few afterwards, and so is cheap to copy into a closure.
SharedTable tidied(Operation& operation, const SharedTable& nfa, std::size_t growth) {
  if (nfa->deterministic) return nfa;
  const SharedTable factored = with_shared_prefixes(operation, nfa);
  SharedTable direct = without_idle_closures(operation, factored, growth);
  if (direct && direct->deterministic) return direct;
  return with_shared_suffixes(operation, direct ? direct : factored);
}

}  // namespace nerode::detail
