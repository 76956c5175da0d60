#include "bisimulation/silent_labels.hpp"

#include <fmt/core.h>

#include <set>

#include "automata/assemble.hpp"
#include "determinize/move_lists.hpp"
#include "nerode/decide.hpp"
#include "nerode/regex.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// Whether an `i` that was read as silent is silent in this operation. It is not if the options name `tau`,
// and they hide it themselves if they name `i`. Throws InputError where they must name one of the two.
bool keeps_i_silent(Operation& operation, std::span<const AutomatonData> automata,
                    const RelationOptions& options) {
  const auto is_silent_in = [](const AutomatonData& automaton) { return automaton.alphabet.has_silent_i(); };
  const auto settles = [](const std::string& name) { return name == kTauLabel || name == kCadpSilentLabel; };
  if (std::ranges::none_of(automata, is_silent_in) || std::ranges::any_of(options.tau, settles)) return false;
  const auto refuse = [](std::string_view cause) {
    throw InputError(
        say("{}; add i to {RelationOptions::tau} if it is silent, or tau if it is visible", cause));
  };
  bool is_of_cadp = false;
  for (const AutomatonData& automaton : automata) {
    if (!is_silent_in(automaton) && automaton.alphabet.find(kCadpSilentLabel) &&
        has_move_on(automaton, used_columns(operation, *automaton.table), kCadpSilentLabel))
      refuse("the label i is silent in one input, and visible in the other");
    is_of_cadp |= std::ranges::any_of(automaton.alphabet.long_names(), has_offers);
  }
  if (!options.tau.empty() && !is_of_cadp)
    refuse("the label i is silent to CADP, but to mCRL2 only if it is among the listed labels");
  return true;
}

// Applies the options to labels, and knows which of them have had an effect.
class Hider {
 public:
  Hider(Operation& operation, const RelationOptions& options) : operation_(operation), options_(options) {
    for (const std::string& name : options.tau) names_[with_sorted_actions(name)] = false;
    if (!options.hide) return;
    Context context = operation.context();
    context.statistics = nullptr;
    try {
      pattern_.emplace(compile_regex(*options.hide, {}, context), context);
    } catch (const RegexError& error) {
      throw InputError(say("{RelationOptions::hide} {}: {}", quote(*options.hide), error.message()));
    }
  }

  std::map<std::string, std::string> hidden_in(const Alphabet& alphabet) {
    std::map<std::string, std::string> hidden;
    if (names_.empty() && !pattern_) return hidden;
    kernels::Pacer pacer(operation_);
    for (std::uint32_t symbol = 0; symbol < alphabet.size(); ++symbol, pacer.advance()) {
      const std::string label = alphabet.name(Symbol{symbol});
      if (std::optional<std::string> rest = visible_rest(label); rest && label != kTauLabel)
        hidden[label] = *rest;
    }
    return hidden;
  }

  void remark_on_idle_options() const {
    for (const auto& [name, has_matched] : names_) {
      if (!has_matched && name != kTauLabel)
        operation_.remark(
            say("{RelationOptions::tau} names {}, which is no label or action here", quote(name)));
    }
    if (pattern_ && !pattern_has_matched_)
      operation_.remark(
          say("{RelationOptions::hide} {} matches no whole label{}", quote(*options_.hide),
              options_.hide->find('(') == std::string::npos ? "" : "; a bracket of a label is written \\("));
  }

 private:
  // Whether RelationOptions::tau has this name. If so, the name is noted as having matched.
  bool match_name(std::string_view text) {
    const auto found = names_.find(text);
    if (found == names_.end()) return false;
    found->second = true;
    return true;
  }

