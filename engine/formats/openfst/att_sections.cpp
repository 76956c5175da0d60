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

class SectionMaker {
 public:
  SectionMaker(Operation& operation, const AttText& text)
      : operation_(operation), text_(text), collector_(text.collector) {
    choose_tapes();
    for (const int side : {0, 1}) labels_[side] = labels_on(side);
  }

  Sections make() const {
    Sections sections;
    AttSection before{};
    for (const AttSection& section : text_.sections) {
      TransducerData part{share(table_of(std::exchange(before, section), section)), tapes_[0], tapes_[1]};
      if (text_.sections.size() > 1 && part.input.is_made_up() && part.output.is_made_up())
        part.table = with_own_alphabet(part);
      sections.parts.push_back(part);
    }
    return sections;
  }

 private:
  // To HFST, the wildcards of a section stand for all that this section does not mention.
  SharedArcs with_own_alphabet(const TransducerData& section) const {
    if (!name_in_use(operation_, section, is_wildcard)) return section.table;
    const Buffer<std::uint32_t> inputs = used_labels(operation_, *section.table, Side::input);
    const Buffer<std::uint32_t> outputs = used_labels(operation_, *section.table, Side::output);
    return with_strangers_spelled_out(operation_, section, [&](std::uint32_t label, const std::string&) {
      return std::ranges::binary_search(inputs, label) || std::ranges::binary_search(outputs, label);
    });
  }

  // The sides that have names and no table share one that is made up.
  void choose_tapes() {
    std::vector<std::string> names;
    for (const int index : {0, 1}) {
      const AttSide& side = text_.dialect.side(index);
      if (side.table != nullptr) tapes_[index] = Tape::of_table(*side.table);
      if (side.table != nullptr || side.has_numbers) continue;
      for (const std::string_view name : side.labels) {
        if (!side.epsilons.contains(name)) names.emplace_back(name);
      }
    }
    if (text_.dialect.side(0).table == text_.dialect.side(1).table) tapes_[1] = tapes_[0];
    const Tape made_up = Tape::of_names(std::move(names), text_.made_up);
    for (const int index : {0, 1}) {
      if (!tapes_[index].table && !text_.dialect.side(index).has_numbers) tapes_[index] = made_up;
    }
  }

  // By symbol.
  std::vector<std::uint32_t> labels_on(int index) const {
    const AttSide& side = text_.dialect.side(index);
    const LabelsByName by_name = side.has_numbers ? LabelsByName() : labels_by_name(*tapes_[index].table);
    std::vector<std::uint32_t> labels(collector_.symbols().size());
    for (const std::string_view name : side.labels) {
      if (side.epsilons.contains(name)) continue;
      labels[collector_.symbols().find(name)] =
          static_cast<std::uint32_t>(side.has_numbers ? parse_unsigned(name).value() : by_name.at(name));
    }
    return labels;
  }

  ArcTable table_of(const AttSection& before, const AttSection& section) const {
    const auto arcs = std::span(collector_.draft.arcs).subspan(before.arcs, section.arcs - before.arcs);
    const auto accepting =
        std::span(collector_.draft.accepting).subspan(before.accepting, section.accepting - before.accepting);
    ArcTable table(operation_, text_.semiring);
    if (section.start == kNone) return table;
    const AttNumbering state_of(operation_, [&](const auto& visit) {
      visit(section.start);
      for (const Arc& arc : arcs) {
        visit(arc.source);
        visit(arc.target);
      }
      for (const Accepting& entry : accepting) visit(entry.state);
      for (std::size_t at = before.declared; at < section.declared; ++at) visit(collector_.declared[at]);
    });
    table.start = state_of(section.start);
    table.finals = Buffer<float>::filled(operation_, checked_transducer_states(state_of.count()), kNoPath);
    for (const auto [state, tag] : accepting) table.finals[state_of(state)] = std::bit_cast<float>(tag);
    gather_arcs(operation_, table, arcs.size(), [&](std::size_t at) {
      const ArcDetail& detail = text_.details[before.arcs + at];
      return LooseArc{
          state_of(arcs[at].source),
          {labels_[0][arcs[at].column], labels_[1][detail.output], detail.weight, state_of(arcs[at].target)}};
    });
    return table;
  }

  Operation& operation_;
  const AttText& text_;
  const Collector& collector_;
  // These are by side.
  std::array<Tape, 2> tapes_;
  std::array<std::vector<std::uint32_t>, 2> labels_;
};

}  // namespace

Sections sections_of(Operation& operation, const AttText& text) {
  return SectionMaker(operation, text).make();
}

}  // namespace nerode::detail
