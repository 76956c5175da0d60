// A byte is read once for each look-ahead that runs over it (scan_graph.hpp). So scanning is linear unless
// their number can grow without bound. That takes a cycle of the scan graph on which one look-ahead runs for
// ever, and another begins and comes to be in the same state. The search follows such a pair.
#include "lexer/fallback.hpp"

#include "automata/transforms.hpp"
#include "lexer/scan_graph.hpp"

namespace nerode::detail {
namespace {

// By number, the rules that can keep a look-ahead running without bound: those that can match after a cycle
// of rejecting states, and those with unbounded trailing context.
std::vector<bool> suspect_rules(Operation& operation, const CompiledRules& rules, const LexTables& tables) {
  const std::size_t states = tables.accepts.size();
  const DenseRows rows(tables.next.data(), tables.class_count);
  // Rejecting states that no other one leads to are peeled off, until only cycles and what follows them are
  // left.
  auto arrivals = Buffer<std::uint64_t>::zeros(operation, states);
  kernels::Pacer pacer(operation);
  for (std::size_t state = 1; state < states; ++state, pacer.advance(tables.class_count)) {
    if (tables.accepts[state] != 0) continue;
    for (const std::uint32_t target : rows.row(state)) ++arrivals[target];
  }
  Buffer<std::uint32_t> loose(operation);
  for (std::uint32_t state = 1; state < states; ++state) {
    if (arrivals[state] == 0 && tables.accepts[state] == 0) loose.push_back(state);
  }
  flood(operation, rows, loose, [&](std::uint32_t, std::uint32_t target) {
    if (--arrivals[target] == 0 && target != 0 && tables.accepts[target] == 0) loose.push_back(target);
  });
  std::vector<bool> suspects(tables.rules.size());
  for (std::size_t state = 1; state < states; ++state) {
    if (arrivals[state] != 0 && tables.accepts[state] != 0) suspects[tables.accepts[state]] = true;
  }
  for (std::size_t rule = 0; rule < rules.all.size(); ++rule) {
    const BytePatterns::Span tail = rules.all[rule].tail;
    if (!tail.empty() && rules.patterns.outline(tail).most == Outline::kEndless) suspects[rule + 1] = true;
  }
  return suspects;
}

// The columns of a shortest path of at most `most` edges.
template <class Goal>
std::optional<std::string> shortest_route(Operation& operation, const TransitionTable& table,
                                          std::uint32_t from, const Goal& is_goal, std::size_t most = kNone) {
  Buffer<Edge> room(operation);
  const auto row_of = [&](std::uint32_t state) { return edges_of(table, state, room); };
  const auto path = shortest_path<Edge>(operation, row_of, from, is_goal, most);
  if (!path) return std::nullopt;
  std::string columns;
  for (const Edge edge : *path) columns += static_cast<char>(edge.column);
  return columns;
}

// Sets of look-aheads may be exponentially many. These bounds keep the search to about a second.
constexpr std::size_t kMostScanSteps = 1 << 20;
constexpr std::size_t kMostPairSteps = 1 << 22;
constexpr std::size_t kMostCycleVisits = 1 << 18;

class PileUpSearch {
 public:
  PileUpSearch(Operation& operation, const LexTables& tables)
      : operation_(operation),
        tables_(tables),
        scan_(operation, tables, kMostScanSteps),
        triples_(operation, 4),
        merges_(operation) {
    follow_pairs();
  }

  LexReport report() {
    struct Cycle {
      std::uint32_t node;
      std::string symbols;
    };
    const Buffer<std::uint32_t> component = components(operation_, graph_);
    std::map<std::uint32_t, Cycle> by_look_ahead;
    std::size_t visits = 0;
    for (const Arc& merge : merges_) {
      if (component[merge.source] != component[merge.target]) continue;
      const kernels::Key key = triples_.key(merge.target);
      const auto known = by_look_ahead.find(key[1]);
      const std::size_t shortest = known == by_look_ahead.end() ? kNone : known->second.symbols.size();
      // A shorter cycle is only a better example, so it is sought while there is time.
      if (shortest == 1 || (known != by_look_ahead.end() && visits > kMostCycleVisits)) continue;
      const auto route = shortest_route(
          operation_, graph_, merge.target,
          [&](std::uint32_t triple) { return ++visits, triple == merge.source; }, shortest - 2);
      if (route)
        by_look_ahead.insert_or_assign(key[1], Cycle{key[0], *route + static_cast<char>(merge.column)});
    }
    std::map<std::uint32_t, LexFinding> by_rule;
    const auto size = [](const LexFinding& one) {
      return std::pair(one.repeated.size(), one.example.size() + one.ending.size());
    };
    for (const auto& [look_ahead, cycle] : by_look_ahead) {
      LexFinding finding = shown(cycle.node, cycle.symbols);
      for (const std::uint32_t rule : scan_.pursued_rules(look_ahead)) {
        finding.rule = rule;
        LexFinding& best = by_rule.try_emplace(rule, finding).first->second;
        if (size(finding) < size(best)) best = finding;
      }
    }
    std::vector<LexFinding> all;
    all.reserve(by_rule.size());
    for (auto& entry : by_rule) all.push_back(std::move(entry.second));
    return {std::move(all), scan_.is_whole() && has_all_pairs_};
  }

