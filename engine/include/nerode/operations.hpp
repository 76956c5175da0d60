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

// The words of either automaton, and the words of both.
Nfa unite(const Automaton& left, const Automaton& right, const Context& context = {});
Nfa intersect(const Automaton& left, const Automaton& right, const Context& context = {});
// The words of `left` that are not in `right`.
Nfa subtract(const Automaton& left, const Automaton& right, const Context& context = {});
// The same three operations on DFAs, whose product is a DFA.
Dfa unite(const Dfa& left, const Dfa& right, const Context& context = {});
Dfa intersect(const Dfa& left, const Dfa& right, const Context& context = {});
Dfa subtract(const Dfa& left, const Dfa& right, const Context& context = {});
// The union of any number of automata, in linear time. It is an NFA that has them side by side, which
// minimize() takes apart again.
Nfa unite_all(const std::vector<Nfa>& automata, const Context& context = {});
// The intersection of one or more automata. It chooses the order of the products and reduces each, so it may
// be far quicker than intersect() in a loop.
Nfa intersect_all(const std::vector<Nfa>& automata, const Context& context = {});
enum class Determinism { kept, kept_if_cheap };
// The union of one or more automata, as a DFA if all of them are deterministic. With kept_if_cheap, a DFA of
// several times their size is given up for the NFA of unite_all().
Nfa unite_in_kind(const std::vector<Nfa>& automata, Determinism determinism = Determinism::kept,
                  const Context& context = {});
// The words of the first automaton that are in no other.
Nfa subtract_all(const std::vector<Nfa>& automata, const Context& context = {});
// The words that are in an odd number of the automata.
Dfa symmetric_difference_all(const std::vector<Nfa>& automata, const Context& context = {});
// The words of just one of the two automata.
Dfa symmetric_difference(const Automaton& left, const Automaton& right, const Context& context = {});
// The words over the automaton's alphabet that it rejects, as a complete DFA. For another alphabet, first
// call with_alphabet().
Dfa complement(const Automaton& automaton, const Context& context = {});

// A word of `left`, followed by a word of `right`.
Nfa concatenate(const Automaton& left, const Automaton& right, const Context& context = {});
// A word of each of one or more automata, in their order. It takes O(n log n) time for n of them.
Nfa concatenate_all(std::vector<Nfa> automata, const Context& context = {});
// These three give `exponent` words in a row, any number of words, and one or more.
Nfa power(const Automaton& automaton, std::uint64_t exponent, const Context& context = {});
Nfa star(const Automaton& automaton, const Context& context = {});
Nfa plus(const Automaton& automaton, const Context& context = {});
// The words backwards.
Nfa reverse(const Automaton& automaton, const Context& context = {});
// The same language without ε-moves.
Nfa remove_epsilon(const Automaton& automaton, const Context& context = {});

// The automaton with only those states that lie on some path from an initial state to an accepting one. The
// empty language is one rejecting state.
Nfa trim(const Automaton& automaton, const Context& context = {});
Dfa trim(const Dfa& dfa, const Context& context = {});

// Gives the tag that replaces an old one, or nothing if the states of that tag are to reject.
using TagMap = std::function<std::optional<Tag>(Tag)>;

// The same states, names and moves, with other tags. The map is called once for each distinct tag, on the
// calling thread. In an NFA, a word then takes the smallest of its paths' new tags. Throws InputError past
// kMaxTag.
Nfa retag(const Automaton& automaton, const TagMap& map, const Context& context = {});
Dfa retag(const Dfa& dfa, const TagMap& map, const Context& context = {});
// The same states, names and moves, with one tag for every accepting state.
Nfa retag(const Automaton& automaton, Tag tag, const Context& context = {});
Dfa retag(const Dfa& dfa, Tag tag, const Context& context = {});

// Maps the name of a symbol to the word that replaces it.
using Homomorphism = std::map<std::string, Word>;

// The language in which each symbol of the map is replaced by its word, and the other symbols stay. Throws
// InputError for a symbol that is not in the alphabet.
Nfa image(const Automaton& automaton, const Homomorphism& map, const Context& context = {});
// The words over the map's symbols whose images the automaton accepts.
Nfa preimage(const Automaton& automaton, const Homomorphism& map, const Context& context = {});

}  // namespace nerode
