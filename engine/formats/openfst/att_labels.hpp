// AT&T text: `source target label` lines and accepting states. It has two dialects.
//   OpenFst: integer labels with 0 for ε, or names with <eps>. The first line's state is initial.
//   foma, HFST and lttoolbox: names, written twice, with @0@ for ε. State 0 is initial.
// These are the spellings that mean something to the reader, and so matter to the writer too.
#pragma once

#include <string>
#include <string_view>

#include "io/remarks.hpp"
#include "nerode/io.hpp"
#include "transducers/special_symbols.hpp"

namespace nerode::detail {

inline constexpr std::string_view kFomaEpsilon = "@0@";
inline constexpr std::string_view kNamedEpsilon = "<eps>";
inline constexpr std::string_view kGreekEpsilon = "ε";  // as lt-print writes it
// Only HFST and lttoolbox spell the trivial weight so, which makes it a mark of that dialect.
inline constexpr std::string_view kHfstWeight = "0.000000";
// The empty language. All the tools take an empty file too, but in a pipe that is what a failed command
// leaves.
inline constexpr std::string_view kEmptyAtt = "\n";

// HFST cuts a line at any blank, so within a label it writes @_SPACE_@ and @_TAB_@. foma cuts only at tabs.
std::string without_hfst_escapes(std::string_view label);

// Returns a symbol's name as it stands in a text with names, or nothing if the dialect cannot hold it. No
// spelling of a blank serves both HFST and foma, so Format::att is for the one and att_foma for the other.
// OpenFst has none.
std::optional<std::string> label_text(std::string_view name, Format format, Remarks& remarks);

// Whether a symbol table would have this name only for label 0, as with <epsilon>.
bool is_usual_epsilon_name(std::string_view name);
// Whether a symbol table might have this name for label 0, as with eps or any usual name.
bool may_name_epsilon(std::string_view name);
// Whether the name is digits, perhaps behind a sign.
bool looks_like_integer(std::string_view name);

// What the names on one side of a text will tell its reader about ε. A writer adds those that moves use.
struct LabelHints {
  void add(std::string_view name);
  // Whether a symbol 0 stands among numbers alone, where it is ε to OpenFst.
  bool has_doubtful_zero() const { return has_zero && has_only_digits; }

  bool has_only_digits = true;
  bool has_zero = false;
  bool has_long_name = false;
  bool has_doubtful_name = false;  // see may_name_epsilon()
};

// A text whose labels alone would leave a doubt ends in the mark: a move whose labels are ε as the two sides
// spell it, from a state that is two or more past all others to the next. No tool can reach it, and the
// reader drops it. Returns the line up to its labels, for a text with that many states.
std::string epsilon_mark_start(std::uint64_t states);

// Throws FormatError if a text with these labels, read with their table, would be taken for other names.
void check_labels_are_no_names(const SymbolTable& table, std::span<const std::uint32_t> labels,
                               bool has_epsilon);

// Both dialects are served if the initial state is numbered 0 and comes first. So it trades places with state
// 0. Unless there is just one, a new state is the start.
inline std::uint32_t att_start(const TransitionTable& table) {
  return table.initial.size() == 1 ? table.initial[0] : table.states;
}
inline std::uint32_t traded_with_zero(std::uint32_t state, std::uint32_t start) {
  if (state == start) return 0;
  return state == 0 ? start : state;
}

}  // namespace nerode::detail
