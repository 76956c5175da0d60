// Puts a pattern in its place in the text. At the text's ends much look-around comes to nothing, or to a
// product.
#pragma once

#include "regex/expressions.hpp"

namespace nerode::detail {

// An expression that matches a whole text if the pattern does, or with `search` if it matches some part of
// it. It is right only for a whole text: anchors at the ends are gone, and (?=a)(?!b)c at the start is
// a.*&~(b.*)&c. `patterns` says how many there are in the set.
Expression framed(Expressions& expressions, Expression pattern, bool search, std::size_t patterns);

}  // namespace nerode::detail
