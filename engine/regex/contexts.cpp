#include "regex/contexts.hpp"

#include "automata/transforms.hpp"
#include "determinize/explorer.hpp"

namespace nerode::detail {
namespace {

// The marked DFAs that an NFA uses, as one table.
class MarkedDfas {
 public:
  struct Entry {
    std::uint32_t start;
    std::uint32_t slot;  // among those that look behind, or kNone
  };

  MarkedDfas(Operation& operation, std::uint32_t symbols)
      : symbols_(symbols), cells_(operation), facts_(operation) {}

  void add(Operation& operation, ColumnId label, const SharedTable& table) {
    const std::uint32_t base = operation.checked_states(facts_.size() + table->states) - table->states;
    const bool looks_behind = !loops_on_all(*table, 0, symbols_);
    entries_.emplace(label, Entry{base, looks_behind ? static_cast<std::uint32_t>(starts_.size()) : kNone});
    if (looks_behind) starts_.push_back(base);
    const SharedTable dense = with_layout(operation, table, Layout::dense);
    for (const std::uint32_t target : dense->cells) cells_.push_back(target == kNone ? kNone : base + target);
    for (std::uint32_t state = 0; state < dense->states; ++state) {
      const auto is_move = [](std::uint32_t target) { return target != kNone; };
      const bool accepts = dense->label(state) != 0;
      facts_.push_back({accepts, accepts && loops_on_all(*dense, state, symbols_),
                        std::ranges::any_of(DenseRows(*dense).row(state).first(symbols_), is_move)});
    }
  }

  // Null if the label is no such expression.
  const Entry* find(ColumnId label) const {
    const auto known = entries_.find(label);
    return known == entries_.end() ? nullptr : &known->second;
  }
  // Of those that look behind.
  std::span<const std::uint32_t> starts() const { return starts_; }

  std::uint32_t next(std::uint32_t state, std::uint32_t column) const {
    return state == kNone ? kNone : cells_[state * (std::size_t{symbols_} + 1) + column];
  }
  std::uint32_t after_mark(std::uint32_t state) const { return next(state, symbols_); }
  bool accepts(std::uint32_t state) const { return facts_[state].accepts; }
  bool accepts_all(std::uint32_t state) const { return facts_[state].accepts_all; }
  bool reads(std::uint32_t state) const { return facts_[state].reads; }

 private:
  struct Facts {
    bool accepts;
    bool accepts_all;
    bool reads;
  };

  std::uint32_t symbols_;
  std::map<ColumnId, Entry> entries_;
  std::vector<std::uint32_t> starts_;
  Buffer<std::uint32_t> cells_;
  Buffer<Facts> facts_;
};

// A key is a state of the NFA, the state of the match under way or kNone, the states on the text so far if
// any is still needed, and the duties in ascending order. During a match, the NFA's state is the one after
// it.
class ContextExpander final : public Expander {
 public:
  ContextExpander(Operation& operation, const Expressions& expressions, const OwnAutomata& automata,
                  const TransitionTable& nfa)
      : operation_(operation),
        expressions_(expressions),
        labels_(expressions.columns()),
        nfa_(nfa),
        marked_(operation, labels_.symbols()) {
    for (const Edge& edge : nfa.edges) {
      if (!labels_.is_expression(edge.column) || marked_.find(edge.column) != nullptr) continue;
      const Expression expression = labels_.expression(edge.column);
      if (expressions[expression].looks_around) marked_.add(operation, edge.column, automata.at(expression));
    }
    find_needs();
  }

  static std::uint32_t origin(Key key) { return key[kMatch] == kNone ? key[kState] : kNone; }

  Buffer<std::uint32_t> initial_key() const {
    Buffer<std::uint32_t> key(operation_);
    key.append(std::array{nfa_.initial[0], kNone});
    key.append(marked_.starts().first(slots_at(nfa_.initial[0])));
    return key;
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
      const Source source{states.key(at), keys, out};
      const bool is_met =
          std::ranges::all_of(duties(source.key), [&](std::uint32_t duty) { return marked_.accepts(duty); });
      out.labels.push_back(is_met && source.key[kMatch] == kNone ? nfa_.label(source.key[kState]) : 0);
      if (source.key[kMatch] == kNone) {
        for (const Edge& edge : CompressedRows(nfa_).row(source.key[kState])) follow(source, edge);
      } else {
        go_on_with_match(source);
      }
      out.end_row();
    }
  }

 private:
  enum Place : std::size_t { kState, kMatch, kBehind };

  struct Source {
    Key key;
    KeyBatch& keys;
    Expansion& out;
  };

  std::size_t slots_at(std::uint32_t state) const { return needs_[state] == 0 ? 0 : marked_.starts().size(); }
  Key duties(Key key) const { return key.subspan(kBehind + slots_at(key[kState])); }
  static std::uint64_t bit_of(std::size_t slot) { return std::uint64_t{1} << (slot % 64); }

