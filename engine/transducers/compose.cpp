#include "transducers/compose.hpp"

#include "transducers/arc_explorer.hpp"
#include "transducers/trim.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {
namespace {

// A key is a state of each table. The second has this bit once it has moved alone, and the first must wait.
constexpr std::uint32_t kFirstWaits = kMaxLabel + 1;

class Composer final : public ArcExpander {
 public:
  // The first table is inverted, so that both have their rows in the order of the labels that meet.
  Composer(Operation& operation, const ArcTable& first, const ArcTable& second)
      : first_(inverted(operation, first)), second_(second) {}

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, ArcExpansion& out) override {
    const auto add_arc = [&](const TransducerArc& left, const TransducerArc& right) {
      std::ranges::copy(std::array{left.target, right.target}, keys.words.extend(2));
      out.add(left.output, right.output, checked_weight(double{left.weight} + right.weight));
    };
    for (std::size_t state = chunk.begin; state < chunk.end; ++state)
      out.end_row(for_steps(states.key(state), add_arc));
  }

 private:
  using Row = std::span<const TransducerArc>;

  // Calls step(one, other) for each two arcs that the tables take together. A table that waits has an ε:ε arc
  // to its own state. Returns the final weight.
  template <class Step>
  float for_steps(Key key, const Step& step) const {
    const std::uint32_t left = key[0];
    const std::uint32_t right = key[1] & ~kFirstWaits;
    const Row left_alone = arcs_on(first_.row(left), 0);
    const Row right_alone = arcs_on(second_.row(right), 0);
    const Row left_rest = first_.row(left).subspan(left_alone.size());
    if (key[1] == right) {
      for (const TransducerArc& arc : left_alone) step(arc, {0, 0, 0, right});
    }
    // If the first can do nothing but move alone, it must not be made to wait.
    if (!left_rest.empty() || first_.is_final(left)) {
      for (TransducerArc arc : right_alone) {
        if (!left_alone.empty()) arc.target |= kFirstWaits;
        step({0, 0, 0, left}, arc);
      }
    }
    for_equal_inputs(left_rest, second_.row(right).subspan(right_alone.size()), step);
    const bool is_final = first_.is_final(left) && second_.is_final(right);
    return is_final ? checked_weight(double{first_.finals[left]} + second_.finals[right]) : kNoPath;
  }

  ArcTable first_;
  const ArcTable& second_;
};

ArcTable all_pairs(Operation& operation, const ArcTable& first, const ArcTable& second) {
  Composer composer(operation, first, second);
  ArcExplorer search(operation, composer, 2, first.semiring);
  search.add_initial(std::array{first.start, second.start});
  return search.finish();
}

}  // namespace

SharedArcs composed(Operation& operation, const ArcTable& first, const ArcTable& second) {
  assert(first.semiring == second.semiring);
  if (first.start == kNone || second.start == kNone) return share(ArcTable(operation, first.semiring));
  operation.begin_phase("compose");
  const SharedArcs all = share(all_pairs(operation, first, second));
  operation.begin_phase("trim");
  return trimmed(operation, all);
}

}  // namespace nerode::detail
