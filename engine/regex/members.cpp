#include "regex/members.hpp"

#include <unicode/usetiter.h>

#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

using icu::UnicodeSet;

// The characters from `first` to `last` that are in the set, and their other cases within those bounds.
UnicodeSet cases_within(UnicodeSet characters, UChar32 first, UChar32 last) {
  characters.removeAllStrings().retain(first, last);
  characters.closeOver(USET_CASE_INSENSITIVE).removeAllStrings().retain(first, last);
  return characters;
}

std::vector<std::u32string> strings_of(const UnicodeSet& set) {
  std::vector<std::u32string> strings;
  for (icu::UnicodeSetIterator members(set); members.nextRange() != 0;) {
    if (members.isString() == 0) continue;
    const icu::UnicodeString& text = members.getString();
    std::u32string& own = strings.emplace_back();
    for (std::int32_t at = 0; at < text.length(); at = text.moveIndex32(at, 1))
      own += static_cast<char32_t>(text.char32At(at));
  }
  return strings;
}

bool is_member(ClassOperator operation, bool in_left, bool in_right) {
  if (operation == ClassOperator::unite) return in_left || in_right;
  if (operation == ClassOperator::intersect) return in_left && in_right;
  return operation == ClassOperator::subtract ? in_left && !in_right : in_left != in_right;
}

}  // namespace

Members::Members(const UnicodeSet& characters, Flags flags) : characters_(characters) {
  if (!flags.ignore_case) return;
  const bool parts_ascii = flags.letters == Letters::ascii || flags.letters == Letters::ascii_apart;
  characters_.addAll(cases_within(characters, 0, parts_ascii ? kLastAscii : kLastCodePoint));
  if (flags.letters == Letters::ascii_apart)
    characters_.addAll(cases_within(characters, kLastAscii + 1, kLastCodePoint));
}

bool Members::has(const std::string& name) const {
  const auto found = names_.find(name);
  return found == names_.end() ? has_other_names_ : found->second;
}

void Members::negate(std::size_t column) {
  if (characters_.hasStrings())
    throw RegexError(column, say("a property of strings cannot be negated; try & and ~ with "
                                 "{RegexOptions::syntax = Syntax::extended}"));
  characters_.complement();
  for (auto& [name, is_in] : names_) is_in = !is_in;
  has_other_names_ = !has_other_names_;
}

void Members::combine(ClassOperator operation, const Members& other) {
  if (operation == ClassOperator::unite) characters_.addAll(other.characters_);
  if (operation == ClassOperator::intersect) characters_.retainAll(other.characters_);
  if (operation == ClassOperator::subtract) characters_.removeAll(other.characters_);
  if (operation == ClassOperator::differ) characters_.complementAll(other.characters_);
  for (const auto& [name, is_in] : other.names_) names_.try_emplace(name, has_other_names_);
  for (auto& [name, is_in] : names_) is_in = is_member(operation, is_in, other.has(name));
  has_other_names_ = is_member(operation, has_other_names_, other.has_other_names_);
}

Atom Members::atom() const {
  Atom atom{{.ranges = {}, .negated = has_other_names_}, {}, strings_of(characters_)};
  auto& ranges = atom.set.ranges;
  UnicodeSet listed = characters_;
  if (has_other_names_) listed.complement();
  for (std::int32_t range = 0; range < listed.getRangeCount(); ++range)
    ranges.emplace_back(listed.getRangeStart(range), listed.getRangeEnd(range));
  for (const auto& [name, is_in] : names_) {
    const std::optional<char32_t> byte = named_character(name);
    if (is_in == has_other_names_) {
      atom.other_names.push_back(name);
    } else if (!byte) {
      atom.set.names.push_back(name);
    } else if (!ranges.empty() && ranges.back().second + 1 == *byte) {
      ranges.back().second = *byte;
    } else {
      ranges.emplace_back(*byte, *byte);
    }
  }
  return atom;
}

}  // namespace nerode::detail
