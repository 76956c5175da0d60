#include "python/api/lex_rules.hpp"

#include "python/api/api.hpp"
#include "python/errors.hpp"

namespace nerode::python {
namespace {

constexpr choices::Choice<LexSyntax> kLexSyntaxes[] = {{"standard", LexSyntax::standard},
                                                       {"extended", LexSyntax::extended},
                                                       {"flex", LexSyntax::flex},
                                                       {"posix-lex", LexSyntax::posix_lex},
                                                       {"att-lex", LexSyntax::att_lex}};
constexpr choices::Choice<LexEncoding> kLexEncodings[] = {{"utf8", LexEncoding::utf8},
                                                          {"bytes", LexEncoding::bytes}};

LexRule rule_in(const Argument& given) {
  if (!py::isinstance(given.object(), helper("_records", "LexRule"))) {
    const std::vector<Argument> parts = given.parts(2, 3);
    return {.pattern = parts[1].text(),
            .conditions = parts.size() == 3 ? parts[2].texts() : std::vector<std::string>(),
            .name = parts[0].text()};
  }
  return {.pattern = given.attribute("pattern").text(),
          .token = static_cast<std::uint32_t>(
              given.attribute("token").count_up_to(std::numeric_limits<std::uint32_t>::max())),
          .conditions = given.attribute("conditions").texts(),
          .name = given.attribute("name").text(),
          .line = given.attribute("line").count(),
          .may_reject = given.attribute("may_reject").flag()};
}

// A rule that comes from no line is known by its number.
std::vector<LexRule> rule_list_in(const Argument& given) {
  std::vector<LexRule> rules;
  if (py::hasattr(given.object(), "items")) {
    given.for_entries([&](const Argument& name, const Argument& pattern) {
      rules.push_back({.pattern = pattern.text(), .name = name.text()});
    });
  } else {
    given.for_items([&](const Argument& rule) { rules.push_back(rule_in(rule)); });
  }
  for (std::size_t at = 0; at < rules.size(); ++at) {
    if (rules[at].line == 0) rules[at].line = at + 1;
  }
  return rules;
}

py::object code_object(const FlexCode& code) { return record("FlexCode", code.text, code.file, code.line); }

py::list code_objects(const std::vector<FlexCode>& blocks) {
  py::list list;
  for (const FlexCode& code : blocks) list.append(code_object(code));
  return list;
}

py::object flex_file_of(const Call& call) {
  const Argument given = call["content"];
  const FlexFile file = call.invoke(parse_flex_file, given.content(), call["name"].text());
  py::list actions;
  for (const auto& [code, is_that_of_next, after] : file.actions)
    actions.append(record("FlexAction", code_object(code), is_that_of_next, code_objects(after)));
  py::list options;
  for (const FlexOption& option : file.options)
    options.append(record("FlexOption", option.name, option.on, option.value, option.line));
  return record("FlexFile", lex_rules_object(file.rules), actions, options, code_objects(file.top),
                code_objects(file.declarations), code_objects(file.prologue), code_object(file.epilogue),
                file.mentions_yymore);
}

py::list findings_of(const Call& call) {
  const Argument given = call["rules"];
  const bool is_lexer = py::isinstance(given.object(), py::module_::import("nerode").attr("Lexer"));
  const LexRules rules = lex_rules_in(is_lexer ? given.attribute("rules") : given);
  std::vector<LexFinding::Kind> kinds;
  const auto add_kind = [&](const Argument& kind) { kinds.push_back(kind.choice(choices::kFindingKinds)); };
  const Argument wanted = call["kinds"];
  if (!wanted.is_none()) wanted.is_str() ? add_kind(wanted) : wanted.for_items(add_kind);
  const std::vector<LexFinding> findings = call.run([&, all = wanted.is_none()](const Context& context) {
    return all ? check_lexer(rules, context) : check_lexer_for(rules, kinds, context).findings;
  });
  py::list list;
  for (const LexFinding& finding : findings) {
    list.append(record("LexFinding", name_of(finding.kind, choices::kFindingKinds),
                       worded(Message(finding.message)), finding.rule, finding.line, finding.condition,
                       tuple_of(finding.shadowed_by), py::bytes(finding.example), py::bytes(finding.repeated),
                       py::bytes(finding.ending)));
  }
  return list;
}

}  // namespace

LexRules lex_rules_in(const Argument& given) {
  if (!py::isinstance(given.object(), helper("_records", "LexRules"))) return {rule_list_in(given)};
  LexRules rules{.rules = rule_list_in(given.attribute("rules")),
                 .syntax = given.attribute("syntax").choice(kLexSyntaxes),
                 .encoding = given.attribute("encoding").choice(kLexEncodings),
                 .ignore_case = given.attribute("ignore_case").flag(),
                 .file = given.attribute("file").text()};
  given.attribute("conditions").for_entries([&](const Argument& name, const Argument& kind) {
    constexpr choices::Choice<bool> kExclusions[] = {{"inclusive", false}, {"exclusive", true}};
    rules.conditions.push_back({name.text(), kind.choice(kExclusions)});
  });
  given.attribute("definitions").for_entries([&](const Argument& name, const Argument& pattern) {
    rules.definitions[name.text()] = pattern.text();
  });
  return rules;
}

py::object lex_rules_object(const LexRules& rules) {
  py::list list;
  for (const LexRule& rule : rules.rules)
    list.append(record("LexRule", rule.name, rule.pattern, tuple_of(rule.conditions), rule.token, rule.line,
                       rule.may_reject));
  py::dict conditions;
  for (const auto& [name, exclusive] : rules.conditions)
    conditions[str_of(name)] = exclusive ? "exclusive" : "inclusive";
  return record("LexRules", list, conditions, rules.definitions, name_of(rules.syntax, kLexSyntaxes),
                name_of(rules.encoding, kLexEncodings), rules.ignore_case, rules.file);
}

void define_lex_rules(const Scope& module) {
  module.define("read_lex_rules(path: _Path, *, LIMITS) -> LexRules",
                "The rules of a flex file, or of lines of `NAME pattern`.", [](const Call& call) {
                  return lex_rules_object(call.invoke(read_lex_rules, call["path"].path()));
                });
  module.define("parse_lex_rules(content: _Text, *, LIMITS) -> LexRules",
                "As read_lex_rules(), from a str or a bytes.", [](const Call& call) {
                  const Argument given = call["content"];
                  return lex_rules_object(call.invoke(parse_lex_rules, given.content()));
                });
  module.define("parse_flex_file(content: _Text, name: str = '<text>', *, LIMITS) -> FlexFile",
                "All that a flex file has, its code included, for a generator that keeps the actions.",
                flex_file_of);
  module.define(
      "check_lexer(rules: LexRules | RuleList | Lexer, kinds: str | Iterable[str] | None = None, *, LIMITS) "
      "-> list[LexFinding]",
      R"(What is probably wrong with some rules or a lexer's, each with a shortest example.

                The kinds are 'never-wins', 'matches-empty', 'unmatched-input' and 'quadratic'; by default, all. The
                search for the last is bounded, and a Remark says if it was cut short.)",
      findings_of);
}

}  // namespace nerode::python
