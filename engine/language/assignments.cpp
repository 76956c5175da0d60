#include "language/assignments.hpp"

#include <algorithm>

#include "nerode/error.hpp"

namespace nerode::detail {
namespace {

// The assignment of false to every variable has the longest name, and so comes last.
bool has_assignments(const Alphabet& alphabet) {
  if (alphabet.long_names().empty()) return false;
  const std::string& last = alphabet.long_names().back();
  const auto variables = std::ranges::count(last, '&') + 1;
  if (last[0] != '!' || std::ranges::count(last, '!') != variables) return false;
  return last.ends_with(kClassMark) || (variables < 32 && alphabet.size() == std::size_t{1} << variables);
}

}  // namespace

void check_same_assignments(const Alphabet& left, const Alphabet& right) {
  if (left == right || !has_assignments(left) || !has_assignments(right)) return;
  throw InputError(
      "these automata come from @NFA-bits files that were read apart, so their symbols differ; give the "
      "original files to one command");
}

void check_single_assignments(const Alphabet& alphabet) {
  if (!has_assignments(alphabet) || !alphabet.long_names().back().ends_with(kClassMark)) return;
  throw InputError(
      "with so many variables a symbol stands for a class of assignments, so words cannot be counted or "
      "drawn");
}

}  // namespace nerode::detail
