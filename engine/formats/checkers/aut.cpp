// Aldebaran: `des (initial, moves, states)`, then `(source, "label", target)` lines. Every state accepts.
//
// In a file that has no `tau`, `i` is the silent label. So where `i` is visible and there is no `tau`, the
// file ends with a marker: one more state, which cannot be reached, with a loop on `tau`.
#include <fmt/core.h>

#include "automata/transforms.hpp"
#include "formats/checkers/recent_labels.hpp"
#include "formats/formats.hpp"
#include "formats/line_parser.hpp"
#include "formats/loss_check.hpp"
#include "formats/spelling.hpp"
#include "runtime/action_labels.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// The three parts between brackets. The middle one may have commas of its own.
std::optional<std::array<std::string_view, 3>> aut_triple(std::string_view text) {
  if (!text.starts_with('(') || !text.ends_with(')')) return std::nullopt;
  const std::size_t first = text.find(',');
  const std::size_t last = text.rfind(',');
  if (first == last) return std::nullopt;
  return std::array{trim(text.substr(1, first - 1)), trim(text.substr(first + 1, last - first - 1)),
                    trim(text.substr(last + 1, text.size() - last - 2))};
}

// It takes any other label that has no quote.
bool is_refused_by_mcrl2(std::string_view label) {
  std::size_t depth = 0;
  for (const char byte : label) {
    if (byte == '(') ++depth;
    if (byte == ')' && depth-- == 0) return true;
  }
  return depth == 0 && label.ends_with('|');
}

// Refuses a label that mCRL2 would not read as it is. With `lossy`, it is enough that CADP would.
void check_aut_label(const LossCheck& check, std::string_view label, bool lossy) {
  const auto refuse = [&](const std::string& reason, bool suits_cadp) {
    if (suits_cadp && lossy) return;
    check.refuse(fmt::format("the symbol {}, since {}", quote(label), reason),
                 say("rename it with {nerode::image()}, {}or write .mata or .nrd",
                     suits_cadp ? say("write it for CADP alone with {WriteOptions::lossy}, ") : ""));
  };
  if (escaped(label) != label) check.refuse("the symbol " + quote(label));
  if (label.find('"') != std::string_view::npos)
    refuse("mCRL2 ends a label at its first quote", has_offers(label));
  if (is_refused_by_mcrl2(label)) refuse("mCRL2 refuses it", true);
  if (const std::string sorted = with_sorted_actions(label); sorted != label)
    refuse("mCRL2 reads it as " + quote(sorted), true);
}

class AutParser final : public LineParser {
 public:
  using LineParser::LineParser;

  AutomatonData read() && {
    collector_.state("0");  // sets the pattern of names
    parse_all();
    if (states_ == 0) reader_.fail_at(1, "there is no line 'des (initial, moves, states)'");
    const std::uint64_t found = collector_.draft.arcs.size();
    if (found != moves_) {
      reader_.fail(fmt::format("the header declares {}, but the file has {}{}", counted(moves_, "move"),
                               with_commas(found), found < moves_ ? "; it is truncated" : ""));
    }
    const bool has_tau = collector_.known_symbol(kTauLabel) != kNoColumn;
    drop_marker();
    // Where nearly all numbers are unused they are only names, and should cost nothing.
    constexpr std::uint64_t kFewStates = 1 << 20;
    if (states_ <= std::min<std::uint64_t>(2 * moves_ + kFewStates, 1U << 31))
      collector_.numbered_states = static_cast<std::uint32_t>(states_);
    collector_.inverted = true;
    sort_multi_actions();
    AutomatonData system = std::move(collector_).finish();
    system.alphabet = system.alphabet.with_silent_i(!has_tau);
    return system;
  }

 private:
  void drop_marker() {
    Buffer<Arc>& arcs = collector_.draft.arcs;
    const ColumnId tau = collector_.known_symbol(kTauLabel);
    if (collector_.known_symbol(kCadpSilentLabel) == kNoColumn || arcs.back().column != tau) return;
    const std::uint32_t last = collector_.state(std::to_string(states_ - 1));
    const auto is_involved = [&](Arc arc) {
      return arc.column == tau || arc.source == last || arc.target == last;
    };
    if (arcs.back().source != last || arcs.back().target != last || collector_.draft.initial[0] == last ||
        std::any_of(arcs.begin(), arcs.end() - 1, is_involved))
      return;
    arcs.pop_back();
    collector_.make_epsilon(tau);  // which keeps it out of the alphabet
    --states_;
  }

  // Labels are gathered as they are written, so that scan() finds every spelling at full speed.
  void sort_multi_actions() {
    std::vector<ColumnId> sorted;
    bool has_changed = false;
    for (std::uint32_t label = 0, count = collector_.symbols().size(); label < count; ++label) {
      sorted.push_back(
          collector_.symbol(with_sorted_actions(collector_.symbols()[label]), collector_.first_line(label)));
      if (sorted.back() == label) continue;
      collector_.make_epsilon(label);  // which keeps this spelling out of the alphabet
      has_changed = true;
    }
    if (!has_changed) return;
    Buffer<Arc>& arcs = collector_.draft.arcs;
    operation_.for_each(arcs.size(), [&](std::size_t at) { arcs[at].column = sorted[arcs[at].column]; });
  }

  int mode() const override { return states_ == 0 ? 0 : 1; }

