// Each task builds a small graph for one piece of the list, which it sorts first if need be. The graphs are
// united, and the union is minimized now and then, and at the end. In a list that is sorted, even by some
// language's rules, the pieces have few beginnings in common, so uniting is cheap and the text is never held.
// Once pieces overlap much, the rest of the list is held and cut into ranges that do not.
#include "formats/plain/minimal_words.hpp"

#include "formats/plain/word_graph.hpp"
#include "formats/plain/word_lines.hpp"
#include "formats/plain/word_ranges.hpp"
#include "kernels/interner.hpp"
#include "minimize/pipeline.hpp"
#include "nerode/words.hpp"

namespace nerode::detail {
namespace {

// Large enough that most endings recur within a piece, and small enough for the cache.
std::size_t piece_bytes(const Operation& operation) {
  constexpr std::size_t kBytesForEachUnit = 32;
  return kBytesForEachUnit * operation.grain();
}

// The lines are followed by slack.
WordGraph graph_of(Operation& operation, std::string_view lines) {
  SortedWords as_they_are(operation, lines.size());
  bool is_sorted = true;
  constexpr std::size_t kBytesBetweenLooks = 4096;
  for (const std::string_view part : pieces_of(lines, kBytesBetweenLooks)) {
    for_words(part, [&](std::string_view word) { is_sorted = is_sorted && as_they_are.add(word); });
    if (!is_sorted) break;
  }
  if (is_sorted) return std::move(as_they_are).finish();

  Buffer<kernels::StringRef> words(operation);
  list_words(lines, lines.data(), words);
  kernels::sort_strings_here(operation, lines.data(), words);
  SortedWords sorted(operation, lines.size());
  for (std::size_t at = 0; at < words.size(); ++at) {
    constexpr std::size_t kAhead = 4;  // a few are enough, since the whole piece is in the L2 cache
    kernels::prefetch(lines.data() + words[std::min(at + kAhead, words.size() - 1)].offset);
    sorted.add({lines.data() + words[at].offset, words[at].size});
  }
  return std::move(sorted).finish();
}

// The union of the pieces so far.
class GrowingGraph {
 public:
  explicit GrowingGraph(Operation& operation)
      : graph(operation), operation_(operation), most_states_(least_limit()) {}

  // Adds the graphs graph_at(0), graph_at(1), ..., which it builds in parallel. Returns whether they
  // overlapped little.
  template <class GraphAt>
  bool add(std::size_t count, const GraphAt& graph_at) {
    std::vector<std::optional<WordGraph>> pieces(count);
    operation_.for_tasks(count, [&](std::size_t at) { pieces[at] = graph_at(at); });
    std::size_t pairs = 0;
    std::size_t pairs_if_in_order = 0;
    for (std::optional<WordGraph>& piece : pieces) {
      // Sorted pieces meet along one word. In a shuffled list, even the first have more than this in common.
      constexpr std::size_t kPairsOneIn = 16;
      constexpr std::size_t kAlwaysAllowed = 32;
      pairs_if_in_order += piece->states() / kPairsOneIn + piece->longest_word() + kAlwaysAllowed;
      pairs += graph.unite(operation_, *piece);
      piece.reset();
    }
    if (graph.states() > most_states_) minimize();
    operation_.reached(graph.states());
    return pairs <= pairs_if_in_order;
  }

  WordGraph graph;

 private:
  // A smaller graph takes some tens of megabytes at most.
  std::size_t least_limit() const {
    constexpr std::size_t kStatesForEachUnit = 32;
    return kStatesForEachUnit * operation_.grain();
  }

  // Pieces may have much in common that none of them knows of. If they had not, the next try comes much
  // later.
  void minimize() {
    constexpr std::size_t kGrowthIfItPaid = 3;
    constexpr std::size_t kGrowthIfNot = 16;
    const std::size_t before = graph.states();
    graph.minimize(operation_);
    operation_.begin_phase("read");
    most_states_ = std::max(least_limit(),
                            graph.states() * (graph.states() < before / 2 ? kGrowthIfItPaid : kGrowthIfNot));
  }

