#include "determinize/product.hpp"

#include "automata/transforms.hpp"

namespace nerode::detail {

// A key is two states, of which one may be kNone if the connective can still accept without it.
class Product::PairExpander final : public Expander {
 public:
  PairExpander(Operation& operation, const TransitionTable& left, const TransitionTable& right,
               Connective connective)
      : operation_(operation),
        left_(left),
        right_(right),
        connective_(connective),
        left_alone_(connective != Connective::both),
        right_alone_(connective == Connective::either || connective == Connective::exactly_one) {}

  MoveRows::Shape shape() const {
    return {left_.columns, left_.acceptance.tagged() || right_.acceptance.tagged(),
            left_.deterministic && right_.deterministic};
  }
  std::size_t first_accepting() const { return first_accepting_; }

  std::size_t plan(const Interner& /*states*/, std::size_t /*next*/) override {
    return operation_.split(0, 2 * (left_.row_weight() + right_.row_weight())).step;
  }

  void expand(const Interner& states, Chunk chunk, KeyBatch& keys, Expansion& out) override {
    Buffer<Edge> left_room(operation_);
    Buffer<Edge> right_room(operation_);
    const bool dense = left_.layout == Layout::dense && right_.layout == Layout::dense;
    for (std::size_t at = chunk.begin; at < chunk.end; ++at) {
      if (at + kernels::kLookAhead < chunk.end) {
        fetch(left_, states.key(at + kernels::kLookAhead)[0]);
        fetch(right_, states.key(at + kernels::kLookAhead)[1]);
      }
      const std::uint32_t one = states.key(at)[0];
      const std::uint32_t other = states.key(at)[1];
      out.labels.push_back(
          label(one == kNone ? 0 : left_.label(one), other == kNone ? 0 : right_.label(other)));
      if (dense && one != kNone && other != kNone) {
        add_cells(DenseRows(left_).row(one), DenseRows(right_).row(other), keys, out);
      } else {
        add_edges(states.key(at), edges_of(left_, one, left_room), edges_of(right_, other, right_room), keys,
                  out);
      }
      out.end_row();
    }
    const Label* accepting = std::ranges::find_if(out.labels, [](Label own) { return own != 0; });
    if (accepting != out.labels.end())
      kernels::lower_to(first_accepting_, chunk.begin + (accepting - out.labels.begin()));
  }

 private:
  static void fetch(const TransitionTable& table, std::uint32_t state) {
    if (state == kNone) return;
    if (table.layout == Layout::dense) {
      DenseRows(table).prefetch_row(state);
    } else {
      CompressedRows(table).prefetch_place(state);
    }
  }

  // A side that has no move rejects from then on, so the pair goes on only if the other can accept alone.
  bool may_still_accept(std::uint32_t one, std::uint32_t other) const {
    if (one == kNone) return other != kNone && right_alone_;
    return other != kNone || left_alone_;
  }

  Label label(Label left, Label right) const {
    if (left != 0 && right != 0)
      return connective_ == Connective::both || connective_ == Connective::either ? std::min(left, right) : 0;
    return (left_alone_ ? left : 0) + (right_alone_ ? right : 0);
  }

  void add_cells(std::span<const std::uint32_t> left, std::span<const std::uint32_t> right, KeyBatch& keys,
                 Expansion& out) const {
    std::uint32_t* pair = keys.words.extend(2 * left.size());
    ColumnId* filled = out.columns.extend(left.size());
    for (ColumnId column{0}; column < left.size(); ++column) {
      const std::uint32_t one = left[column];
      const std::uint32_t other = right[column];
      if (!may_still_accept(one, other)) continue;
      *pair++ = one;
      *pair++ = other;
      *filled++ = column;
    }
    keys.words.resize(pair - keys.words.data());
    out.columns.resize(filled - out.columns.data());
  }

  void add_edges(Key pair, std::span<const Edge> left, std::span<const Edge> right, KeyBatch& keys,
                 Expansion& out) const {
    while (!left.empty() || !right.empty()) {
      const ColumnId column =
          std::min(left.empty() ? kEpsilon : left[0].column, right.empty() ? kEpsilon : right[0].column);
      const auto add = [&](std::uint32_t one, std::uint32_t other) {
        keys.words.push_back(one);
        keys.words.push_back(other);
        out.columns.push_back(column);
      };
      const std::span<const Edge> ones = take_column(left, column);
      const std::span<const Edge> others = take_column(right, column);
      if (column == kEpsilon) {
        // One side moves while the other waits.
        for (const Edge& one : ones) add(one.target, pair[1]);
        for (const Edge& other : others) add(pair[0], other.target);
        continue;
      }
      for (const Edge& one : ones) {
        if (others.empty() && left_alone_) add(one.target, kNone);
        for (const Edge& other : others) add(one.target, other.target);
      }
      if (ones.empty() && right_alone_) {
        for (const Edge& other : others) add(kNone, other.target);
      }
    }
  }

  Operation& operation_;
  const TransitionTable& left_;
  const TransitionTable& right_;
  Connective connective_;
  bool left_alone_;  // whether a word in only the left language is in the product's
  bool right_alone_;
  std::size_t first_accepting_ = kNone;  // lowered by all threads
};

Product::Product(Operation& operation, SharedTable left, SharedTable right, Connective connective)
    : operation_(operation),
      left_(std::move(left)),
      right_(std::move(right)),
      pairs_(std::make_unique<PairExpander>(operation, *left_, *right_, connective)),
      explorer_(operation, *pairs_, 2, pairs_->shape()) {
  for (const std::uint32_t one : left_->initial) {
    for (const std::uint32_t other : right_->initial) explorer_.add_initial(std::array{one, other});
  }
}

Product::~Product() = default;

bool Product::ends_within(std::size_t most) {
  operation_.begin_phase("product");
  while (!done() && found() <= most) step();
  return found() <= most;
}

bool Product::has_accepted() const { return pairs_->first_accepting() != kNone; }

bool Product::is_decided_within(std::size_t most) {
  operation_.begin_phase("search");
  while (!done() && !has_accepted() && explorer_.expanded() <= most) step();
  // How far a round goes depends on the threads, but neither of these answers does.
  return has_accepted() ? pairs_->first_accepting() <= most : found() <= most;
}

std::optional<ColumnWord> Product::find_word() && {
  is_decided_within(kMaxStates);
  return has_accepted() ? shortest_accepted(operation_, explorer_.stop()) : std::nullopt;
}

SharedTable product(Operation& operation, const SharedTable& left, const SharedTable& right,
                    Connective connective) {
  operation.begin_phase("product");
  if (left->initial.empty() || right->initial.empty()) return share(empty_language(operation, left->columns));
  return Product(operation, left, right, connective).finish();
}

}  // namespace nerode::detail