 private:
  std::uint32_t triple(std::uint32_t node, std::uint32_t old, std::uint32_t young) {
    return triples_.intern(std::array{node, old, young, 0U});
  }

  // A triple is a node, an old look-ahead, and a young one or kOver.
  void follow_pairs() {
    const Bitset live = live_states(operation_, scan_.graph());
    live.for_each([&](std::uint32_t node) {
      for (const std::uint32_t old : scan_.look_aheads(node)) triple(node, old, ScanGraph::kOver);
    });
    DraftTable draft(operation_);
    for (std::uint32_t source = 0; source < triples_.size(); ++source, operation_.poll()) {
      has_all_pairs_ = draft.arcs.size() < kMostPairSteps;
      if (!has_all_pairs_) break;
      const kernels::Key key = triples_.key(source);
      const auto [node, old_before, young_before] = std::array{key[0], key[1], key[2]};
      for (const auto [symbol, target, begun] : scan_.steps(node)) {
        const std::uint32_t old = scan_.advance(old_before, symbol);
        if (old == ScanGraph::kOver || !live.test(target)) continue;
        const bool paired = young_before != ScanGraph::kOver;
        const std::uint32_t young = paired ? scan_.advance(young_before, symbol) : begun;
        if (!paired || young == old)
          draft.arcs.push_back({source, ColumnId{symbol}, triple(target, old, ScanGraph::kOver)});
        if (young == old) merges_.push_back(draft.arcs.back());
        if (young != old && young != ScanGraph::kOver)
          draft.arcs.push_back({source, ColumnId{symbol}, triple(target, old, young)});
      }
    }
    draft.states = operation_.checked_states(triples_.size());
    draft.columns = scan_.graph().columns;
    graph_ = assemble(operation_, std::move(draft));
  }

  std::string spelled(std::string symbols) const {
    for (char& symbol : symbols)
      symbol = static_cast<char>(scan_.bytes()[static_cast<unsigned char>(symbol)]);
    return symbols;
  }

  // The texts that go round the cycle, with as little as can be before and after it.
  LexFinding shown(std::uint32_t node, const std::string& cycle) const {
    const TransitionTable& graph = scan_.graph();
    LexFinding finding{.kind = LexFinding::Kind::quadratic,
                       .condition = tables_.conditions[scan_.condition(node)].name};
    std::string& before = finding.example;
    std::string& repeated = finding.repeated;
    before = spelled(*shortest_route(operation_, graph, scan_.condition(node),
                                     [&](std::uint32_t at) { return at == node; }));
    finding.ending = spelled(
        *shortest_route(operation_, graph, node, [&](std::uint32_t at) { return graph.label(at) != 0; }));
    repeated = spelled(cycle);
    for (; !before.empty() && before.back() == repeated.back(); before.pop_back()) {
      std::rotate(repeated.begin(), repeated.end() - 1, repeated.end());
      finding.ending.insert(0, 1, repeated[0]);
    }
    while (finding.ending.starts_with(repeated)) finding.ending.erase(0, repeated.size());
    // Without trailing context, a text that is cut short is scanned like the whole but for its last tokens.
    const bool trailing =
        std::ranges::any_of(tables_.rules, [](const LexTables::Rule& rule) { return rule.tail != 0; });
    if (!trailing && repeated.starts_with(finding.ending)) finding.ending.clear();
    repeated.resize((repeated + repeated).find(repeated, 1));
    return finding;
  }

  Operation& operation_;
  const LexTables& tables_;
  ScanGraph scan_;
  kernels::Interner triples_;
  Buffer<Arc> merges_;  // the edges on which the young one joins the old
  bool has_all_pairs_ = true;
  TransitionTable graph_;  // of the triples
};

}  // namespace

LexReport find_quadratic_rules(Operation& operation, const CompiledRules& rules,
                               const RuleAutomaton& automaton, const LexTables& tables) {
  std::vector<bool> kept = suspect_rules(operation, rules, tables);
  if (std::ranges::count(kept, true) == 0) return {};
  // Which of the other rules wins makes no difference, and without it their keywords fold away.
  for (std::size_t rule = 0; rule < rules.all.size(); ++rule)
    kept[rule + 1] = kept[rule + 1] || !rules.all[rule].tail.empty();
  const LexTables coarse = automaton.coarse_tables(kept);
  operation.begin_phase("check");
  return PileUpSearch(operation, coarse).report();
}

}  // namespace nerode::detail