  const char* scan(const char* begin, const char* end, ScannedLines& scanned) const override {
    const auto comma = [](const char*& at) { return *at++ == ',' && (scan_blanks(at), true); };
    RecentLabels labels(collector_);
    return scan_lines(begin, end, [&](const char*& at) {
      Arc arc{};
      if (*at++ != '(' || !collector_.scan_state(at, arc.source) || !comma(at) || *at++ != '"') return false;
      arc.column = labels.scan(at);
      if (*at++ != '"' || arc.column == kNoColumn || !comma(at) || !collector_.scan_state(at, arc.target))
        return false;
      if (*at++ != ')' || !scan_line_end(at) || std::max(arc.source, arc.target) >= states_) return false;
      scanned.arcs.push_back(arc);
      return true;
    });
  }

  std::uint32_t state(std::string_view field) {
    const std::optional<std::uint64_t> number = parse_unsigned(field);
    if (!number && field.find('/') != std::string_view::npos)
      reader_.fail(quote(field) +
                   " is a distribution over states, and Nerode reads no probabilistic systems");
    if (!number) reader_.fail("a state is a number, but this is " + quote(field));
    if (*number >= states_)
      reader_.fail(fmt::format("the state {} is not among the {} that the header declares", field,
                               with_commas(states_)));
    return collector_.state(std::to_string(*number));
  }

  void parse_header(std::string_view line) {
    const auto parts = is_aut_line(line) ? aut_triple(trim(line.substr(3))) : std::nullopt;
    if (!parts || !parse_unsigned((*parts)[1]) || parse_unsigned((*parts)[2]).value_or(0) == 0)
      reader_.fail("the first line is 'des (initial, moves, states)', with at least one state");
    moves_ = *parse_unsigned((*parts)[1]);
    states_ = *parse_unsigned((*parts)[2]);
    collector_.draft.initial.push_back(state((*parts)[0]));
  }

  void parse(std::string_view line) override {
    line = trim(line);
    if (line.empty() || line == "\x04") return;  // mCRL2 allows that as the end of a system
    if (states_ == 0) return parse_header(line);
    if (is_aut_line(line)) reader_.fail(kSecondAutomaton);
    const auto parts = aut_triple(line);
    if (!parts)
      reader_.fail("a move is '(source, \"label\", target)', but this is " + quote(line) +
                   "; is the file cut short?");
    collector_.draft.arcs.push_back({state((*parts)[0]), symbol((*parts)[1]), state((*parts)[2])});
  }

  ColumnId symbol(std::string_view field) {
    std::string label(field);
    if (field.starts_with('"')) {
      if (field.size() < 2 || !field.ends_with('"')) reader_.fail("a quoted label has no closing quote");
      label = field.substr(1, field.size() - 2);
    } else if (std::erase_if(label, is_blank) != 0) {
      reader_.remark("blanks", fmt::format("blanks count only in quotes, so {} is read as {}", quote(field),
                                           quote(label)));
    }
    if (label.empty()) reader_.fail("a label cannot be empty");
    return collector_.symbol(label, reader_.line);
  }

  std::uint64_t moves_ = 0;
  std::uint64_t states_ = 0;
};

}  // namespace

ParsedInput read_aut(Operation& operation, Input& input, const ReadOptions& /*options*/) {
  return AutParser(operation, input).read();
}

bool is_aut_line(std::string_view line) {
  return starts_ignoring_case(line, "des") && trim(line.substr(3)).starts_with('(') &&
         line.find("->") == std::string_view::npos;
}

void write_aut(Operation& operation, const AutomatonData& original, Output& output,
               const WriteOptions& options) {
  const LossCheck check(operation, original, "Aldebaran", options.lossy);
  const auto all_accept = [](const TransitionTable& table) {
    return table.acceptance.accepting.count() == table.states;
  };
  AutomatonData automaton = original;
  if (options.lossy && !all_accept(*automaton.table))
    automaton = automaton.with(trimmed(operation, automaton.table));
  const TransitionTable& table = *automaton.table;
  if (!all_accept(table) || table.states == 0)
    check.refuse("a rejecting state, since its languages have every prefix of their words");
  if (has_epsilon_moves(table) || table.initial.size() != 1)
    check.refuse("ε-moves, or other than one initial state", "determinize first, or write .mata or .nrd");
  const Bitset used = used_columns(operation, table);
  check.tags();
  const bool has_silent_i = automaton.alphabet.has_silent_i();
  const bool uses_i = has_move_on(automaton, used, kCadpSilentLabel);
  const bool uses_tau = has_move_on(automaton, used, kTauLabel);
  if (has_silent_i && uses_i && uses_tau && !options.lossy)
    check.refuse("a silent i beside tau",
                 say("rename one to the other with {nerode::image()}, or write .mata or .nrd"));
  const std::uint64_t markers = !has_silent_i && uses_i && !uses_tau ? 1 : 0;
  const auto spell_label = [&](std::string_view name) {
    check_aut_label(check, name, options.lossy);
    return fmt::format(",\"{}\",", name);
  };
  const Spellings labels = spell_symbols(operation, automaton, spell_label, used);
  output.write(fmt::format("des ({},{},{})\n", table.initial[0],
                           count_transitions(operation, automaton) + markers, table.states + markers));
  write_rows(operation, output, automaton, table.states, move_weight(automaton),
             [&](MoveWalker& walker, std::uint32_t state, Text& text) {
               walker.for_moves(state, [&](std::uint32_t symbol, std::uint32_t target) {
                 text.add('(', state, labels[symbol], target, ')', '\n');
               });
             });
  if (markers != 0) output.write(fmt::format("({0},\"{1}\",{0})\n", table.states, kTauLabel));
}

}  // namespace nerode::detail
