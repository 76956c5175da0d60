// Writes transducers as AT&T text. att_labels.hpp has the dialects.
#include <fmt/core.h>

#include <charconv>

#include "formats/formats.hpp"
#include "formats/openfst/att_fields.hpp"
#include "formats/openfst/att_labels.hpp"
#include "formats/openfst/fst_binary.hpp"
#include "formats/spelling.hpp"
#include "runtime/text.hpp"
#include "transducers/label_map.hpp"

namespace nerode::detail {
namespace {

// Spells a weight as HFST does, with six decimals, unless the weight needs more. A final zero keeps it in
// that style.
std::string hfst_weight_text(float weight) {
  if (weight == 0) return std::string(kHfstWeight);
  constexpr std::size_t kRoom = 64;  // the least float has 45 decimals
  constexpr std::size_t kDecimals = 6;
  std::array<char, kRoom> digits{};
  std::string text(digits.data(),
                   std::to_chars(digits.begin(), digits.end(), weight, std::chars_format::fixed).ptr);
  if (text.find('.') == std::string::npos) text += '.';
  const std::size_t decimals = text.size() - text.find('.') - 1;
  return text.append(decimals < kDecimals ? kDecimals - decimals : 1, '0');
}

// Returns the labels that some section uses on that side, ascending.
Buffer<std::uint32_t> labels_on(Operation& operation, std::span<const TransducerData> sections, Side side) {
  Buffer<std::uint32_t> labels(operation);
  for (const TransducerData& section : sections) labels.append(used_labels(operation, *section.table, side));
  std::ranges::sort(labels);
  labels.resize(std::unique(labels.begin(), labels.end()) - labels.begin());
  return labels;
}

bool has_epsilon_on(Operation& operation, std::span<const TransducerData> sections, Side side) {
  return std::ranges::any_of(sections, [&](const TransducerData& section) {
    return any_arc(operation, *section.table, [side](const TransducerArc& arc) {
      return (side == Side::input ? arc.input : arc.output) == 0;
    });
  });
}

// Spells a weight as OpenFst does, but never in a way that HFST might have.
std::string openfst_weight_text(float weight) {
  const std::string text = weight_text(weight);
  return style_of(text) == WeightStyle::openfst ? text : text + "e0";
}

class AttSectionWriter {
 public:
  AttSectionWriter(Operation& operation, std::span<const TransducerData> sections,
                   const WriteOptions& options)
      : operation_(operation), format_(options.format), sections_(sections.begin(), sections.end()) {
    if (sections[0].table->semiring == Semiring::log && !options.lossy)
      throw FormatError(
          say("AT&T text cannot say that its semiring is log; write .fst, .nrd or .json, or allow it with "
              "{WriteOptions::lossy} and read it with {ReadOptions::semiring = Semiring::log}"));

    if (format_ == Format::att_openfst && options.symbols) {
      for (TransducerData& section : sections_) section = with_given_labels(operation, section, options);
      for (const Side side : {Side::input, Side::output}) drop_names(operation, sections_, side);
    }
    const TransducerData& first = sections_[0];
    // Bare numbers mean something only to OpenFst.
    if (format_ == Format::att && (!first.input.table || !first.output.table)) format_ = Format::att_openfst;
    is_weighted_ = std::ranges::any_of(
        sections_, [&](const TransducerData& section) { return is_weighted(operation, *section.table); });
    has_weights_ = is_weighted_;
    has_numbers_ = format_ == Format::att_openfst && !first.input.table && !first.output.table;
    if (!has_numbers_) spell_names();
  }

  void write(Output& output) {
    for (const TransducerData& section : sections_) {
      if (&section != sections_.data()) output.write("--\n");
      write_section(section, output);
    }
  }

 private:
  std::string spelling(const std::string& name) {
    const bool openfst = format_ == Format::att_openfst;
    const std::optional<std::string> label = label_text(name, format_, remarks_);
    if (!label)
      throw FormatError(fmt::format("{}AT&T text cannot hold the symbol {}; write .fst or .nrd",
                                    openfst ? "OpenFst's " : "", quote(name)));
    // Without weights, a reader could take such a symbol for a weight or a label.
    has_weights_ = has_weights_ || (!openfst && parse_weight(name.substr(name.rfind(' ') + 1)));
    return *label;
  }

  std::string_view epsilon_on(Side side) const {
    if (format_ != Format::att_openfst) return kFomaEpsilon;
    return sections_[0].tape(side).table ? kNamedEpsilon : "0";
  }

  LabelHints spell_side(Side side) {
    LabelHints hints;
    epsilons_.push_back(static_cast<std::uint32_t>(names_.size()));
    names_.push_back(epsilon_on(side));
    places_.emplace_back(operation_, labels_on(operation_, sections_, side), [&](std::uint32_t label) {
      const std::string name = sections_[0].tape(side).name(label);
      hints.add(name);
      names_.push_back(spelling(name));
      return static_cast<std::uint32_t>(names_.size() - 1);
    });
    return hints;
  }