  // The actions of a label that stay visible, which may be none; or nothing if the label does not change.
  std::optional<std::string> visible_rest(const std::string& label) {
    const bool matches = pattern_ && pattern_->accepts_text(label);
    pattern_has_matched_ |= matches;
    if (match_name(with_sorted_actions(label)) || matches) return "";
    std::string rest;
    bool has_changed = false;
    for (const std::string_view action : actions_of(label)) {
      if (match_name(trim(action)) || match_name(action_name(action))) {
        has_changed = true;
      } else {
        rest.append(rest.empty() ? "" : "|").append(action);
      }
    }
    return has_changed ? std::optional(rest == kTauLabel ? "" : rest) : std::nullopt;
  }

  Operation& operation_;
  const RelationOptions& options_;
  std::map<std::string, bool, std::less<>> names_;  // and whether each has matched
  std::optional<Matcher> pattern_;
  bool pattern_has_matched_ = false;
};

// What each label that changes is to be called. ε has the empty name.
using NewLabelNames = std::map<std::string, std::string>;

NewLabelNames renaming_for(const AutomatonData& automaton, const SilentLabels& labels) {
  NewLabelNames renaming;
  if (!labels.name) return labels.hidden;
  for (const auto& [label, rest] : labels.hidden) renaming[label] = rest.empty() ? *labels.name : rest;
  if (*labels.name != kTauLabel && automaton.alphabet.find(kTauLabel))
    renaming[std::string(kTauLabel)] = *labels.name;
  if (!labels.name->empty() && labels.may_have_epsilon_moves && has_epsilon_moves(*automaton.table))
    renaming[""] = *labels.name;
  if (const std::optional<Symbol> own = automaton.alphabet.find(*labels.name)) {
    const bool shares_column = automaton.columns->width(automaton.columns->column_of(*own)) > 1;
    if (shares_column || !renaming.empty()) renaming[*labels.name] = *labels.name;
  }
  return renaming;
}

// Each new name gets a column of its own, and the other symbols stay together as they were.
AutomatonData renamed(Operation& operation, const AutomatonData& automaton, const NewLabelNames& renaming) {
  std::set<std::string> new_names;
  for (const auto& [label, name] : renaming) new_names.insert(name);
  std::vector<std::string> names(new_names.upper_bound(""), new_names.end());
  for (std::uint32_t symbol = 0; symbol < automaton.alphabet.size(); ++symbol) {
    if (std::string name = automaton.alphabet.name(Symbol{symbol}); !renaming.contains(name))
      names.push_back(std::move(name));
  }
  const Alphabet alphabet = Alphabet::of_names(std::move(names));

  // By old column, and last for ε, the new columns that get its moves.
  const std::uint32_t epsilon = automaton.table->columns;
  std::vector<std::vector<ColumnId>> images(epsilon + 1);
  const auto old_column = [&](const std::string& name) -> std::uint32_t {
    return name.empty() ? epsilon : automaton.columns->column_of(automaton.alphabet.at(name));
  };
  std::vector<ColumnId> kept(epsilon, kNoColumn);  // the column of its symbols that do not change
  ColumnMap::Spans spans;
  ColumnId columns{0};
  for (std::uint32_t symbol = 0; symbol < alphabet.size(); ++symbol) {
    const std::string name = alphabet.name(Symbol{symbol});
    ColumnId own = kNoColumn;
    ColumnId& column = new_names.contains(name) ? own : kept[old_column(name)];
    if (column == kNoColumn) {
      column = columns;
      ++columns;
      if (automaton.alphabet.find(name) && !renaming.contains(name))
        images[old_column(name)].push_back(column);
    }
    spans.push_back({symbol, column});
  }
  ColumnMap map(spans, static_cast<std::uint32_t>(alphabet.size()));
  if (!renaming.contains("")) images[epsilon].push_back(kEpsilon);
  for (const auto& [label, name] : renaming) {
    const ColumnId column = name.empty() ? kEpsilon : map.column_of(alphabet.at(name));
    if (std::vector<ColumnId>& image = images[old_column(label)]; std::ranges::count(image, column) == 0)
      image.push_back(column);
  }

  const TransitionTable& table = *automaton.table;
  kernels::Buckets<Edge> rows =
      gather_rows(operation, table.states, table.row_weight(), [&](std::uint32_t state, Buffer<Edge>& moves) {
        for (const Edge edge : CompressedRows(table).row(state)) {
          for (const ColumnId column : images[std::min<std::uint32_t>(edge.column, epsilon)])
            moves.push_back({column, edge.target});
        }
      });
  TransitionTable result = blank_like(operation, table, columns, Layout::compressed);
  result.offsets = std::move(rows.offsets);
  result.edges = std::move(rows.items);
  return {alphabet, share(std::move(map)), share(put_in_order(operation, std::move(result))),
          automaton.names};
}

}  // namespace

