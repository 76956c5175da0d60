// Mata's text format (AUTOMATAFORMAT.md and src/parser.cc in github.com/VeriFIT/mata) with the keys %Tag and
// %Requires added, and the word automata of its forerunner .vtf (vtf/README.md in
// github.com/ondrik/automata-benchmarks). This file has the lines and sections; mata_states.hpp and
// mata_symbols.hpp have what the keys mean.
#include <fmt/core.h>

#include "formats/line_parser.hpp"
#include "formats/mata/mata_states.hpp"
#include "formats/mata/mata_symbols.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

constexpr std::size_t kAbsent = std::string_view::npos;

// What a section holds, if it is an automaton that Nerode does not read.
std::optional<std::string_view> other_automaton(std::string_view section) {
  constexpr std::pair<std::string_view, std::string_view> kOthers[] = {
      {"@AFA", "an alternating automaton"},
      {"@NTA", "a tree automaton"},
      {"@NFT", "a transducer"},
      {"@SFT", "a transducer"},
      {"@DPA", "a probabilistic automaton"},
      {"@SFA", "an automaton over SMT formulas"}};
  for (const auto& [start, what] : kOthers) {
    if (starts_ignoring_case(section, start)) return what;
  }
  return std::nullopt;
}

// Whether a comment may be the rest of a list such as `a b # $`.
bool looks_like_symbols(std::string_view comment) {
  if (comment.empty()) return false;
  for (std::string_view field; !(field = take_field(comment)).empty();) {
    if (field.size() > 1) return false;
  }
  return true;
}

class MataParser final : public LineParser {
 public:
  using LineParser::LineParser;

  ParsedInput read() && {
    parse_all();
    if (!pending_.empty()) reader_.fail("the last line ends in a backslash; the file is truncated");
    const std::uint64_t last_line = std::max<std::uint64_t>(reader_.line, 1);
    if (!opened_) reader_.fail_at(last_line, "there is no automaton; a Mata file begins with @NFA-explicit");
    symbols_.end_moves();
    for (const Postponed& key : postponed_) parse_postponed(key);
    reader_.line = last_line;
    check_keys();
    states_.finish();
    ParsedInput parsed = symbols_.finish();
    if (auto* automaton = std::get_if<AutomatonData>(&parsed))
      automaton->alphabet = automaton->alphabet.with_silent_i(has_silent_i_);
    return parsed;
  }

 private:
  // A key's line whose meaning depends on the moves.
  struct Postponed {
    std::uint64_t line;
    std::string code;
    std::string comment;
  };

  int mode() const override {
    return opened_ && !skipping_ && !states_.are_cubes && pending_.empty() ? 1 : 0;
  }

  const char* scan(const char* begin, const char* end, ScannedLines& scanned) const override {
    return scan_lines(begin, end, [&](const char*& at) {
      Arc arc{};
      if (!collector_.scan_state(at, arc.source) || !scan_blanks(at) || *at == '"' || *at == '(')
        return false;
      const std::string_view label = scan_field(at);
      arc.column = collector_.known_symbol(label);
      if (label.empty() || arc.column == kNoColumn || !scan_blanks(at) ||
          !collector_.scan_state(at, arc.target) || !scan_line_end(at))
        return false;
      scanned.arcs.push_back(arc);
      return true;
    });
  }

  void before_adding_scanned() override { states_.mark_arcs(reader_.line + 1); }

  // As in Mata, a backslash counts even after a comment, and lines with nothing else do not end what it
  // began.
  void parse(std::string_view line) override {
    line = trim(line);
    const bool goes_on = line.ends_with('\\');
    if (goes_on) line.remove_suffix(1);
    std::string_view code = line.substr(0, find_unquoted(line, "#", symbols_.kind == MataLabels::intervals));
    const std::string_view comment = line.substr(code.size());
    if (trim(code).empty() || (skipping_ && !code.starts_with('@'))) return;
    if (goes_on) {
      pending_.append(code).push_back(' ');
      return;
    }
    std::string joined;
    if (!pending_.empty()) code = joined = std::exchange(pending_, {}).append(code);
    if (code[0] == '@') return parse_section(code);
    if (!opened_) reader_.fail("a Mata file begins with @NFA-explicit, not with " + quote(trim(code)));
    if (code[0] != '%' && joined.empty() && has_hash_symbol(code, comment))
      return parse_move(without_later_comment(line));
    doubt_comment(code, comment);
    if (code[0] == '%') return parse_key(code, comment);
    parse_move(trim(code));
  }

