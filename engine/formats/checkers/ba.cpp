// The BA format: initial states, then `symbol,source->target` lines, then accepting states.
// Its owner is RABIT (FiniteAutomaton.loadAutomaton), which takes fewer files than other tools write.
#include <fmt/core.h>

#include <unordered_map>

#include "automata/transforms.hpp"
#include "formats/formats.hpp"
#include "formats/line_parser.hpp"
#include "formats/loss_check.hpp"
#include "formats/spelling.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

constexpr std::size_t kNowhere = std::string_view::npos;

// The first place of `separator` that is not within square brackets.
std::size_t find_outside(std::string_view text, std::string_view separator) {
  std::size_t depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (depth == 0 && text.substr(at).starts_with(separator)) return at;
    if (text[at] == '[' && text.find(']', at) != kNowhere) ++depth;
    if (text[at] == ']' && depth > 0) --depth;
  }
  return kNowhere;
}

// Whether every bracket has its partner.
bool is_balanced(std::string_view text) {
  std::size_t depth = 0;
  for (const char byte : text) {
    if (byte == '[') ++depth;
    if (byte == ']' && depth-- == 0) return false;
  }
  return depth == 0;
}

// `[a]` is the name a, while `[a][b]` is a name as it stands.
std::string_view unbracketed(std::string_view text) {
  if (text.size() < 3 || text.front() != '[' || text.back() != ']') return text;
  const std::string_view inside = text.substr(1, text.size() - 2);
  return is_balanced(inside) ? inside : text;
}

// RABIT cuts a move at each of these, wherever it stands.
bool breaks_rabit(std::string_view name) { return name.find_first_of(",->") != kNowhere; }

class BaParser final : public LineParser {
 public:
  using LineParser::LineParser;

  AutomatonData read() && {
    parse_all();
    check_spellings();
    DraftTable& draft = collector_.draft;
    if (draft.arcs.empty()) {  // nothing separates the two lists, so only the first line is initial
      if (draft.initial.empty()) reader_.fail_at(1, "there is no automaton in this file");
      for (const std::uint32_t key : std::span(draft.initial).subspan(1)) draft.accepting.push_back({key, 0});
      draft.initial.resize(1);
    }
    if (draft.initial.empty()) draft.initial.push_back(draft.arcs[0].source);
    collector_.inverted = draft.accepting.empty();
    return std::move(collector_).finish();
  }

 private:
  enum Section { kInitial, kMoves, kAccepting };

  int mode() const override { return section_; }

  bool scan_name(const char*& at, std::uint32_t& key) const {
    if (!bracketed_.value_or(false)) return collector_.scan_state(at, key);
    return *at++ == '[' && collector_.scan_state(at, key) && *at++ == ']';
  }

  const char* scan(const char* begin, const char* end, ScannedLines& scanned) const override {
    return scan_lines(begin, end, [&](const char*& at) {
      Arc arc{};
      if (section_ == kAccepting) {
        if (!scan_name(at, arc.source) || !scan_line_end(at)) return false;
        scanned.accepting.push_back({arc.source, 0});
        return true;
      }
      if (*at == '%') return false;
      const char* symbol = at;
      while (*at != ',' && *at != '[' && static_cast<unsigned char>(*at) > ' ') ++at;
      arc.column = collector_.known_symbol({symbol, at});
      if (arc.column == kNoColumn || *at++ != ',' || !scan_name(at, arc.source) || *at++ != '-' ||
          *at++ != '>' || !scan_name(at, arc.target) || !scan_line_end(at)) {
        return false;
      }
      scanned.arcs.push_back(arc);
      return true;
    });
  }

  // As in RABIT, brackets are part of a symbol. They only protect one that RABIT cannot read.
  std::string_view symbol_name(std::string_view text, std::string_view line) const {
    text = trim(text);
    if (text.empty()) refuse(line);
    return breaks_rabit(text) ? unbracketed(text) : text;
  }

