#include "lex/scanner_files.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "lex/templates.hpp"

namespace nerode::lex {
namespace {

// The scanner's own state, which is static, or in struct yyguts_t, or in the class. scan_templates.cpp
// explains the first six.
struct Variable {
  std::string_view type;
  std::string_view name;
  // A private name is a macro for this one of flex's if the setting is on. A class has no members but flex's,
  // so it lends some that would be unused.
  std::string_view flex_name = {};
  std::string_view setting = "c++";
};
constexpr Variable kVariables[] = {
    {"char *", "yy_c_buf_p"},
    {"char *", "yy_nerode_token", "yy_full_match"},
    {"char *", "yy_nerode_limit", "yy_last_accepting_cpos"},
    {"char ", "yy_hold_char"},
    {"int ", "yy_nerode_hidden", "yy_looking_for_trail_begin"},
    {"int ", "yy_nerode_hidden_at", "yy_lp"},
    {"int ", "yy_n_chars"},  // the current buffer's, for programs that read it
    {"int ", "yy_init"},
    {"int ", "yy_start"},
    {"int ", "yy_did_buffer_switch_on_eof"},
    {"int ", "yy_nerode_more_flag", "yy_more_flag", "shows-more"},
    {"int ", "yy_nerode_more_len", "yy_more_len", "shows-more"},
    {"YY_BUFFER_STATE *", "yy_buffer_stack"},
    {"size_t ", "yy_buffer_stack_top"},
    {"size_t ", "yy_buffer_stack_max"},
    {"int *", "yy_nerode_start_stack", "yy_start_stack", "shows-stack"},
    {"int ", "yy_nerode_start_stack_ptr", "yy_start_stack_ptr", "shows-stack"},
    {"int ", "yy_nerode_start_stack_depth", "yy_start_stack_depth", "shows-stack"},
    {"yy_state_type *", "yy_nerode_state_buf", "yy_state_buf"},
    {"int ", "yy_nerode_state_room", "yy_full_lp"}};

// yyget_name() and yyset_name().
struct Accessor {
  std::string_view name;
  std::string_view type;
  std::string_view variable;
  bool has_setter;
  std::string_view needs = {};  // a setting, besides `reentrant`; if none, any C scanner has it
};
constexpr Accessor kAccessors[] = {{"text", "char *", "yytext", false},
                                   {"leng", "int ", "yyleng", false},
                                   {"in", "FILE *", "yyin", true},
                                   {"out", "FILE *", "yyout", true},
                                   {"debug", "int ", "yy_flex_debug", true},
                                   {"lineno", "int ", "yylineno", true},
                                   {"column", "int ", "yycolumn", true, "reentrant"},
                                   {"extra", "", "yyextra", true, "reentrant"},
                                   {"lval", "YYSTYPE *", "yylval", true, "bison-bridge"},
                                   {"lloc", "YYLTYPE *", "yylloc", true, "bison-locations"}};

constexpr std::string_view kMemoryFunctions[] = {"alloc", "realloc", "free"};
constexpr std::string_view kFunctionNames[] = {"lex",
                                               "restart",
                                               "_create_buffer",
                                               "_switch_to_buffer",
                                               "_flush_buffer",
                                               "_init_buffer",
                                               "_load_buffer_state",
                                               "ensure_buffer_stack",
                                               "_delete_buffer",
                                               "push_buffer_state",
                                               "pop_buffer_state",
                                               "_scan_buffer",
                                               "_scan_bytes",
                                               "_scan_string",
                                               "lex_init",
                                               "lex_init_extra",
                                               "lex_destroy",
                                               "wrap"};
constexpr std::string_view kGlobalNames[] = {"in", "out", "text", "leng", "lineno", "_flex_debug"};

class FileWriter {
 public:
  FileWriter(const FlexFile& file, Settings settings, bool is_header)
      : file_(file),
        settings_(std::move(settings)),
        text_(settings_, is_header ? settings_.header_path().value()
                         : settings_.is_on("stdout") && !settings_.value("outfile")
                             ? "<stdout>"
                             : settings_.scanner_path()),
        prefix_(is_header ? settings_.prefix() : "yy"),
        extra_(is_header ? settings_.value("extra-type").value_or("YY_EXTRA_TYPE") : "YY_EXTRA_TYPE") {
    settings_.set("header", is_header);
    settings_.set("extra-type", settings_.value("extra-type").has_value());
    settings_.set("subclass", settings_.value("yyclass").has_value());
    // A class has these members whatever the options say.
    settings_.set("needs-unput", is_on("unput") || is_on("c++"));
    settings_.set("needs-input", is_on("input") || is_on("c++"));
    if (is_on("c++")) settings_.set("stack", true);
    settings_.set("shows-stack", is_on("stack") || is_on("reentrant"));
    settings_.set("shows-more", !is_on("array") && (is_on("yymore") || is_on("reentrant") || is_on("c++")));
    text_.define("p", prefix_);
    text_.define("extra", settings_.value("extra-type").value_or("YY_EXTRA_TYPE"));
    text_.define("lex_parameters", lex_parameters());
    define_accessors();
  }