  // As in q1#2, which may have been meant as a name.
  void doubt_comment(std::string_view code, std::string_view comment) {
    if (comment.size() < 2 || is_blank(comment[1]) || is_blank(code.back()) || code.back() == '"') return;
    reader_.remark("comment", quote(take_field(comment)) +
                                  " is read as a comment, as in Mata; quote a name that has a #");
  }

  void parse_section(std::string_view line) {
    const std::string_view section = take_field(line);
    const std::optional<std::string_view> other = other_automaton(section);
    const bool finite = starts_ignoring_case(section, "@NFA") || starts_ignoring_case(section, "@DFA");
    skipping_ = !finite && !other;
    if (skipping_)
      return reader_.remark("section", "the section " + quote(section) + " is no automaton, and is skipped");
    if (opened_) reader_.fail(kSecondAutomaton);
    if (other)
      reader_.fail(
          fmt::format("{} is {}, and Nerode reads only finite automata over words", quote(section), *other));
    constexpr std::pair<std::string_view, MataLabels> kKinds[] = {
        {"", MataLabels::names},         {"-explicit", MataLabels::names},
        {"-bits", MataLabels::formulas}, {"-intervals", MataLabels::intervals},
        {"-BDD", MataLabels::cubes},     {"-BDD-FULL", MataLabels::cubes}};
    const std::string_view suffix = section.substr(4);
    const auto* kind =
        std::ranges::find_if(kKinds, [&](const auto& own) { return equal_ignoring_case(own.first, suffix); });
    if (kind == std::end(kKinds))
      reader_.fail(quote(section) + " is not @NFA-explicit, @NFA-bits or @NFA-intervals, which Nerode reads");
    if (!trim(line).empty()) reader_.fail(quote(take_field(line)) + " must be on a line of its own");
    symbols_.kind = kind->second;
    states_.are_cubes = kind->first == "-BDD-FULL";
    opened_ = true;
  }

  void parse_key(std::string_view code, std::string_view comment) {
    MataTokens tokens(code, reader_);
    const std::string key(tokens.next("!(").value_or(""));
    const auto is = [&](auto... names) { return (equal_ignoring_case(key, names) || ...); };
    const auto starts = [&](auto... names) { return (starts_ignoring_case(key, names) || ...); };
    const bool lists_states = starts("%Initial", "%Final") || is("%Tag", "%States", "%States-enum");
    // Only the moves show whether brackets are part of a name, and whether true or True is one.
    if (is("%Alphabet", "%Alphabet-enum", "%Epsilon") || (is("%States") && trim(code).ends_with(":0")) ||
        (lists_states && !starts("%States") &&
         (find_unquoted(code, "()") != kAbsent || code.find("rue") != kAbsent))) {
      operation_.hold(code.size() + comment.size() + sizeof(Postponed));
      postponed_.push_back({reader_.line, std::string(code), std::string(comment)});
    } else if (lists_states) {
      parse_states(key, tokens);
    } else if (is("%Requires")) {
      check_requirements(tokens);
    } else if (is("%Silent")) {
      has_silent_i_ = trim(tokens.rest()) == "i";
      if (!has_silent_i_) reader_.fail(key + " takes only i, which is CADP's silent label");
    } else if (is("%Symbol-Vars")) {
      symbols_.width = parse_unsigned(trim(tokens.rest()));
      if (!symbols_.width) reader_.fail(key + " takes one number");
    } else if (is("%Alphabet-auto", "%Alphabet-marked", "%Alphabet-numbers", "%Alphabet-chars",
                  "%Alphabet-bits", "%Alphabet-utf", "%Alphabet-utf-8", "%States-auto", "%States-marked")) {
      if (tokens.next()) reader_.fail(key + " takes no values");
      symbols_.unicode |= starts("%Alphabet-utf");
      symbols_.numbers |= is("%Alphabet-numbers");
      symbols_.characters |= is("%Alphabet-chars");
      symbols_.automatic |= is("%Alphabet-auto");
    } else if (starts("%Tracks", "%Alias", "%Alphabet", "%States")) {
      reader_.fail("the key " + quote(key) +
                   " is unknown, and might change the automaton's meaning; correct or remove it");
    } else if (!is("%Name", "%Attribute", "%State-Vars") && !starts("%Nodes-") && unknown_key_.empty()) {
      unknown_key_ = key;
      unknown_key_line_ = reader_.line;
    }
  }

