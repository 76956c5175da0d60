// The symbols that mean more than themselves to foma and HFST: flag diacritics (automata/flag_rules.hpp), and
// two wildcards for whatever is not in the transducer's own symbol table.
#pragma once

#include "automata/flag_rules.hpp"
#include "transducers/transducer_data.hpp"

namespace nerode::detail {

// An arc with this name on both sides copies any symbol that the table lacks.
inline constexpr std::string_view kIdentityName = "@_IDENTITY_SYMBOL_@";
// Stands for any symbol that the table lacks. On both sides of an arc, it stands for two different ones.
inline constexpr std::string_view kUnknownName = "@_UNKNOWN_SYMBOL_@";

inline bool is_wildcard(std::string_view name) { return name == kIdentityName || name == kUnknownName; }
inline bool is_special(std::string_view name) {
  return is_wildcard(name) || is_flag_diacritic(name, FlagRules::foma);
}

// The label with that name, or kNone.
inline std::uint32_t label_named(const Tape& tape, std::string_view name) {
  if (!tape.table) return kNone;
  const auto found = std::ranges::find(*tape.table, name, &SymbolTable::value_type::second);
  return found == tape.table->end() ? kNone : static_cast<std::uint32_t>(found->first);
}

// The first name in use of which holds(name) is true, if there is one.
inline std::optional<std::string> name_in_use(Operation& operation, const TransducerData& transducer,
                                              bool (*holds)(std::string_view)) {
  for (const Side side : {Side::input, Side::output}) {
    const Tape& tape = transducer.tape(side);
    if (!tape.table || std::ranges::none_of(*tape.table, holds, &SymbolTable::value_type::second)) continue;
    for (const std::uint32_t label : used_labels(operation, *transducer.table, side)) {
      if (holds(tape.name(label))) return tape.name(label);
    }
  }
  return std::nullopt;
}

}  // namespace nerode::detail
