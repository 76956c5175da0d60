#include "regex/terms.hpp"

#include <cassert>

#include "regex/program.hpp"

namespace nerode::detail {

Terms::Terms(Operation& operation) : index_(operation, 4), pacer_(operation), nodes_(operation) {
  make(kNothing, 0, 0);
  make(kEmptyWord, 0, 0);
}

Term Terms::make(Kind kind, Term left, Term right) {
  pacer_.advance(16);
  const Term term = index_.intern(std::array<std::uint32_t, 4>{kind, left, right, 0});
  if (term < nodes_.size()) return term;
  Node node{kind, left, right, kind == kEmptyWord || kind >= kStar, kind == kSet ? 1.0 : 0.0};
  if (kind > kSet) {
    const Node other = nodes_[kind == kUpTo ? kNothing : right];
    const auto depth_within = [kind](const Node& part) {
      const bool needs_brackets =
          part.kind > kSet && (kind >= kStar || part.kind == kChoice) && part.kind != kind;
      return part.depth + (needs_brackets ? 1 : 0);
    };
    node.size = nodes_[left].size + other.size;
    node.depth = std::max(depth_within(nodes_[left]), depth_within(other));
  }
  if (kind == kSequence) node.nullable = nodes_[left].nullable && nodes_[right].nullable;
  if (kind == kChoice) node.nullable = nodes_[left].nullable || nodes_[right].nullable;
  nodes_.push_back(node);
  return term;
}

Term Terms::set(std::vector<std::uint32_t> columns) {
  assert(std::ranges::is_sorted(columns));
  const auto [entry, fresh] = set_numbers_.try_emplace(std::move(columns), sets_.size());
  if (fresh) sets_.push_back(&entry->first);
  return make(kSet, entry->second, 0);
}

std::vector<Term> Terms::parts(Term term, Kind kind) const {
  List found;
  for (List pending{term}; !pending.empty();) {
    const Term next = pending.back();
    pending.pop_back();
    if (nodes_[next].kind == kind) {
      pending.insert(pending.end(), {nodes_[next].right, nodes_[next].left});
    } else {
      found.push_back(next);
    }
  }
  return found;
}

Term Terms::chain(Kind kind, std::span<const Term> terms) {
  if (terms.empty()) return kind == kSequence ? kEmptyWord : kNothing;
  Term whole = terms[0];
  for (const Term term : terms.subspan(1)) whole = make(kind, whole, term);
  return whole;
}

// Whether every word of `inner` is plainly one of `outer`. It may miss some cases, but is never wrong.
bool Terms::covers(Term outer, Term inner) const {
  if (outer == inner || (inner == kEmptyWord && nodes_[outer].nullable)) return true;
  const Node own = nodes_[outer];
  const Node other = nodes_[inner];
  if (own.kind == kSet && other.kind == kSet) return std::ranges::includes(columns(outer), columns(inner));
  constexpr double kLargestCompared = 16;  // the comparison recurses into both
  if (own.size + other.size > kLargestCompared) return own.kind == kStar && own.left == inner;
  if (other.kind == kChoice) return covers(outer, other.left) && covers(outer, other.right);
  if (own.kind == kUpTo) return covers(own.left, inner);
  if (own.kind == kChoice) return covers(own.left, inner) || covers(own.right, inner);
  if (own.kind != kStar) return false;
  if (other.kind >= kStar) return covers(outer, other.left);
  return covers(own.left, inner) ||
         (other.kind == kSequence && covers(outer, other.left) && covers(outer, other.right));
}

// r* s = s r* = r*, if s has ε and is within r*. And r* r = r r*, so that one form stands for r+.
Term Terms::sequence(Term left, Term right) {
  if (left == kNothing || right == kNothing) return kNothing;
  if (left == kEmptyWord || right == kEmptyWord) return left == kEmptyWord ? right : left;
  const auto absorbs = [&](Term star, Term other) {
    return nodes_[star].kind == kStar && nodes_[other].nullable && covers(star, other);
  };
  List factors = small_parts(left, kSequence);
  for (const Term factor : small_parts(right, kSequence)) {
    while (!factors.empty() && absorbs(factor, factors.back())) factors.pop_back();
    if (!factors.empty() && absorbs(factors.back(), factor)) continue;
    const bool follows_its_star =
        !factors.empty() && nodes_[factors.back()].kind == kStar && nodes_[factors.back()].left == factor;
    factors.insert(factors.end() - (follows_its_star ? 1 : 0), factor);
  }
  return chain(kSequence, factors);
}

// r*, if the term is r r* or r* r.
std::optional<Term> Terms::as_plus(Term term) {
  const List factors = small_parts(term, kSequence);
  const std::span all(factors);
  const auto is_star_of = [&](Term star, std::span<const Term> rest) {
    return nodes_[star].kind == kStar && nodes_[star].left == chain(kSequence, rest);
  };
  if (is_star_of(factors.back(), all.first(all.size() - 1))) return factors.back();
  return is_star_of(factors[0], all.subspan(1)) ? std::optional(factors[0]) : std::nullopt;
}

std::optional<Terms::Optional> Terms::as_optional(Term term) {
  if (nodes_[term].kind == kUpTo) return Optional{nodes_[term].left, nodes_[term].right};
  List options = parts(term, kChoice);
  if (options.size() < 2 || std::erase(options, kEmptyWord) == 0) return std::nullopt;
  return Optional{chain(kChoice, options), 1};
}

// r{0,n+1}, if the term is r r{0,n} or r{0,n} r.
std::optional<Term> Terms::as_further_round(Term term) {
  if (nodes_[term].kind != kSequence) return std::nullopt;
  const List factors = is_small(term) ? parts(term, kSequence) : List{nodes_[term].left, nodes_[term].right};
  const std::span all(factors);
  for (const auto& [repeat, rest] :
       {std::pair(all.back(), all.first(all.size() - 1)), std::pair(all[0], all.subspan(1))}) {
    if (!nodes_[repeat].nullable ||
        (!is_small(repeat) && nodes_[repeat].kind == kChoice && nodes_[repeat].left != kEmptyWord))
      continue;
    const std::optional<Optional> rounds = as_optional(repeat);
    if (rounds && rounds->most < kMostRepeats && rounds->body == chain(kSequence, rest))
      return make(kUpTo, rounds->body, rounds->most + 1);
  }
  return std::nullopt;
}

// One term for a choice between these two, if there is a shorter one.
std::optional<Term> Terms::merged(Term left, Term right) {
  if (covers(left, right)) return left;
  if (covers(right, left)) return right;
  if (left == kEmptyWord || right == kEmptyWord) {
    const Term other = left == kEmptyWord ? right : left;
    const std::optional<Term> loop = as_plus(other);
    return loop ? loop : as_further_round(other);
  }
  if (nodes_[left].kind == kSet && nodes_[right].kind == kSet) {
    std::vector<std::uint32_t> both;
    std::ranges::set_union(columns(left), columns(right), std::back_inserter(both));
    return set(std::move(both));
  }
  if (!is_small(left) || !is_small(right)) return std::nullopt;

  // x r y + x s y = x (r + s) y
  const List one = parts(left, kSequence);
  const List other = parts(right, kSequence);
  const std::size_t most = std::min(one.size(), other.size());
  std::size_t front = 0;
  std::size_t back = 0;
  while (front < most && one[front] == other[front]) ++front;
  while (front + back < most && one.rbegin()[back] == other.rbegin()[back]) ++back;
  if (front + back == 0) return std::nullopt;
  const auto middle = [&](const List& factors) {
    return chain(kSequence, std::span(factors).subspan(front, factors.size() - front - back));
  };
  const Term start = chain(kSequence, std::span(one).first(front));
  const Term end = chain(kSequence, std::span(one).last(back));
  const Term first = middle(one);
  return sequence(sequence(start, choice(first, middle(other))), end);
}

Term Terms::choice(Term left, Term right) {
  if (left == kNothing || right == kNothing || left == right) return left == kNothing ? right : left;
  List options = small_parts(left, kChoice);
  for (Term option : small_parts(right, kChoice)) {
    for (std::size_t at = 0; at < options.size();) {
      const std::optional<Term> both = merged(options[at++], option);
      if (!both) continue;
      option = *both;
      options.erase(options.begin() + static_cast<std::ptrdiff_t>(at) - 1);
      at = 0;
    }
    options.push_back(option);
  }
  std::ranges::sort(options);
  return chain(kChoice, options);
}

// Under a star, ε adds nothing, r* and r+ are as good as r, and so is r + s for r s if both have ε.
Term Terms::star(Term inner) {
  Term bare = kNothing;
  for (List pending = small_parts(inner, kChoice); !pending.empty();) {
    const Term option = pending.back();
    pending.pop_back();
    const Node node = nodes_[as_plus(option).value_or(option)];
    if (node.kind >= kStar) {
      pending.push_back(node.left);
    } else if (is_small(option) && (node.kind == kChoice || (node.kind == kSequence && node.nullable))) {
      pending.insert(pending.end(), {node.left, node.right});
    } else if (node.kind > kEmptyWord) {
      bare = choice(bare, option);
    }
  }
  return bare == kNothing ? kEmptyWord : make(kStar, bare, kNothing);
}

}  // namespace nerode::detail
