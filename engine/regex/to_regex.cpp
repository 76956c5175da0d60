#include <set>

#include "determinize/subsets.hpp"
#include "language/operands.hpp"
#include "regex/terms.hpp"
#include "routes/minimize.hpp"

namespace nerode {
namespace detail {
namespace {

// Every label ends up in the result. Printing can shorten runs, so only a label far past the limit ends the
// work early.
bool is_hopeless(double size, const ToRegexOptions& options) {
  constexpr double kTimesTheLimit = 16;
  constexpr double kAlwaysTried = 1e7;
  return size > kTimesTheLimit * static_cast<double>(options.max_size) + kAlwaysTried;
}

// Calls add(source, target, term) once for each two states that have edges between them, and for the ways in
// from a new state n and out to a new state n + 1.
template <class Add>
void for_labels(Operation& operation, const TransitionTable& table, Terms& terms, const Add& add) {
  Buffer<Edge> room(operation);
  for (const std::uint32_t state : table.initial) add(table.states, state, Terms::kEmptyWord);
  kernels::Pacer pacer(operation);
  for (std::uint32_t state = 0; state < table.states; ++state, pacer.advance()) {
    if (table.label(state) != 0) add(state, table.states + 1, Terms::kEmptyWord);
    std::map<std::uint32_t, std::vector<std::uint32_t>> by_target;
    for (const auto [column, target] : edges_of(table, state, room)) by_target[target].push_back(column);
    for (auto& [target, columns] : by_target) {
      const Term empty = std::erase(columns, kEpsilon) != 0 ? Terms::kEmptyWord : Terms::kNothing;
      add(state, target,
          terms.choice(empty, columns.empty() ? Terms::kNothing : terms.set(std::move(columns))));
    }
  }
}

// Removes the state that adds least to the total size first (Delgado and Morais 2004).
class Elimination {
 public:
  Elimination(Operation& operation, const TransitionTable& table, Terms& terms, const ToRegexOptions& options)
      : operation_(operation), terms_(terms), options_(options), inner_(table.states) {
    operation.hold((std::size_t{inner_} + 2) * (sizeof(Vertex) + kLinkBytes));
    kernels::Pacer pacer(operation);
    vertices_.reserve(std::size_t{inner_} + 2);
    for (; vertices_.size() < std::size_t{inner_} + 2; pacer.advance()) vertices_.emplace_back();
    for_labels(operation, table, terms,
               [&](std::uint32_t source, std::uint32_t target, Term term) { link(source, target, term); });
    for (std::uint32_t state = 0; state < inner_; ++state, pacer.advance()) reweigh(state);
    first_links_ = links_;
  }

  Term finish() {
    while (!queue_.empty()) remove(queue_.extract(queue_.begin()).value().state);
    return vertices_[inner_].out[inner_ + 1];
  }

 private:
  static constexpr std::size_t kLinkBytes = 112;
  // Engines limit how deep brackets may nest: PCRE to 250, and Python by its stack. A state whose labels are
  // deeper than this waits for all that are shallower, so that the rest of a long path is joined in halves.
  static constexpr std::uint32_t kHarmlessDepth = 40;

  struct Rank {
    std::uint32_t depth = 0;  // of its labels, if that is not harmless
    double added = 0;
    double size = 0;  // of its labels, so that a plain path is joined in halves too
    std::uint32_t state = kNone;

    auto operator<=>(const Rank&) const = default;
  };

  struct Vertex {
    std::map<std::uint32_t, Term> in;
    std::map<std::uint32_t, Term> out;
    Term loop = Terms::kNothing;
    double in_size = 0;
    double out_size = 0;
    std::uint32_t depth = 0;  // the most that any of its labels has had
    Rank rank;
  };

  void link(std::uint32_t source, std::uint32_t target, Term term) {
    Term& label = source == target ? vertices_[source].loop : vertices_[source].out[target];
    const Term old = std::exchange(label, terms_.choice(label, term));
    size_ += terms_[label].size - terms_[old].size;
    if (is_hopeless(terms_[label].size, options_)) refuse_size(options_);
    for (const std::uint32_t end : {source, target})
      vertices_[end].depth = std::max(vertices_[end].depth, terms_[label].depth);
    if (source == target) return;
    vertices_[target].in[source] = label;
    vertices_[source].out_size += terms_[label].size - terms_[old].size;
    vertices_[target].in_size += terms_[label].size - terms_[old].size;
    if (old == Terms::kNothing && ++links_ > most_links_) {
      most_links_ = links_;
      operation_.hold(kLinkBytes);
    }
  }

  void reweigh(std::uint32_t state) {
    if (state >= inner_) return;
    Vertex& own = vertices_[state];
    queue_.erase(own.rank);
    const auto ins = static_cast<double>(own.in.size());
    const auto outs = static_cast<double>(own.out.size());
    own.rank = {
        std::max(own.depth, kHarmlessDepth),
        own.in_size * (outs - 1) + own.out_size * (ins - 1) + terms_[own.loop].size * (ins * outs - 1),
        own.in_size + own.out_size, state};
    queue_.insert(own.rank);
  }