std::vector<SilentLabels> find_silent_labels(Operation& operation, std::span<const AutomatonData> automata,
                                             const RelationOptions& options) {
  const bool allows_silent_i = keeps_i_silent(operation, automata, options);
  const auto has_silent_i = [&](std::size_t at) {
    return allows_silent_i && automata[at].alphabet.has_silent_i();
  };
  std::vector<SilentLabels> found(automata.size());
  Hider hider(operation, options);
  std::set<std::string> names;
  bool hides = false;
  for (std::size_t at = 0; at < automata.size(); ++at) {
    if (has_silent_i(at)) found[at].name = kCadpSilentLabel;
    if (automata[at].alphabet.find(kTauLabel)) found[at].name = kTauLabel;
    found[at].may_have_epsilon_moves = has_epsilon_moves(*automata[at].table);
    if (found[at].may_have_epsilon_moves) found[at].name = SilentLabels::kEpsilonName;
    if (found[at].name) names.insert(*found[at].name);
    found[at].hidden = hider.hidden_in(automata[at].alphabet);
    for (const auto& [label, rest] : found[at].hidden) hides |= rest.empty();
  }
  hider.remark_on_idle_options();
  if (names.empty() && !hides) return found;

  // A reason for a difference has to spell the label, which it could not do for ε.
  const bool keeps_name = names.size() == 1 && (automata.size() == 1 || !names.begin()->empty());
  for (std::size_t at = 0; at < automata.size(); ++at) {
    found[at].name = keeps_name ? *names.begin() : std::string(kTauLabel);
    if (has_silent_i(at) && found[at].name != kCadpSilentLabel)
      found[at].hidden[std::string(kCadpSilentLabel)] = "";
  }
  return found;
}

std::optional<ColumnId> silent_column(const AutomatonData& automaton, const SilentLabels& labels) {
  if (!labels.name) return std::nullopt;
  if (labels.name->empty()) return kEpsilon;
  const std::optional<Symbol> symbol = automaton.alphabet.find(*labels.name);
  return symbol ? std::optional(automaton.columns->column_of(*symbol)) : std::nullopt;
}

void report_silence(std::span<const SilentLabels> operands, const RelationOptions& options) {
  if (options.silence == nullptr) return;
  *options.silence = {operands[0].name == SilentLabels::kEpsilonName ? "ε" : operands[0].name, {}};
  for (const SilentLabels& labels : operands) {
    for (const auto& [label, rest] : labels.hidden) options.silence->hidden.insert(label);
  }
}

bool needs_renaming(const AutomatonData& automaton, const SilentLabels& labels) {
  return !renaming_for(automaton, labels).empty();
}

System system_of(Operation& operation, AutomatonData automaton, const SilentLabels& labels) {
  automaton.table = with_layout(operation, automaton.table, Layout::compressed);
  if (const NewLabelNames renaming = renaming_for(automaton, labels); !renaming.empty())
    automaton = renamed(operation, automaton, renaming);
  automaton.alphabet = automaton.alphabet.with_silent_i(labels.name == kCadpSilentLabel);
  const std::optional<ColumnId> silent = silent_column(automaton, labels);
  return {std::move(automaton), silent};
}

}  // namespace nerode::detail
