// set_symbols_apart(): the symbol tables that go into files of their own.
#include "formats/formats.hpp"
#include "transducers/sections.hpp"

namespace nerode {
namespace {

// Gives made-up labels the numbers of table_keeping_numbers(), so that no label is the name of another.
void renumber_made_up(detail::Operation& operation, std::span<detail::TransducerData> sections) {
  const auto renumbered = [](detail::Tape tape) {
    if (tape.is_made_up())
      tape.table = std::make_shared<const SymbolTable>(
          detail::table_keeping_numbers(detail::alphabet_of(*tape.table)));
    return tape;
  };
  const detail::Tape input = renumbered(sections[0].input);
  const detail::Tape output = renumbered(sections[0].output);
  if (input.has_names_of(sections[0].input) && output.has_names_of(sections[0].output)) return;
  for (detail::TransducerData& section : sections) section = on_tapes(operation, section, input, output);
}

// The names of the labels on one side of all sections. Bare numbers are their own names.
SymbolTable table_of_side(detail::Operation& operation, std::span<const detail::TransducerData> sections,
                          Side side) {
  if (const auto& table = sections[0].tape(side).table) return covering({}, *table);
  SymbolTable table;
  for (const detail::TransducerData& section : sections) table.merge(names_on(operation, section, side));
  return covering({}, table);
}

}  // namespace

SymbolTable set_symbols_apart(const Alphabet& alphabet, WriteOptions& options) {
  const detail::Labelling labelling = detail::labelling_of(alphabet, options.symbols);
  const bool is_new = labelling.input.is_made_up();
  SymbolTable table = is_new ? detail::table_keeping_numbers(alphabet) : *labelling.names;
  if (is_new || options.format != Format::fst) options.symbols = table;
  return table;
}

std::vector<SymbolTable> set_symbols_apart(std::vector<Transducer>& sections, std::span<const Side> sides,
                                           Format format, const Context& context) {
  if (sides.empty()) return {};
  detail::Operation operation(context);
  std::vector<detail::TransducerData> parts = on_shared_tapes(operation, held(operation, sections));
  renumber_made_up(operation, parts);
  std::vector<SymbolTable> tables;
  for (const Side side : sides) tables.push_back(table_of_side(operation, parts, side));
  if (format == Format::att_openfst) {
    const bool has_input = std::ranges::count(sides, Side::input) != 0;
    // An acceptor's text has one label on a line, so its one table serves both sides.
    const bool has_output = std::ranges::count(sides, Side::output) != 0 ||
                            std::ranges::all_of(parts, [&](const detail::TransducerData& part) {
                              return is_acceptor(operation, part);
                            });
    if (has_input) drop_names(operation, parts, Side::input);
    if (has_output) drop_names(operation, parts, Side::output);
  }
  std::ranges::transform(parts, sections.begin(), detail::make_transducer);
  return tables;
}

}  // namespace nerode
