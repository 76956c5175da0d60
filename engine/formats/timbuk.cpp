// Timbuk's tree automata, where every symbol has one child: `x -> q` makes q initial, and `a(p) -> q` is a
// move.
#include "automata/text.hpp"
#include "formats/collector.hpp"
#include "formats/formats.hpp"
#include "formats/text_reader.hpp"

namespace nerode::detail {
namespace {

class TimbukParser {
 public:
  TimbukParser(Run& run, Input& input) : reader_(run, input), collector_(run), leaves_(run), declared_(run) {}

  Machine read() && {
    reader_.for_lines([&](std::string_view line) { parse(trim(line)); });
    if (section_ != kTransitions)
      reader_.input().fail(std::max<std::uint64_t>(reader_.line, 1),
                           "there is no Transitions section; the file is truncated");
    return std::move(collector_).finish();
  }

 private:
  enum Section { kStart, kOps, kAutomaton, kStates, kFinal, kTransitions };

  void parse(std::string_view line) {
    if (line.starts_with('#') || line.starts_with('%')) return;
    while (!line.empty()) {
      if (section_ == kTransitions && line.find("->") != std::string_view::npos) return parse_rule(line);
      const std::string_view word = take_field(line);
      if (!enter_section(word, line)) parse_word(word);
    }
  }

  bool enter_section(std::string_view word, std::string_view& rest) {
    constexpr std::string_view kKeywords[] = {"", "Ops", "Automaton", "States", "Final", "Transitions"};
    const auto* found = std::ranges::find_if(
        kKeywords, [&](std::string_view keyword) { return equal_ignoring_case(word, keyword); });
    const auto section = static_cast<Section>(found - kKeywords);
    if (found == std::end(kKeywords) || (section <= section_ && section_ != kTransitions)) return false;
    if (section_ == kTransitions)
      reader_.fail("a second automaton begins here; put each in a file of its own");
    if (std::string_view after = rest; section == kFinal) {
      if (!equal_ignoring_case(take_field(after), "States")) return false;
      rest = after;
    }
    section_ = section;
    return true;
  }

  void parse_word(std::string_view word) {
    const std::size_t colon = word.rfind(':');
    if (section_ == kStart) reader_.fail("a Timbuk file begins with Ops, not with " + quote(word));
    if (section_ == kTransitions)
      reader_.fail("a rule is 'a(p) -> q' or 'x -> q', but this one has no arrow");
    if (section_ == kOps) {
      const std::string_view arity =
          colon == std::string_view::npos || colon == 0 ? "" : word.substr(colon + 1);
      if (!parse_unsigned(arity)) reader_.fail("a symbol is declared as 'a:1', not as " + quote(word));
      if (arity != "0" && arity != "1")
        reader_.fail(quote(word) +
                     " has several children, so this is a tree automaton; Nerode reads word automata");
      arity == "0" ? leaves_.add(word.substr(0, colon))
                   : collector_.symbol(word.substr(0, colon), reader_.line);
      declares_symbols_ = true;
    }
    if (word.size() > 2 && word.ends_with(":0")) word.remove_suffix(2);
    if (section_ == kStates) {
      declared_.add(word);
      collector_.declared.push_back(collector_.state(word));
    }
    if (section_ == kFinal) collector_.sketch.accepting.push_back({state(word), 0});
  }

  std::uint32_t state(std::string_view name) {
    if (name.empty() || name.find_first_of(" \t(),") != std::string_view::npos)
      reader_.fail(quote(name) + " is not one state; a symbol has at most one child");
    if (declared_.size() != 0 && declared_.find(name) == kNone)
      reader_.fail("the state " + quote(name) + " is not among the declared states");
    return collector_.state(name);
  }

  void parse_rule(std::string_view line) {
    const std::size_t arrow = line.rfind("->");
    const std::string_view left = trim(line.substr(0, arrow));
    const std::uint32_t target = state(trim(line.substr(arrow + 2)));
    const std::size_t open = left.find('(');
    const std::string_view symbol = trim(left.substr(0, open));
    if (symbol.empty() || (open != std::string_view::npos && !left.ends_with(')')))
      reader_.fail("a rule is 'a(p) -> q' or 'x -> q', but this one is " + quote(line));
    const std::string_view child =
        open == std::string_view::npos ? "" : trim(left.substr(open + 1, left.size() - open - 2));
    if (open == std::string_view::npos && leaves_.find(symbol) == kNone && declared_.find(symbol) != kNone) {
      return collector_.sketch.arcs.push_back({state(symbol), collector_.epsilon(), target});
    }
    if (declares_symbols_ && (child.empty() ? leaves_ : collector_.symbols()).find(symbol) == kNone) {
      reader_.fail("the symbol " + quote(symbol) + " is not declared in Ops with this number of children");
    }
    if (child.empty()) return collector_.sketch.initial.push_back(target);
    collector_.sketch.arcs.push_back({state(child), collector_.symbol(symbol, reader_.line), target});
  }

  TextReader reader_;
  Collector collector_;
  NameTable leaves_;
  NameTable declared_;
  Section section_ = kStart;
  bool declares_symbols_ = false;
};

}  // namespace

Parsed read_timbuk(Run& run, Input& input, const ReadOptions& /*options*/) {
  return TimbukParser(run, input).read();
}

bool is_timbuk_line(std::string_view line) {
  return equal_ignoring_case(take_field(line), "Ops") &&
         (line.find(':') != std::string_view::npos || line.empty());
}

}  // namespace nerode::detail
