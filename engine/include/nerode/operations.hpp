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
// The same three, for callers that want the type Dfa back.
Dfa unite_dfas(const Dfa& left, const Dfa& right, const Context& context = {});
Dfa intersect_dfas(const Dfa& left, const Dfa& right, const Context& context = {});
Dfa subtract_dfas(const Dfa& left, const Dfa& right, const Context& context = {});
// The union of any number, in linear time: an NFA that has them side by side. minimize() takes that apart
// again.
Nfa unite_all(const std::vector<Nfa>& automata, const Context& context = {});
// The intersection of one or more. It chooses the order of the products and reduces each, so it may be far
// quicker than intersect() in a loop.
Nfa intersect_all(const std::vector<Nfa>& automata, const Context& context = {});
Dfa symmetric_difference(const Automaton& left, const Automaton& right, const Context& context = {});
// Over the automaton's alphabet; see with_alphabet() for another. The result is complete.
Dfa complement(const Automaton& automaton, const Context& context = {});

Nfa concatenate(const Automaton& left, const Automaton& right, const Context& context = {});
Nfa power(const Automaton& automaton, std::uint64_t exponent, const Context& context = {});
Nfa star(const Automaton& automaton, const Context& context = {});
Nfa plus(const Automaton& automaton, const Context& context = {});
Nfa reverse(const Automaton& automaton, const Context& context = {});
Nfa remove_epsilon(const Automaton& automaton, const Context& context = {});

// Call these as nerode::trim() and nerode::retag(). Their namespace keeps them from being found by their
// arguments alone, where a program has functions of its own by these names.
namespace qualified {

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

}  // namespace qualified
using namespace qualified;  // NOLINT(google-build-using-namespace)

// From the name of a symbol to the word that replaces it.
using Homomorphism = std::map<std::string, Word>;

// Replaces symbols by their words, and keeps the others. Throws InputError for a symbol that is not in the
// alphabet.
Nfa image(const Automaton& automaton, const Homomorphism& map, const Context& context = {});
// The words over the map's symbols whose images the automaton accepts.
Nfa preimage(const Automaton& automaton, const Homomorphism& map, const Context& context = {});

}  // namespace nerode
