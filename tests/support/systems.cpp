#include "tests/support/systems.hpp"

#include <algorithm>
#include <functional>
#include <utility>

namespace nerode::test {
namespace {

using States = std::set<int>;

States after(const Lts& lts, const States& states, const std::string& label) {
  States targets;
  for (const int state : states) {
    for (const auto& [own, target] : lts.moves[state]) {
      if (own == label) targets.insert(target);
    }
  }
  return targets;
}

// With all that silent moves lead to, through states that pass the test.
States closed(const Lts& lts, States states, const std::function<bool(int)>& passes = {}) {
  for (std::size_t size = 0; std::exchange(size, states.size()) != states.size();) {
    for (const int target : after(lts, states, "")) {
      if (!passes || passes(target)) states.insert(target);
    }
  }
  return states;
}

// The greatest relation in which t can answer every move of s.
class Definitions {
 public:
  Definitions(const Lts& lts, Relation by)
      : related(lts.size(), std::vector<bool>(lts.size(), true)), lts_(lts), by_(by) {
    for (int state = 0; state < lts.size(); ++state) {
      silently_.push_back(closed(lts, {state}));
      unseen_.push_back(closed(lts, {state}, [&](int other) { return lts.tags[other] == lts.tags[state]; }));
    }
    for (bool changed = true; std::exchange(changed, false);) {
      for (int s = 0; s < lts.size(); ++s) {
        for (int t = 0; t < lts.size(); ++t) {
          if (!related[s][t] || (matches(s, t) && (by == Relation::simulation || matches(t, s)))) continue;
          related[s][t] = false;
          if (by != Relation::simulation) related[t][s] = false;
          changed = true;
        }
      }
    }
  }

  Related related;

 private:
  bool any_related(int state, const States& others) const {
    return std::ranges::any_of(others, [&](int other) { return related[state][other]; });
  }

  bool matches(int s, int t) const {
    if (lts_.tags[s] != lts_.tags[t] && (by_ != Relation::simulation || lts_.tags[s])) return false;
    if (by_ == Relation::divergence_branching && diverges_alone(s, t)) return false;
    return std::ranges::all_of(lts_.moves[s], [&](const Lts::Step& move) { return answers(s, move, t); });
  }

  bool answers(int s, const Lts::Step& move, int t) const {
    const std::string& label = move.first;
    const int target = move.second;
    if (by_ == Relation::strong || by_ == Relation::simulation)
      return any_related(target, after(lts_, {t}, label));
    if (by_ == Relation::weak)
      return any_related(target,
                         label.empty() ? silently_[t] : closed(lts_, after(lts_, silently_[t], label)));
    return std::ranges::any_of(unseen_[t], [&](int start) {
      return related[s][start] &&
             ((label.empty() && related[target][start]) || any_related(target, after(lts_, {start}, label)));
    });
  }

  // Whether s can move silently for ever, through no state that is related to one that t can silently move on
  // to (van Glabbeek, Luttik and Trčka 2009).
  bool diverges_alone(int s, int t) const {
    States onward = after(lts_, unseen_[t], "");
    std::erase_if(onward, [&](int state) { return lts_.tags[state] != lts_.tags[t]; });
    States path = unseen_[s];
    std::erase_if(path, [&](int state) { return any_related(state, onward); });
    const auto is_stuck = [&](int state) {
      return std::ranges::none_of(after(lts_, {state}, ""), [&](int next) { return path.contains(next); });
    };
    while (std::ranges::any_of(path, is_stuck)) path.erase(std::ranges::find_if(path, is_stuck));
    return path.contains(s);
  }

