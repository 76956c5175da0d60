#include "lexer/emit/c_code.hpp"

#include <fmt/core.h>

#include <cassert>

#include "lexer/byte_sets.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {

std::string c_type_for(std::uint64_t greatest) {
  int bits = 8;
  while (greatest >> bits != 0) bits *= 2;
  return fmt::format("uint{}_t", bits);
}

CCode::CCode(Operation& operation, Output& output, std::string prefix, std::string local_prefix)
    : operation_(operation),
      output_(output),
      prefix_(std::move(prefix)),
      capitals_(prefix_),
      local_prefix_(std::move(local_prefix)) {
  for (char& letter : capitals_) letter = static_cast<char>(std::toupper(letter));
}

void CCode::put(std::string_view pattern) {
  std::string text(pattern);
  replace_all(text, "$", prefix_);  // a prefix is a name in C, so it brings none of these signs
  replace_all(text, "@", capitals_);
  replace_all(text, "`", local_prefix_);
  output_.write(text);
}

void CCode::put_table(std::string_view name, std::span<const std::uint32_t> values, std::size_t per_line,
                      std::uint32_t at_least) {
  assert(!values.empty());
  put(fmt::format("static const {} {}[] = {{\n", c_type_for(std::max(std::ranges::max(values), at_least)),
                  name));
  write_numbers(operation_, output_, values, per_line);
  put("};\n");
}

void CCode::put_dfa(const Lexer& lexer, LexStyle style) {
  // Past this size, dense tables leave the cache and take a compiler long.
  constexpr std::size_t kMostDenseCells = 1 << 16;
  const LexTables& tables = lexer.tables();
  put_table("$_classes", std::vector<std::uint32_t>(tables.classes.begin(), tables.classes.end()));
  put_table("$_accepts", tables.accepts);
  std::string step = fmt::format("  return $_moves[(size_t)`state * {} + `column];\n", tables.class_count);
  if (style == LexStyle::dense || (style != LexStyle::compressed && tables.next.size() <= kMostDenseCells)) {
    put_table("$_moves", tables.next, tables.class_count);
  } else {
    const CompressedLexTables packed = lexer.compressed_tables(operation_.context());
    put_table("$_base", packed.base);
    put_table("$_fallback", packed.fallback);
    put_table("$_check", packed.check);
    put_table("$_moves", packed.next);
    step =
        "  if ($_check[$_base[`state] + `column] != `state) `state = $_fallback[`state];\n"
        "  return $_check[$_base[`state] + `column] == `state ? $_moves[$_base[`state] + `column] : 0u;\n";
  }
  std::vector<std::uint32_t> last((tables.accepts.size() + 7) / 8);
  for (std::uint32_t state = 0; state < tables.accepts.size(); ++state)
    last[state / 8] |= is_last_state(tables, state) ? 1U << state % 8 : 0;
  put_table("$_last", last);
  // GCC has inline functions in C89 too, under another word.
  put(fmt::format(
      "#ifdef __GNUC__\n#define @_INLINE __inline__\n#else\n#define @_INLINE inline\n#endif\n"
      "static @_INLINE uint32_t $_step(uint32_t `state, unsigned char `byte) {{\n"
      "  const size_t `column = $_classes[`byte];\n{}}}\n"
      "static @_INLINE int $_is_last(uint32_t `state) {{ return $_last[`state / 8] >> `state % 8 & 1; }}\n",
      step));
}

}  // namespace detail

std::string matcher_code(const Lexer& lexer, const MatcherOptions& options, const Context& context) {
  options_for_path({}, {.prefix = options.prefix});
  detail::Operation operation(context);
  operation.begin_phase("write");
  detail::MemoryOutput output;
  detail::CCode code(operation, output, options.prefix, options.prefix + "_v_");
  code.put_dfa(lexer, LexStyle::automatic);
  put_quick_matcher(code, lexer.tables(), options);
  return output.text(context);
}

std::string table_code(const std::string& name, std::span<const std::uint32_t> values,
                       const Context& context) {
  options_for_path({}, {.prefix = name});
  if (values.empty()) throw InputError("an array of C has at least one value");
  detail::Operation operation(context);
  detail::MemoryOutput output;
  detail::CCode(operation, output, name).put_table("$", values, 32, /*at_least=*/0xffff);
  return output.text(context);
}

}  // namespace nerode
