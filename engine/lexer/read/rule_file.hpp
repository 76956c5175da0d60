// The parts of reading rule files.
#pragma once

#include "io/input.hpp"
#include "lexer/read/flex_text.hpp"
#include "nerode/lexer_io.hpp"

namespace nerode::detail {

// Either kind of file. A plain one has no actions, and `options` are only for a flex file.
FlexFile read_lex_input(Operation& operation, Input input, const std::string& encoding = {},
                        std::vector<FlexOption> options = {});
// The arguments are as FlexText and parse_flex_files() have them.
FlexFile parse_flex_text(Operation& operation, std::string_view text, std::span<const FlexFileStart> files,
                         std::vector<FlexOption> options);

}  // namespace nerode::detail