  std::uint32_t state(std::string_view text, std::string_view line) {
    if (find_outside(text, ",") != kNowhere || find_outside(text, "->") != kNowhere) refuse(line);
    if (!is_balanced(text)) reader_.fail("the brackets of " + quote(trim(text)) + " do not match");
    const std::string_view own = unbracketed(trim(text));
    if (own.empty()) refuse(line);
    const std::uint32_t key = collector_.state(own);
    const bool bracketed = own.size() != trim(text).size();
    if (!bracketed_) bracketed_ = bracketed;
    if (bracketed != *bracketed_) {
      const auto [entry, fresh] = unusual_.try_emplace(key, Mentions{reader_.line});
      if (fresh) operation_.hold(4 * sizeof *entry);
      ++entry->second.count;
    }
    return key;
  }

  // A state that is mentioned more often than in its unusual spelling has both.
  void check_spellings() {
    if (unusual_.empty()) return;
    const auto see = [&](std::uint32_t key) {
      const auto found = unusual_.find(key);
      if (found == unusual_.end() || found->second.count-- != 0) return;
      reader_.fail_at(found->second.first_line,
                      fmt::format("{} stands both with brackets and without, which to RABIT are two states; "
                                  "spell one state in one way, or rename one of the two",
                                  quote(collector_.state_name(key))));
    };
    for (const std::uint32_t key : collector_.draft.initial) see(key);
    for (const Accepting& entry : collector_.draft.accepting) see(entry.state);
    for (const Arc& arc : collector_.draft.arcs) {
      see(arc.source);
      see(arc.target);
    }
  }

  [[noreturn]] void refuse(std::string_view line) const {
    reader_.fail("a line is one state or 'symbol,source->target', but this one is " + quote(line));
  }

  void parse(std::string_view line) override {
    const bool reads_blank = line.starts_with(" ,");
    line = trim(line);
    if (line.empty() || line[0] == '%') return;
    // A lone bracket is a symbol, and opens nothing.
    const std::size_t comma = line.starts_with("[,") && !is_balanced(line) ? 1 : find_outside(line, ",");
    if (comma == kNowhere) {
      if (section_ == kInitial) return collector_.draft.initial.push_back(state(line, line));
      section_ = kAccepting;
      return collector_.draft.accepting.push_back({state(line, line), 0});
    }
    const std::string_view ends = line.substr(comma + 1);
    const std::size_t arrow = find_outside(ends, "->");
    if (arrow == kNowhere) refuse(line);
    if (section_ == kAccepting)
      reader_.fail(
          "a move follows the accepting states; if a second automaton begins here, put it in a file of its "
          "own");
    section_ = kMoves;
    const std::string_view symbol = reads_blank ? " " : symbol_name(line.substr(0, comma), line);
    collector_.draft.arcs.push_back({state(ends.substr(0, arrow), line),
                                     collector_.symbol(symbol, reader_.line),
                                     state(ends.substr(arrow + 2), line)});
  }

  struct Mentions {
    std::uint64_t first_line;
    std::uint64_t count = 0;
  };

  Section section_ = kInitial;
  std::optional<bool> bracketed_;  // how the first state was spelled; scan() takes only that
  std::unordered_map<std::uint32_t, Mentions> unusual_;  // the states that were spelled the other way
};

// The same language from one new state, which has the moves of all the initial ones.
AutomatonData with_one_start(Operation& operation, const AutomatonData& automaton) {
  const TransitionTable& table = *automaton.table;
  DraftTable draft = draft_of(operation, table);
  const std::uint32_t start =
      std::exchange(draft.states, operation.checked_states(table.states + std::uint64_t{1}));
  for (const std::uint32_t state : table.initial) {
    if (table.label(state) != 0) draft.accepting.push_back({start, 0});
    with_rows(table, [&](auto rows) {
      rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
        draft.arcs.push_back({start, column, target});
      });
    });
  }
  draft.initial.clear();
  draft.initial.push_back(start);
  return automaton.with(assemble(operation, std::move(draft)));
}

// To RABIT, brackets would be part of a symbol's name. So a symbol stands as it is, or not at all.
bool is_ba_symbol(std::string_view name) {
  if (name == "[" || name == "]" || name == " ") return true;
  const bool is_comment = name.starts_with('%') || name.starts_with("# ");
  return escaped(name) == name && is_balanced(name) && trim(name) == name && !breaks_rabit(name) &&
         !is_comment && format_of_line(fmt::format("{},p->r", name)).value_or(Format::ba) == Format::ba;
}

