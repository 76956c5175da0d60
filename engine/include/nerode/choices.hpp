// The names by which the command and the Python module know each choice. A list begins with its default.
#pragma once

#include <algorithm>
#include <optional>
#include <string_view>
#include <vector>

#include "nerode/bisimulation.hpp"
#include "nerode/explain.hpp"
#include "nerode/generate.hpp"
#include "nerode/io.hpp"
#include "nerode/lexer_io.hpp"
#include "nerode/minimize.hpp"

namespace nerode::choices {

template <class Value>
struct Choice {
  std::string_view name;
  Value value;
};

template <class Value, std::size_t Count>
std::vector<std::string_view> names_of(const Choice<Value> (&known)[Count]) {
  std::vector<std::string_view> names;
  for (const Choice<Value>& choice : known) names.push_back(choice.name);
  return names;
}

template <class Value, std::size_t Count>
std::optional<Value> value_named(std::string_view name, const Choice<Value> (&known)[Count]) {
  const auto* found = std::ranges::find(known, name, &Choice<Value>::name);
  return found == std::end(known) ? std::nullopt : std::optional(found->value);
}

// The name of a value, which must be among the choices.
template <class Value, std::size_t Count>
std::string_view name_of(Value value, const Choice<Value> (&known)[Count]) {
  return std::ranges::find(known, value, &Choice<Value>::value)->name;
}

inline constexpr Choice<Algorithm> kAlgorithms[] = {
    {"auto", Algorithm::automatic},
    {"parallel-hopcroft", Algorithm::parallel_hopcroft},
    {"hopcroft", Algorithm::hopcroft},
    {"moore", Algorithm::moore},
    {"table-filling", Algorithm::table_filling},
    {"table-filling-naive", Algorithm::table_filling_naive},
};

inline constexpr Choice<Family> kFamilies[] = {
    {"random", Family::random},
    {"redundant", Family::redundant},
    {"fibonacci", Family::fibonacci},
    {"de-bruijn", Family::de_bruijn},
    {"chain", Family::chain},
    {"nth-from-end", Family::nth_from_end},
    {"random-nfa", Family::random_nfa},
    {"fibonacci-path", Family::fibonacci_path},
    {"bit-splitter", Family::bit_splitter},
    {"counter", Family::counter},
    {"grid", Family::grid},
    {"timer", Family::timer},
    {"residues", Family::residues},
    {"hanoi", Family::hanoi},
    {"keywords", Family::keywords},
    {"sentences", Family::sentences},
    {"vending", Family::vending},
    {"stopwatch", Family::stopwatch},
    {"checksum", Family::checksum},
    {"thompson", Family::thompson},
    {"backoff", Family::backoff},
    {"lattice", Family::lattice},
    {"factors", Family::factors},
    {"near-dfa", Family::near_dfa},
    {"spellings", Family::spellings},
    {"interleavings", Family::interleavings},
    {"mismatches", Family::mismatches},
    {"scheduler", Family::scheduler},
    {"philosophers", Family::philosophers},
    {"fan", Family::fan},
    {"transitive", Family::transitive},
    {"fibonacci-loops", Family::fibonacci_loops},
    {"silent-steps", Family::silent_steps},
    {"silent-tree", Family::silent_tree},
    {"silent-fan", Family::silent_fan},
    {"tandem", Family::tandem},
    {"stock", Family::stock},
    {"pipeline", Family::pipeline},
    {"timed-pipeline", Family::timed_pipeline},
    {"tasks", Family::tasks},
    {"repair", Family::repair},
    {"lease", Family::lease},
    {"batches", Family::batches},
};

inline constexpr Choice<Relation> kReductions[] = {
    {"strong", Relation::strong},
    {"branching", Relation::branching},
    {"divergence-branching", Relation::divergence_branching},
    {"weak", Relation::weak},
    {"simulation", Relation::simulation},
};

inline constexpr Choice<Relation> kEquivalences[] = {
    kReductions[0],
    kReductions[1],
    kReductions[2],
    kReductions[3],
    kReductions[4],
    {"trace", Relation::trace},
    {"weak-trace", Relation::weak_trace},
};

inline constexpr Choice<Relation> kPreorders[] = {kEquivalences[4], kEquivalences[5], kEquivalences[6]};

inline constexpr Choice<Syntax> kSyntaxes[] = {
    {"standard", Syntax::standard}, {"extended", Syntax::extended}, {"textbook", Syntax::textbook}};

inline constexpr Choice<FlagDiacritics> kFlagTreatments[] = {
    {"auto", FlagDiacritics::automatic}, {"obey", FlagDiacritics::obey}, {"keep", FlagDiacritics::keep}};

inline constexpr Choice<Semiring> kSemirings[] = {{"tropical", Semiring::tropical}, {"log", Semiring::log}};

inline constexpr Choice<Side> kSides[] = {{"input", Side::input}, {"output", Side::output}};

inline constexpr Choice<RegexMethod> kRegexMethods[] = {{"elimination", RegexMethod::elimination},
                                                        {"kleene", RegexMethod::kleene}};

inline constexpr Choice<Flaw::Kind> kFlaws[] = {{"language", Flaw::Kind::different_language},
                                                {"tag", Flaw::Kind::different_tag},
                                                {"nondeterministic", Flaw::Kind::not_deterministic},
                                                {"unreachable", Flaw::Kind::unreachable_state},
                                                {"dead", Flaw::Kind::dead_state},
                                                {"equivalent", Flaw::Kind::equivalent_states}};

inline constexpr Choice<LexFormat> kLexFormats[] = {{"auto", LexFormat::automatic},
                                                    {"c", LexFormat::c},
                                                    {"h", LexFormat::h},
                                                    {"json", LexFormat::json},
                                                    {"dot", LexFormat::dot}};

inline constexpr Choice<LexStyle> kLexStyles[] = {{"auto", LexStyle::automatic},
                                                  {"direct", LexStyle::direct},
                                                  {"table", LexStyle::dense},
                                                  {"compressed", LexStyle::compressed}};

inline constexpr Choice<LexFinding::Kind> kFindingKinds[] = {
    {"never-wins", LexFinding::Kind::never_wins},
    {"matches-empty", LexFinding::Kind::matches_empty},
    {"unmatched-input", LexFinding::Kind::unmatched_input},
    {"quadratic", LexFinding::Kind::quadratic}};

// The strategy of a name such as "auto" or "reverse+simulation". The parts of a combination may come in any
// order.
std::optional<Strategy> strategy_named(std::string_view name);
// The names of the strategies that are no combination.
std::vector<std::string_view> plain_strategy_names();

// The names of the formats that can be read, and of those that can be written. See format_named().
std::vector<std::string_view> readable_format_names();
std::vector<std::string_view> writable_format_names();

}  // namespace nerode::choices
