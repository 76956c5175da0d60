// Between a public Language and its list of conditions.
#pragma once

#include "language/conjunction.hpp"
#include "nerode/language.hpp"

namespace nerode::detail {

struct LanguageAccess {
  static Language make(Conditions conditions);
  // One condition if the language is an automaton.
  static Conditions conditions(const Language& language);
};

inline Language make_language(Conditions conditions) { return LanguageAccess::make(std::move(conditions)); }

// The conditions of each language, all over one alphabet and one set of columns. They count against the
// budget from now on.
std::vector<Conditions> aligned_conditions(Operation& operation, std::span<const Language> languages);

}  // namespace nerode::detail