  // Spells the names of both sides, and asks for the mark of ε wherever AttDialect would be in doubt without
  // it, or wrong.
  void spell_names() {
    const auto has_epsilon = [&](Side side) { return has_epsilon_on(operation_, sections_, side); };
    const std::array sides{std::pair(Side::input, has_epsilon(Side::input)),
                           std::pair(Side::output, has_epsilon(Side::output))};
    const bool shows_epsilon = std::ranges::any_of(
        sides, [&](const auto& side) { return side.second && epsilon_on(side.first) != "0"; });
    for (const auto& [side, uses_epsilon] : sides) {
      const LabelHints hints = spell_side(side);
      needs_mark_ |= hints.has_doubtful_name && !shows_epsilon;
      if (format_ != Format::att_openfst) {
        needs_mark_ |= hints.has_doubtful_zero() && is_weighted_ && !shows_epsilon;
      } else if (epsilon_on(side) == "0") {
        needs_mark_ |= uses_epsilon && !(shows_epsilon && hints.has_long_name);
      } else {
        needs_mark_ |= hints.has_doubtful_zero() && !uses_epsilon;
      }
    }
  }

  Padded name_on(int side, std::uint32_t label) const {
    return names_[label == 0 ? epsilons_[side] : places_[side][label]];
  }

  // A wildcard stands for what its section does not mention, so the section must mention all the rest.
  void mention_unused_names(const TransducerData& section, Output& output) {
    if (has_numbers_ || !name_in_use(operation_, section, is_wildcard)) return;
    Names unused = names_of(operation_, section);
    for (const Side side : {Side::input, Side::output}) {
      for (const std::string& name : section.tape(side).word(used_labels(operation_, *section.table, side)))
        unused.erase(name);
    }
    Text text(operation_);
    for (const std::string& name : unused) {
      if (is_special(name)) continue;
      text.add(section.table->states(), '\t', section.table->states(), '\t');  // which nothing reaches
      text << (section.input.table ? spelling(name) : "0") << '\t'
           << (section.output.table ? spelling(name) : "0");
      put_weight(0, false, text);
      text << '\n';
    }
    output.write(text.view());
  }

  void put_weight(float weight, bool is_needed, Text& text) const {
    if (format_ == Format::att_openfst) {
      if (weight != 0 || is_needed)
        text << '\t' << (is_needed ? openfst_weight_text(weight) : weight_text(weight));
    } else if (has_weights_ && weight == 0) {
      text << '\t' << kHfstWeight;
    } else if (has_weights_) {
      text << '\t' << hfst_weight_text(weight);
    }
  }

  void put_state(const ArcTable& table, std::uint32_t number, Text& text) const {
    const std::uint32_t state = traded_with_zero(number, table.start);
    bool is_first = number == 0;  // its weight shows the dialect
    for (const TransducerArc& arc : table.row(state)) {
      const std::uint32_t target = traded_with_zero(arc.target, table.start);
      if (has_numbers_) {
        text.add(number, '\t', target, '\t', arc.input, '\t', arc.output);
      } else {
        text.add(number, '\t', target, '\t', name_on(0, arc.input), '\t', name_on(1, arc.output));
      }
      put_weight(arc.weight, std::exchange(is_first, false), text);
      text << '\n';
    }
    if (!table.is_final(state)) return;
    text << number;
    put_weight(table.finals[state], is_first, text);
    text << '\n';
  }

  void write_section(const TransducerData& section, Output& output) {
    const ArcTable& table = *section.table;
    if (table.start == kNone || (table.row(table.start).empty() && !table.is_final(table.start)))
      return output.write(sections_.size() == 1 ? kEmptyAtt : "");
    write_each(operation_, output, table.states(), 2 * table.row_weight(),
               [&](std::uint32_t number, Text& text) { put_state(table, number, text); });
    mention_unused_names(section, output);
    if (!std::exchange(needs_mark_, false)) return;
    Text mark(operation_);
    mark << epsilon_mark_start(table.states() + std::uint64_t{1}) << '\t' << epsilon_on(Side::input) << '\t'
         << epsilon_on(Side::output);
    put_weight(0, false, mark);
    mark << '\n';
    output.write(mark.view());
  }

  Operation& operation_;
  Remarks remarks_{operation_};
  Format format_;
  std::vector<TransducerData> sections_;
  bool has_numbers_ = false;  // on both sides, in place of names
  bool is_weighted_ = false;
  bool has_weights_ = false;  // on every line, as HFST writes them
  bool needs_mark_ = false;
  Spellings names_{operation_};
  // By side: where ε and each label are in names_.
  std::vector<std::uint32_t> epsilons_;
  std::vector<LabelMap> places_;
};

}  // namespace

void drop_names(Operation& operation, std::span<TransducerData> sections, Side side) {
  if (const Tape& tape = sections[0].tape(side); tape.table)
    check_labels_are_no_names(*tape.table, labels_on(operation, sections, side),
                              has_epsilon_on(operation, sections, side));
  for (TransducerData& section : sections) (side == Side::input ? section.input : section.output) = {};
}

void write_att_sections(Operation& operation, std::span<const TransducerData> sections, Output& output,
                        const WriteOptions& options) {
  AttSectionWriter(operation, sections, options).write(output);
}

}  // namespace nerode::detail
