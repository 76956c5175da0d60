#include "transducers/factor.hpp"

#include <unordered_map>

#include "transducers/arc_explorer.hpp"
#include "transducers/residual/determinize.hpp"

namespace nerode::detail {
namespace {

// A key is a state and the labels that wait in it, or kNamed and their name if they have one.
constexpr std::uint32_t kNamed = 0;
// These two stand for no state.
constexpr std::uint32_t kAfterTheEnd = kNone;
constexpr std::uint32_t kBeforeTheStart = kNone - 1;

// Names for the ends of long outputs. Such an output is written one label at a time, and the keys on the way
// would have quadratic size if they spelled out what waits.
class LongOutputs {
 public:
  struct Text {
    std::uint32_t label;
    std::uint32_t rest;  // a name, or kNone
  };

  explicit LongOutputs(Operation& operation) : operation_(operation), texts_(operation) {}

  void add_if_long(Key labels) {
    constexpr std::size_t kLong = 32;
    constexpr std::size_t kBytesForAName = 48;
    if (labels.size() < kLong) return;
    held_.push_back(operation_.hold_while(kBytesForAName * labels.size()));
    std::uint32_t name = kNone;
    for (std::size_t at = labels.size(); at-- != 0;) {
      const auto [place, is_new] = names_.try_emplace(packed(labels[at], name), texts_.size());
      if (is_new) texts_.push_back({labels[at], name});
      name = place->second;
    }
    operation_.poll();
  }

  Text operator[](std::uint32_t name) const { return texts_[name]; }

  // Returns kNone if the labels have no name.
  std::uint32_t name_of(Key labels) const {
    std::uint32_t name = kNone;
    for (std::size_t at = labels.size(); at-- != 0 && !texts_.empty();) {
      const auto place = names_.find(packed(labels[at], name));
      if (place == names_.end()) return kNone;
      name = place->second;
    }
    return name;
  }

 private:
  static std::uint64_t packed(std::uint64_t label, std::uint32_t rest) { return label << 32 | rest; }

  Operation& operation_;
  Buffer<Text> texts_;
  std::unordered_map<std::uint64_t, std::uint32_t> names_;
  std::vector<std::shared_ptr<void>> held_;
};

class Factoring final : public ArcExpander {
 public:
  Factoring(Operation& operation, const CodedAcceptor& dfa, const Codes& codes, Key first, Semiring semiring)
      : operation_(operation),
        dfa_(dfa),
        codes_(codes),
        first_(first),
        semiring_(semiring),
        long_(operation) {
    long_.add_if_long(first);
    for (std::uint32_t code = 0; code < codes.count(); ++code)
      long_.add_if_long(codes.key(code).subspan(kCodeWidth));
  }

  // The transducer that begins in `start` with the first labels waiting. Empty if it has over `most` states.
  std::optional<ArcTable> from(std::uint32_t start, std::size_t most) {
    Buffer<std::uint32_t> key(operation_);
    key.push_back(start);
    key.append(first_);
    shorten(key, 1);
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

  // Puts their name in place of the labels from `begin` on, if they have one.
  void shorten(Buffer<std::uint32_t>& words, std::size_t begin) const {
    const std::uint32_t name = long_.name_of(Key(words).subspan(begin));
    if (name == kNone) return;
    words.resize(begin);
    words.append(std::array{kNamed, name});
  }

  // Adds the arcs of a state, and returns its final weight.
  float add_arcs(Key key, KeyBatch& keys, ArcExpansion& out) const {
    const std::uint32_t state = key[0];
    const Key waiting = key.subspan(1);
    const bool is_named = !waiting.empty() && waiting[0] == kNamed;
    const auto [next, rest] =
        is_named ? long_[waiting[1]] : LongOutputs::Text{waiting.empty() ? 0 : waiting[0], kNone};
    // What is due is `waiting`, the arc's own output, and `further`.
    const auto add = [&, next = next, rest = rest](const TransducerArc& arc, Key further) {
      keys.words.push_back(arc.target);
      const std::size_t begin = keys.words.size();
      if (rest != kNone && arc.output == 0) {
        keys.words.append(std::array{kNamed, rest});
      } else {
        for (std::uint32_t name = rest; name != kNone; name = long_[name].rest)
          keys.words.push_back(long_[name].label);
        if (next != 0 && !is_named) keys.words.append(waiting.subspan(1));
        if (next != 0 && arc.output != 0) keys.words.push_back(arc.output);
        keys.words.append(further);
        shorten(keys.words, begin);
      }
      keys.end_key();
      out.add(arc.input, next == 0 ? arc.output : next, arc.weight);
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
  Key first_;
  Semiring semiring_;
  LongOutputs long_;
};

bool is_entered(const TransitionTable& table, std::uint32_t state) {
  return std::ranges::count(table.cells, state) + std::ranges::count(table.edges, state, &Edge::target) != 0;
}

}  // namespace

ArcTable with_single_outputs(Operation& operation, const CodedAcceptor& dfa, const Codes& codes, Key first,
                             Semiring semiring) {
  operation.begin_phase("factor");
  Factoring factoring(operation, dfa, codes, first, semiring);
  const std::uint32_t start = dfa.table->initial[0];
  if (first.empty() || !is_entered(*dfa.table, start)) return factoring.from(start, kNone).value();
  // OpenFst puts an arc with the input ε before such a start. Letting the labels wait needs none, but may
  // copy many states.
  ArcTable with_arc = factoring.from(kBeforeTheStart, kNone).value();
  std::optional<ArcTable> without = factoring.from(start, with_arc.states());
  return without ? *std::move(without) : std::move(with_arc);
}

}  // namespace nerode::detail