  const Lts& lts_;
  Relation by_;
  std::vector<States> silently_;  // by state, what it silently reaches
  std::vector<States> unseen_;    // the same, without a change of tag
};

bool any_accepts(const Lts& lts, const States& states) {
  return std::ranges::any_of(states, [&](int state) { return lts.tags[state].has_value(); });
}

// Of the states that each path of `left` leads to on either side.
bool holds_after_each_trace(const Lts& left, const Lts& right, bool hides_silent,
                            const std::function<bool(const States&, const States&)>& holds) {
  std::set<std::pair<States, States>> seen;
  std::vector<std::pair<States, States>> waiting{{left.initial, right.initial}};
  while (!waiting.empty()) {
    auto [one, other] = std::move(waiting.back());
    waiting.pop_back();
    if (hides_silent) {
      one = closed(left, one);
      other = closed(right, other);
    }
    if (!seen.emplace(one, other).second) continue;
    if (!holds(one, other)) return false;
    std::set<std::string> labels;
    for (const int state : one) {
      for (const auto& [label, target] : left.moves[state]) labels.insert(label);
    }
    if (hides_silent) labels.erase("");
    for (const std::string& label : labels)
      waiting.emplace_back(after(left, one, label), after(right, other, label));
  }
  return true;
}

// Reads a formula and gives the states that satisfy it. A fixed point reads its body again until it is
// reached.
class Evaluator {
 public:
  using Truths = std::vector<bool>;

  Evaluator(const Lts& lts, std::string silent) : lts_(lts), silent_(std::move(silent)) {}

  Truths whole(std::string_view text) {
    if (constexpr std::string_view kStart = "mu F(n: Nat = 0).((val(n == "; text.starts_with(kStart)) {
      constexpr std::string_view kJoint = ") || (val(n == ";
      for (std::string_view rest = text.substr(kStart.size(), text.size() - kStart.size() - 2);
           !rest.empty();) {
        const std::string_view own = rest.substr(0, rest.find(kJoint));
        const std::size_t end = own.find(") && ");
        definitions_[std::string(own.substr(0, end))] = own.substr(end + 5);
        rest.remove_prefix(std::min(rest.size(), own.size() + kJoint.size()));
      }
      text = "F(0)";
    }
    const std::string_view outer = std::exchange(text_, text);
    Truths truths = formula();
    expect(text_.empty());
    text_ = outer;
    return truths;
  }

 private:
  void expect(bool holds) const {
    if (!holds) throw std::runtime_error("this is no formula: " + std::string(text_.substr(0, 60)));
  }
  bool take(std::string_view word) {
    if (!text_.starts_with(word)) return false;
    text_.remove_prefix(word.size());
    return true;
  }
  std::string take_while(const std::function<bool(char)>& goes_on) {
    std::string taken;
    for (; !text_.empty() && goes_on(text_[0]); text_.remove_prefix(1)) taken += text_[0];
    return taken;
  }
  std::string take_digits() {
    return take_while([](char byte) { return byte >= '0' && byte <= '9'; });
  }
  Truths where(const std::function<bool(int)>& holds) const {
    Truths truths(lts_.size());
    for (int state = 0; state < lts_.size(); ++state) truths[state] = holds(state);
    return truths;
  }
  Truths before(const std::string& label, const Truths& truths) const {
    return where([&](int state) {
      return std::ranges::any_of(lts_.moves[state], [&](const Lts::Step& move) {
        return move.first == label && truths[move.second];
      });
    });
  }

  Truths formula() {
    if (take("true")) return where([](int) { return true; });
    if (take("rejecting")) return where([&](int state) { return !lts_.tags[state]; });
    if (take("accepting")) {
      const Tag tag = take("(") ? std::stoul(take_while([](char byte) { return byte != ')'; })) : 0;
      expect(tag == 0 || take(")"));
      return where([&](int state) { return lts_.tags[state] == tag; });
    }
    if (take("!")) {
      is_negated_ = !is_negated_;
      const Truths inner = formula();
      is_negated_ = !is_negated_;
      return where([&](int state) { return !inner[state]; });
    }
    if (take("X")) return variables_.at(take_digits());
    if (take("<")) return modality();
    if (take("(mu X")) return fixed_point(false);
    if (take("(nu X")) return fixed_point(true);
    if (take("(")) return junction();
    expect(take("F(") && !is_negated_);  // a fixed point must be monotone
    const std::string name = take_digits();
    expect(take(")") && definitions_.contains(name));
    if (!named_.contains(name)) {
      Truths truths = whole(definitions_[name]);
      named_[name] = std::move(truths);
    }
    return named_[name];
  }

