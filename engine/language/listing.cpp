#include "language/length_layers.hpp"
#include "nerode/words.hpp"
#include "routes/minimize.hpp"

namespace nerode {
namespace detail {

AutomatonData plain_minimal(Operation& operation, const Automaton& automaton) {
  const AutomatonData& data = operand(operation, automaton);
  if (!automaton.is_tagged()) return minimize(operation, data, {});
  return minimize(operation, data.with(with_one_tag(operation, *data.table, 0)), {});
}

LengthLayers::LengthLayers(Operation& operation, const TransitionTable& dfa)
    : backwards_(reversed(operation, dfa)),
      depths_(distances_to_acceptance(operation, backwards_)),
      states_(operation),
      starts_(operation),
      next_(operation, dfa.states / 32 + 1),
      pacer_(operation) {
  for (const std::uint32_t state : backwards_.initial)
    shortest_ = std::min<std::uint64_t>(shortest_, depths_[state]);
}

void LengthLayers::add_if_near(std::uint32_t state) {
  const bool is_near = depths_[state] + (starts_.size() - 1) <= horizon_;
  if (is_near) states_.push_back(state);
  has_left_out_ |= !is_near;
}

void LengthLayers::start_anew(std::uint64_t horizon) {
  horizon_ = horizon;
  has_left_out_ = false;
  states_.clear();
  starts_.clear();
  starts_.push_back(0);
  for (const std::uint32_t state : backwards_.initial) add_if_near(state);
  starts_.push_back(states_.size());
}

bool LengthLayers::extend_to(std::uint64_t length) {
  // The room beyond the shortest word doubles, so that all starts together cost little more than the last.
  if (starts_.empty()) start_anew(length);
  if (length > horizon_) start_anew(std::max(length, 2 * length - std::min(length, shortest_)));
  while (starts_.size() - 2 < length && !layer(starts_.size() - 2).empty()) {
    for (const std::uint32_t state : layer(starts_.size() - 2)) {
      for (const Edge& edge : CompressedRows(backwards_).row(state)) next_.add(edge.target);
      pacer_.advance(backwards_.row_weight());
    }
    next_.drain([&](std::size_t index, std::uint32_t word) {
      kernels::for_each_bit(word, 32 * index, [&](std::uint32_t state) { add_if_near(state); });
      pacer_.advance();
    });
    starts_.push_back(states_.size());
  }
  return has_left_out_ || !layer(length).empty();
}

// A depth-first search that takes only moves from which a word of the right length can be finished.
class Lister {
 public:
  Lister(Operation& operation, AutomatonData dfa, const ListOptions& options)
      : dfa_(std::move(dfa)),
        layers_(operation, *dfa_.table),
        walker_(dfa_),
        pacer_(operation),
        next_length_(std::max<std::uint64_t>(options.min_length, layers_.shortest())),
        max_length_(options.max_length) {}

  // Goes on until visit(word) returns false. Returns false if the words ran out before that.
  bool resume(const std::function<bool(const Word&)>& visit) {
    while (finish_length(visit)) {
      const std::uint64_t length = next_length_;
      if (length > max_length_.value_or(length) || !layers_.extend_to(length)) return false;
      ++next_length_;
      pacer_.advance();
      if (!layers_.place(length, 0)) continue;
      word_.resize(length);
      if (length != 0) {
        enter(0, length);
      } else if (!visit(word_)) {
        break;
      }
    }
    return true;
  }

 private:
  // Visits the remaining words that are as long as `word_`. Returns false if visit(word) did.
  bool finish_length(const std::function<bool(const Word&)>& visit) {
    const std::size_t length = word_.size();
    for (; !frames_.empty(); pacer_.advance()) {
      const std::size_t depth = frames_.size();
      if (choices_.size() == frames_.back()) {
        frames_.pop_back();
        continue;
      }
      Move& choice = choices_.back();
      const std::uint32_t target = index_of(choice.target);
      word_[depth - 1] = dfa_.alphabet.name(choice.symbols.first);
      if (choice.symbols.first == choice.symbols.last) {
        choices_.pop_back();
      } else {
        choice.symbols.first = Symbol{index_of(choice.symbols.first) + 1};
      }
      if (depth < length) {
        enter(target, length - depth);
      } else if (!visit(word_)) {
        return false;
      }
    }
    return true;
  }

  void enter(std::uint32_t state, std::uint64_t remaining) {
    frames_.push_back(choices_.size());
    walker_.for_ranges(state, [&](SymbolRange range, std::span<const Edge> edges) {
      if (layers_.place(remaining - 1, edges[0].target)) choices_.push_back({range, State{edges[0].target}});
    });
    std::reverse(choices_.begin() + static_cast<std::ptrdiff_t>(frames_.back()), choices_.end());
  }

  AutomatonData dfa_;
  LengthLayers layers_;
  MoveWalker walker_;
  kernels::Pacer pacer_;
  std::uint64_t next_length_;
  std::optional<std::uint64_t> max_length_;
  Word word_;
  std::vector<Move> choices_;        // a stack of the moves still to take, the next on top
  std::vector<std::size_t> frames_;  // where those of each depth begin
};

}  // namespace detail

void list_words(const Automaton& automaton, const std::function<bool(const Word&)>& visit,
                const ListOptions& options, const Context& context) {
  detail::Operation operation(context);
  detail::AutomatonData dfa = plain_minimal(operation, automaton);
  operation.begin_phase("list");
  detail::Lister(operation, std::move(dfa), options).resume(visit);
}

struct WordLister::Parts {
  Parts(detail::AutomatonData dfa, const ListOptions& options, Context own_context)
      : context(std::move(own_context)), operation(context), lister(operation, dfa, options) {
    operation.hold(detail::make_dfa(std::move(dfa)));
    operation.begin_phase("list");
  }

  Context context;
  detail::Operation operation;
  detail::Lister lister;
  bool is_sound = true;
};

WordLister::WordLister(const Automaton& automaton, const ListOptions& options, const Context& context) {
  detail::Operation operation(context);
  Context lasting = context;
  lasting.statistics = nullptr;
  parts_ = std::make_unique<Parts>(plain_minimal(operation, automaton), options, std::move(lasting));
  parts_->operation.dismiss_threads();
}

WordLister::WordLister(WordLister&& other) noexcept = default;
WordLister& WordLister::operator=(WordLister&& other) noexcept = default;
WordLister::~WordLister() = default;

bool WordLister::resume(const std::function<bool(const Word&)>& visit, const Context& context) {
  if (!std::exchange(parts_->is_sound, false))
    throw InputError("this listing was stopped, and cannot go on; start another");
  parts_->context.deadline = context.deadline;
  parts_->context.cancellation = context.cancellation;
  parts_->context.progress = context.progress;
  parts_->operation.move_to_this_thread();
  const bool has_more = parts_->lister.resume(visit);
  parts_->is_sound = true;
  return has_more;
}

}  // namespace nerode
