#include "transducers/compose.hpp"

#include "transducers/arc_search.hpp"
#include "transducers/trim.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {
namespace {

// A key is a state of each table. The second has this bit once it has moved alone, and the first must wait.
constexpr std::uint32_t kFirstWaits = kMaxLabel + 1;

class Composer {
 public:
  // The first table is inverted, so that both have their rows in the order of the labels that meet.
  Composer(Operation& operation, const ArcTable& first, const ArcTable& second)
      : first_(inverted(operation, first)),
        second_(second),
        search_(operation, first.semiring, 2, std::array{first.start, second.start}) {}

  ArcTable build() && {
    return std::move(search_).finish([this](Chunk states, RowSink& sink) {
      for (std::size_t state = states.begin; state < states.end; ++state) add_row(search_.key(state), sink);
    });
  }

 private:
  using Row = std::span<const TransducerArc>;

  static void add_arc(const TransducerArc& left, const TransducerArc& right, RowSink& sink) {
    std::uint32_t* const key = sink.key().extend(2);
    key[0] = left.target;
    key[1] = right.target;
    sink.end_arc(left.output, right.output, checked_weight(double{left.weight} + right.weight));
  }

  void add_row(Key key, RowSink& sink) const {
    const std::uint32_t left = key[0];
    const std::uint32_t right = key[1] & ~kFirstWaits;
    const Row left_alone = arcs_on(first_.row(left), 0);
    const Row right_alone = arcs_on(second_.row(right), 0);
    const Row left_rest = first_.row(left).subspan(left_alone.size());
    if (key[1] == right) {
      for (const TransducerArc& arc : left_alone) add_arc(arc, {0, 0, 0, right}, sink);
    }
    // If the first can do nothing but move alone, it must not be made to wait.
    if (!left_rest.empty() || first_.is_final(left)) {
      for (TransducerArc arc : right_alone) {
        if (!left_alone.empty()) arc.target |= kFirstWaits;
        add_arc({0, 0, 0, left}, arc, sink);
      }
    }
    add_matches(left_rest, second_.row(right).subspan(right_alone.size()), sink);
    const bool is_final = first_.is_final(left) && second_.is_final(right);
    sink.end_row(is_final ? checked_weight(double{first_.finals[left]} + second_.finals[right]) : kNoPath);
  }

  // It goes through the shorter row, and searches the longer.
  static void add_matches(Row left, Row right, RowSink& sink) {
    if (left.size() <= right.size()) {
      for (const TransducerArc& arc : left) {
        for (const TransducerArc& other : arcs_on(right, arc.input)) add_arc(arc, other, sink);
      }
      return;
    }
    for (const TransducerArc& other : right) {
      for (const TransducerArc& arc : arcs_on(left, other.input)) add_arc(arc, other, sink);
    }
  }

  ArcTable first_;
  const ArcTable& second_;
  ArcSearch search_;
};

}  // namespace

SharedArcs composed(Operation& operation, const ArcTable& first, const ArcTable& second) {
  assert(first.semiring == second.semiring);
  if (first.start == kNone || second.start == kNone) return share(ArcTable(operation, first.semiring));
  operation.begin_phase("compose");
  const SharedArcs all = share(Composer(operation, first, second).build());
  operation.begin_phase("trim");
  return trimmed(operation, all);
}

}  // namespace nerode::detail