  Truths modality() {
    const bool is_quoted = take("\"");
    std::string label = take_while([&, depth = 0](char byte) mutable {
      depth += (byte == '(' ? 1 : 0) - (byte == ')' ? 1 : 0);
      return is_quoted ? byte != '"' : depth > 0 || (byte != '>' && byte != '*');
    });
    if (label == silent_) label.clear();
    expect(!is_quoted || take("\""));
    const bool repeats = take("*");
    expect(take(">"));
    Truths truths = formula();
    if (!repeats) return before(label, truths);
    for (Truths last; std::exchange(last, truths) != truths;)
      truths =
          where([&, earlier = before(label, truths)](int state) { return last[state] || earlier[state]; });
    return truths;
  }

  Truths junction() {
    Truths truths = formula();
    while (!take(")")) {
      const bool needs_both = take(" && ");
      expect(needs_both || take(" || "));
      const Truths other = formula();
      truths = where([&](int state) {
        return needs_both ? truths[state] && other[state] : truths[state] || other[state];
      });
    }
    return truths;
  }

  // Each is closed, so it is worked out once.
  Truths fixed_point(bool is_greatest) {
    const std::string name = take_digits();
    expect(take(".") && !variables_.contains(name));
    const std::string_view body = text_;
    if (!fixed_points_.contains(body.data())) {
      Truths truths(lts_.size(), is_greatest);
      do {
        variables_[name] = truths;
        text_ = body;
        truths = formula();
      } while (truths != variables_[name]);
      expect(take(")"));
      variables_.erase(name);
      fixed_points_[body.data()] = {truths, text_};
    }
    text_ = fixed_points_[body.data()].second;
    return fixed_points_[body.data()].first;
  }

