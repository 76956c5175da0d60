// Applies a transducer to a word: first the lattice of all its paths on that word, then best_outputs.hpp.
#include <fmt/core.h>

#include <set>
#include <unordered_map>

#include "runtime/text.hpp"
#include "transducers/epsilon.hpp"
#include "transducers/lookup/best_outputs.hpp"
#include "transducers/lookup/tape_text.hpp"
#include "transducers/path_sums.hpp"
#include "transducers/sections.hpp"
#include "transducers/special_symbols.hpp"
#include "transducers/trim.hpp"

namespace nerode {
namespace detail {

// What the labels of a transducer mean to a lookup.
struct Meanings {
  Meanings(Operation& operation, TransducerData united) : transducer(std::move(united)) {
    NameTable feature_names(operation);
    NameTable values(operation);
    for (const auto& [label, name] : names_on(operation, transducer, Side::input)) {
      const auto input = static_cast<std::uint32_t>(label);
      if (const std::optional<FlagText> flag = parse_flag(name, FlagRules::foma)) {
        flags.emplace(input, Flag::of(*flag, feature_names, values));
      } else if (is_wildcard(name)) {
        wildcards.push_back(input);
      } else {
        inputs.emplace(name, input);
      }
    }
    features = feature_names.size();
    for (const auto& [label, name] : names_on(operation, transducer, Side::output)) {
      if (is_flag_diacritic(name, FlagRules::foma)) {
        hidden.insert(static_cast<std::uint32_t>(label));
      } else if (!wildcards.empty()) {
        inputs.emplace(name, kNone);
      }
    }
    identity = label_named(transducer.output, kIdentityName);
  }

  TransducerData transducer;
  std::unordered_map<std::string, std::uint32_t> inputs;  // kNone for one that no wildcard stands for either
  std::vector<std::uint32_t> wildcards;                   // on the input side
  std::map<std::uint32_t, Flag> flags;                    // likewise
  std::size_t features = 0;
  std::set<std::uint32_t> hidden;  // the flags on the output side
  std::uint32_t identity = kNone;  // on the output side
};

namespace {

// Its states are the triples of a place in the word, a state of the transducer, and the features' settings.
// Its arcs have the output twice. That is a label, or else kCopied + the place of a symbol that was copied.
class Lattice {
 public:
  static constexpr std::uint32_t kCopied = kMaxLabel + 1;

  Lattice(Operation& operation, const Meanings& meanings, const Word& word)
      : operation_(operation),
        meanings_(meanings),
        table_(*meanings.transducer.table),
        word_(word),
        triples_(operation, 2 + meanings.features),
        lattice_(operation, table_.semiring) {
    for (const std::string& name : word) {
      const auto found = meanings.inputs.find(name);
      labels_.push_back(found == meanings.inputs.end() ? 0 : found->second);
    }
  }

  ArcTable build() && {
    key_.assign(2 + meanings_.features, kUnset);
    lattice_.start = state_of(0, table_.start);
    kernels::Pacer pacer(operation_);
    for (std::size_t triple = 0; triple < triples_.size(); ++triple, pacer.advance()) {
      key_.assign(triples_.key(triple).begin(), triples_.key(triple).end());
      const std::uint32_t place = key_[0];
      const std::span<const TransducerArc> row = table_.row(key_[1]);
      const float final_weight = place == word_.size() ? table_.finals[key_[1]] : kNoPath;
      for (const TransducerArc& arc : arcs_on(row, 0)) add_arc(arc, place);
      if (place < word_.size()) add_reading_arcs(row, place);
      if (!meanings_.flags.empty()) add_flag_arcs(row, place);
      lattice_.end_row(final_weight);
      checked_transducer_states(triples_.size());
    }
    sort_rows(operation_, lattice_);
    return std::move(lattice_);
  }

 private:
  // With the settings that key_ has.
  std::uint32_t state_of(std::uint32_t place, std::uint32_t state) {
    key_[0] = place;
    key_[1] = state;
    return triples_.intern(key_);
  }

  void add_arc(const TransducerArc& arc, std::uint32_t place) {
    const std::uint32_t output = meanings_.hidden.contains(arc.output) ? 0 : arc.output;
    lattice_.arcs.push_back({output, output, arc.weight, state_of(place, arc.target)});
  }

  void add_reading_arcs(std::span<const TransducerArc> row, std::uint32_t place) {
    if (labels_[place] != 0) {
      for (const TransducerArc& arc : arcs_on(row, labels_[place])) add_arc(arc, place + 1);
      return;
    }
    for (const std::uint32_t wildcard : meanings_.wildcards) {
      for (TransducerArc arc : arcs_on(row, wildcard)) {
        if (arc.output == meanings_.identity)
          arc.output =
              kCopied + static_cast<std::uint32_t>(std::ranges::find(word_, word_[place]) - word_.begin());
        add_arc(arc, place + 1);
      }
    }
  }

  void add_flag_arcs(std::span<const TransducerArc> row, std::uint32_t place) {
    const Labels before = key_;
    const std::uint32_t last = meanings_.flags.rbegin()->first;
    auto arc = std::ranges::lower_bound(row, meanings_.flags.begin()->first, {}, &TransducerArc::input);
    for (; arc != row.end() && arc->input <= last; ++arc) {
      const auto flag = meanings_.flags.find(arc->input);
      if (flag == meanings_.flags.end()) continue;
      key_ = before;
      const Flag::Verdict verdict = flag->second.apply(std::span(key_).subspan(2));
      if (verdict == Flag::Verdict::disputed)
        throw InputError(fmt::format(
            "the flag diacritic {} meets a feature that an N flag has set against another value; that fails "
            "in foma but passes in HFST, so eliminate the flags with the tool that the file is for",
            quote(meanings_.transducer.input.name(arc->input))));
      if (verdict == Flag::Verdict::passes) add_arc(*arc, place);
    }
  }

