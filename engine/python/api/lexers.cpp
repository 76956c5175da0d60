// Lexer and Scanner.
#include <sstream>

#include "python/api/api.hpp"
#include "python/api/lex_rules.hpp"
#include "python/arrays.hpp"

namespace nerode::python {
namespace {

struct LexerWithRules {
  LexRules rules;
  Lexer lexer;
};

const Lexer& lexer_of(const Call& call) { return call.self<LexerWithRules>().lexer; }

// The library scans bytes. For a str, this gives tokens as str and counts offsets in characters.
class TextScanner {
 public:
  explicit TextScanner(const LexerWithRules& own)
      : lexer_(own.lexer), scanner_(own.lexer), reads_characters_(own.rules.encoding == LexEncoding::utf8) {}

  void feed(const Argument& chunk) {
    if (chunk.is_str() && PyUnicode_AsUTF8(chunk.object().ptr()) == nullptr) throw py::error_already_set();
    const std::string_view content = chunk.content();
    if (is_finished_) throw InputError("this scanner's text has ended; take another from the lexer");
    if (chunk.is_str() != is_str_.value_or(chunk.is_str()))
      chunk.refuse_type("the same kind of text as before");
    is_str_ = chunk.is_str();
    scanner_.feed(content);
  }
  void finish() {
    scanner_.finish();
    is_finished_ = true;
  }
  void set_condition(const Argument& name) { scanner_.set_condition(lexer_.condition(name.text())); }

  py::object next() {
    const std::optional<Token> token = scanner_.next();
    if (!token) throw py::stop_iteration();
    const py::object name = token->rule == 0 ? py::none() : str_of(lexer_.tables().rules[token->rule].name);
    if (is_str_ != true)
      return record("Token", name, py::bytes(token->text), token->offset, token->rule, token->token);
    std::string text(token->text);
    if (token->rule == 0 && reads_characters_) complete_character(text);
    const std::uint64_t offset = characters_ - (!text.empty() && is_trail(text[0]) ? 1 : 0);
    characters_ += text.size() - std::ranges::count_if(text, is_trail);
    return record("Token", name, text, offset, token->rule, token->token);
  }

 private:
  static bool is_trail(char byte) { return (byte & 0xc0) == 0x80; }

  // What no rule matches comes byte by byte, and no rule matches from within a character.
  void complete_character(std::string& text) {
    const int bytes = std::countl_one(static_cast<unsigned char>(text[0]));
    for (int at = 1; at < bytes; ++at) {
      if (const std::optional<Token> rest = scanner_.next()) text += rest->text;
    }
  }

