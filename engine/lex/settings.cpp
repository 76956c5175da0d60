#include "lex/settings.hpp"

#include <algorithm>

#include "nerode/error.hpp"

namespace nerode::lex {
namespace {

bool takes_value(const std::string& name) {
  return name == "outfile" || name == "prefix" || name == "yyclass" || name == "extra-type" ||
         name == "header-file";
}

// These are on unless a `no` turns them off: most name a function that is then left out.
bool is_on_by_default(const std::string& name) {
  if (name == "yylineno" || name == "yymore") return false;
  return name.starts_with("yy") || name == "input" || name == "unput" || name == "default" ||
         name == "line" || name == "unistd" || name == "warn" || name == "interactive";
}

bool is_name(const std::string& text) {
  const auto is_letter = [](unsigned char byte) { return byte == '_' || std::isalnum(byte) != 0; };
  return !text.empty() && std::ranges::all_of(text, is_letter) && std::isdigit(text[0]) == 0;
}

}  // namespace

Settings::Settings(const CommandLine& line, const FlexFile& file) {
  set("yymore", file.mentions_yymore);
  set("m4-names", line.has_m4_names);
  for (const FlexOption& option : file.options) apply(option);
  if (is_on("lex-compat")) {
    set("array", true);
    set("yylineno", true);
  }
  if (is_on("c++")) set("array", false);
  check();
  if (const std::optional<std::string> header = header_path(); header && header->empty())
    values_["header-file"] = "lex." + prefix() + ".h";
}

void Settings::apply(const FlexOption& option) {
  const auto refuse = [&](const std::string& cause) {
    if (option.line == 0) throw InputError(cause);
    throw ParseError(option.file, option.line, cause);
  };
  const std::string name = option.name == "header" ? "header-file" : option.name;
  if (name.starts_with("tables-") && option.on)
    refuse("serialized tables (" + name +
           ") are not supported; leave it out, and the tables are in the scanner");
  if (takes_value(name)) {
    if (!option.value && name != "header-file")
      refuse("the option " + name + " needs a value, as in " + name + "=\"…\"");
    if (name == "prefix" && !is_name(*option.value))
      refuse("the prefix '" + *option.value + "' is no name in C");
    values_[name] = option.value.value_or("");
    return;
  }
  if (option.value) refuse("the option " + name + " takes no value");
  set(name, option.on);
  if (name == "pointer") set("array", !option.on);
  if (name == "batch" || name == "never-interactive") set("interactive", !option.on);
  if (!option.on) return;
  if (name == "bison-locations") set("bison-bridge", true);
  if (name == "main") set("yywrap", false);
  if (name == "fast" || name == "full") {
    set("read", true);
    set("interactive", false);
  }
}

void Settings::check() const {
  if (value("yyclass") && !is_on("c++"))
    throw InputError("the option yyclass is for C++ scanners; add %option c++");
  for (const std::string name : {"reentrant", "bison-bridge", "lex-compat"}) {
    if (is_on("c++") && is_on(name)) throw InputError("a C++ scanner cannot have the option " + name);
  }
}

bool Settings::is_on(const std::string& name) const {
  const auto found = switches_.find(name);
  return found != switches_.end() ? found->second : is_on_by_default(name);
}

std::optional<std::string> Settings::value(const std::string& name) const {
  const auto found = values_.find(name);
  return found != values_.end() ? std::optional(found->second) : std::nullopt;
}

std::string Settings::scanner_path() const {
  return value("outfile").value_or("lex." + prefix() + (is_on("c++") ? ".cc" : ".c"));
}

}  // namespace nerode::lex
