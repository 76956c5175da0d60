// The text of a scanner or its header as it grows, from templates and from the user's code.
//
// In a template, a line `%if a !b` keeps what follows, up to `%else` or `%end`, if the setting a is on and b
// is not. `@{name}` stands for a value. A backquote marks a name that flex's scanners lack, and stands for
// the private prefix: yy_nerode_, or YY_NERODE_ before a capital. The rest lets one template serve the three
// kinds of scanner:
//                      plain      reentrant                 C++
//   $yy_start          yy_start   yyg->yy_start             yy_start
//   @V and @P          void       yyscan_t yyscanner        as an only and as a last parameter
//   @O and @A                     yyscanner                 as an only and as a last argument
//   @G                            declares yyg
//   @S and @M          static     static                    yyFlexLexer::, before a function's type and name
#pragma once

#include "lex/settings.hpp"

namespace nerode::lex {

class SourceText {
 public:
  // `path` is for the #line directives.
  SourceText(const Settings& settings, std::string path);

  void define(const std::string& name, std::string value) { values_[name] = std::move(value); }
  void add(std::string_view text);
  void add_template(std::string_view pattern);
  // Between #line directives, which lead there and back.
  void add_code(std::span<const FlexCode> pieces);
  // For the last piece of all.
  void add_final_code(const FlexCode& code);

  const std::string& text() const { return text_; }

 private:
  bool holds(std::string_view conditions) const;
  std::string filled_in(std::string_view line) const;
  void add_line_directive(std::uint64_t line, std::string_view file);

  const Settings& settings_;
  std::string path_;
  std::map<std::string, std::string, std::less<>> values_;
  std::string text_;
  std::uint64_t lines_ = 0;
};

}  // namespace nerode::lex