  Lexer lexer_;
  Scanner scanner_;
  bool reads_characters_;
  std::optional<bool> is_str_;  // known from the first chunk
  bool is_finished_ = false;
  std::uint64_t characters_ = 0;
};

TextScanner scanner_for(const Call& call) {
  TextScanner scanner(call.self<LexerWithRules>());
  scanner.set_condition(call["condition"]);
  return scanner;
}

void define_scanner(const Scope& module) {
  const Scope scope = module.add_class<TextScanner>(
      "Scanner", R"(An iterator over tokens, from Lexer.scan() or Lexer.scanner().

      On a stream it stops where it needs more text, and goes on after feed() or finish().)");
  scope.define("__iter__(self) -> Scanner", "Itself.",
               [](const Call& call) { return call["self"].object(); });
  scope.define("__next__(self) -> Token", "The next token.",
               [](const Call& call) { return call.self<TextScanner>().next(); });
  scope.define("feed(self, chunk: _Text) -> None", "More of the text, as str or as bytes.",
               [](const Call& call) { call.self<TextScanner>().feed(call["chunk"]); });
  scope.define("finish(self) -> None", "Says that the text has ended.",
               [](const Call& call) { call.self<TextScanner>().finish(); });
  scope.define("set_condition(self, condition: str) -> None",
               "The start condition, for the tokens from the next on.",
               [](const Call& call) { call.self<TextScanner>().set_condition(call["condition"]); });
  scope.refuse_pickles();
}

py::object tables_of(const Call& call) {
  const LexTables& tables = lexer_of(call).tables();
  const py::object owner = call["self"].object();
  const std::size_t states = tables.accepts.size();
  py::dict entries;
  for (const LexTables::Condition& condition : tables.conditions)
    entries[str_of(condition.name)] = tuple_with(condition.entry, condition.line_entry);
  const py::array classes =
      view_of(py::dtype::of<std::uint8_t>(), {tables.classes.size()}, tables.classes.data(), owner);
  const py::array next = view_of_indexes(tables.next, {states, tables.class_count}, states, owner);
  const py::array accepts = view_of_indexes(tables.accepts, {states}, states + tables.rules.size(), owner);
  return record("LexTables", read_only(classes), read_only(next), read_only(accepts), entries);
}

void define_output(const Scope& scope) {
  scope.define("tables(self) -> LexTables", R"(The DFA over bytes, as read-only views.

               Trailing context, look-ahead and <<EOF>> need more than these. to_string('json') has all of it.)",
               tables_of);
  scope.define("automaton(self, condition: str = 'INITIAL', *, LIMITS) -> Dfa",
               "What can match in a condition, over bytes. Its tags are rule numbers.", [](const Call& call) {
                 const Lexer& lexer = lexer_of(call);
                 return call.invoke(&Lexer::automaton, lexer, lexer.condition(call["condition"].text()));
               });
  scope.define("write(self, path: _Path, *, **LexWriteOptions, LIMITS) -> None",
               "Writes a scanner or its tables.", [](const Call& call) {
                 call.run([&lexer = lexer_of(call), path = call["path"].path(),
                           options = call.options<LexWriteOptions>()](const Context& context) {
                   write(lexer, path, options, context);
                 });
               });
  scope.define("to_string(self, format: str = 'c', *, **LexWriteOptions, LIMITS) -> str",
               "What write() would write.", [](const Call& call) {
                 return call.run([&lexer = lexer_of(call),
                                  options = call.options<LexWriteOptions>()](const Context& context) {
                   std::ostringstream stream;
                   write(lexer, stream, options, context);
                   return std::move(stream).str();
                 });
               });
  scope.define("matcher_code(self, *, **MatcherOptions, LIMITS) -> str",
               "The DFA alone as C, for a generator that writes the rest of a scanner itself.",
               [](const Call& call) {
                 return call.invoke(matcher_code, lexer_of(call), call.options<MatcherOptions>());
               });
}

}  // namespace

void define_lexers(const Scope& module) {
  const Scope scope =
      module.add_class<LexerWithRules>("Lexer", R"(Prioritized rules as one minimal DFA. It never changes.

      The longest match wins, and then the earliest rule. Rules are numbered from 1.)");
  scope.define("__new__(cls, rules: LexRules | RuleList, *, LIMITS) -> Lexer",
               "From a dict of names and patterns, a list of such pairs or of LexRule, or a LexRules.",
               [](const Call& call) {
                 LexRules rules = lex_rules_in(call["rules"]);
                 Lexer lexer = call.run([&](const Context& context) { return Lexer(rules, context); });
                 return LexerWithRules{std::move(rules), std::move(lexer)};
               });
  scope.property("rules: LexRules", "A copy of what it was made from.",
                 [](const Call& call) { return lex_rules_object(call.self<LexerWithRules>().rules); });
  scope.property("state_count: int", "Without the dead state.",
                 [](const Call& call) { return lexer_of(call).tables().accepts.size() - 1; });
  scope.define("scan(self, text: _Text, condition: str = 'INITIAL') -> Scanner",
               "An iterator over the tokens of a str or a bytes. What no rule matches has the name None.",
               [](const Call& call) {
                 TextScanner scanner = scanner_for(call);
                 scanner.feed(call["text"]);
                 scanner.finish();
                 return scanner;
               });
  scope.define("scanner(self, condition: str = 'INITIAL') -> Scanner",
               "A Scanner for a text that comes in chunks.", scanner_for);
  define_output(scope);
  scope.define("__reduce__(self)", "A pickle holds the rules.", [](const Call& call) {
    return remade_by("Lexer", lex_rules_object(call.self<LexerWithRules>().rules));
  });
  scope.define("__repr__(self)", "Its size.",
               [](const Call& call) { return helper("_display", "lexer_text")(call["self"].object()); });
  scope.share_when_copied();
  define_scanner(module);
}

}  // namespace nerode::python
