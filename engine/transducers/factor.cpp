#include "transducers/factor.hpp"

#include "transducers/arc_explorer.hpp"
#include "transducers/residual/determinize.hpp"

namespace nerode::detail {
namespace {

// A key is a state and the labels that wait in it. These two stand for no state.
constexpr std::uint32_t kAfterTheEnd = kNone;
constexpr std::uint32_t kBeforeTheStart = kNone - 1;

class Factoring final : public ArcExpander {
 public:
  Factoring(Operation& operation, const CodedAcceptor& dfa, const Codes& codes, Semiring semiring)
      : operation_(operation), dfa_(dfa), codes_(codes), semiring_(semiring) {}

  // The transducer that begins in `start` with `first` waiting. Empty if it has over `most` states.
  std::optional<ArcTable> from(std::uint32_t start, Key first, std::size_t most) {
    Labels key{start};
    key.insert(key.end(), first.begin(), first.end());
    ArcExplorer search(operation_, *this, Interner::kVaryingWidth, semiring_);
    search.add_initial(key);
    while (!search.done() && search.found() <= most) search.step();
    return search.found() <= most ? std::optional(search.finish()) : std::nullopt;
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, ArcExpansion& out) override {
    for (std::size_t state = chunk.begin; state < chunk.end; ++state) {
      if (state + kernels::kLookAhead < chunk.end) fetch_ahead(states, state);
      out.end_row(add_arcs(states.key(state), keys, out));
    }
  }

 private:
  // Fetches, for states ever nearer: where a row lies, then the row, then the key of its first code.
  void fetch_ahead(const Interner& states, std::size_t state) const {
    constexpr std::size_t kStep = kernels::kLookAhead / 3;
    const TransitionTable& table = *dfa_.table;
    if (table.layout == Layout::dense) return;
    const auto row_at = [&](std::size_t steps) {
      return std::min(states.key(state + steps * kStep)[0], table.states - 1);
    };
    const CompressedRows rows(table);
    rows.prefetch_place(row_at(3));
    rows.prefetch_row(row_at(2));
    if (const std::span<const Edge> row = rows.row(row_at(1)); !row.empty())
      kernels::prefetch(codes_.key(row[0].column).data());
  }

  // Adds the arcs of a state, and returns its final weight.
  float add_arcs(Key key, KeyBatch& keys, ArcExpansion& out) const {
    const std::uint32_t state = key[0];
    const Key waiting = key.subspan(1);
    // What is due is `waiting`, the arc's own output, and `further`.
    const auto add = [&](const TransducerArc& arc, Key further) {
      keys.words.push_back(arc.target);
      if (!waiting.empty()) {
        keys.words.append(waiting.subspan(1));
        if (arc.output != 0) keys.words.push_back(arc.output);
      }
      keys.words.append(further);
      keys.end_key();
      out.add(arc.input, waiting.empty() ? arc.output : waiting[0], arc.weight);
    };
    if (state == kBeforeTheStart) {
      add({0, 0, 0, dfa_.table->initial[0]}, {});
      return kNoPath;
    }
    std::uint32_t end_label = 0;
    if (state != kAfterTheEnd) {
      for_edges(*dfa_.table, state, [&](ColumnId code, std::uint32_t target) {
        const TransducerArc arc = codes_.arc(code, target);
        add(arc, codes_.key(code).subspan(kCodeWidth));
        if (arc.input == 0) end_label = kEndOfInput;
      });
    }
    const float final_weight = state == kAfterTheEnd ? 0 : dfa_.final_weight(state);
    if (waiting.empty() || final_weight == kNoPath) return final_weight;
    add({end_label, 0, final_weight, kAfterTheEnd}, {});
    return kNoPath;
  }

  Operation& operation_;
  const CodedAcceptor& dfa_;
  const Codes& codes_;
  Semiring semiring_;
};

bool is_entered(const TransitionTable& table, std::uint32_t state) {
  return std::ranges::count(table.cells, state) + std::ranges::count(table.edges, state, &Edge::target) != 0;
}

}  // namespace

ArcTable with_single_outputs(Operation& operation, const CodedAcceptor& dfa, const Codes& codes, Key first,
                             Semiring semiring) {
  operation.begin_phase("factor");
  Factoring factoring(operation, dfa, codes, semiring);
  const std::uint32_t start = dfa.table->initial[0];
  if (first.empty() || !is_entered(*dfa.table, start)) return factoring.from(start, first, kNone).value();
  // OpenFst puts an arc with the input ε before such a start. Letting the labels wait needs none, but may
  // copy many states.
  ArcTable with_arc = factoring.from(kBeforeTheStart, first, kNone).value();
  std::optional<ArcTable> without = factoring.from(start, first, with_arc.states());
  return without ? *std::move(without) : std::move(with_arc);
}

}  // namespace nerode::detail
