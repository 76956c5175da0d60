// Seeded families of automata, for tests and benchmarks. The same options give the same automaton on every
// platform and with any number of threads. By default, symbols are named 0, 1, 2, ...
#pragma once

#include <cstdint>
#include <optional>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

enum class Family {
  random,        // a complete DFA with uniform targets
  redundant,     // a random DFA of `classes` states, each of them copied many times
  fibonacci,     // a cycle on symbol 0 that accepts along the Fibonacci word: Hopcroft's worst case
  de_bruijn,     // the same along a de Bruijn word; in both, any further symbols loop
  chain,         // the words of at least states - 1 symbols: the worst case for Moore and table filling
  nth_from_end,  // an NFA of n + 1 states, for "the nth symbol from the end is 1", whose minimal DFA has 2ⁿ
  random_nfa,    // the model of Tabakov and Vardi
  fibonacci_path,  // as fibonacci, but the word also says which symbol leads onwards
  // The bit splitter of Groote, Martens and de Vink, on the strings of k bits and with k - 1 symbols, behind
  // a tree that reaches them all. It is the largest whose 2ᵏ⁺¹ - 1 states are at most `states`.
  bit_splitter,

  // DFAs with the structure of real ones. These and the NFAs after them have their own symbols, and about
  // `states` states. docs/commands.md describes each.
  counter,
  grid,
  timer,
  residues,
  hanoi,
  keywords,
  sentences,
  vending,
  stopwatch,
  checksum,
  // Large NFAs whose subsets are small.
  thompson,
  backoff,
  lattice,
  factors,
  near_dfa,
  spellings,
  interleavings,
  mismatches,

  // Transition systems: every state accepts, and the labels have their own names. Each is the largest of its
  // kind that has at most `states`.
  scheduler,        // Milner's: k cyclers pass a token by silent moves; 3k·2ᵏ⁻¹ states
  philosophers,     // the dining philosophers, who may deadlock; about 3.3ᵏ states
  fan,              // two states with a move to every state of a path, whose signatures change in every round
  transitive,       // a move from each state to every later one
  fibonacci_loops,  // a cycle on a, with loops on b along the Fibonacci word
  silent_steps,     // a path on a and tau in turns
  silent_tree,      // a binary tree of silent moves, with a label for each leaf
  silent_fan,       // a long silent path to a fan, so that every round looks at the whole path
  // Timed and counter models of about `states` states. docs/systems.md describes each.
  tandem,
  stock,
  pipeline,
  timed_pipeline,
  tasks,
  repair,
  lease,
  batches,
};

// The sizes of a generated automaton. Giving an option that the family has no use for is an InputError.
struct GenerateOptions {
  std::optional<std::uint64_t> states = {};   // 1000 by default, and 11 for nth_from_end
  std::optional<std::uint64_t> symbols = {};  // 2 by default, and 1 for chain, fibonacci and de_bruijn
  std::uint64_t seed = 1;
  std::optional<std::uint64_t> classes = {};  // redundant: a thousandth of the states by default
  std::optional<double> density = {};         // random_nfa: moves for each state and symbol, 1.25 by default
  std::optional<double> accepting = {};       // the random families: the share that accepts, 0.5 by default
  std::optional<Alphabet> alphabet = {};      // in place of `symbols`
  std::optional<std::uint64_t> processes = {};  // scheduler and philosophers: k, in place of `states`
  bool shuffled = false;                        // numbers the states in a random order
};

Nfa generate(Family family, const GenerateOptions& options = {}, const Context& context = {});

}  // namespace nerode