// Without brackets, some names would lose their own, or pass for a comment or another format's line.
bool needs_ba_brackets(std::string_view state) {
  return state.find(' ') != kNowhere || unbracketed(state) != state || state.find_first_of("@%#") == 0 ||
         format_of_line(state).value_or(Format::ba) != Format::ba;
}

}  // namespace

ParsedInput read_ba(Operation& operation, Input& input, const ReadOptions& /*options*/) {
  return BaParser(operation, input).read();
}

bool is_ba_state_list(std::span<const std::string_view> lines) {
  const auto is_bracketed = [](std::string_view line) { return unbracketed(line) != line; };
  return lines.size() >= 2 &&
         (std::ranges::all_of(lines, is_bracketed) || (lines.size() == 2 && lines[0] == lines[1]));
}

bool is_ba_line(std::string_view line) {
  const std::size_t comma = line.find(',');
  // A grammar's rule has its arrow first, but so has a move on a symbol such as x->y.
  if (line.find("->", comma) == kNowhere) return false;
  return line[0] == '[' || line.find("->") > comma ||
         (line.find("]->[", comma) != kNowhere && line.ends_with(']'));
}

void write_ba(Operation& operation, const AutomatonData& original, Output& output,
              const WriteOptions& options) {
  const LossCheck check(operation, original, "BA", options.lossy);
  if (has_epsilon_moves(*original.table))
    check.refuse("ε-moves", "determinize first, or write .mata or .nrd");
  const Bitset used = used_columns(operation, *original.table);
  const bool accepts = original.table->acceptance.accepting.count() != 0;
  const std::size_t starts = original.table->initial.size();
  if (!accepts)
    check.other("an automaton with no accepting state, since it would read as one where all accept");
  if (starts == 0) check.other("an automaton with no initial state");
  if (starts > 1) check.other(counted(starts, "initial state") + ", since RABIT takes only one");
  check.tags();
  check.unused_symbols(used);
  check.isolated_states();
  if (!accepts || starts == 0) return output.write("[q0]\n[q1]\n");

  const AutomatonData automaton = starts == 1 ? original : with_one_start(operation, original);
  const TransitionTable& table = *automaton.table;
  const auto spell_symbol = [&](std::string_view name) {
    if (!is_ba_symbol(name))
      check.refuse("the symbol " + quote(name),
                   say("rename it with {nerode::image()}, or write .mata or .nrd"));
    return std::string(name);
  };
  const Spellings symbols = spell_symbols(operation, automaton, spell_symbol, used);
  const auto is_spelled = [&](std::string_view name) {
    const bool fits = escaped(name) == name && is_balanced(name) && !breaks_rabit(name);
    if (!fits) check.other("the state name " + quote(name));
    return fits;
  };
  StateNames names = automaton.names.all_of(is_spelled) ? automaton.names : StateNames();
  // If there is no move, only brackets around every name show the format.
  const bool bracket_all = used.count() == 0;
  if (bracket_all) names = {"[" + names.prefix, names.suffix + "]", names.table};
  const StateSpeller speller(operation, names, [&](std::string_view name) {
    return bracket_all || needs_ba_brackets(name) ? fmt::format("[{}]", name) : std::string(name);
  });
  const auto write_states = [&](std::span<const std::uint32_t> states) {
    write_each(operation, output, states.size(), 1,
               [&](std::uint32_t at, Text& text) { text.add(speller(states[at]), '\n'); });
  };

  write_states(table.initial);
  write_rows(operation, output, automaton, table.states, move_weight(automaton),
             [&](MoveWalker& walker, std::uint32_t state, Text& text) {
               walker.for_moves(state, [&](std::uint32_t symbol, std::uint32_t target) {
                 text.add(symbols[symbol], ',', speller(state), '-', '>', speller(target), '\n');
               });
             });
  write_states(table.acceptance.accepting.members(operation));
}

}  // namespace nerode::detail