  std::string header() && {
    const std::string prefix = settings_.prefix();
    text_.add(
        fmt::format("/* The header of a scanner that nerode-lex has generated. */\n#ifndef {0}HEADER_H\n"
                    "#define {0}HEADER_H 1\n#define {0}IN_HEADER 1\n",
                    prefix));
    text_.add_code(file_.top);
    text_.add_template(templates::kTypes);
    text_.add_template(templates::kFunctions);
    if (is_on("c++")) add_class();
    text_.add("#ifdef YY_HEADER_EXPORT_START_CONDITIONS\n" + conditions() + "#endif\n");
    text_.add_template(templates::kAccessors);
    text_.add_template(templates::kLexDeclaration);
    text_.add(fmt::format("#undef {}IN_HEADER\n#endif\n", prefix));
    return text_.text();
  }

  std::string scanner(const RuleCode& rules, std::span<const std::string> macros) && {
    define_scanner_values(rules);
    text_.add("/* A scanner that nerode-lex has generated. */\n");
    text_.add_code(file_.top);
    for (std::string macro : macros) {
      const std::size_t equals = macro.find('=');
      text_.add("#define " + (equals == std::string::npos ? macro + " 1" : macro.replace(equals, 1, " ")) +
                "\n");
    }
    add_renamings();
    for (const std::string_view part : {templates::kTypes, templates::kFunctions, templates::kActionMacros,
                                        templates::kTokenMacros, templates::kMoving})
      text_.add_template(part);
    if (is_on("c++")) {
      add_class();
      text_.add_template(templates::kEarlyMembers);
    }
    if (const auto subclass = settings_.value("yyclass"))
      text_.add("#define YY_DECL int " + *subclass + "::yylex()\n");
    rules.add_tables(text_);
    text_.add_code(file_.declarations);
    text_.add(conditions());
    for (const std::string_view part : {templates::kAccessors, templates::kState, templates::kHooks,
                                        templates::kLexDeclaration, templates::kLexBegin})
      text_.add_template(part);
    text_.add_code(file_.prologue);
    text_.add_template(templates::kLexLoop);
    rules.add_actions(text_);
    for (const std::string_view part : {templates::kLexEnd, templates::kReading, templates::kConditionStack,
                                        templates::kBuffers, templates::kLifetime})
      text_.add_template(part);
    text_.add_template(is_on("c++") ? templates::kClassMembers : templates::kMemoryBuffers);
    text_.add_template(templates::kForEpilogue);
    text_.add_final_code(file_.epilogue);
    for (const FlexCode& code : file_.later_files) text_.add_final_code(code);
    return text_.text();
  }

 private:
  bool is_on(std::string_view name) const { return settings_.is_on(std::string(name)); }
  bool has(const Accessor& accessor) const {
    return accessor.needs.empty() || (is_on("reentrant") && is_on(accessor.needs));
  }

  std::string lex_parameters() const {
    std::string list;
    if (is_on("bison-bridge")) list += ", YYSTYPE *yylval_param";
    if (is_on("bison-locations")) list += ", YYLTYPE *yylloc_param";
    if (is_on("reentrant")) list += ", yyscan_t yyscanner";
    return list.empty() ? "void" : list.substr(2);
  }

  std::string conditions() const {
    std::string macros = "#define INITIAL 0\n";
    for (std::size_t at = 0; at < file_.rules.conditions.size(); ++at)
      macros += fmt::format("#define {} {}\n", file_.rules.conditions[at].name, at + 1);
    return macros;
  }

