#include "lexer/emit/c_code.hpp"

#include <fmt/core.h>

#include <sstream>

#include "lexer/byte_sets.hpp"

namespace nerode {
namespace detail {
namespace {

std::string in_capitals(std::string name) {
  for (char& letter : name) letter = static_cast<char>(std::toupper(letter));
  return name;
}

}  // namespace

std::string c_type_for(std::uint64_t greatest) {
  int bits = 8;
  while (greatest >> bits != 0) bits *= 2;
  return fmt::format("uint{}_t", bits);
}

CCode::CCode(Operation& operation, Output& output, std::string prefix)
    : operation_(operation), output_(output), prefix_(std::move(prefix)), capitals_(in_capitals(prefix_)) {}

void CCode::put(std::string_view pattern) {
  std::string text;
  for (const char byte : pattern) {
    if (byte == '$') {
      text += prefix_;
    } else if (byte == '@') {
      text += capitals_;
    } else {
      text += byte;
    }
  }
  output_.write(text);
}

void CCode::put_table(std::string_view name, std::span<const std::uint32_t> values, std::size_t per_line) {
  put(fmt::format("static const {} $_{}[] = {{\n", c_type_for(*std::ranges::max_element(values)), name));
  write_numbers(operation_, output_, values, per_line, "  ");
  put("};\n");
}

void CCode::put_dfa(const Lexer& lexer, LexStyle style) {
  // Past this size, dense tables leave the cache and take a compiler long.
  constexpr std::size_t kMostDenseCells = 1 << 16;
  const LexTables& tables = lexer.tables();
  put_table("classes", std::vector<std::uint32_t>(tables.classes.begin(), tables.classes.end()));
  put_table("accepts", tables.accepts);
  std::string step = fmt::format("  return $_moves[(size_t)state * {} + column];\n", tables.class_count);
  if (style == LexStyle::dense || (style != LexStyle::compressed && tables.next.size() <= kMostDenseCells)) {
    put_table("moves", tables.next, tables.class_count);
  } else {
    const CompressedLexTables packed = lexer.compressed_tables(operation_.context());
    put_table("base", packed.base);
    put_table("fallback", packed.fallback);
    put_table("check", packed.check);
    put_table("moves", packed.next);
    step =
        "  if ($_check[$_base[state] + column] != state) state = $_fallback[state];\n"
        "  return $_check[$_base[state] + column] == state ? $_moves[$_base[state] + column] : 0u;\n";
  }
  std::vector<std::uint32_t> last((tables.accepts.size() + 7) / 8);
  for (std::uint32_t state = 0; state < tables.accepts.size(); ++state)
    last[state / 8] |= is_last_state(tables, state) ? 1U << state % 8 : 0;
  put_table("last", last);
  put(fmt::format(
      "static inline uint32_t $_step(uint32_t state, unsigned char byte) {{\n"
      "  const size_t column = $_classes[byte];\n{}}}\n"
      "static inline int $_is_last(uint32_t state) {{ return $_last[state / 8] >> state % 8 & 1; }}\n",
      step));
}

namespace {

// The C for a template, where each parameter, variable, member and label has the prefix too.
std::string with_private_names(std::string_view code, const std::string& prefix) {
  const std::string capitals = in_capitals(prefix);
  static constexpr std::string_view kOfC[] = {
      "break",   "case",     "char",     "const",    "default", "define",   "defined", "else",   "endif",
      "goto",    "if",       "int",      "return",   "signed",  "size_t",   "static",  "struct", "switch",
      "typedef", "uint16_t", "uint32_t", "uint64_t", "uint8_t", "unsigned", "void",    "while"};
  // GCC has inline functions in C89 too, under another word.
  std::string text = fmt::format(
      "#ifdef __GNUC__\n#define {0}_INLINE __inline__\n#else\n#define {0}_INLINE inline\n#endif\n", capitals);
  const auto is_in_word = [](char byte) {
    return byte == '_' || std::isalnum(static_cast<unsigned char>(byte)) != 0;
  };
  while (!code.empty()) {
    const std::size_t length = code.starts_with("/*")
                                   ? code.find("*/") + 2
                                   : std::ranges::find_if_not(code, is_in_word) - code.begin();
    const std::string_view word = code.substr(0, std::max<std::size_t>(length, 1));
    code.remove_prefix(word.size());
    if (word == "inline") {
      text += capitals + "_INLINE";
    } else if (word[0] == '$' || word[0] == '@') {
      const std::size_t rest = std::ranges::find_if_not(code, is_in_word) - code.begin();
      text.append(word[0] == '$' ? prefix : capitals).append(code.substr(0, rest));
      code.remove_prefix(rest);
    } else {
      if (word[0] >= 'a' && word[0] <= 'z' && std::ranges::count(kOfC, word) == 0) text += prefix + "_v_";
      text += word;
    }
  }
  return text;
}

}  // namespace
}  // namespace detail

std::string matcher_code(const Lexer& lexer, const MatcherOptions& options, const Context& context) {
  detail::settled_options({}, {.prefix = options.prefix});
  detail::Operation operation(context);
  operation.begin_phase("write");
  std::ostringstream stream;
  const std::unique_ptr<detail::Output> output = detail::stream_output(stream);
  detail::CCode code(operation, *output, "$");  // which leaves the templates' marks in place
  code.put_dfa(lexer, LexStyle::automatic);
  output->write(detail::quick_matcher(lexer.tables(), options.terminated, options.more_branches));
  output->commit();
  return detail::with_private_names(stream.view(), options.prefix);
}

}  // namespace nerode
