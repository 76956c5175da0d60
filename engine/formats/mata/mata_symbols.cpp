#include "formats/mata/mata_symbols.hpp"

#include <fmt/core.h>

#include "automata/columns.hpp"
#include "formats/mata/formulas.hpp"
#include "formats/mata/mata_intervals.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// What a name that is in no Buffer takes, on its way into an Alphabet.
constexpr std::size_t kNameBytes = 96;

bool has_rank(std::string_view token) {
  const std::size_t colon = token.rfind(':');
  return colon != std::string_view::npos && colon != 0 && parse_unsigned(token.substr(colon + 1));
}

bool overlap(const SymbolSet& left, const SymbolSet& right) {
  return std::ranges::any_of(left, [&](SymbolRange one) {
    return std::ranges::any_of(
        right, [&](SymbolRange other) { return one.first <= other.last && other.first <= one.last; });
  });
}

}  // namespace

ColumnId MataSymbols::label(std::string_view text) {
  try {
    if (kind == MataLabels::formulas && collector_.symbols().find(text) == kNone) check_formula(text);
  } catch (const InputError& error) {
    reader_.fail(error.message());
  }
  return collector_.symbol(text, reader_.line);
}

// A .vtf file that was made from a tree automaton gives ranks, as in `a:1 x:0`. Only those of rank 1 are the
// symbols of words.
void MataSymbols::parse_declared(MataTokens& tokens, bool may_be_ranked) {
  declares_ = true;
  std::vector<std::string> names;
  while (const auto name = tokens.next())
    names.push_back(kind == MataLabels::intervals && tokens.quoted() ? mata_token(*name)
                                                                     : std::string(*name));
  const auto is_used = [&](std::string_view name) { return collector_.symbols().find(name) < used_; };
  const bool ranked =
      may_be_ranked && std::ranges::all_of(names, has_rank) && std::ranges::none_of(names, is_used);
  for (const std::string_view name : names) {
    const std::string_view bare = ranked ? name.substr(0, name.rfind(':')) : name;
    if (!ranked || name.ends_with(":1") || is_used(bare)) declared_.push_back(label(bare));
  }
}

void MataSymbols::parse_epsilon(MataTokens& tokens) {
  const bool intervals = kind == MataLabels::intervals;
  if (find_unquoted(tokens.rest(), "&!", intervals) != std::string_view::npos && kind != MataLabels::names)
    reader_.fail("%Epsilon is read only with labels that stand alone on their moves, and not with a formula");
  while (const auto name = tokens.next(kind == MataLabels::formulas ? "|()" : "")) {
    const bool is_operator = *name == "|" || *name == "(" || *name == ")";
    if (is_operator && !tokens.quoted() && collector_.symbols().find(*name) == kNone) continue;
    epsilons_.push_back(intervals && tokens.quoted() ? mata_token(*name) : std::string(*name));
    collector_.make_epsilon(collector_.symbol(epsilons_.back(), reader_.line));
  }
}

void MataSymbols::refuse(std::uint32_t id, const Message& cause) const {
  reader_.fail_at(collector_.first_line(id), cause);
}

ParsedInput MataSymbols::finish() {
  if (kind == MataLabels::intervals) return over_intervals();
  if (kind == MataLabels::formulas) {
    check_epsilon_variables();
    return OverFormulas{std::move(collector_).finish()};
  }
  if (are_cubes()) return over_vectors();
  if (declares_) check_declared();
  const AutomatonData automaton = std::move(collector_).finish();
  return unicode ? over_alphabet(operation_, automaton, automaton.alphabet.united(Alphabet::unicode()))
                 : automaton;
}

void MataSymbols::check_declared() const {
  std::vector<bool> is_declared(collector_.symbols().size());
  for (const std::uint32_t id : declared_) is_declared[id] = true;
  for (std::uint32_t id = 0; id < used_; ++id) {
    const std::string_view name = collector_.symbols()[id];
    if (is_declared[id] || collector_.is_epsilon(id) || (unicode && named_character(name))) continue;
    refuse(id, "the symbol " + quote(name) + " is not in the declared alphabet");
  }
}

// Some of such a label's assignments would be ε, and others not.
void MataSymbols::check_epsilon_variables() const {
  for (std::uint32_t id = 0; id < used_ && !epsilons_.empty(); ++id) {
    if (collector_.is_epsilon(id)) continue;
    MataTokens tokens(collector_.symbols()[id], reader_);
    while (const auto token = tokens.next("!&|()")) {
      if (std::ranges::find(epsilons_, *token) == epsilons_.end()) continue;
      refuse(id, quote(*token) + " stands for ε, so it must be a whole label and not part of a formula");
    }
  }
}

