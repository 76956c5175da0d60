// lex build, lex scan and lex check.
#include <fmt/format.h>

#include <iostream>
#include <nlohmann/json.hpp>
#include <sstream>

#include <fmt/core.h>
#include "cli/session.hpp"

namespace nerode::cli {
namespace {

constexpr Choice<LexSyntax> kRuleSyntaxes[] = {{"standard", LexSyntax::standard},
                                               {"extended", LexSyntax::extended}};

using Kind = LexFinding::Kind;

FlexFile read_rules(Session& session) {
  const Arguments& arguments = session.arguments();
  if (arguments.has("--utf8") && arguments.has("--bytes"))
    throw InputError("choose one of --utf8 and --bytes");
  if (arguments.has("--alphabet")) throw InputError("a lexer's alphabet is bytes; leave out --alphabet");
  std::vector<FlexOption> options;  // so that a faulty file's patterns are read as they will be
  if (arguments.has("--utf8")) options.push_back({"utf8"});
  FlexFile file = session.reading([&] {
    return read_rule_file(session.source(arguments.all("RULES")[0]),
                          arguments.text("--encoding").value_or(""), options, session.context());
  });
  LexRules& rules = file.rules;
  if (arguments.has("--utf8")) rules.encoding = LexEncoding::utf8;
  if (arguments.has("--bytes")) rules.encoding = LexEncoding::bytes;
  if (arguments.choice("--syntax", kRuleSyntaxes) == LexSyntax::extended) {
    if (rules.syntax != LexSyntax::standard)
      throw InputError("a flex file has flex's syntax; for --syntax extended, write lines of 'NAME pattern'");
    rules.syntax = LexSyntax::extended;
  }
  rules.ignore_case |= arguments.has("--ignore-case");
  session.report()["rules"] = rules.rules.size();
  return file;
}

ParseError unheeded_action(const LexRules& rules, std::size_t rule, std::string_view name) {
  return rule_fault(
      rules, rule,
      fmt::format("its action may use {}, which changes the tokens, but this command runs no actions; "
                  "use nerode-lex, or pass --skip-actions for the tokens of the patterns alone",
                  name));
}

// For each rule, something in its action that changes which tokens there are; or nothing.
std::vector<std::string_view> steering_names(const FlexFile& file, const Arguments& arguments) {
  std::vector<std::string_view> names(file.rules.rules.size());
  if (arguments.has("--skip-actions")) return names;
  std::vector<std::string_view> sought{"yymore", "yyless", "unput", "yyunput", "yyinput", "input"};
  if (!arguments.has("--condition")) sought.insert(sought.end(), {"BEGIN", "yy_push_state", "yy_pop_state"});
  std::string_view found;
  for (std::size_t rule = file.actions.size(); rule-- > 0;) {
    if (!file.actions[rule].is_that_of_next) found = {};
    for (const std::string_view name : names_called_in(file.actions[rule].code.text)) {
      if (std::ranges::count(sought, name) != 0) found = name;
    }
    names[rule] = file.rules.rules[rule].may_reject ? "REJECT" : found;
  }
  return names;
}

Lexer lexer_without_actions(Session& session, LexRules& rules) {
  for (LexRule& rule : rules.rules) rule.may_reject = false;
  Lexer lexer = session.computing([&] { return Lexer(rules, session.context()); });
  session.report()["states"] = lexer.tables().accepts.size() - 1;
  session.report()["classes"] = lexer.tables().class_count;
  return lexer;
}

ExitStatus run_lex_build(Session& session) {
  const Arguments& arguments = session.arguments();
  const LexWriteOptions options =
      options_for_path(arguments.text("--output").value_or(""), arguments.options<LexWriteOptions>());
  LexRules rules = read_rules(session).rules;
  // Whoever calls the scanner does what the actions would, but has no way to reject.
  const auto rejecting = std::ranges::find_if(rules.rules, &LexRule::may_reject);
  if (rejecting != rules.rules.end() && !arguments.has("--skip-actions"))
    throw unheeded_action(rules, rejecting - rules.rules.begin(), "REJECT");
  const Lexer lexer = lexer_without_actions(session, rules);
  if (const std::unique_ptr<Output> output = session.take_output())
    session.writing([&] { write(lexer, *output, options, session.context()); });
  return kDone;
}

ExitStatus run_lex_scan(Session& session) {
  FlexFile file = read_rules(session);
  const std::vector<std::string_view> steering = steering_names(file, session.arguments());
  const Lexer lexer = lexer_without_actions(session, file.rules);
  const std::size_t condition = lexer.condition(session.arguments().text("--condition").value_or("INITIAL"));
  std::uint64_t tokens = 0;
  std::uint64_t unmatched = 0;
  const auto print = [&](const Token& token) {
    if (token.rule != 0 && !steering[token.rule - 1].empty())
      throw unheeded_action(file.rules, token.rule - 1, steering[token.rule - 1]);
    std::array<char, 64> line{};
    session.print({line.data(),
                   fmt::format_to(line.data(), "{}\t{}\t{}\n", token.rule, token.offset, token.text.size())});
    ++tokens;
    unmatched += token.rule == 0 ? 1 : 0;
  };
  const Source text = session.source(session.arguments().all("FILE")[0]);
  session.computing([&] { scan(lexer, text, condition, print, session.context()); });
  session.report()["tokens"] = tokens;
  session.report()["unmatched"] = unmatched;
  return kDone;
}

// The kinds that an option lists, or `otherwise`.
std::vector<Kind> kinds_in(const Arguments& arguments, const std::string& key, std::vector<Kind> otherwise) {
  if (!arguments.has(key)) return otherwise;
  std::vector<Kind> kinds;
  std::istringstream list(arguments.text(key).value());
  for (std::string name; std::getline(list, name, ',');) {
    const std::optional<Kind> kind = choices::value_named(wording::trim(name), choices::kFindingKinds);
    if (!kind)
      arguments.refuse(key,
                       "some of " + listed(names_of(choices::kFindingKinds)) + ", with commas between them");
    kinds.push_back(*kind);
  }
  return kinds;
}

// What was found is printed even if the budget runs out.
LexReport find_faults(Session& session, const LexRules& rules, const std::vector<Kind>& kinds) {
  LexReport report;
  try {
    check_lexer_into(report, rules, kinds, session.context());
  } catch (const BudgetError&) {
    for (const LexFinding& finding : report.findings)
      (session.json() ? std::cerr : std::cout) << finding.message << std::endl;
    throw;
  }
  return report;
}

ExitStatus run_lex_check(Session& session) {
  std::vector<Kind> sought{Kind::never_wins, Kind::matches_empty, Kind::unmatched_input, Kind::quadratic};
  const std::vector<Kind> counted = kinds_in(session.arguments(), "--fail-on", sought);
  for (const Kind kind : kinds_in(session.arguments(), "--ignore", {})) {
    if (session.arguments().has("--fail-on") && std::ranges::count(counted, kind) != 0)
      throw InputError("--fail-on and --ignore name the same kind; leave it out of one");
    std::erase(sought, kind);
  }
  const LexRules rules = read_rules(session).rules;
  const auto [findings, is_complete] = session.computing([&] { return find_faults(session, rules, sought); });
  const auto counts = [&](const LexFinding& finding) {
    return std::ranges::count(counted, finding.kind) != 0;
  };
  const bool passes = std::ranges::none_of(findings, counts);
  session.report()["answer"] = passes;
  session.report()["complete"] = is_complete;
  nlohmann::ordered_json& list = session.report()["findings"] = nlohmann::ordered_json::array();
  for (const LexFinding& finding : findings) {
    session.print(finding.message + (counts(finding) ? "\n" : " (not counted)\n"));
    if (!session.json()) continue;
    list.push_back({{"kind", choices::name_of(finding.kind, choices::kFindingKinds)},
                    {"rule", finding.rule},
                    {"line", finding.line},
                    {"condition", finding.condition},
                    {"shadowed_by", finding.shadowed_by},
                    {"example", finding.example},
                    {"repeated", finding.repeated},
                    {"ending", finding.ending},
                    {"message", finding.message}});
  }
  if (findings.empty())
    session.print(fmt::format("{}: {}, and no faults{}{}\n", rules.file,
                              wording::counted(rules.rules.size(), "rule"),
                              session.arguments().has("--ignore") ? " of the kinds that were sought" : "",
                              is_complete ? "" : " so far, but the search is not complete"));
  return passes ? kDone : kNo;
}

}  // namespace

CommandGroup lex_commands() {
  const Parameters rules = {
      {"RULES", "", "A flex file, or lines of 'NAME pattern'; - for standard input"},
      {"--utf8", "", "Patterns are of Unicode characters and match UTF-8; the default for a plain file"},
      {"--bytes", "", "Patterns are of bytes; the default for a flex file"},
      Parameter{"--syntax", "NAME", "That of a plain file: standard, or extended (with & and ~)"}.among(
          names_of(kRuleSyntaxes)),
      {"-i,--ignore-case", "", "Letters match in either case"},
      {"--encoding", "NAME", "The rule file's encoding if it is not UTF-8 and has no byte-order mark"},
  };
  const Parameter skip_actions{
      "--skip-actions", "", "Go by the patterns alone, even where an action has REJECT, BEGIN or the like"};
  const Parameters build =
      Parameters{text_output_option()} + flags_of(typeid(LexWriteOptions)) + Parameters{skip_actions};
  const Parameters scanning = {
      {"FILE", "", "The text, or - for standard input"},
      {"--condition", "NAME", "Stay in this start condition, whatever the actions say"},
      skip_actions,
      text_output_option(),
  };
  const Parameters check = {
      {"--fail-on", "KINDS",
       "Only these kinds of finding make the status 1: " + listed(names_of(choices::kFindingKinds)) +
           ", with commas between them"},
      {"--ignore", "KINDS", "Do not look for these kinds"},
  };
  return {"Lexers",
          {
              {"lex build", "Write a C scanner, its tables or its picture",
               "nerode lex build json.l -o json.c", rules + build, run_lex_build},
              {"lex scan", "Print the rule, offset and length of each token",
               "nerode lex scan json.l sample.json", rules + scanning, run_lex_scan},
              {"lex check", "Find dead rules, gaps and quadratic scanning", "nerode lex check json.l",
               rules + check, run_lex_check},
          }};
}

}  // namespace nerode::cli
