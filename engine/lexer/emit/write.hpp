// The parts of writing lexers.
#pragma once

#include "io/text_writer.hpp"
#include "nerode/error.hpp"
#include "nerode/lexer_io.hpp"

namespace nerode::detail {

// As `1,2,3`, in lines that begin with `indent`.
void write_numbers(Operation& operation, Output& output, std::span<const std::uint32_t> numbers,
                   std::size_t per_line, std::string_view indent);
void write_c_scanner(Operation& operation, const Lexer& lexer, Output& output,
                     const LexWriteOptions& options);

}  // namespace nerode::detail
