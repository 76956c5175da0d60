// Keywords, which are the rules that match one word, need neither subsets nor refinement. Their trie is laid
// over the other rules' DFA.
//
// A node of the trie is a copy of the state that its word leads to, with some moves changed. Keywords that
// lose are left out, so every node leads to a tag that no old state has, and nodes are equivalent only if
// their rows are equal. That takes two entries, since a keyword has one word.
#include "kernels/interner.hpp"
#include "lexer/rule_automaton.hpp"

namespace nerode::detail {
namespace {

class TrieOverlay {
 public:
  TrieOverlay(Operation& operation, const TransitionTable& dense, bool shares)
      : operation_(operation),
        old_(dense),
        width_(dense.columns),
        cells_(Buffer<std::uint32_t>::copy_of(operation, dense.cells)),
        labels_(operation),
        path_(operation) {
    for (std::uint32_t state = 0; state < dense.states; ++state) labels_.push_back(dense.label(state));
    if (shares) known_.emplace(operation, kernels::Interner::kVaryingWidth);
  }

  // Takes keywords in order. Returns the state that stands for `entry`.
  std::uint32_t add(std::uint32_t entry, std::span<const std::uint32_t> rules, const StringTable& words) {
    std::string_view last;
    kernels::Pacer pacer(operation_);
    for (const std::uint32_t rule : rules) {
      const std::string_view word = words[rule];
      pacer.advance(word.size() * width_);
      if (word == last || loses(entry, word, rule)) continue;
      if (last.empty()) push(entry);
      const std::size_t common = std::ranges::mismatch(word, last).in1 - word.begin();
      pop_to(common, last);
      for (const char column : word.substr(common)) push(top()[static_cast<unsigned char>(column)]);
      top()[width_] = rule + 1;
      last = word;
    }
    if (last.empty()) return entry;
    pop_to(0, last);
    return pop();
  }

  TransitionTable finish(std::span<const std::uint32_t> entries) && {
    const auto chain = static_cast<std::uint32_t>(labels_.size());
    for (std::size_t at = 0; at < entries.size(); ++at) {
      std::fill_n(cells_.extend(width_), width_, kNone);
      if (at + 1 < entries.size()) cells_.end()[-2] = static_cast<std::uint32_t>(chain + at + 1);
      cells_.back() = entries[at];
      labels_.push_back(0);
    }
    TransitionTable table = blank_dfa(operation_, labels_.size(), old_.columns, Layout::dense);
    table.initial[0] = chain;
    table.cells = std::move(cells_);
    table.acceptance =
        Acceptance::from(operation_, table.states, true, [&](std::size_t state) { return labels_[state]; });
    return table;
  }

 private:
  bool loses(std::uint32_t state, std::string_view word, std::uint32_t rule) const {
    for (const char column : word)
      state =
          state == kNone ? kNone : DenseRows(old_).next(state, ColumnId{static_cast<unsigned char>(column)});
    return state != kNone && old_.label(state) != 0 && old_.label(state) <= rule;
  }

  std::uint32_t* top() { return path_.end() - width_ - 1; }

  void push(std::uint32_t state) {
    if (state == kNone) {
      std::fill_n(path_.extend(width_), width_, kNone);
    } else {
      path_.append(DenseRows(old_).row(state));
    }
    path_.push_back(state == kNone ? 0 : old_.label(state));
  }

  std::uint32_t pop() {
    const kernels::Key node(top(), width_ + 1);
    path_.resize(path_.size() - node.size());
    const std::uint32_t state =
        operation_.checked_states(known_ ? std::size_t{old_.states} + known_->intern(node) : labels_.size());
    if (state == labels_.size()) {
      cells_.append(node.first(width_));
      labels_.push_back(node.back());
    }
    return state;
  }

  void pop_to(std::size_t depth, std::string_view word) {
    for (; word.size() > depth; word.remove_suffix(1)) {
      const std::uint32_t child = pop();
      top()[static_cast<unsigned char>(word.back())] = child;
    }
  }

  Operation& operation_;
  const TransitionTable& old_;
  std::size_t width_;
  Buffer<std::uint32_t> cells_;
  Buffer<Label> labels_;
  Buffer<std::uint32_t> path_;  // for each node along the last word, its row and its label
  std::optional<kernels::Interner> known_;
};

}  // namespace

SharedTable minimal_with_keywords(Operation& operation, const CompiledRules& rules, std::size_t entries,
                                  const std::function<SharedTable(const RuleList&)>& minimal_of) {
  StringTable words(operation);  // by rule, of columns
  RuleList keywords;
  RuleList others;
  for (std::uint32_t rule = 0; rule < rules.all.size(); ++rule) {
    std::string word;
    // The trie cannot be laid over a DFA whose states accept questions.
    bool plain = !rules.looks_ahead && !rules.all[rule].at_end_of_file() && rules.all[rule].tail.empty() &&
                 !rules.source.rules[rule].may_reject;
    for (const PostfixPattern::Step step : rules.patterns[rules.all[rule].head]) {
      if (step.kind == PostfixPattern::Kind::concatenate) continue;
      plain = plain && step.kind == PostfixPattern::Kind::set && rules.sets.of[step.value].size() == 1;
      if (plain) word += static_cast<char>(rules.sets.of[step.value][0]);
    }
    words.push_back(word);
    (plain ? keywords : others).push_back(rule);
  }
  std::ranges::stable_sort(keywords, {}, [&](std::uint32_t rule) { return words[rule]; });

  SharedTable dfa = minimal_of(others);
  if (keywords.empty()) return dfa;
  std::vector<std::uint32_t> states = entry_states(*dfa, entries);
  // Entries that have the same state and the same keywords are done once.
  std::map<std::pair<std::uint32_t, RuleList>, std::vector<std::size_t>> jobs;
  for (std::size_t entry = 0; entry < 2 * rules.condition_count(); ++entry, operation.poll()) {
    RuleList active;
    for (const std::uint32_t rule : keywords) {
      if (rules.is_active(rule, entry / 2) && (entry % 2 == 1 || !rules.all[rule].at_line_start))
        active.push_back(rule);
    }
    if (!active.empty()) jobs[{states[entry], std::move(active)}].push_back(entry);
  }
  const SharedTable dense = with_layout(operation, dfa, Layout::dense);
  TrieOverlay overlay(operation, *dense, jobs.size() > 1);
  for (const auto& [job, users] : jobs) {
    const std::uint32_t state = overlay.add(job.first, job.second, words);
    for (const std::size_t entry : users) states[entry] = state;
  }
  return share(std::move(overlay).finish(states));
}

}  // namespace nerode::detail