  void check_requirements(MataTokens& tokens) const {
    while (const std::optional<std::string_view> need = tokens.next()) {
      if (need != "@epsilon" && need != "@intervals" && need != "@escapes" && need != "@quoted-operators")
        reader_.fail("this file requires " + quote(*need) + ", which this version of Nerode lacks");
    }
  }

  // Mata looks only at how these keys begin.
  void parse_states(std::string_view key, MataTokens& tokens) {
    for (const std::string_view exact : {"%Initial", "%Final"}) {
      if (starts_ignoring_case(key, exact) && key.size() > exact.size())
        reader_.remark("prefix", fmt::format("the key {} is read as {}, as in Mata", quote(key), exact));
    }
    if (starts_ignoring_case(key, "%Initial")) return states_.parse_initial(tokens);
    if (starts_ignoring_case(key, "%Final")) return states_.parse_final(tokens);
    if (starts_ignoring_case(key, "%Tag")) return states_.parse_tag(tokens);
    states_.parse_declared(tokens);
  }

  void parse_postponed(const Postponed& postponed) {
    reader_.line = postponed.line;
    MataTokens tokens(postponed.code, reader_);
    const std::string key(tokens.next("!(").value_or(""));
    if (equal_ignoring_case(key, "%States")) return parse_ranked_states(tokens);
    const bool is_epsilon = equal_ignoring_case(key, "%Epsilon");
    if (!is_epsilon && !starts_ignoring_case(key, "%Alphabet")) return parse_states(key, tokens);
    if (!has_hash_symbols_ && looks_like_symbols(postponed.comment))
      reader_.remark("comment", "# begins a comment here, as in Mata; if it is a symbol, quote it");
    const std::string values = std::string(tokens.rest()) + (has_hash_symbols_ ? postponed.comment : "");
    MataTokens symbols(values, reader_);
    if (is_epsilon) return symbols_.parse_epsilon(symbols);
    symbols_.parse_declared(symbols, equal_ignoring_case(key, "%Alphabet"));
  }

  // A .vtf file that was made from Timbuk may list p as p:0.
  void parse_ranked_states(MataTokens& tokens) {
    std::string names;
    while (std::optional<std::string_view> name = tokens.next()) {
      if (name->size() > 2 && name->ends_with(":0") && !collector_.has_named_state(*name))
        name->remove_suffix(2);
      names.append(" ").append(mata_token(*name));
    }
    MataTokens plain(names, reader_);
    states_.parse_declared(plain);
  }

  // Mata leaves out a key that lists nothing, and ignores one that it does not know. But a key may also be
  // missing because it is misspelled, or because the file is cut short.
  void check_keys() {
    const bool has_both = states_.has_initial && states_.has_final;
    const std::string missing = states_.has_initial ? "%Final" : "%Initial";
    if (!unknown_key_.empty()) {
      const std::string cause = "the key " + quote(unknown_key_) + " is unknown";
      if (!has_both)
        reader_.fail_at(unknown_key_line_, cause + ", and there is no " + missing + "; correct or remove it");
      reader_.remarks.add("key", unknown_key_line_, cause + ", and is ignored as in Mata");
    }
    if (has_both) return;
    const std::string cause = "there is no " + missing + " line";
    const std::string cure = states_.has_initial ? "if no state accepts, add the key alone"
                                                 : "if no state is initial, add the key alone";
    // Mata's own writer always has %Alphabet-auto.
    const bool may_be_matas = symbols_.automatic && reader_.ends_in_line_feed();
    if (collector_.draft.arcs.empty() && !may_be_matas) reader_.fail(cause + "; " + cure);
    reader_.remarks.add("missing", cause + ", so the language is empty; " + cure);
  }

  // Whether the line is a move only if its # is part of the symbol, as in `p # r`. Mata writes that, though
  // it cannot read it.
  bool has_hash_symbol(std::string_view code, std::string_view comment) {
    if (comment.empty() || symbols_.kind == MataLabels::formulas) return false;
    MataTokens before(code, reader_);
    before.next();
    const std::string_view start = trim(before.rest());
    const bool in_second_token =
        is_blank(code.back()) ? start.empty() : !start.empty() && start.find_first_of(" \t\"") == kAbsent;
    const std::string_view symbol_end = take_field(comment);
    if (!in_second_token || take_field(comment).empty()) return false;
    reader_.remark("hash", fmt::format("{} is read as a symbol, but to Mata # begins a comment; quote it",
                                       quote(std::string(start).append(symbol_end))));
    return has_hash_symbols_ = true;
  }