  // A reentrant scanner has its line and its column in the current buffer, which it may lack.
  void define_accessors() {
    const bool is_reentrant = is_on("reentrant");
    const std::string_view guts =
        is_reentrant ? "  struct yyguts_t *const yyg = (struct yyguts_t *)yyscanner;\n" : "";
    std::string declarations;
    std::string definitions;
    for (const Accessor& accessor : kAccessors) {
      if (!has(accessor)) continue;
      const std::string type = accessor.type.empty() ? extra_ + " " : std::string(accessor.type);
      const bool is_in_buffer = is_reentrant && (accessor.name == "lineno" || accessor.name == "column");
      if (is_on(fmt::format("yyget_{}", accessor.name))) {
        const std::string head = fmt::format("{}{}get_{}({})", type, prefix_, accessor.name,
                                             is_reentrant ? "yyscan_t yyscanner" : "void");
        declarations += head + ";\n";
        definitions += fmt::format("{} {{\n{}  return {}{};\n}}\n", head, guts,
                                   is_in_buffer ? "YY_CURRENT_BUFFER == NULL ? 0 : " : "", accessor.variable);
      }
      if (accessor.has_setter && is_on(fmt::format("yyset_{}", accessor.name))) {
        const std::string head = fmt::format("void {}set_{}({}yy_nerode_value{})", prefix_, accessor.name,
                                             type, is_reentrant ? ", yyscan_t yyscanner" : "");
        declarations += head + ";\n";
        definitions += fmt::format("{} {{\n{}{}  {} = yy_nerode_value;\n}}\n", head, guts,
                                   is_in_buffer ? "  YY_NERODE_ENSURE_BUFFER();\n" : "", accessor.variable);
      }
    }
    text_.define("accessor_declarations", declarations);
    text_.define("accessor_definitions", definitions);
  }

  void define_scanner_values(const RuleCode& rules) {
    std::string variables =
        fmt::format("FILE *yyin, *yyout;\n{}int yyleng, yylineno = 1, yy_flex_debug = {:d};\n",
                    is_on("array") ? "" : "char *yytext;\n", is_on("debug"));
    const std::string guts = is_on("reentrant") ? "yyg->" : "";
    std::string members;
    std::string resets;
    // Where yytext is an array, flex has this name for the token in the buffer.
    std::string aliases = is_on("array") ? "#define yy_nerode_token yytext_ptr\n" : "";
    for (const auto& [type, name, flex_name, setting] : kVariables) {
      if (!flex_name.empty() && is_on(setting)) aliases += fmt::format("#define {} {}\n", name, flex_name);
      variables += fmt::format("static {}{};\n", type, name);
      members += fmt::format("  {}{};\n", type, name);
      resets += fmt::format("  {}{} = {};\n", guts, name, type.ends_with('*') ? "NULL" : "0");
    }
    text_.define("aliases", aliases);
    text_.define("variables", variables);
    text_.define("members", members);
    text_.define("resets", resets);
    text_.define("default_rule", std::to_string(rules.tables().rules.size()));
    text_.define("entry", rules.entry());
    // How much of yytext stands in the buffer before the match, after yymore().
    text_.define("kept_in_buffer", !is_on("yymore") || is_on("array") ? "0" : guts + "yy_nerode_more_len");
    text_.define("file", is_on("c++") ? "std::istream &" : "FILE *");
    text_.define("file_of_yyin", is_on("c++") ? "yyin.rdbuf()" : "yyin");
  }

  // Within the scanner, each name works with either prefix.
  void add_renamings() {
    const auto rename = [&](std::string_view name) {
      if (settings_.prefix() != "yy")
        text_.add(fmt::format("#ifndef yy{0}\n#define yy{0} {1}{0}\n#endif\n", name, settings_.prefix()));
    };
    std::ranges::for_each(kMemoryFunctions, rename);
    if (is_on("c++")) return;
    std::ranges::for_each(kFunctionNames, rename);
    if (!is_on("reentrant")) std::ranges::for_each(kGlobalNames, rename);
    for (const Accessor& accessor : kAccessors) {
      if (has(accessor)) rename(fmt::format("get_{}", accessor.name));
      if (has(accessor) && accessor.has_setter) rename(fmt::format("set_{}", accessor.name));
    }
  }

  // Other sources of the program may have flex's header, so that comes first if it is there.
  void add_class() {
    if (settings_.prefix() != "yy")
      text_.add(fmt::format("#undef yyFlexLexer\n#define yyFlexLexer {}FlexLexer\n", settings_.prefix()));
    text_.add(
        "#if !defined(__has_include)\n#include <FlexLexer.h>\n#elif __has_include(<FlexLexer.h>)\n"
        "#include <FlexLexer.h>\n#else\n");
    text_.add(templates::kFlexLexerHeader);
    text_.add("#endif\n");
    if (is_on("header") && settings_.prefix() != "yy") text_.add("#undef yyFlexLexer\n");
  }

  const FlexFile& file_;
  Settings settings_;
  SourceText text_;
  std::string prefix_;  // of the names as this file spells them
  std::string extra_;   // the type of yyextra, likewise
};

}  // namespace

std::string scanner_text(const FlexFile& file, const RuleCode& rules, Settings settings,
                         std::span<const std::string> macros) {
  return FileWriter(file, std::move(settings), /*is_header=*/false).scanner(rules, macros);
}

std::string header_text(const FlexFile& file, Settings settings) {
  return FileWriter(file, std::move(settings), /*is_header=*/true).header();
}

}  // namespace nerode::lex
