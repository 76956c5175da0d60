// The %option lines of a flex file.
#pragma once

#include "lexer/read/flex_text.hpp"

namespace nerode::detail {

// Takes the next word of such a line, and its value. The name may be one that flex does not have.
FlexOption take_flex_option(FlexText& text);

}  // namespace nerode::detail