  const Lts& lts_;
  std::string silent_;
  std::string_view text_;
  bool is_negated_ = false;
  std::map<std::string, Truths> variables_;  // those in scope, by their numbers
  std::map<std::string, std::string_view> definitions_;
  std::map<std::string, Truths> named_;
  std::map<const char*, std::pair<Truths, std::string_view>> fixed_points_;  // and the text after each
};

Lts::Step random_step(Random& random, int labels, int states) {
  const int label = below(random, labels + 1);
  return {label == 0 ? "" : std::string(1, static_cast<char>('a' + label - 1)), below(random, states)};
}

}  // namespace

Lts lts_of(const Automaton& automaton, const std::set<std::string>& silent) {
  Lts lts;
  for (const State state : automaton.initial_states()) lts.initial.insert(static_cast<int>(state));
  for (std::uint32_t state = 0; state < automaton.state_count(); ++state) {
    lts.tags.push_back(automaton.tag(State{state}));
    std::set<Lts::Step>& moves = lts.moves.emplace_back();
    for (const State target : automaton.epsilon_targets(State{state}))
      moves.emplace("", static_cast<int>(target));
    for (const auto& [symbols, target] : automaton.moves(State{state})) {
      for (std::uint32_t symbol = index_of(symbols.first); symbol <= index_of(symbols.last); ++symbol) {
        const std::string name = automaton.alphabet().name(Symbol{symbol});
        moves.emplace(silent.contains(name) ? "" : name, static_cast<int>(target));
      }
    }
  }
  return lts;
}

Nfa build(const Lts& lts, const std::string& silent) {
  std::vector<std::string> names;
  for (const auto& moves : lts.moves) {
    for (const auto& [label, target] : moves) {
      if (!label.empty() || !silent.empty()) names.push_back(label.empty() ? silent : label);
    }
  }
  NfaBuilder builder(Alphabet::of_names(names));
  builder.add_states(lts.size());
  for (const int state : lts.initial) builder.add_initial(State(state));
  for (int state = 0; state < lts.size(); ++state) {
    if (const std::optional<Tag> tag = lts.tags[state]) builder.set_accepting(State(state), *tag);
    for (const auto& [label, target] : lts.moves[state]) {
      if (label.empty() && silent.empty()) {
        builder.add_epsilon_move(State(state), State(target));
      } else {
        builder.add_move(State(state), builder.alphabet().at(label.empty() ? silent : label), State(target));
      }
    }
  }
  return builder.build();
}

Lts side_by_side(const Lts& left, const Lts& right) {
  Lts both = left;
  both.tags.insert(both.tags.end(), right.tags.begin(), right.tags.end());
  for (const int state : right.initial) both.initial.insert(left.size() + state);
  for (const auto& moves : right.moves) {
    std::set<Lts::Step>& shifted = both.moves.emplace_back();
    for (const auto& [label, target] : moves) shifted.emplace(label, left.size() + target);
  }
  return both;
}

std::set<int> reachable(const Lts& lts) {
  States states = lts.initial;
  for (std::vector<int> waiting(states.begin(), states.end()); !waiting.empty();) {
    const int state = waiting.back();
    waiting.pop_back();
    for (const auto& [label, target] : lts.moves[state]) {
      if (states.insert(target).second) waiting.push_back(target);
    }
  }
  return states;
}

Related oracle_relation(const Lts& lts, Relation by) { return Definitions(lts, by).related; }

bool oracle_has_all_traces(const Lts& right, const Lts& left, bool hides_silent) {
  return holds_after_each_trace(left, right, hides_silent, [&](const States& one, const States& other) {
    return !any_accepts(left, one) || any_accepts(right, other);
  });
}

bool oracle_tags_agree(const Lts& left, const Lts& right, bool hides_silent) {
  const auto least_tag = [](const Lts& lts, const States& states) {
    std::set<Tag> tags;
    for (const int state : states) {
      if (const std::optional<Tag> tag = lts.tags[state]) tags.insert(*tag);
    }
    return tags.empty() ? std::nullopt : std::optional(*tags.begin());
  };
  return holds_after_each_trace(left, right, hides_silent, [&](const States& one, const States& other) {
    return !any_accepts(left, one) || least_tag(left, one) == least_tag(right, other);
  });
}

bool oracle_has_trace(const Lts& lts, const Word& trace, bool hides_silent, const std::string& silent) {
  const auto settled = [&](const States& states) { return hides_silent ? closed(lts, states) : states; };
  States states = settled(lts.initial);
  for (const std::string& label : trace)
    states = settled(after(lts, states, label == silent && !hides_silent ? "" : label));
  return any_accepts(lts, states);
}

bool oracle_satisfies(const Lts& lts, const std::string& formula, const std::string& silent) {
  const std::vector<bool> truths = Evaluator(lts, silent).whole(formula);
  return std::ranges::any_of(lts.initial, [&](int state) { return truths[state]; });
}

Lts random_lts(Random& random, int most_states) {
  const int states = 1 + below(random, most_states);
  const int labels = 1 + below(random, 3);
  const int tags = below(random, 3) == 0 ? 2 + below(random, 2) : 1;
  const int more_silent = below(random, 3);
  const bool is_local = below(random, 2) == 0;  // which gives long paths, and few cycles
  Lts lts{{below(random, 4) == 0 ? below(random, states) : 0}, {}, std::vector<std::set<Lts::Step>>(states)};
  if (below(random, 5) == 0) lts.initial.insert(below(random, states));
  for (int state = 0; state < states; ++state) {
    const int tag = below(random, 2) == 0 ? below(random, tags) : 0;
    lts.tags.push_back(tag == 1 ? std::nullopt : std::optional<Tag>(tag));
    for (int count = below(random, 3) + below(random, 2) + (is_local ? 1 : 0); count > 0; --count) {
      Lts::Step step = random_step(random, labels, states);
      if (below(random, 4) < more_silent) step.first.clear();
      if (is_local && below(random, 12) != 0) step.second = state + 1 + below(random, 3);
      if (step.second < states) lts.moves[state].insert(step);
    }
  }
  return lts;
}

Lts mutated(Random& random, Lts lts) {
  const int state = below(random, lts.size());
  std::set<Lts::Step> moves = lts.moves[state];
  const int kind = below(random, 6);
  if (kind == 0) moves.insert(random_step(random, 2, lts.size()));
  if (kind >= 1 && !moves.empty()) {
    const auto [label, target] =
        moves.extract(std::next(moves.begin(), below(random, static_cast<int>(moves.size())))).value();
    if (kind >= 2) {  // it leads to a copy of its target instead, or as well
      std::set<Lts::Step> copy = lts.moves[target];
      if (kind >= 3 && !copy.empty()) copy.erase(copy.begin());
      if (kind == 3) copy.emplace("", target);
      if (kind == 4) moves.emplace(label, target);
      moves.emplace(label, lts.size());
      lts.tags.push_back(lts.tags[target]);
      lts.moves.push_back(copy);
    }
  }
  lts.moves[state] = moves;
  return lts;
}

}  // namespace nerode::test
