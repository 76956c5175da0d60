// Chooses how a lexer is written, and writes its tables and its picture.
#include <fmt/core.h>

#include "io/quoting.hpp"
#include "io/ranges_text.hpp"
#include "lexer/emit/c_code.hpp"
#include "lexer/look_ahead.hpp"
#include "runtime/text.hpp"

namespace nerode {
namespace detail {
namespace {

void write_lex_json(Operation& operation, const Lexer& lexer, Output& output, LexStyle style) {
  const LexTables& tables = lexer.tables();
  const auto array = [&](std::string_view key, std::span<const std::uint32_t> numbers, std::size_t per_line) {
    output.write(fmt::format(",\n \"{}\": [\n", key));
    write_numbers(operation, output, numbers, per_line);
    output.write(" ]");
  };
  std::string text = fmt::format(
      "{{\n \"format\": \"nerode-lexer\",\n \"version\": {},\n \"states\": {},\n \"class_count\": {},\n "
      "\"conditions\": [",
      tables.look_ahead.next.empty() ? 1 : 2, tables.accepts.size(), tables.class_count);
  for (const LexTables::Condition& condition : tables.conditions) {
    text += fmt::format("{}\n  {{\"name\": {}, \"entry\": {}, \"line_entry\": {}, \"end_rule\": {}}}",
                        &condition == tables.conditions.data() ? "" : ",", json_string(condition.name),
                        condition.entry, condition.line_entry, condition.end_rule);
  }
  output.write(text + "\n ],\n \"rules\": [");
  write_chunks(operation, output, tables.rules.size(), 64, [&](Chunk chunk, Text& out) {
    constexpr const char* kTrails[] = {"none", "fixed_head", "fixed_tail", "variable"};
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
      const LexTables::Rule& rule = tables.rules[at];
      out << fmt::format(
          "{}\n  {{\"name\": {}, \"token\": {}, \"line\": {}, \"trail\": \"{}\", \"length\": {}, \"head\": "
          "{}, \"tail\": {}}}",
          at == 0 ? "" : ",", json_string(rule.name), rule.token, rule.line,
          kTrails[static_cast<int>(rule.trail)], rule.length, rule.head, rule.tail);
    }
  });
  output.write("\n ]");
  array("classes", std::vector<std::uint32_t>(tables.classes.begin(), tables.classes.end()), 32);
  array("accepts", tables.accepts, 32);
  if (const LexTables::LookAhead& ahead = tables.look_ahead; !ahead.next.empty()) {
    output.write(fmt::format(",\n \"question_class_count\": {}", ahead.class_count));
    array("question_classes", std::vector<std::uint32_t>(ahead.classes.begin(), ahead.classes.end()), 32);
    array("questions", ahead.next, ahead.class_count + 1);
  }
  if (style == LexStyle::compressed) {
    const CompressedLexTables packed = lexer.compressed_tables(operation.context());
    array("base", packed.base, 32);
    array("fallback", packed.fallback, 32);
    array("check", packed.check, 32);
    array("slots", packed.next, 32);
  } else {
    array("next", tables.next, tables.class_count);
  }
  output.write("\n}\n");
}

void format_lex_state(const LexTables& tables, const Alphabet& bytes, std::uint32_t state, Text& text) {
  const std::uint32_t rule = tables.accepts[state];
  text << "  " << state;
  if (tables.is_question(rule)) {
    text << " [shape=doublecircle, style=dashed, label=\"" << state << "\\nby look-ahead:";
    for (const std::uint32_t answer : possible_rules(tables, rule))
      text << "\\n"
           << (answer == 0 ? "none"
                           : fmt::format("rule {} {}", answer, dot_label(tables.rules[answer].name)));
    text << "\"]";
  } else if (rule != 0) {
    text << " [shape=doublecircle, label=\"" << state << "\\nrule " << rule << "\\n"
         << dot_label(tables.rules[rule].name) << "\"]";
  }
  text << ";\n";
  constexpr std::size_t kLongestLabel = 200;
  for (const auto& [target, own] : bytes_by_target(tables, state)) {
    if (target == 0) continue;
    text << "  " << state << " -> " << target << " [label=\""
         << dot_label(ranges_text(bytes, ranges_in(own), kLongestLabel)) << "\"];\n";
  }
}

void write_lex_picture(Operation& operation, const LexTables& tables, Output& output) {
  std::string text = "digraph lexer {\n  rankdir=LR;\n  node [shape=circle];\n";
  std::size_t arrows = 0;
  const auto point_at = [&](std::uint32_t state, const std::string& label) {
    text += fmt::format("  entry{} [shape=plaintext, label=\"{}\"];\n", ++arrows, dot_label(label));
    if (state != 0) text += fmt::format("  entry{} -> {};\n", arrows, state);
  };
  for (const LexTables::Condition& condition : tables.conditions) {
    point_at(condition.entry, condition.name);
    if (condition.line_entry != condition.entry) point_at(condition.line_entry, condition.name + " ^");
  }
  for (std::size_t rule = 0; rule < tables.rules.size(); ++rule) {
    if (tables.rules[rule].trail != LexTables::Trail::variable) continue;
    point_at(tables.rules[rule].head, fmt::format("head of rule {}", rule));
    point_at(tables.rules[rule].tail, fmt::format("tail of rule {}", rule));
  }
  output.write(text);
  const Alphabet bytes = Alphabet::bytes();
  write_chunks(operation, output, tables.accepts.size() - 1, 1024, [&](Chunk chunk, Text& out) {
    for (auto at = static_cast<std::uint32_t>(chunk.begin); at < chunk.end; ++at)
      format_lex_state(tables, bytes, at + 1, out);
  });
  output.write("}\n");
}

}  // namespace

void write_numbers(Operation& operation, Output& output, std::span<const std::uint32_t> numbers,
                   std::size_t per_line) {
  const auto format_lines = [&](Chunk lines, Text& text) {
    for (std::size_t line = lines.begin; line < lines.end; ++line) {
      const std::size_t last = std::min(numbers.size(), (line + 1) * per_line) - 1;
      text << "  ";
      for (std::size_t at = line * per_line; at < last; ++at) text.add(numbers[at], ',');
      text << numbers[last] << (last + 1 == numbers.size() ? "\n" : ",\n");
    }
  };
  write_chunks(operation, output, (numbers.size() + per_line - 1) / per_line, per_line / 4, format_lines);
}

}  // namespace detail

