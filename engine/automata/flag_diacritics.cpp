#include "automata/flag_diacritics.hpp"

#include "automata/assemble.hpp"
#include "automata/name_table.hpp"
#include "automata/origin.hpp"
#include "automata/transforms.hpp"
#include "kernels/interner.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

class FlagProduct {
 public:
  FlagProduct(Operation& operation, const AutomatonData& automaton, std::optional<FlagRules> rules)
      : operation_(operation),
        table_(*automaton.table),
        rules_(rules),
        flags_(table_.columns),
        columns_(table_.columns),
        pairs_(operation, kernels::Interner::kVaryingWidth),
        draft_(operation) {
    NameTable features(operation);
    NameTable values(operation);
    for (std::uint32_t symbol = 0; symbol < automaton.alphabet.size(); ++symbol) {
      std::string name = automaton.alphabet.name(Symbol{symbol});
      const ColumnId column = automaton.columns->column_of(Symbol{symbol});
      const std::optional<FlagText> text = parse_flag(name, rules.value_or(FlagRules::foma));
      columns_[column] = text ? kEpsilon : static_cast<ColumnId>(kept_names_.size());
      if (text) {
        flags_[column] = Flag::of(*text, features, values);
      } else {
        kept_names_.push_back(std::move(name));
      }
    }
    const SharedTable backwards = share(reversed(operation, table_));
    for (std::uint32_t feature = 0; feature < features.size(); ++feature)
      matters_.push_back(where_it_matters(feature, *backwards));
  }

  AutomatonData build() && {
    std::vector<Setting> settings(matters_.size(), kUnset);
    std::vector<Setting> after;
    for (const std::uint32_t state : table_.initial) draft_.initial.push_back(pair_of(state, settings));
    kernels::Pacer pacer(operation_);
    for (std::uint32_t pair = 0; pair < pairs_.size(); ++pair) {
      const kernels::Key key = pairs_.key(pair);
      const std::uint32_t state = key[0];
      std::ranges::fill(settings, kUnset);
      for (std::size_t at = 1; at < key.size(); at += 2) settings[key[at]] = key[at + 1];
      if (table_.label(state) != 0) draft_.accepting.push_back({pair, 0});
      for_edges(table_, state, [&](ColumnId column, std::uint32_t target) {
        pacer.advance(settings.size());
        after = settings;
        if (const Flag* flag = flag_on(column); flag != nullptr && !apply(*flag, after)) return;
        draft_.arcs.push_back(
            {pair, column == kEpsilon ? kEpsilon : columns_[column], pair_of(target, after)});
      });
      operation_.reached(draft_.states = operation_.checked_states(pairs_.size()));
    }
    draft_.columns = static_cast<std::uint32_t>(kept_names_.size());
    return {Alphabet::of_names(kept_names_), share(ColumnMap::identity(kept_names_.size())),
            share(assemble(operation_, std::move(draft_)))};
  }

 private:
  // The flag that a column stands for, or null.
  const Flag* flag_on(ColumnId column) const {
    return column != kEpsilon && flags_[column] ? &*flags_[column] : nullptr;
  }

  // The states from which some path tests the feature before it overwrites it.
  Bitset where_it_matters(std::uint32_t feature, const TransitionTable& backwards) const {
    Bitset matters(operation_, table_.states);
    Buffer<std::uint32_t> pending(operation_);
    kernels::Pacer pacer(operation_);
    for (std::uint32_t state = 0; state < table_.states; ++state, pacer.advance()) {
      for_edges(table_, state, [&](ColumnId column, std::uint32_t) {
        const Flag* flag = flag_on(column);
        if (flag != nullptr && flag->tests(feature) && matters.insert(state)) pending.push_back(state);
      });
    }
    flood(operation_, CompressedRows(backwards), pending, [&](std::uint32_t, Edge edge) {
      const Flag* flag = flag_on(edge.column);
      if ((flag == nullptr || !flag->overwrites(feature)) && matters.insert(edge.target))
        pending.push_back(edge.target);
    });
    return matters;
  }

  // The key is the state, and then each feature that is set and matters there, with its setting.
  std::uint32_t pair_of(std::uint32_t state, std::span<const Setting> settings) {
    key_.assign(1, state);
    for (std::uint32_t feature = 0; feature < settings.size(); ++feature) {
      if (settings[feature] != kUnset && matters_[feature].test(state))
        key_.insert(key_.end(), {feature, settings[feature]});
    }
    return pairs_.intern(key_);
  }

  // Applies a flag to the settings, and says whether the path goes on.
  bool apply(const Flag& flag, std::span<Setting> settings) {
    const Flag::Verdict verdict = flag.apply(settings);
    if (verdict != Flag::Verdict::disputed) return verdict == Flag::Verdict::passes;
    if (!rules_)
      throw InputError(say(
          "foma and HFST differ on @D.F.B@ after @N.F.A@; for foma's rule, read AT&T text with "
          "{ReadOptions::format = Format::att_foma}, and for HFST's, give it the weights that HFST writes"));
    return rules_ == FlagRules::hfst;
  }

  Operation& operation_;
  const TransitionTable& table_;
  std::optional<FlagRules> rules_;
  std::vector<std::optional<Flag>> flags_;  // by column
  std::vector<ColumnId> columns_;           // what each becomes
  std::vector<std::string> kept_names_;
  std::vector<Bitset> matters_;  // by feature
  kernels::Interner pairs_;
  std::vector<std::uint32_t> key_;
  DraftTable draft_;
};

}  // namespace

Alphabet flag_diacritics_in(const Alphabet& alphabet) {
  std::vector<std::string> flags;
  for (const std::string& name : alphabet.long_names()) {
    if (is_flag_diacritic(name, FlagRules::foma)) flags.push_back(name);
  }
  return Alphabet::of_names(std::move(flags));
}

AutomatonData obey_flags(Operation& operation, const AutomatonData& automaton,
                         std::optional<FlagRules> rules) {
  if (flag_diacritics_in(automaton.alphabet).size() == 0) return automaton;
  operation.begin_phase("flags");
  AutomatonData obeyed = FlagProduct(operation, automaton, rules).build();
  obeyed.alphabet = heir_of(automaton.alphabet, obeyed.alphabet);
  return obeyed;
}

}  // namespace nerode::detail
