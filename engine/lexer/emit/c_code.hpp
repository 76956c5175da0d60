// Writes C from templates. In a template, `$` stands for the prefix and `@` for it in capitals. A backquote
// marks a parameter, variable, member or label, which gets a prefix too where the code will stand among a
// user's macros. Nothing from the rules goes through put(): their names appear only as escaped strings or
// checked identifiers.
#pragma once

#include "io/text_writer.hpp"
#include "nerode/lexer_io.hpp"

namespace nerode::detail {

class CCode {
 public:
  CCode(Operation& operation, Output& output, std::string prefix, std::string local_prefix = "");

  const std::string& capitals() const { return capitals_; }
  void put(std::string_view pattern);
  // Writes an array, whose name is a template. Its type is the least that holds its values and `at_least`.
  void put_table(std::string_view name, std::span<const std::uint32_t> values, std::size_t per_line = 32,
                 std::uint32_t at_least = 0);
  // $_accepts, $_step() and $_is_last(), as matcher_code() describes them. The style says only whether the
  // tables are compressed.
  void put_dfa(const Lexer& lexer, LexStyle style);

 private:
  Operation& operation_;
  Output& output_;
  std::string prefix_;
  std::string capitals_;
  std::string local_prefix_;
};

// Writes the numbers as `1,2,3`, in indented lines, for an array of C or JSON.
void write_numbers(Operation& operation, Output& output, std::span<const std::uint32_t> numbers,
                   std::size_t per_line);
// Returns the least unsigned type of C that holds the number.
std::string c_type_for(std::uint64_t greatest);

// How $_match() begins, in every style.
inline constexpr std::string_view kMatcherHead =
    "/* The rule of the longest match from p, which ends at *stop; or else 0. */\n"
    "static inline int $_match(const unsigned char *p, const unsigned char *end, uint32_t state,\n"
    "                          const unsigned char **stop) {\n"
    "  const unsigned char *mark = p;\n"
    "  int rule = 0;\n";
// Writes $_match() with a label for each state. `entries` are the states that it may start from.
void put_direct_matcher(CCode& code, const LexTables& tables, std::span<const std::uint32_t> entries);
// Writes $_quick(), as matcher_code() describes it. It follows CCode::put_dfa().
void put_quick_matcher(CCode& code, const LexTables& tables, const MatcherOptions& options);

void write_c_scanner(Operation& operation, const Lexer& lexer, Output& output,
                     const LexWriteOptions& options);

}  // namespace nerode::detail
