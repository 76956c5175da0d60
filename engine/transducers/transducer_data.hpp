// What a public Transducer points to: a table, and the names of the labels on its two tapes.
#pragma once

#include <set>

#include "automata/automaton_data.hpp"
#include "automata/flag_rules.hpp"
#include "automata/origin.hpp"
#include "transducers/arc_table.hpp"
#include "transducers/symbol_tables.hpp"

namespace nerode::detail {

struct Tape {
  // The labels were made up for a text that has only names. They mean nothing outside this table, so two
  // tapes are then matched by their names. `made_up_spaced` also says that words have blanks between their
  // symbols, as in OpenFst and not as in foma.
  enum class Numbers { given, made_up, made_up_spaced };

  // A table of all those names, in the order of an Alphabet. If all are positive integers, they are their own
  // labels.
  static Tape of_names(std::vector<std::string> names, Numbers numbers);
  static Tape of_table(std::optional<SymbolTable> table);

  bool is_made_up() const { return numbers != Numbers::given; }
  bool has_names_of(const Tape& other) const {
    return table == other.table || (table && other.table && *table == *other.table);
  }
  // Without a table, a label's name is its number.
  std::string name(std::uint32_t label) const { return table ? table->at(label) : std::to_string(label); }
  // The names of the labels, with every ε left out.
  Word word(std::span<const std::uint32_t> labels) const;

  std::shared_ptr<const SymbolTable> table = {};  // null, or else it has every label in use but perhaps 0
  Numbers numbers = Numbers::given;

  // A table as a .fst file had it, to be written back so. OpenFst compares tables before it composes, and
  // `table` may have gained names for labels that the file left without one.
  struct Stored {
    std::shared_ptr<const SymbolTable> table;  // the bytes count only while this is the tape's
    std::string bytes;
  };
  std::shared_ptr<const Stored> stored = {};
};

// Weights have 32 bits here, but a .fst file's may have 64.
struct Precision {
  // The precision of weights that were computed from weights of this precision.
  Precision computed() const { return {wide, wide.has_value()}; }

  std::optional<Semiring> wide = {};  // the semiring of that file's arc type
  bool is_rounded = false;            // the weights may differ from what 64 bits would give
};

struct TransducerData {
  const Tape& tape(Side side) const { return side == Side::input ? input : output; }
  TransducerData with(SharedArcs other) const {
    return {std::move(other), input, output, precision.computed()};
  }
  TransducerData with(ArcTable&& other) const { return with(share(std::move(other))); }

  SharedArcs table;
  Tape input = {};
  Tape output = {};
  Precision precision = {};
};

// What an automaton's alphabet remembers of its file (automata/origin.hpp). Only the formats in which flag
// diacritics are flags leave one, and any that is read with FlagDiacritics::keep.
struct SymbolOrigin {
  // The table that named the file's own labels, or null.
  const SymbolTable* table() const {
    return has_labels ? (input.table ? input : output).table.get() : nullptr;
  }

  bool has_labels = false;  // the tapes have the file's own numbers, with or without a table
  Tape input = {};
  Tape output = {};
  Semiring semiring = Semiring::tropical;
  Precision precision = {};
  std::optional<FlagRules> flag_rules = {};  // if the text shows its tool
  bool has_raw_blanks = false;               // as foma writes them
  bool has_one_label = false;                // on each line, as for fstcompile --acceptor
};

// The alphabet's origin, or else a default one.
inline SymbolOrigin origin_or_none(const Alphabet& alphabet) {
  return origin_of(alphabet) != nullptr ? *origin_of(alphabet) : SymbolOrigin();
}

struct TransducerAccess {
  static const TransducerData& data(const Transducer& transducer) { return *transducer.data_; }
  static Transducer make(TransducerData data) {
    return Transducer(std::make_shared<const TransducerData>(std::move(data)));
  }
};

inline const TransducerData& data_of(const Transducer& transducer) {
  return TransducerAccess::data(transducer);
}
inline Transducer make_transducer(TransducerData data) { return TransducerAccess::make(std::move(data)); }
// Returns the transducer's data, which counts against the budget from now on.
inline const TransducerData& held(Operation& operation, const Transducer& transducer) {
  operation.hold(transducer.memory_bytes());
  return data_of(transducer);
}

inline std::vector<TransducerData> held(Operation& operation, std::span<const Transducer> sections) {
  std::vector<TransducerData> parts;
  for (const Transducer& section : sections) parts.push_back(held(operation, section));
  return parts;
}

// Takes the data out of a transducer, which is left without states. The data leaves the budget when it is
// dropped.
TransducerData taken(Operation& operation, Transducer& transducer);

// The names of a tape's table, or else of the labels in use, by label. There is none for ε.
SymbolTable names_on(Operation& operation, const TransducerData& transducer, Side side);
// The names that names_on() gives for the two sides together.
using Names = std::set<std::string, std::less<>>;
Names names_of(Operation& operation, const TransducerData& transducer);
// Returns the transducer with the labels of those tapes, which must have all its names.
TransducerData on_tapes(Operation& operation, const TransducerData& transducer, const Tape& input,
                        const Tape& output);
// The first label in use that the tape's table lacks, if there is one.
std::optional<std::uint32_t> unnamed_label(Operation& operation, const TransducerData& transducer, Side side);

// Whether each arc has one label twice, under one name.
bool is_acceptor(Operation& operation, const TransducerData& transducer);
// Whether an automaton can stand for it: it is an acceptor without wildcards, and each word weighs 0. In the
// log semiring paths add up, so there it must also be deterministic.
bool is_plain(Operation& operation, const TransducerData& transducer);
// The automaton of an acceptor, without weights. Its alphabet is names_on() a side, and flags stay symbols.
AutomatonData acceptor_automaton(Operation& operation, const TransducerData& acceptor);

// The labels that an automaton gets as a transducer: those of `given`, or else of its origin, with further
// ones for the symbols that they lack. Otherwise positive integers are bare labels, or labels are made up.
struct Labelling {
  std::shared_ptr<const SymbolTable> names;  // even where the tapes have no table
  Tape input = {};
  Tape output = {};
};
Labelling labelling_of(const Alphabet& alphabet, const std::optional<SymbolTable>& given = {});
// Throws FormatError if some move is on a symbol that a transducer would take for a flag or a wildcard.
void check_no_special_symbols(Operation& operation, const AutomatonData& automaton);
// Returns the acceptor of an automaton, with labelling_of() its alphabet. Throws InputError if it has tags.
TransducerData transducer_of(Operation& operation, const AutomatonData& automaton);

}  // namespace nerode::detail
