// Alphabets whose symbols are assignments to Boolean variables, as those of Mata's @NFA-bits are.
//
// A symbol is named like `!a1&a2`. Where there are too many to list, one symbol stands for all those that no
// formula tells apart, and is named by the least of them and `...`.
#pragma once

#include <string_view>

#include "nerode/alphabet.hpp"

namespace nerode::detail {

inline constexpr std::string_view kClassMark = "...";

// Such symbols mean the same only if they were made together. Throws InputError if they were not.
void check_same_assignments(const Alphabet& left, const Alphabet& right);
// Throws InputError if symbols stand for whole classes, so that words over them cannot be counted.
void check_single_assignments(const Alphabet& alphabet);

}  // namespace nerode::detail
