#include "transducers/factor.hpp"

#include "automata/transforms.hpp"
#include "transducers/arc_search.hpp"
#include "transducers/residual/determinize.hpp"

namespace nerode::detail {
namespace {

// A key is a state and the labels that wait in it. These two stand for no state.
constexpr std::uint32_t kAfterTheEnd = kNone;
constexpr std::uint32_t kBeforeTheStart = kNone - 1;

class Factoring {
 public:
  Factoring(Operation& operation, const CodedAcceptor& dfa, const Codes& codes, Semiring semiring)
      : operation_(operation), dfa_(dfa), codes_(codes), semiring_(semiring) {}

  // Empty if it has over `most` states.
  std::optional<ArcTable> from(std::uint32_t start, Key first, std::size_t most) {
    Labels key{start};
    key.insert(key.end(), first.begin(), first.end());
    ArcSearch search(operation_, semiring_, Interner::kVaryingWidth, key);
    const ArcSearch::Expand expand = [&](Chunk states, RowSink& sink) {
      Buffer<Edge> room(operation_);
      for (std::size_t state = states.begin; state < states.end; ++state) {
        if (state + kernels::kLookAhead < states.end) fetch_ahead(search, state);
        add_row(search.key(state), room, sink);
      }
    };
    while (!search.done() && search.found() <= most) search.step(expand);
    return search.found() <= most ? std::optional(std::move(search).finish(expand)) : std::nullopt;
  }

 private:
  // Where a row lies, then the row, then the key of its first code.
  void fetch_ahead(const ArcSearch& search, std::size_t state) const {
    constexpr std::size_t kStep = kernels::kLookAhead / 3;
    const TransitionTable& table = *dfa_.table;
    if (table.layout == Layout::dense) return;
    const auto row_at = [&](std::size_t steps) {
      return std::min(search.key(state + steps * kStep)[0], table.states - 1);
    };
    const CompressedRows rows(table);
    rows.prefetch_place(row_at(3));
    rows.prefetch_row(row_at(2));
    if (const std::span<const Edge> row = rows.row(row_at(1)); !row.empty())
      kernels::prefetch(codes_.key(row[0].column).data());
  }

  void add_row(Key key, Buffer<Edge>& room, RowSink& sink) const {
    const std::uint32_t state = key[0];
    const Key waiting = key.subspan(1);
    if (state == kBeforeTheStart) {
      add_arc({0, 0, 0, dfa_.table->initial[0]}, waiting, {}, sink);
      return sink.end_row(kNoPath);
    }
    std::uint32_t end_label = 0;
    for (const auto [code, target] : edges_of(*dfa_.table, state, room)) {
      const TransducerArc arc = codes_.arc(code, target);
      add_arc(arc, waiting, codes_.key(code).subspan(kCodeWidth), sink);
      if (arc.input == 0) end_label = kEndOfInput;
    }
    const float final_weight = state == kAfterTheEnd ? 0 : dfa_.final_weight(state);
    if (waiting.empty() || final_weight == kNoPath) return sink.end_row(final_weight);
    add_arc({end_label, 0, final_weight, kAfterTheEnd}, waiting, {}, sink);
    sink.end_row(kNoPath);
  }

  // What is due is `waiting`, the arc's own output, and `further`.
  static void add_arc(const TransducerArc& arc, Key waiting, Key further, RowSink& sink) {
    Buffer<std::uint32_t>& key = sink.key();
    key.push_back(arc.target);
    if (!waiting.empty()) {
      key.append(waiting.subspan(1));
      if (arc.output != 0) key.push_back(arc.output);
    }
    key.append(further);
    sink.end_arc(arc.input, waiting.empty() ? arc.output : waiting[0], arc.weight);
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
