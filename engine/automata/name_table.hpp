// Numbers distinct strings 0, 1, 2, ... in order of arrival, in expected time linear in a string's length.
// Any number of threads may call find() while none calls add().
#pragma once

#include <array>

#include "automata/state_names.hpp"
#include "automata/transition_table.hpp"
#include "kernels/hash.hpp"
#include "kernels/hash_index.hpp"

namespace nerode::detail {

class NameTable {
 public:
  explicit NameTable(Operation& operation)
      : operation_(operation), strings_(operation), index_(operation, 2) {
    bytes_.fill(kNone);
  }

  std::size_t size() const { return strings_.size(); }
  std::string_view operator[](std::size_t id) const { return strings_[id]; }

  // Returns the name's number, or kNone if it has not been added.
  std::uint32_t find(std::string_view name) const {
    static_assert(kernels::HashIndex::kAbsent == kNone);
    if (name.size() == 1) return bytes_[static_cast<unsigned char>(name[0])];
    return index_.find(hash(name), [&](std::uint32_t id) { return strings_[id] == name; });
  }

  // Returns the name's number. A new name gets the next one.
  std::uint32_t add(std::string_view name) {
    const auto append = [&] {
      const std::uint32_t id = operation_.checked_states(size() + 1) - 1;
      strings_.push_back(name);
      if (name.size() == 1) bytes_[static_cast<unsigned char>(name[0])] = id;
      return id;
    };
    return index_.find_or_add(
        hash(name), [&](std::uint32_t id) { return strings_[id] == name; }, append);
  }

 private:
  std::uint32_t hash(std::string_view name) const {
    return static_cast<std::uint32_t>(kernels::hash_bytes(name.data(), name.size()) & operation_.hash_mask());
  }

  Operation& operation_;
  StringTable strings_;
  kernels::HashIndex index_;
  std::array<std::uint32_t, 256> bytes_{};  // the numbers of the one-byte names, which find() need not hash
};

}  // namespace nerode::detail
