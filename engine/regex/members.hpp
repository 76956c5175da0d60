// The symbols of a class, while it is being parsed and before the alphabet is known.
#pragma once

#include <unicode/uniset.h>

#include "regex/program.hpp"

namespace nerode::detail {

// What a character, an escape or a class stands for.
struct Atom {
  PatternSet set;
  std::string literal = {};  // its name, if it was written as one symbol
  // Other alternatives, of several characters each, as a property such as RGI_Emoji has them.
  std::vector<std::u32string> strings = {};
  // Names that it mentions and `set` does not list. The default alphabet has them too.
  std::vector<std::string> other_names = {};
  // It is the first half of surrogate pairs, and each alternative of the group that follows has a second.
  bool leads_group = false;
};

enum class ClassOperator { unite, intersect, subtract, differ };

// A set of characters, bytes and names. Its complement has every other symbol that an alphabet may have.
class Members {
 public:
  Members() = default;
  // With the other cases of these characters, if the flags ask for them.
  Members(const icu::UnicodeSet& characters, Flags flags);

  // For a byte past ASCII, or a name that is no character.
  void add_name(const std::string& name) { names_[name] = true; }
  // Throws RegexError, for that column, if there are strings.
  void negate(std::size_t column);
  void combine(ClassOperator operation, const Members& other);
  Atom atom() const;

 private:
  bool has(const std::string& name) const;

  icu::UnicodeSet characters_;
  std::map<std::string, bool> names_;  // whether it has each one that was mentioned
  bool has_other_names_ = false;
};

}  // namespace nerode::detail