  Operation& operation_;
  const Meanings& meanings_;
  const ArcTable& table_;
  const Word& word_;
  Labels labels_;  // of the word; 0 for a symbol that the transducer does not know
  kernels::Interner triples_;
  Labels key_;
  ArcTable lattice_;
};

// A text is cut at the symbols that arcs read. A wildcard must not match a symbol that the transducer merely
// mentions, so beside a wildcard those count too, unless they are there as outputs.
TapeText input_text(Operation& operation, const Meanings& meanings) {
  const TransducerData& transducer = meanings.transducer;
  Word symbols = plain_symbols_in_use(operation, transducer, Side::input);
  if (meanings.wildcards.empty()) return {transducer.input, std::move(symbols)};
  const Word written = plain_symbols_in_use(operation, transducer, Side::output);
  const Names outputs(written.begin(), written.end());
  for (const auto& [name, label] : meanings.inputs) {
    if (!outputs.contains(name)) symbols.push_back(name);
  }
  return {transducer.input, std::move(symbols), /*has_wildcard=*/true};
}

// The outputs of a word, as best_outputs() takes them. Null if it has none.
SharedArcs outputs_of(Operation& operation, const Meanings& meanings, const Word& input) {
  if (meanings.transducer.table->start == kNone) return nullptr;
  checked_transducer_states(input.size());
  operation.hold(meanings.transducer.table->bytes());
  const SharedArcs lattice = trimmed(operation, share(Lattice(operation, meanings, input).build()));
  return lattice->start == kNone ? nullptr : closed_over_epsilon(operation, lattice);
}

std::vector<transducers::Translation> best_translations(Operation& operation, const Meanings& meanings,
                                                        const Word& input, const ArcTable& outputs,
                                                        std::size_t most) {
  std::vector<transducers::Translation> translations;
  for (const auto& [labels, weight] : best_outputs(operation, outputs, most)) {
    Word& output = translations.emplace_back(transducers::Translation{{}, weight}).output;
    for (const std::uint32_t label : labels) {
      const bool is_copied = label >= Lattice::kCopied;
      output.push_back(is_copied ? input[label - Lattice::kCopied] : meanings.transducer.output.name(label));
    }
  }
  return translations;
}

[[noreturn]] void refuse_endless_paths(const Meanings& meanings) {
  throw InputError(fmt::format("the paths of this input pass through {}, so no output is the best",
                               endless_cycle_text(meanings.transducer.table->semiring)));
}

}  // namespace
}  // namespace detail

namespace transducers {

struct Lookup::Data {
  detail::Meanings meanings;
  detail::TapeText input;
  detail::TapeText output;
};

Lookup::Lookup(std::span<const Transducer> sections, const Context& context) {
  detail::Operation operation(context);
  std::vector<detail::TransducerData> parts;
  for (const Transducer& section : sections) parts.push_back(held(operation, section));
  const detail::TransducerData all = united(operation, parts);
  detail::Meanings meanings(operation, all);
  detail::TapeText input = detail::input_text(operation, meanings);
  data_ =
      std::make_shared<const Data>(Data{std::move(meanings),
                                        std::move(input),
                                        {all.output, plain_symbols_in_use(operation, all, Side::output)}});
}

Word Lookup::split(std::string_view text) const { return data_->input.split(text); }

std::string Lookup::join(const Word& output) const { return data_->output.join(output); }

std::vector<Translation> Lookup::apply(const Word& input, std::size_t most, const Context& context) const {
  detail::Operation operation(context);
  try {
    const detail::SharedArcs outputs = detail::outputs_of(operation, data_->meanings, input);
    return outputs ? detail::best_translations(operation, data_->meanings, input, *outputs, most)
                   : std::vector<Translation>();
  } catch (const detail::EndlessSum&) {
    detail::refuse_endless_paths(data_->meanings);
  }
}

std::optional<std::vector<Translation>> Lookup::all_outputs(const Word& input, const Context& context) const {
  constexpr std::size_t kMostOutputs = 10'000;
  detail::Operation operation(context);
  try {
    const detail::SharedArcs outputs = detail::outputs_of(operation, data_->meanings, input);
    if (!outputs) return std::vector<Translation>();
    if (has_cycle(operation, *outputs)) return std::nullopt;
    std::vector<Translation> all =
        detail::best_translations(operation, data_->meanings, input, *outputs, kMostOutputs + 1);
    if (all.size() <= kMostOutputs) return all;
  } catch (const detail::EndlessSum&) {
    detail::refuse_endless_paths(data_->meanings);
  }
  throw InputError(detail::say("this input has over {} outputs; get the best of them with {Lookup::apply()}",
                               detail::with_commas(kMostOutputs)));
}

std::vector<Translation> Lookup::usual_outputs(const Word& input, std::optional<std::uint64_t> limit,
                                               const Context& context) const {
  constexpr std::uint64_t kUsualLimit = 100;
  if (limit) return apply(input, *limit, context);
  if (std::optional<std::vector<Translation>> all = all_outputs(input, context)) return *std::move(all);
  if (context.remark)
    context.remark(detail::say(
        "some words have infinitely many outputs, so only their best {} are shown; see {Lookup::apply()}",
        kUsualLimit));
  return apply(input, kUsualLimit, context);
}

}  // namespace transducers
}  // namespace nerode
