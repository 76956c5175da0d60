#include "transducers/sections.hpp"

#include "transducers/wildcards.hpp"

namespace nerode::detail {

std::vector<TransducerData> on_shared_tapes(Operation& operation, std::span<const TransducerData> sections) {
  if (sections.empty()) throw InputError("there must be at least one transducer");
  const auto is_like_first = [&](const TransducerData& section) {
    return section.input.has_names_of(sections[0].input) && section.output.has_names_of(sections[0].output);
  };
  for (const TransducerData& section : sections) {
    if (section.table->semiring != sections[0].table->semiring)
      throw InputError("the semirings of the sections disagree");
  }
  std::vector<TransducerData> shared(sections.begin(), sections.end());
  if (std::ranges::all_of(sections, is_like_first)) return shared;
  Names all;
  for (const TransducerData& section : sections) all.merge(names_of(operation, section));
  const Tape common = Tape::of_names({all.begin(), all.end()}, sections[0].output.is_made_up()
                                                                   ? sections[0].output.numbers
                                                                   : Tape::Numbers::made_up_spaced);
  for (TransducerData& section : shared) {
    const Names own = names_of(operation, section);
    section = on_tapes(operation, section, common, common);
    section.table = with_strangers_spelled_out(
        operation, section, [&](std::uint32_t, const std::string& name) { return own.contains(name); });
  }
  return shared;
}

TransducerData united(Operation& operation, std::span<const TransducerData> sections) {
  const std::vector<TransducerData> parts = on_shared_tapes(operation, sections);
  if (parts.size() == 1) return parts[0];
  ArcTable all(operation, parts[0].table->semiring);
  Buffer<TransducerArc> entries(operation);
  for (const TransducerData& part : parts) {
    const ArcTable& table = *part.table;
    const std::uint32_t base = all.states();
    checked_transducer_states(std::uint64_t{base} + table.states() + 1);
    if (table.start != kNone) entries.push_back({0, 0, 0, base + table.start});
    for (std::size_t state = 0; state < table.states(); ++state)
      all.offsets.push_back(all.arcs.size() + table.offsets[state + 1]);
    all.finals.append(table.finals);
    for (const auto [input, output, weight, target] : table.arcs)
      all.arcs.push_back({input, output, weight, base + target});
  }
  all.start = all.states();
  all.arcs.append(entries);
  all.end_row(kNoPath);
  return parts[0].with(std::move(all));
}

}  // namespace nerode::detail