  static std::string_view without_later_comment(std::string_view line) {
    const std::size_t symbol_end = line.find_first_of(" \t", find_unquoted(line, "#"));
    const std::string_view rest = line.substr(symbol_end);
    return trim(line.substr(0, symbol_end + std::min(find_unquoted(rest, "#"), rest.size())));
  }

  // The label and the target, from what follows a move's source. Mata also takes `label & target`, and needs
  // no blanks around an operator.
  std::pair<std::string_view, std::string_view> split_target(std::string_view rest) const {
    std::size_t last = 0;
    for (MataTokens ahead(rest, reader_); !ahead.rest().empty(); ahead.next())
      last = rest.size() - trim(ahead.rest()).size();
    const std::string_view target = rest.substr(last);
    const bool is_formula = symbols_.kind == MataLabels::formulas;
    const std::size_t cut = target.substr(0, target.size() - 1).find_last_of(is_formula ? "&)" : "&");
    const bool may_cut = is_formula || cut == 0 || trim(rest.substr(0, last)).empty();
    if (cut != kAbsent && may_cut && !target.starts_with('"')) last += cut + 1;
    std::string_view label = trim(rest.substr(0, last));
    if (label.size() > 1 && label.ends_with('&') && !label.ends_with("&&"))
      label = trim(label.substr(0, label.size() - 1));
    return {label, rest.substr(last)};
  }

  void parse_move(std::string_view line) {
    MataTokens tokens(line, reader_);
    states_.keys_of(field(tokens, line), tokens, sources_);
    const bool is_name = symbols_.kind == MataLabels::names || symbols_.kind == MataLabels::cubes;
    ColumnId symbol{};
    if (is_name && find_unquoted(tokens.rest(), "&(") == kAbsent) {
      symbol = symbols_.label(field(tokens, line));
      parse_target(tokens, line);
    } else {
      const auto [label, target] = split_target(tokens.rest());
      if (label.empty()) reader_.fail("a move is 'source label target', but this line lacks one of them");
      symbol = parse_label(label, is_name);
      MataTokens last(target, reader_);
      parse_target(last, line);
    }
    for (const std::uint32_t source : sources_) {
      for (const std::uint32_t target : targets_) {
        states_.mark_arcs(reader_.line);
        collector_.draft.arcs.push_back({source, symbol, target});
      }
    }
  }

  ColumnId parse_label(std::string_view label, bool is_name) {
    if (label[0] == '(' && trim(label.substr(1)) == ")") return collector_.epsilon();
    if (!is_name) return symbols_.label(label);
    MataTokens tokens(label, reader_);
    const ColumnId symbol = symbols_.label(field(tokens, label));
    if (tokens.next())
      reader_.fail("a move has one symbol, but this has " + quote(label) + "; quote a name that has spaces");
    return symbol;
  }

  void parse_target(MataTokens& tokens, std::string_view line) {
    states_.keys_of(field(tokens, line), tokens, targets_);
    if (const auto extra = tokens.next()) {
      reader_.fail("a move is 'source symbol target', but " + quote(*extra) +
                   " follows; quote a name that has spaces");
    }
  }

  std::string_view field(MataTokens& tokens, std::string_view line) const {
    const std::optional<std::string_view> token = tokens.next();
    if (!token)
      reader_.fail("a move is 'source symbol target', but without any # comment this line is " + quote(line));
    return *token;
  }

  MataStates states_{operation_, reader_, collector_};
  MataSymbols symbols_{operation_, reader_, collector_};
  bool opened_ = false;
  bool has_silent_i_ = false;
  bool skipping_ = false;          // a section that is no automaton
  bool has_hash_symbols_ = false;  // then # is no comment in the keys that list symbols either
  std::string pending_;            // lines that ended in a backslash
  std::vector<Postponed> postponed_;
  std::string unknown_key_;  // the first
  std::uint64_t unknown_key_line_ = 0;
  std::vector<std::uint32_t> sources_;  // of the move at hand
  std::vector<std::uint32_t> targets_;
};

}  // namespace

ParsedInput read_mata(Operation& operation, Input& input, const ReadOptions& /*options*/) {
  return MataParser(operation, input).read();
}

bool is_mata_line(std::string_view line) {
  const std::string_view kind = line.substr(std::min<std::size_t>(line.size(), 2), 2);
  return (line[0] == '@' && (equal_ignoring_case(kind, "FA") || other_automaton(line))) ||
         starts_ignoring_case(line, "%Initial");
}

}  // namespace nerode::detail
