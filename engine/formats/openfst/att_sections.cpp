#include "formats/openfst/att_sections.hpp"

#include "runtime/text.hpp"
#include "transducers/wildcards.hpp"

namespace nerode::detail {
namespace {

// States keep their numbers, unless nearly all numbers up to the greatest are unused.
class AttNumbering {
 public:
  // for_each_mention(visit) calls visit(number).
  template <class ForEachMention>
  AttNumbering(Operation& operation, const ForEachMention& for_each_mention) : numbers_(operation) {
    constexpr std::uint64_t kUnusedForEachMention = 4;
    constexpr std::uint64_t kUnusedAnyway = 1 << 10;
    std::uint64_t mentions = 0;
    for_each_mention([&](std::uint32_t number) {
      count_ = std::max(count_, number + std::uint64_t{1});
      ++mentions;
    });
    if (count_ <= kUnusedAnyway + kUnusedForEachMention * mentions) return;
    for_each_mention([&](std::uint32_t number) { numbers_.push_back(number); });
    std::ranges::sort(numbers_);
    numbers_.resize(count_ = std::unique(numbers_.begin(), numbers_.end()) - numbers_.begin());
  }

  std::uint64_t count() const { return count_; }
  std::uint32_t operator()(std::uint32_t number) const {
    if (numbers_.empty()) return number;
    return static_cast<std::uint32_t>(std::ranges::lower_bound(numbers_, number) - numbers_.begin());
  }

 private:
  std::uint64_t count_ = 0;
  Buffer<std::uint32_t> numbers_;
};

// To HFST, the wildcards of a section stand for all that this section does not mention.
SharedArcs with_own_alphabet(Operation& operation, const TransducerData& section) {
  if (!name_in_use(operation, section, is_wildcard)) return section.table;
  const Buffer<std::uint32_t> inputs = used_labels(operation, *section.table, Side::input);
  const Buffer<std::uint32_t> outputs = used_labels(operation, *section.table, Side::output);
  return with_strangers_spelled_out(operation, section, [&](std::uint32_t label, const std::string&) {
    return std::ranges::binary_search(inputs, label) || std::ranges::binary_search(outputs, label);
  });
}

// By side. The sides that have names and no table share one that is made up.
std::array<Tape, 2> tapes_of(const AttText& text) {
  std::array<Tape, 2> tapes;
  std::vector<std::string> names;
  for (const int index : {0, 1}) {
    const AttSide& side = text.dialect.side(index);
    if (side.table != nullptr) tapes[index] = Tape::of_table(*side.table);
    if (side.table != nullptr || side.has_numbers) continue;
    for (const std::string_view name : side.labels) {
      if (!side.epsilons.contains(name)) names.emplace_back(name);
    }
  }
  if (text.dialect.side(0).table == text.dialect.side(1).table) tapes[1] = tapes[0];
  const Tape made_up = Tape::of_names(std::move(names), text.made_up);
  for (const int index : {0, 1}) {
    if (!tapes[index].table && !text.dialect.side(index).has_numbers) tapes[index] = made_up;
  }
  return tapes;
}

// Returns the label that each of the collector's symbols has on a side with that tape.
std::vector<std::uint32_t> labels_by_symbol(const Collector& collector, const AttSide& side,
                                            const Tape& tape) {
  const LabelsByName by_name = side.has_numbers ? LabelsByName() : labels_by_name(*tape.table);
  std::vector<std::uint32_t> labels(collector.symbols().size());
  for (const std::string_view name : side.labels) {
    if (side.epsilons.contains(name)) continue;
    labels[collector.symbols().find(name)] =
        static_cast<std::uint32_t>(side.has_numbers ? parse_unsigned(name).value() : by_name.at(name));
  }
  return labels;
}

// `labels` has labels_by_symbol() of each side.
ArcTable section_table(Operation& operation, const AttText& text,
                       std::span<const std::vector<std::uint32_t>, 2> labels, const AttSection& before,
                       const AttSection& section) {
  const Collector& collector = text.collector;
  const auto arcs = std::span(collector.draft.arcs).subspan(before.arcs, section.arcs - before.arcs);
  const auto accepting =
      std::span(collector.draft.accepting).subspan(before.accepting, section.accepting - before.accepting);
  ArcTable table(operation, text.semiring);
  if (section.start == kNone) return table;
  const AttNumbering state_of(operation, [&](const auto& visit) {
    visit(section.start);
    for (const Arc& arc : arcs) {
      visit(arc.source);
      visit(arc.target);
    }
    for (const Accepting& entry : accepting) visit(entry.state);
    for (std::size_t at = before.declared; at < section.declared; ++at) visit(collector.declared[at]);
  });
  table.start = state_of(section.start);
  table.finals = Buffer<float>::filled(operation, checked_transducer_states(state_of.count()), kNoPath);
  for (const auto [state, tag] : accepting) table.finals[state_of(state)] = std::bit_cast<float>(tag);
  gather_arcs(operation, table, arcs.size(), [&](std::size_t at) {
    const ArcDetail& detail = text.details[before.arcs + at];
    return LooseArc{
        state_of(arcs[at].source),
        {labels[0][arcs[at].column], labels[1][detail.output], detail.weight, state_of(arcs[at].target)}};
  });
  return table;
}

}  // namespace

Sections sections_of(Operation& operation, const AttText& text) {
  const auto [input, output] = tapes_of(text);
  const std::array labels{labels_by_symbol(text.collector, text.dialect.side(0), input),
                          labels_by_symbol(text.collector, text.dialect.side(1), output)};
  Sections sections;
  for (AttSection before{}; const AttSection& section : text.sections) {
    TransducerData part{
        share(section_table(operation, text, labels, std::exchange(before, section), section)), input,
        output};
    if (text.sections.size() > 1 && input.is_made_up() && output.is_made_up())
      part.table = with_own_alphabet(operation, part);
    sections.parts.push_back(part);
  }
  return sections;
}

}  // namespace nerode::detail
