#include "lexer/scan_graph.hpp"

#include "lexer/rule_automaton.hpp"

namespace nerode::detail {
namespace {

constexpr std::uint32_t kNotYetKnown = kNone - 2;

void make_set(std::vector<std::uint32_t>& values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace

ScanGraph::ScanGraph(Operation& operation, const LexTables& tables, std::size_t most_steps)
    : tables_(tables),
      advances_(operation),
      nodes_(operation, kernels::Interner::kVaryingWidth),
      steps_(operation),
      starts_(Buffer<std::uint64_t>::zeros(operation, 1)) {
  std::array<std::uint8_t, 256> classes = tables.classes;
  if (tables.class_count < 256) classes['\n'] = static_cast<std::uint8_t>(tables.class_count);
  bytes_ = class_examples(classes);
  for (std::uint32_t rule = 0; rule < tables.rules.size(); ++rule) {
    if (rule == 0 || has_trail(rule)) guesses_.push_back(rule);
  }
  has_line_rules_ = has_line_entries(tables);

  DraftTable draft(operation);
  for (std::uint32_t condition = 0; condition < tables.conditions.size(); ++condition)
    draft.initial.push_back(nodes_.intern(std::array{condition, 0U, 0U, has_line_rules_ ? 1U : 0U}));
  for (std::uint32_t node = 0; node < nodes_.size(); ++node, operation.poll()) {
    is_whole_ = is_whole_ && steps_.size() < most_steps;
    if (is_whole_) expand(node);
    starts_.push_back(steps_.size());
    operation.reached(operation.checked_states(nodes_.size()));
    for (const Step& step : steps(node)) draft.arcs.push_back({node, ColumnId{step.symbol}, step.target});
    if (nodes_.key(node)[1] == 0 && std::ranges::all_of(look_aheads(node), [&](std::uint32_t one) {
          return look_aheads_[one]->borne_out;
        }))
      draft.accepting.push_back({node, 0});
  }
  draft.states = static_cast<std::uint32_t>(nodes_.size());
  draft.columns = static_cast<std::uint32_t>(bytes_.size());
  graph_ = assemble(operation, std::move(draft));
}

std::uint32_t ScanGraph::number(LookAhead look_ahead) {
  if (look_ahead.state == 0 || look_ahead.tail == 0) {
    if (!look_ahead.borne_out) return kFailed;
    if (look_ahead.state == 0) return kOver;
    look_ahead = {look_ahead.state, true};
  }
  const auto [known, fresh] = numbers_.try_emplace(std::move(look_ahead), look_aheads_.size());
  if (fresh) {
    look_aheads_.push_back(&known->first);
    std::fill_n(advances_.extend(bytes_.size()), bytes_.size(), kNotYetKnown);
  }
  return known->second;
}

ScanGraph::LookAhead ScanGraph::after_head(const Partial& token) const {
  const LexTables::Rule& rule = tables_.rules[token.rule];
  return {token.state, tables_.accepts[token.state] == token.rule && accepts(rule.tail), token.rule,
          rule.trail == LexTables::Trail::variable ? token.head : 0, rule.tail};
}

ScanGraph::LookAhead ScanGraph::advanced(LookAhead look_ahead, unsigned char byte) const {
  auto& [state, borne_out, rule, head, tail, later_tails] = look_ahead;
  for (std::uint32_t* part : {&state, &head, &tail}) *part = tables_.step(*part, byte);
  for (std::uint32_t& later : later_tails) later = tables_.step(later, byte);
  if (accepts(head)) later_tails.push_back(tables_.rules[rule].tail);
  std::erase(later_tails, 0);
  make_set(later_tails);
  if (accepts(state)) {
    borne_out = tables_.accepts[state] == rule && accepts(tail) &&
                std::ranges::none_of(later_tails, [&](std::uint32_t later) { return accepts(later); });
  }
  return look_ahead;
}

std::uint32_t ScanGraph::advance(std::uint32_t look_ahead, std::uint32_t symbol) {
  const std::size_t cell = look_ahead * bytes_.size() + symbol;
  if (advances_[cell] == kNotYetKnown) {
    const std::uint32_t next = number(advanced(*look_aheads_[look_ahead], bytes_[symbol]));
    advances_[cell] = next;
  }
  return advances_[cell];
}

void ScanGraph::add_step(std::uint32_t symbol, const Partial& token, std::uint32_t begun) {
  if (begun == kFailed) return;
  std::vector<std::uint32_t> key = running_;
  if (begun != kOver) key.push_back(begun);
  make_set(key);
  key.insert(key.begin(), {token.condition, token.state, token.rule, token.head});
  steps_.push_back({symbol, nodes_.intern(key), begun});
}

// `fresh` says that the symbol is a token's first.
void ScanGraph::follow(const Partial& before, bool fresh, std::uint32_t symbol) {
  const unsigned char byte = bytes_[symbol];
  const Partial token{before.condition, tables_.step(before.state, byte), before.rule,
                      tables_.step(before.head, byte)};
  const Partial between{before.condition, 0, 0, has_line_rules_ && byte == '\n' ? 1U : 0U};
  if (token.state != 0 && (token.rule == 0 || token.head != 0)) add_step(symbol, token, kOver);
  if (token.rule == 0) {
    if (accepts(token.state) ? !has_trail(tables_.accepts[token.state]) : fresh)
      add_step(symbol, between, number({token.state, true}));
    return;
  }
  if (accepts(token.head)) add_step(symbol, between, number(after_head(token)));
  if (!fresh || !accepts(before.head)) return;
  // After an empty token, rule 0 takes the byte.
  LookAhead empty = after_head(before);
  empty.borne_out = false;
  add_step(symbol, between, number(advanced(std::move(empty), byte)));
}

void ScanGraph::expand(std::uint32_t node) {
  const std::vector<std::uint32_t> key(nodes_.key(node).begin(), nodes_.key(node).end());
  const Partial token{key[0], key[1], key[2], key[3]};
  const LexTables::Condition& entries = tables_.conditions[token.condition];
  for (std::uint32_t symbol = 0; symbol < bytes_.size(); ++symbol) {
    running_.clear();
    for (const std::uint32_t one : std::span(key).subspan(kTokenWords))
      running_.push_back(advance(one, symbol));
    if (std::ranges::count(running_, kFailed) != 0) continue;
    std::erase(running_, kOver);
    if (token.state != 0) {
      follow(token, false, symbol);
      continue;
    }
    for (const std::uint32_t rule : guesses_) {
      follow({token.condition, token.head != 0 ? entries.line_entry : entries.entry, rule,
              tables_.rules[rule].head},
             true, symbol);
    }
  }
}

std::vector<std::uint32_t> ScanGraph::pursued_rules(std::uint32_t look_ahead) const {
  if (look_aheads_[look_ahead]->rule != 0) return {look_aheads_[look_ahead]->rule};
  const auto until_accepted = [&](std::uint32_t state) {
    return accepts(state) ? std::span<const std::uint32_t>() : tables_.row(state);
  };
  std::vector<std::uint32_t> rules;
  for (const std::uint32_t state :
       few_reached(tables_.row(look_aheads_[look_ahead]->state), until_accepted)) {
    if (accepts(state)) rules.push_back(tables_.accepts[state]);
  }
  make_set(rules);
  return rules;
}

}  // namespace nerode::detail
