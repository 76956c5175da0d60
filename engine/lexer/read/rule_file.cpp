// Tells the two kinds of rule file apart, and reads the plain one.
#include "automata/name_table.hpp"
#include "io/text_reader.hpp"
#include "lexer/read/flex_reading.hpp"
#include "nerode/lexer_io.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

// Each line ends in a line feed. Among such lines a lone CR stays, since to flex it is a byte of a pattern.
std::string rule_text(Operation& operation, Input input) {
  std::string text;
  std::vector<char> chunk(1 << 16);
  for (std::size_t count = chunk.size(); count == chunk.size(); operation.poll()) {
    count = input.read(chunk);
    const std::string_view part(chunk.data(), count);
    if (part.find('\0') != std::string_view::npos && part.find('\n') == std::string_view::npos)
      input.fail(std::ranges::count(text, '\n') + 1, "this line has a NUL byte, so the file is not text");
    operation.hold(4 * count);  // the text, and the pieces that are copied from it
    text += part;
  }
  replace_all(text, text.find('\n') == std::string::npos ? "\r" : "\r\n", "\n");
  if (!text.empty() && !text.ends_with('\n')) text += '\n';
  return text;
}

LexRules parse_plain_rules(Operation& operation, Input input) {
  TextReader reader(operation, input);
  const Buffer<char> whole = reader.whole();
  std::string_view text(whole.data(), whole.size());
  LexRules rules{.rules = {}, .file = input.name()};
  NameTable names(operation);
  while (!text.empty()) {
    std::string_view line = reader.take_line(text);
    const std::string_view name = take_field(line);
    if (name.empty() || name.starts_with('#')) continue;
    if (name.starts_with('%')) reader.fail("this looks like a flex file, but no line begins with %%");
    std::string_view pattern = trim(line);
    if (pattern.empty()) reader.fail("a rule is 'NAME pattern', but " + quote(name) + " has no pattern");
    // An escaped blank at the end belongs to the pattern.
    const std::size_t backslashes = pattern.size() - 1 - pattern.find_last_not_of('\\');
    if (backslashes % 2 == 1 && pattern.end() != line.end()) pattern = {pattern.data(), pattern.size() + 1};
    rules.rules.push_back({std::string(pattern), names.add(name) + 1, {}, std::string(name), reader.line});
  }
  if (rules.rules.empty()) reader.input().fail(1, "there are no rules; write a line 'NAME pattern' for each");
  return rules;
}

}  // namespace

}  // namespace detail

FlexFile read_rule_file(const Source& source, const std::string& encoding, std::vector<FlexOption> options,
                        const Context& context) {
  detail::Operation operation(context);
  operation.begin_phase("read");
  const detail::FlexFileStart file{source.name};
  const std::string text =
      detail::rule_text(operation, decoded(inflated(detail::Input::of(operation, source)), encoding));
  operation.hold(2 * std::ranges::count(text, '\n') * sizeof(LexRule));
  if (text.starts_with("%%") || text.find("\n%%") != std::string::npos)
    return parse_flex_text(operation, text, {&file, 1}, std::move(options));
  return {detail::parse_plain_rules(operation, detail::Input::of_memory(text, file.name))};
}

LexRules read_lex_rules(const std::filesystem::path& path, const Context& context) {
  return read_rule_file(Source::of_file(path), {}, {}, context).rules;
}

LexRules parse_lex_rules(std::string_view content, const Context& context) {
  return read_rule_file(Source::of_text(content), {}, {}, context).rules;
}

FlexFile parse_flex_files(std::span<const FlexSource> sources, std::vector<FlexOption> options,
                          const Context& context) {
  if (sources.empty()) throw InputError("there is no flex file to read");
  detail::Operation operation(context);
  std::string text;
  std::vector<detail::FlexFileStart> files;
  for (const auto& [content, name] : sources) {
    files.push_back({name, text.size()});
    text += detail::rule_text(operation, decoded(detail::Input::of_memory(content, name), ""));
  }
  return parse_flex_text(operation, text, files, std::move(options));
}

FlexFile parse_flex_file(std::string_view content, const std::string& name, const Context& context) {
  const FlexSource source{std::string(content), name};
  return parse_flex_files({&source, 1}, {}, context);
}

}  // namespace nerode
