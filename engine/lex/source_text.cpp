#include "lex/source_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

namespace nerode::lex {

SourceText::SourceText(const Settings& settings, std::string path)
    : settings_(settings), path_(std::move(path)) {
  const bool is_reentrant = settings.is_on("reentrant");
  const bool is_class = settings.is_on("c++");
  values_ = {
      {"$", is_reentrant ? "yyg->" : ""},
      {"V", is_reentrant ? "yyscan_t yyscanner" : "void"},
      {"P", is_reentrant ? ", yyscan_t yyscanner" : ""},
      {"O", is_reentrant ? "yyscanner" : ""},
      {"A", is_reentrant ? ", yyscanner" : ""},
      {"G",
       is_reentrant ? "struct yyguts_t *yyg YY_NERODE_MAYBE_UNUSED = (struct yyguts_t *)yyscanner;" : ""},
      {"S", is_class ? "" : "static YY_NERODE_MAYBE_UNUSED "},
      {"M", is_class ? "yyFlexLexer::" : ""},
      {"prefix", settings.prefix()}};
}

void SourceText::add(std::string_view text) {
  text_ += text;
  lines_ += std::ranges::count(text, '\n');
}

bool SourceText::holds(std::string_view conditions) const {
  std::istringstream words{std::string(conditions)};
  for (std::string word; words >> word;) {
    if (word[0] == '!' ? settings_.is_on(word.substr(1)) : !settings_.is_on(word)) return false;
  }
  return true;
}

std::string SourceText::filled_in(std::string_view line) const {
  std::string text;
  for (std::size_t at = 0; at < line.size(); ++at) {
    if (line[at] == '$') {
      text += values_.at("$");
    } else if (line[at] == '`') {
      text += std::isupper(static_cast<unsigned char>(line[at + 1])) != 0 ? "YY_NERODE_" : "yy_nerode_";
    } else if (line[at] == '@' && line[at + 1] == '{') {
      const std::size_t end = line.find('}', at);
      text += values_.at(std::string(line.substr(at + 2, end - at - 2)));
      at = end;
    } else if (line[at] == '@') {
      text += values_.at(std::string(1, line[++at]));
    } else {
      text += line[at];
    }
  }
  return text;
}

void SourceText::add_template(std::string_view pattern) {
  std::vector<bool> kept;  // for each open %if
  std::istringstream lines{std::string(pattern)};
  for (std::string line; std::getline(lines, line);) {
    if (line.starts_with("%if ")) {
      kept.push_back(holds(line.substr(4)));
    } else if (line == "%else") {
      kept.back().flip();
    } else if (line == "%end") {
      kept.pop_back();
    } else if (std::ranges::count(kept, false) == 0) {
      const std::string text = filled_in(line);
      if (line.empty() || text.find_first_not_of(' ') != std::string::npos) add(text + '\n');
    }
  }
}

void SourceText::add_line_directive(std::uint64_t line, std::string_view file) {
  if (!settings_.is_on("line")) return;
  std::string name;
  for (const char byte : file) {
    if (byte == '"' || byte == '\\' || byte == '\n') name += '\\';
    name += byte == '\n' ? 'n' : byte;
  }
  add(fmt::format("#line {} \"{}\"\n", std::max<std::uint64_t>(line, 1), name));
}

void SourceText::add_final_code(const FlexCode& code) {
  if (code.text.empty()) return;
  add_line_directive(code.line, code.file);
  add(code.text);
  if (!code.text.ends_with('\n') || code.text.ends_with("\\\n")) add("\n");
}

void SourceText::add_code(std::span<const FlexCode> pieces) {
  const std::uint64_t before = lines_;
  for (const FlexCode& code : pieces) add_final_code(code);
  if (lines_ != before) add_line_directive(lines_ + 2, path_);
}

}  // namespace nerode::lex
