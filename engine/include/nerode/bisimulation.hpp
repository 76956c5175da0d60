// Transition systems: reducing and comparing them by bisimulation, simulation and traces.
//
// Any automaton is a system. A state's acceptance and tag can be observed, as its moves can. Nothing is
// determinized, except to compare traces. Results do not depend on the thread count. See docs/systems.md.
#pragma once

#include <cstddef>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"

namespace nerode {

enum class Relation {
  strong,                // strong bisimilarity: a silent move is a move like any other
  branching,             // a silent move between equivalent states is not seen
  divergence_branching,  // the same, but it is seen whether such moves can go on for ever
  weak,                  // any silent moves may come before and after a move
  simulation,            // strong simulation
  // These two compare, and do not reduce. A trace is an accepted word.
  trace,       // with its silent moves
  weak_trace,  // without them
};

// Which labels an operation has taken for silent.
struct SilenceReport {
  std::optional<std::string> label;  // the one that silent moves have, or "ε"; nothing if no move is silent
  std::set<std::string> hidden;      // those that RelationOptions::tau and RelationOptions::hide have changed
};

// ε-moves and the label `tau` are always silent. So is `i` where Alphabet::has_silent_i(), as in an .aut file
// with no `tau`. To keep such an `i` visible, list "tau": {.tau = {"tau", "send"}}. InputError asks for "tau"
// or "i" in the list where `i` could be either.
struct RelationOptions {
  Relation by = Relation::strong;
  // Further silent labels. A name such as `send` also stands for `send(1, 2)`, and for that action in
  // `a|send`.
  std::vector<std::string> tau = {};
  // The labels that this pattern, in the standard syntax, matches whole are silent too.
  std::optional<std::string> hide = {};
  // Whether a comparison looks for a formula that tells the systems apart. That can take quadratic time where
  // the answer does not.
  bool gives_reason = true;
  SilenceReport* silence = nullptr;  // if set, it receives the report
};

// The quotient of a system's reachable part by the relation. Its states are in the order of their first
// members, and all its silent moves have one label. It has no silent move within a class, unless the relation
// sees those. By weak bisimilarity and by simulation, it also has no move that other moves make needless.
// Throws InputError for the trace relations.
Nfa reduce(const Automaton& system, const RelationOptions& options = {}, const Context& context = {});
// The quotient of a system that the caller gives up, which saves memory as minimize_and_free() does.
Nfa reduce_and_free(Automaton&& system, const RelationOptions& options = {}, const Context& context = {});

// The same system, with `tau` in the place of a silent `i`. That suits formats to which `i` is a letter.
Nfa rename_silent_i(const Automaton& system, const Context& context = {});

struct MappedNfa {
  Nfa nfa;
  // For each state of the input, the state of `nfa` that it became. There is none if the quotient does not
  // reach its class.
  std::vector<std::optional<State>> map;
};

// The quotient, and which of its states each state of the input became.
MappedNfa reduce_with_map(const Automaton& system, const RelationOptions& options = {},
                          const Context& context = {});

// A modal formula, whose parts may be shared. It holds of an automaton if it holds in an initial state.
struct Formula {
  // F and G stand for the first and the second operand.
  enum class Kind {
    conjunction,  // all of them hold; with none, this is `true`
    disjunction,  // one of them holds
    negation,     // F does not hold
    accepting,    // the state accepts with `tag`
    rejecting,    // the state rejects
    step,         // a move on `label` leads to a state where F holds
    until,    // zero or more moves on `label` lead to a state where G holds, and F holds all the way there
    forever,  // moves on `label` can go on for ever through states where F holds
  };
  struct Node {
    Kind kind = Kind::conjunction;
    std::vector<std::size_t> operands = {};  // earlier nodes
    std::string label = {};                  // the silent label stands for every silent move
    Tag tag = 0;
  };

  std::vector<Node> nodes;  // the last is the whole formula
};

// The formula in the syntax of mCRL2's .mcf files, such as <coin>(<tea>true && !<coffee>true). If that text
// would be far longer than the list of nodes, the shared parts are written once, as the cases of a fixed
// point.
std::string to_string(const Formula& formula);

// Something that is true of one system and not of the other: a trace for the trace relations, and otherwise a
// formula. The formula is missing if it is not wanted, or if the budget has no room for it, which gets a
// remark.
struct Distinction {
  bool is_of_left = true;
  std::optional<Word> trace = {};
  std::optional<Formula> formula = {};
  bool differs_in_tag = false;  // both systems have the trace, with different tags
};

// What tells two systems apart, or nothing if they are equivalent. They are if each initial state of either
// is equivalent to some initial state of the other; or, by the trace relations, if they have the same traces.
std::optional<Distinction> find_distinction(const Automaton& left, const Automaton& right,
                                            const RelationOptions& options = {}, const Context& context = {});
// What `left` can do and `right` cannot, or nothing if `right` simulates `left` or has all its traces. Throws
// InputError for the bisimilarities, which have no direction.
std::optional<Distinction> find_unmatched(const Automaton& left, const Automaton& right,
                                          const RelationOptions& options = {Relation::simulation},
                                          const Context& context = {});

}  // namespace nerode