// In a plain @NFA, labels that disagree with %Symbol-Vars are names, unless some label has an x for a bit.
bool MataSymbols::are_cubes() {
  if (!width && kind == MataLabels::cubes) reader_.fail_at(1, "there is no line such as %Symbol-Vars 8");
  if (width.value_or(0) == 0) return false;
  std::optional<std::uint32_t> misfit;
  bool has_free_bit = false;
  for (std::uint32_t id = 0; id < collector_.symbols().size(); ++id) {
    const std::string_view name = collector_.symbols()[id];
    if (collector_.is_epsilon(id)) continue;
    const bool fits = name.size() == *width && is_cube(name);
    has_free_bit |= fits && name.find('x') != std::string_view::npos;
    if (!fits && !misfit) misfit = id;
  }
  if (misfit && (has_free_bit || kind == MataLabels::cubes)) {
    refuse(*misfit, fmt::format("{} is not a vector of {} of 0, 1 and x; if the labels are names, write "
                                "@NFA and no %Symbol-Vars",
                                quote(collector_.symbols()[*misfit]), *width));
  }
  return !misfit;
}

AutomatonData MataSymbols::over_vectors() {
  std::vector<std::string> vectors;
  const auto add = [&](const std::string& vector) {
    operation_.hold(kNameBytes + vector.size());
    vectors.push_back(vector);
  };
  if (*width <= kMostFreeBits && !declares_) {
    for_vectors(std::string(*width, 'x'), reader_, add);
  } else if (!declares_ && !automatic) {
    reader_.fail_at(1,
                    fmt::format("the vectors of {} bits are too many for an alphabet; add %Alphabet-auto to "
                                "have only those that moves use, or list them after %Alphabet",
                                *width));
  } else {
    for (std::uint32_t id = 0; id < collector_.symbols().size(); ++id, operation_.poll()) {
      reader_.line = collector_.first_line(id);
      if (!collector_.is_epsilon(id)) for_vectors(collector_.symbols()[id], reader_, add);
    }
  }
  const Alphabet alphabet = Alphabet::of_names(std::move(vectors));
  return renamed(operation_, std::move(collector_).finish(), alphabet, [&](const std::string& cube) {
    SymbolSet set;
    for_vectors(cube, reader_, [&](const std::string& vector) {
      set.push_back({alphabet.at(vector), alphabet.at(vector)});
    });
    operation_.hold(set.size() * sizeof(SymbolRange));
    operation_.poll();
    return set;
  });
}

AutomatonData MataSymbols::over_intervals() {
  std::map<std::string, Intervals, std::less<>> labels;
  Intervals all;
  const Bounds bounds = numbers                 ? Bounds::numbers
                        : unicode || characters ? Bounds::characters
                                                : Bounds::unsaid;
  for (std::uint32_t id = 0; id < collector_.symbols().size(); ++id) {
    const std::string_view text = collector_.symbols()[id];
    reader_.line = collector_.first_line(id);
    const Intervals& own = labels[std::string(text)] = parse_intervals(text, reader_, bounds);
    if (collector_.is_epsilon(id)) continue;
    if (!own.negated && own.ranges.empty() && own.numbers.empty() && own.names.empty() &&
        !text.starts_with('['))
      reader_.fail(quote(text) + " is no label; quote a symbol that is an operator");
    if (own.is_open_over_numbers() && !declares_)
      reader_.fail("there is no end to the numbers; give the alphabet too, as in %Alphabet-enum [0-255]");
    unicode |= own.negated && !declares_;
    all.add_bounded(own);
  }
  if (unicode) all.ranges.push_back({0, kLastCodePoint});
  const Alphabet alphabet = all.alphabet(operation_, reader_);
  for (const std::string& epsilon : epsilons_) {
    const SymbolSet silent = labels.at(epsilon).symbols_in(alphabet);
    for (std::uint32_t id = 0; id < used_ && !silent.empty(); ++id) {
      const std::string_view text = collector_.symbols()[id];
      if (collector_.is_epsilon(id) || !overlap(silent, labels.find(text)->second.symbols_in(alphabet)))
        continue;
      refuse(id,
             quote(epsilon) + " stands for ε, so it must be a whole label and not part of " + quote(text));
    }
  }
  return renamed(operation_, std::move(collector_).finish(), alphabet,
                 [&](const std::string& text) { return labels.at(text).symbols_in(alphabet); });
}

}  // namespace nerode::detail