LexWriteOptions options_for_path(const std::filesystem::path& path, LexWriteOptions options) {
  constexpr std::pair<std::string_view, LexFormat> kExtensions[] = {
      {"", LexFormat::c},   {".c", LexFormat::c},   {".cc", LexFormat::c},      {".cpp", LexFormat::c},
      {".h", LexFormat::h}, {".hpp", LexFormat::h}, {".json", LexFormat::json}, {".dot", LexFormat::dot}};
  const std::string extension = (path.extension() == ".gz" ? path.stem() : path).extension().string();
  for (const auto& [known, format] : kExtensions) {
    if (options.format == LexFormat::automatic && detail::equal_ignoring_case(extension, known))
      options.format = format;
  }
  if (options.format == LexFormat::automatic)
    throw InputError(
        path.string() +
        detail::say(
            ": a lexer is written as .c, .h, .json or .dot; name one with {LexWriteOptions::format}"));
  if (options.format == LexFormat::json && options.style == LexStyle::direct)
    throw InputError(
        detail::say("JSON holds tables, so its style is {LexStyle::dense} or {LexStyle::compressed}"));
  if (!detail::is_identifier(options.prefix))
    throw InputError("the prefix " + detail::quote(options.prefix) + " is no name in C");
  return options;
}

void write(const Lexer& lexer, Output& output, const LexWriteOptions& options, const Context& context) {
  const LexWriteOptions settled = options_for_path({}, options);
  detail::refuse_rejects(lexer.tables());
  detail::Operation operation(context);
  operation.begin_phase("write");
  operation.hold(lexer.tables().next.size() * sizeof(std::uint32_t));
  if (settled.format == LexFormat::json) {
    detail::write_lex_json(operation, lexer, output, settled.style);
  } else if (settled.format == LexFormat::dot) {
    detail::write_lex_picture(operation, lexer.tables(), output);
  } else {
    write_c_scanner(operation, lexer, output, settled);
  }
  output.commit();
}

void write(const Lexer& lexer, const std::filesystem::path& path, const LexWriteOptions& options,
           const Context& context) {
  const LexWriteOptions settled = options_for_path(path, options);
  write(lexer, *file_output(path), settled, context);
}

void write(const Lexer& lexer, std::ostream& stream, const LexWriteOptions& options, const Context& context) {
  write(lexer, *stream_output(stream), options, context);
}

}  // namespace nerode
