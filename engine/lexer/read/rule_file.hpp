// The parts of reading rule files.
#pragma once

#include "io/input.hpp"
#include "lexer/read/flex_text.hpp"
#include "nerode/lexer_io.hpp"

namespace nerode::detail {

// The arguments are as FlexText and parse_flex_files() have them.
FlexFile parse_flex_text(Operation& operation, std::string_view text, std::span<const FlexFileStart> files,
                         std::vector<FlexOption> options);

}  // namespace nerode::detail