  void remove(std::uint32_t state) {
    const Vertex own = std::move(vertices_[state]);
    // Laws can seldom merge the paths through a state if they are that many, nor the labels of a graph that
    // has grown by as many links.
    constexpr std::size_t kCheapPaths = 1 << 16;
    if (own.in.size() * own.out.size() > std::max(options_.max_size, kCheapPaths) ||
        (links_ > first_links_ + kCheapPaths && size_ > 2 * static_cast<double>(options_.max_size)))
      refuse_size(options_);
    const Term loops = terms_.star(own.loop);
    links_ -= own.in.size() + own.out.size();
    size_ -= own.in_size + own.out_size + terms_[own.loop].size;
    for (const auto& [target, after] : own.out) {
      vertices_[target].in.erase(state);
      vertices_[target].in_size -= terms_[after].size;
    }
    for (const auto& [source, before] : own.in) {
      vertices_[source].out.erase(state);
      vertices_[source].out_size -= terms_[before].size;
      const Term start = terms_.sequence(before, loops);
      for (const auto& [target, after] : own.out) link(source, target, terms_.sequence(start, after));
      reweigh(source);
    }
    for (const auto& [target, after] : own.out) reweigh(target);
  }

  Operation& operation_;
  Terms& terms_;
  const ToRegexOptions& options_;
  std::uint32_t inner_;  // the number of states to remove
  std::vector<Vertex> vertices_;
  std::set<Rank> queue_;
  double size_ = 0;  // of all labels
  std::size_t links_ = 0;
  std::size_t first_links_ = 0;
  std::size_t most_links_ = 0;
};

// R(i, j, k) = R(i, j, k - 1) + R(i, k, k - 1) R(k, k, k - 1)* R(k, j, k - 1): the paths from i to j through
// states below k only (Kleene 1956; McNaughton and Yamada 1960).
Term kleene(Operation& operation, const TransitionTable& table, Terms& terms, const ToRegexOptions& options) {
  const std::size_t size = std::size_t{table.states} + 2;
  operation.require(2.0 * sizeof(Term) * static_cast<double>(size) * static_cast<double>(size),
                    "Kleene's table");
  auto paths = Buffer<Term>::filled(operation, size * size, Terms::kNothing);
  for (std::size_t state = 0; state < size; ++state) paths[state * size + state] = Terms::kEmptyWord;
  for_labels(operation, table, terms, [&](std::size_t source, std::size_t target, Term term) {
    paths[source * size + target] = terms.choice(paths[source * size + target], term);
  });
  for (std::size_t via = 0; via < table.states; ++via) {
    const Term loops = terms.star(paths[via * size + via]);
    // The answer needs no entry that starts or ends at a state that is done, so the table is updated in
    // place.
    for (std::size_t from = via + 1; from < size; ++from, operation.poll()) {
      const Term start = terms.sequence(paths[from * size + via], loops);
      for (std::size_t to = via + 1; to < size && start != Terms::kNothing; ++to) {
        Term& entry = paths[from * size + to];
        entry = terms.choice(entry, terms.sequence(start, paths[via * size + to]));
        if (is_hopeless(terms[entry].size, options)) refuse_size(options);
      }
    }
  }
  return paths[(size - 2) * size + size - 1];
}

std::string pattern_as_it_stands(Operation& operation, const AutomatonData& automaton,
                                 const ToRegexOptions& options) {
  const SharedTable table = trimmed(operation, automaton.table);
  operation.begin_phase("regex");
  Terms terms(operation);
  const Term term = options.method == RegexMethod::kleene
                        ? kleene(operation, *table, terms, options)
                        : Elimination(operation, *table, terms, options).finish();
  return print_term(terms, term, automaton, options);
}

}  // namespace
}  // namespace detail

// An NFA may be exponentially smaller than its DFA, and a minimal DFA far tidier than an NFA, so both are
// tried.
std::string to_regex(const Automaton& automaton, const ToRegexOptions& options, const Context& context) {
  using detail::AutomatonData, detail::pattern_as_it_stands;
  detail::Operation operation(context);
  const AutomatonData& data = operand(operation, automaton);
  // A DFA that is much larger than the NFA seldom has the shorter pattern.
  constexpr std::size_t kAlwaysTried = 16;
  const std::optional<AutomatonData> subsets =
      determinize_within(operation, data, std::size_t{2} * data.table->states + kAlwaysTried);
  if (!subsets) return pattern_as_it_stands(operation, data, options);
  const AutomatonData minimal = minimize(operation, *subsets, {});
  if (data.table->deterministic) return pattern_as_it_stands(operation, minimal, options);

  std::optional<std::string> best;
  for (const AutomatonData* candidate : {&minimal, &data}) {
    try {
      best = pattern_as_it_stands(
          operation, *candidate,
          {options.method, options.syntax, best ? best->size() - 1 : options.max_size, options.max_count});
    } catch (const BudgetError& error) {
      operation.rethrow_if_interrupted();
      if (error.reason() != BudgetError::Reason::size) throw;
    }
  }
  if (!best) detail::refuse_size(options);
  return *best;
}

}  // namespace nerode