  Operation& operation_;
  std::size_t most_states_;  // past which it is minimized
};

WordGraph graph_of_ranges(Operation& operation, WordRanges ranges) {
  GrowingGraph all(operation);
  const std::size_t count = ranges.arrange(piece_bytes(operation));
  const std::size_t round = kernels::batches_per_round(operation);
  for (std::size_t first = 0; first < count; first += round) {
    all.add(std::min(round, count - first), [&](std::size_t at) {
      const Buffer<char> lines = ranges.lines_of(first + at);
      return graph_of(operation, {lines.data(), lines.size()});
    });
  }
  return std::move(all.graph);
}

WordGraph graph_of(Operation& operation, Input& input) {
  GrowingGraph all(operation);
  WordRanges rest(operation);
  {
    TextReader reader(operation, input);
    bool is_in_order = true;
    for (std::string_view block; !(block = next_word_lines(operation, reader)).empty();) {
      if (!is_in_order) {
        rest.add(block);
        continue;
      }
      // As many as there are threads, if that leaves them worth a task each.
      const std::size_t bytes = std::clamp(block.size() / operation.threads() + 1, 2 * operation.grain(),
                                           2 * piece_bytes(operation));
      const std::vector<std::string_view> pieces = pieces_of(block, bytes);
      is_in_order = all.add(pieces.size(), [&](std::size_t at) { return graph_of(operation, pieces[at]); });
    }
  }
  WordGraph others = graph_of_ranges(operation, std::move(rest));
  if (others.states() > all.graph.states()) std::swap(all.graph, others);
  all.graph.unite(operation, others);
  return std::move(all.graph);
}

}  // namespace

AutomatonData read_minimal_words(Operation& operation, Input& input, bool has_empty_word) {
  TransitionTable table = graph_of(operation, input).take_table(operation);
  if (has_empty_word) table.acceptance.accepting.set(table.initial[0]);  // to which no word comes back
  Bitset characters(operation, table.columns);
  operation.for_each(table.edges.size(),
                     [&](std::size_t at) { characters.set_shared(table.edges[at].column); });
  const WordAlphabet symbols(operation, characters);
  table.columns = static_cast<std::uint32_t>(symbols.alphabet.size());
  operation.for_each(table.edges.size(),
                     [edges = table.edges.data(), columns = symbols.columns.data()](std::size_t at) {
                       edges[at].column = ColumnId{columns[edges[at].column]};
                     });
  const SharedTable dfa = minimal(operation, share(std::move(table)));
  return {symbols.alphabet, share(ColumnMap::identity(symbols.alphabet.size())),
          with_layout(operation, dfa,
                      choose_layout(operation, dfa->states, dfa->columns, count_edges(operation, *dfa)))};
}

}  // namespace nerode::detail

// The trie has a state for each path. A state's paths are all known once its last predecessor is done.
std::uint64_t nerode::count_trie_states(const Dfa& words, const Context& context) {
  using namespace detail;  // NOLINT(google-build-using-namespace)
  Operation operation(context);
  const AutomatonData& dfa = data_of(words);
  const TransitionTable& table = *dfa.table;
  auto paths = Buffer<std::uint64_t>::zeros(operation, table.states);
  auto waiting = Buffer<std::uint64_t>::zeros(operation, table.states);
  Buffer<std::uint32_t> ready = Buffer<std::uint32_t>::copy_of(operation, table.initial);
  paths[ready[0]] = 1;
  std::uint64_t total = 0;
  kernels::Pacer pacer(operation);
  with_rows(table, [&](auto rows) {
    for (std::size_t state = 0; state < table.states; ++state, pacer.advance())
      rows.for_edges(state, [&](ColumnId, std::uint32_t target) { ++waiting[target]; });
    for (; !ready.empty(); pacer.advance()) {
      const std::uint32_t state = ready.pop_back();
      total += paths[state];
      rows.for_edges(state, [&](ColumnId column, std::uint32_t target) {
        paths[target] += paths[state] * dfa.columns->width(column);
        if (--waiting[target] == 0) ready.push_back(target);
      });
    }
  });
  return total;
}