  // What lies behind is forgotten where no later move asks about it. It would multiply the states for
  // nothing.
  void find_needs() {
    needs_ = Buffer<std::uint64_t>::zeros(operation_, nfa_.states);
    if (marked_.starts().empty()) return;
    const TransitionTable reversal = reversed(operation_, nfa_);
    Buffer<std::uint32_t> changed(operation_);
    const auto add = [&](std::uint32_t state, std::uint64_t bits) {
      if ((bits & ~needs_[state]) != 0) changed.push_back(state);
      needs_[state] |= bits;
    };
    for (const auto [label, source] : reversal.edges) {
      const MarkedDfas::Entry* entry = marked_.find(label);
      if (entry != nullptr && entry->slot != kNone) add(source, bit_of(entry->slot));
    }
    flood(operation_, CompressedRows(reversal), changed,
          [&](std::uint32_t state, Edge edge) { add(edge.target, needs_[state]); });
  }

  void follow(const Source& source, Edge edge) const {
    if (!labels_.is_expression(edge.column)) return add_move(source, edge, kNone);
    const MarkedDfas::Entry* entry = marked_.find(edge.column);
    if (entry == nullptr) {
      for (const ColumnId column : expressions_.columns_of(labels_.expression(edge.column)))
        add_move(source, {column, edge.target}, kNone);
      return;
    }
    const std::uint32_t match =
        marked_.after_mark(entry->slot == kNone ? entry->start : source.key[kBehind + entry->slot]);
    if (match == kNone) return;
    if (marked_.reads(match)) return add_move(source, {kEpsilon, edge.target}, match);
    end_match(source, edge.target, match);
  }

  void go_on_with_match(const Source& source) const {
    for (ColumnId column{0}; column < labels_.symbols(); ++column) {
      const std::uint32_t match = marked_.next(source.key[kMatch], column);
      if (match != kNone) add_move(source, {column, source.key[kState]}, match);
    }
    end_match(source, source.key[kState], source.key[kMatch]);
  }

  void end_match(const Source& source, std::uint32_t target, std::uint32_t match) const {
    const std::uint32_t duty = marked_.after_mark(match);
    if (duty != kNone) add_move(source, {kEpsilon, target}, kNone, duty);
  }

  // Adds nothing if it breaks a duty.
  void add_move(const Source& source, Edge move, std::uint32_t match, std::uint32_t new_duty = kNone) const {
    const auto moved = [&](std::uint32_t state) {
      return move.column < labels_.symbols() ? marked_.next(state, move.column) : state;
    };
    Buffer<std::uint32_t>& words = source.keys.words;
    const std::size_t begin = words.size();
    words.append(std::array{move.target, match});
    for (std::size_t slot = 0; slot < slots_at(move.target); ++slot)
      words.push_back((needs_[move.target] & bit_of(slot)) != 0 ? moved(source.key[kBehind + slot]) : kNone);
    const std::size_t first_duty = words.size();
    if (new_duty != kNone && !marked_.accepts_all(new_duty)) words.push_back(new_duty);
    for (const std::uint32_t old : duties(source.key)) {
      const std::uint32_t duty = moved(old);
      if (duty == kNone) return words.resize(begin);
      if (!marked_.accepts_all(duty)) words.push_back(duty);
    }
    std::sort(words.begin() + first_duty, words.end());
    words.resize(std::unique(words.begin() + first_duty, words.end()) - words.data());
    source.keys.end_key();
    source.out.columns.push_back(move.column);
  }

  Operation& operation_;
  const Expressions& expressions_;
  Labels labels_;
  const TransitionTable& nfa_;
  MarkedDfas marked_;
  Buffer<std::uint64_t> needs_;  // by state: a bit for each slot that may yet be asked about, modulo 64
};

}  // namespace

ResolvedNfa without_look_around(Operation& operation, const Expressions& expressions,
                                const OwnAutomata& automata, const SharedTable& nfa, std::uint32_t columns) {
  assert(nfa->initial.size() == 1);
  operation.begin_phase("compile");
  const SharedTable lists = with_layout(operation, nfa, Layout::compressed);
  ContextExpander expander(operation, expressions, automata, *lists);
  Explorer explorer(operation, expander, Interner::kVaryingWidth, {columns, nfa->acceptance.tagged(), false});
  explorer.add_initial(expander.initial_key());
  ResolvedNfa resolved{explorer.finish(), Buffer<std::uint32_t>(operation, explorer.found())};
  operation.for_each(explorer.found(), [&](std::size_t state) {
    resolved.origins[state] = ContextExpander::origin(explorer.key(state));
  });
  return resolved;
}

bool loops_on_all(const TransitionTable& table, std::uint32_t state, std::uint32_t symbols) {
  std::uint32_t loops = 0;
  for_edges(table, state, [&](ColumnId column, std::uint32_t target) {
    loops += column < symbols && target == state ? 1 : 0;
  });
  return loops == symbols;
}

}  // namespace nerode::detail
