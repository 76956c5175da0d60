// The closure operations on regular languages.
//
// Operands are matched by symbol, and a result's alphabet is the union of theirs. Results have only reachable
// states, numbered breadth-first, and are not minimized. A Boolean operation on DFAs gives a DFA, but for
// unite_all(). Where a product grows, its operands are first reduced.
//
// A word that both operands accept takes the smaller tag, and a concatenation or a repetition takes its last
// part's. In an intersection or a concatenation, an operand without tags leaves the other's as they are. A
// reversed word keeps its tag. A complement has none.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

Nfa unite(const Automaton& left, const Automaton& right, const Context& context = {});
Nfa intersect(const Automaton& left, const Automaton& right, const Context& context = {});
// The words of `left` that are not in `right`.
Nfa subtract(const Automaton& left, const Automaton& right, const Context& context = {});
// The same three for DFAs, whose product is a DFA.
Dfa unite(const Dfa& left, const Dfa& right, const Context& context = {});
Dfa intersect(const Dfa& left, const Dfa& right, const Context& context = {});
Dfa subtract(const Dfa& left, const Dfa& right, const Context& context = {});
// The union of any number, in linear time: an NFA that has them side by side. minimize() takes that apart
// again.
Nfa unite_all(const std::vector<Nfa>& automata, const Context& context = {});
// The intersection of one or more. It chooses the order of the products and reduces each, so it may be far
// quicker than intersect() in a loop.
Nfa intersect_all(const std::vector<Nfa>& automata, const Context& context = {});
enum class Determinism { kept, kept_if_cheap };
// The union of one or more. If all are deterministic, this is their product, which is too. With
// kept_if_cheap, a product of several times their size is given up for unite_all().
Nfa unite_in_kind(const std::vector<Nfa>& automata, Determinism determinism = Determinism::kept,
                  const Context& context = {});
// The words of the first automaton that are in no other.
Nfa subtract_all(const std::vector<Nfa>& automata, const Context& context = {});
// The words that are in an odd number of the automata.
Dfa symmetric_difference_all(const std::vector<Nfa>& automata, const Context& context = {});
Dfa symmetric_difference(const Automaton& left, const Automaton& right, const Context& context = {});
// Over the automaton's alphabet; see with_alphabet() for another. The result is complete.
Dfa complement(const Automaton& automaton, const Context& context = {});

Nfa concatenate(const Automaton& left, const Automaton& right, const Context& context = {});
// A word of each of one or more automata, in their order. It takes O(n log n) time for n of them.
Nfa concatenate_all(std::vector<Nfa> automata, const Context& context = {});
Nfa power(const Automaton& automaton, std::uint64_t exponent, const Context& context = {});
Nfa star(const Automaton& automaton, const Context& context = {});
Nfa plus(const Automaton& automaton, const Context& context = {});
Nfa reverse(const Automaton& automaton, const Context& context = {});
Nfa remove_epsilon(const Automaton& automaton, const Context& context = {});

// Only the states on some path from an initial state to an accepting one. The empty language is one rejecting
// state.
Nfa trim(const Automaton& automaton, const Context& context = {});
Dfa trim(const Dfa& dfa, const Context& context = {});

// What an old tag becomes. With none, its states reject.
using TagMap = std::function<std::optional<Tag>(Tag)>;

// The same states, names and moves, with other tags. The map is called once for each distinct tag, on the
// calling thread. In an NFA, a word then takes the smallest of its paths' new tags. Throws InputError past
// kMaxTag.
Nfa retag(const Automaton& automaton, const TagMap& map, const Context& context = {});
Dfa retag(const Dfa& dfa, const TagMap& map, const Context& context = {});
// Every accepting state gets this one.
Nfa retag(const Automaton& automaton, Tag tag, const Context& context = {});
Dfa retag(const Dfa& dfa, Tag tag, const Context& context = {});

// From the name of a symbol to the word that replaces it.
using Homomorphism = std::map<std::string, Word>;

// Replaces symbols by their words, and keeps the others. Throws InputError for a symbol that is not in the
// alphabet.
Nfa image(const Automaton& automaton, const Homomorphism& map, const Context& context = {});
// The words over the map's symbols whose images the automaton accepts.
Nfa preimage(const Automaton& automaton, const Homomorphism& map, const Context& context = {});

}  // namespace nerode
