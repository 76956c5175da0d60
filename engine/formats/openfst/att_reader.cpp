// Reads AT&T text without knowing its dialect, which att_dialect.hpp settles at the file's end. Nor is it
// known whether this is a transducer: it is read as an automaton until some line shows that it is none.
#include <fmt/core.h>

#include <cmath>

#include "automata/origin.hpp"
#include "automata/symbol_sets.hpp"
#include "formats/formats.hpp"
#include "formats/openfst/att_sections.hpp"
#include "runtime/text.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {
namespace {

class AttParser final : public LineParser {
 public:
  AttParser(Operation& operation, Input& input, const ReadOptions& options)
      : LineParser(operation, input),
        options_(options),

        is_transducer_(options.wanted == Wanted::transducers) {
    if (options.acceptor) signs_.labels = LabelCount::one;
  }

  ParsedInput read() && {
    collector_.state("0");  // sets the pattern of names
    parse_all();
    if (reader_.line == 0) reader_.remark("empty", "the file is empty, which is read as the empty language");
    if (first_short_line_ == reader_.line && first_short_line_ != 0) refuse_mixed_moves();
    end_section();
    signs_.has_tabs = first_move_has_tabs_ || first_move_line_ == 0;
    signs_.ends_moves_in_tabs = fields_.is_from_lttoolbox();
    signs_.has_one_final_each = collector_.draft.accepting.size() == sections_.size();
    signs_.has_equal_sides = has_equal_sides();
    signs_.is_weighted = has_final_weights() || std::ranges::any_of(details_, &ArcDetail::weight);
    AttLabelLists labels = labels_by_side();
    check_label_count(labels);
    const AttDialect dialect(reader_.input(), collector_, signs_, std::move(labels), options_);
    for (std::size_t section = 0; section < sections_.size(); ++section) settle_start(dialect, section);
    if (is_transducer_) return transducers(dialect);
    return automaton(dialect);
  }

 private:
  int mode() const override {
    if (signs_.labels == LabelCount::unknown || first_line_ == 0) return 0;
    int mode = static_cast<int>(signs_.labels);  // and a bit for each other thing that scan() depends on
    for (const bool bit : {signs_.hfst_weights, signs_.openfst_weights, fields_.is_from_lttoolbox(),
                           is_transducer_, has_five_fields_})
      mode = 2 * mode + int{bit};
    return mode;
  }

  const char* scan(const char* begin, const char* end, ScannedLines& scanned) const override {
    return scan_lines(begin, end, [&](const char*& at) {
      Arc arc{};
      if (!collector_.scan_state(at, arc.source)) return false;
      ArcDetail detail{};
      if (const char* rest = at; scan_weight_and_end(rest, detail.weight)) {
        scanned.accepting.push_back({arc.source, tag_of_weight(detail.weight)});
        at = rest;
        return true;
      }
      if (!scan_blanks(at) || !collector_.scan_state(at, arc.target) || !scan_separator(at)) return false;
      const std::string_view label = scan_field(at);
      detail.output = arc.column = collector_.known_symbol(label);
      if (arc.column == kNoColumn) return false;
      if (signs_.labels == LabelCount::two) {
        if (!scan_separator(at)) return false;
        const std::string_view output = scan_field(at);
        if (output != label) detail.output = is_transducer_ ? collector_.known_symbol(output) : kNoColumn;
        if (detail.output == kNoColumn || (*at != '\n' && !has_five_fields_)) return false;
      }
      if (!scan_weight_and_end(at, detail.weight)) return false;
      scanned.arcs.push_back(arc);
      if (is_transducer_) scanned.details.push_back(detail);
      return true;
    });
  }

  // Several blanks may hide a label that is one.
  bool scan_separator(const char*& at) const { return is_transducer_ ? is_blank(*at++) : scan_blanks(at); }

  // It takes only a weight that says nothing new about the file.
  bool scan_weight_and_end(const char*& at, float& weight) const {
    weight = 0;
    if (*at == '\n') return *at++ == '\n';
    if (signs_.hfst_weights && *at == '\t' && std::string_view(at + 1, kHfstWeight.size()) == kHfstWeight &&
        static_cast<unsigned char>(at[1 + kHfstWeight.size()]) <= ' ') {
      at += 1 + kHfstWeight.size();
    } else {
      if (!is_transducer_ || !is_blank(*at++)) return false;
      const std::string_view text = scan_field(at);
      if (*at != '\n' && at[1] != '\n') return false;  // most often it is a target
      const std::optional<double> value = parse_weight(text);
      if (!value || !fits_float(*value) || !is_known(style_of(text))) return false;
      weight = static_cast<float>(*value);
    }
    if (fields_.is_from_lttoolbox() && *at == '\t') ++at;
    return *at++ == '\n';
  }

  bool is_known(WeightStyle style) const {
    return style == WeightStyle::either ||
           (style == WeightStyle::hfst ? signs_.hfst_weights : signs_.openfst_weights);
  }

  void parse(std::string_view line) override {
    const std::vector<std::string_view>& fields = fields_.split(line, signs_.labels);
    if (fields.empty()) return;
    if (fields[0] == "--") {
      if (options_.wanted == Wanted::automaton)
        reader_.fail(say(
            "a second automaton begins here; put each in a file of its own, or unite them by converting the "
            "file to .mata with {WriteOptions::lossy}"));
      become_transducer("");
      return end_section();
    }
    if (fields.size() > 5)
      reader_.fail("a line has at most five fields: source, target, two labels and a weight");
    const std::uint32_t source = state(fields[0]);
    if (first_line_ == 0) {
      first_line_ = reader_.line;
      first_state_ = source;
    }
    if (fields.size() > 2 && first_move_line_ == 0) {
      first_move_line_ = reader_.line;
      first_move_has_tabs_ = std::ranges::count(line, '\t') >= 3;
    }
    if (fields.size() > 2) return add_move(source, fields);
    const float weight =
        fields.size() == 2 ? weight_in(fields[1], "; a move needs a source, a target and a label") : 0;
    if (weight == kNoPath) return collector_.declared.push_back(source);
    collector_.draft.accepting.push_back({source, tag_of_weight(weight)});
  }

  std::uint32_t state(std::string_view field) {
    const std::optional<std::uint64_t> number = parse_unsigned(field);
    if (!number) reader_.fail("a state is a number, but this is " + quote(field));
    return collector_.state(field[0] == '0' ? std::to_string(*number) : field);
  }

  // `cause` is the reason to refuse the file if an automaton is wanted.
  void become_transducer(const Message& cause) {
    if (options_.wanted == Wanted::automaton) reader_.fail(cause + advice_for_transducer());
    if (std::exchange(is_transducer_, true)) return;
    for (const Arc& arc : collector_.draft.arcs) details_.push_back({arc.column, 0});
  }

  float weight_in(std::string_view field, std::string_view hint = "") {
    const std::optional<double> weight = parse_weight(field);
    if (!weight || std::isnan(*weight) || *weight == -kNoPath)
      reader_.fail(fmt::format("{} is not a weight{}", quote(field), weight ? "" : hint));
    if (*weight == kNoPath) return kNoPath;
    if (!fits_float(*weight)) reader_.fail(fmt::format("the weight {} is beyond 3.4e38", quote(field)));
    if (*weight != 0 && !is_transducer_)
      become_transducer(fmt::format("the weight {} is not 0{}", field, hint));
    signs_.hfst_weights |= *weight == 0 ? is_hfst_weight(field) : style_of(field) == WeightStyle::hfst;
    signs_.openfst_weights |= style_of(field) == WeightStyle::openfst;
    return static_cast<float>(*weight);
  }

  // The fourth of four fields is a weight in an acceptor, and the output label otherwise. Returns whether it
  // looks like a weight; check_label_count() has the last word.
  bool is_label_and_weight(std::string_view first, std::string_view second) const {
    if (first == second || has_five_fields_ || !parse_weight(second)) return false;
    if (options_.format == Format::att_foma || options_.output_symbols) return false;
    if (second.find('.') != std::string_view::npos) return true;
    const bool is_word = second.find_first_of("0123456789") == std::string_view::npos && second != "Infinity";
    return is_integer_label(first) && !parse_unsigned(second) && !is_word;
  }

  [[noreturn]] void refuse_mixed_moves() const {
    if (options_.acceptor) reader_.fail(say("this move has two labels; leave out {ReadOptions::acceptor}"));
    reader_.fail("some moves have one label and some have two; is the file cut short?");
  }

  // By symbol. Nothing if some output is no weight.
  std::optional<std::vector<float>> outputs_as_weights() const {
    if (!is_transducer_ || has_five_fields_ || has_named_outputs_ || options_.format == Format::att_foma)
      return std::nullopt;
    std::vector<float> weights;
    for (std::size_t id = 0; id < collector_.symbols().size(); ++id) {
      const std::optional<double> weight = parse_weight(collector_.symbols()[id]);
      const bool is_weight = weight && (fits_float(*weight) || collector_.symbols()[id] == "Infinity");
      weights.push_back(is_weight ? static_cast<float>(*weight) : std::nanf(""));
    }
    if (std::ranges::any_of(details_, [&](const ArcDetail& arc) { return std::isnan(weights[arc.output]); }))
      return std::nullopt;
    return weights;
  }

  // An acceptor whose first weights are whole numbers has passed for a transducer. Says whether that can be.
  bool switch_to_one_label() {
    const std::optional<std::vector<float>> weights = outputs_as_weights();
    has_named_outputs_ = !weights;
    for (std::size_t at = 0; weights && at < details_.size(); ++at)
      details_[at] = {collector_.draft.arcs[at].column, (*weights)[details_[at].output]};
    return weights.has_value();
  }

  bool has_equal_sides() const {
    return !is_transducer_ ||
           std::ranges::equal(collector_.draft.arcs, details_, {}, &Arc::column, &ArcDetail::output);
  }

  bool has_final_weights() const {
    return std::ranges::any_of(collector_.draft.accepting, [](Accepting entry) { return entry.tag != 0; });
  }

  AttLabelLists labels_by_side() const {
    const NameTable& symbols = collector_.symbols();
    std::array used{Bitset(operation_, symbols.size()), Bitset(operation_, symbols.size())};
    for (std::size_t at = 0; at < details_.size(); ++at) {
      used[0].set(collector_.draft.arcs[at].column);
      used[1].set(details_[at].output);
    }
    AttLabelLists labels;
    for (const int side : {0, 1}) {
      for (std::uint32_t id = 0; id < symbols.size(); ++id) {
        if (!is_transducer_ || used[side].test(id)) labels[side].push_back(symbols[id]);
      }
    }
    return labels;
  }

  // Refuses a text that is an acceptor to one tool, and a transducer to another.
  void check_label_count(const AttLabelLists& labels) const {
    const auto& [inputs, outputs] = labels;
    if (options_.acceptor || options_.output_symbols || std::ranges::all_of(inputs, looks_like_integer))
      return;
    const auto refuse = [&](const Message& cause) { reader_.fail_at(first_move_line_, cause); };
    const auto has = [&](std::string_view label) { return collector_.symbols().find(label) != kNone; };
    const bool is_named = options_.format != Format::att;
    const Message doubt =
        say("the fourth fields may be weights or outputs; for weights use {ReadOptions::acceptor}, and for "
            "outputs ");
    if (signs_.labels == LabelCount::one) {
      const auto has_blank = [](std::string_view label) {
        return label != " " && label.find(' ') != label.npos;
      };
      if (std::ranges::all_of(inputs, has_blank))
        refuse(
            say("each move may have one label with a blank in it, or two labels; for one use "
                "{ReadOptions::acceptor}, and for two put a tab between them"));
      // foma writes tabs, and no weights of its own.
      if (is_transducer_ && first_move_has_tabs_ && !is_named && !options_.symbols && !has_final_weights() &&
          !has(kNamedEpsilon) && std::ranges::all_of(details_, &ArcDetail::weight))
        refuse(doubt + say("{ReadOptions::format = Format::att_foma}"));
    } else if (!has(kFomaEpsilon) && outputs_as_weights()) {
      if (!is_named)
        refuse(
            doubt +
            say("{ReadOptions::format = Format::att_openfst} or {ReadOptions::format = Format::att_foma}"));
      if (outputs.size() == 1 && outputs[0] == "0")
        refuse(doubt + "give some move its weight, as a fifth field");
    }
  }

  void settle_label_count(const std::vector<std::string_view>& fields) {
    const bool has_one =
        fields.size() == 3 ||
        (fields.size() == 4 && (signs_.labels == LabelCount::one ||
                                (!has_named_outputs_ && is_label_and_weight(fields[2], fields[3]))));
    if (signs_.labels == LabelCount::one && !has_one) refuse_mixed_moves();
    if (signs_.labels == LabelCount::two && has_one) {
      if (!is_transducer_ && options_.wanted != Wanted::automaton) become_transducer("");
      if (!switch_to_one_label()) {
        if (fields.size() == 3) refuse_mixed_moves();
        return;
      }
      if (fields.size() == 3) first_short_line_ = reader_.line;
    }
    signs_.labels = has_one ? LabelCount::one : LabelCount::two;
    has_five_fields_ |= fields.size() == 5;
  }

  void add_move(std::uint32_t source, const std::vector<std::string_view>& fields) {
    settle_label_count(fields);
    const bool has_two = signs_.labels == LabelCount::two;
    has_raw_blank_ |= has_two && (fields[2].find(' ') != std::string_view::npos ||
                                  fields[3].find(' ') != std::string_view::npos);
    const std::string input = without_hfst_escapes(fields[2]);
    const std::string output = has_two ? without_hfst_escapes(fields[3]) : input;
    if (input != output && !is_transducer_)
      become_transducer(say("the labels {} and {} differ, so this is a transducer or has weights{}",
                            quote(fields[2]), quote(fields[3]),
                            output == "0" ? say("; if 0 is a weight, use {ReadOptions::acceptor}") : ""));
    const bool has_weight = fields.size() == (has_two ? 5 : 4);
    if (has_weight && !has_two && !parse_weight(fields[3]))
      reader_.fail(quote(fields[3]) + say(" is not a weight; if the fourth fields are outputs, use "
                                          "{ReadOptions::format = Format::att_foma}"));
    const float weight = has_weight ? weight_in(fields.back()) : 0;
    if (weight == kNoPath) become_transducer("a move has the weight Infinity");
    if (is_wildcard(input) && options_.wanted == Wanted::automaton)
      reader_.fail(quote(input) +
                   " stands for every other symbol; compile the automaton over a closed alphabet");
    if (is_wildcard(input)) become_transducer("");
    collector_.draft.arcs.push_back({source, collector_.symbol(input, reader_.line), state(fields[1])});
    if (is_transducer_) details_.push_back({collector_.symbol(output, reader_.line), weight});
  }

  // Whether holds(state) is true of a state of the moves and the accepting lines that follow `before`, up to
  // those two places in the collector's lists.
  template <class Test>
  bool mentions(const AttSection& before, std::size_t arcs, std::size_t accepting, const Test& holds) const {
    const DraftTable& draft = collector_.draft;
    return std::any_of(draft.arcs.data() + before.arcs, draft.arcs.data() + arcs,
                       [&](Arc arc) { return holds(arc.source) || holds(arc.target); }) ||
           std::any_of(draft.accepting.data() + before.accepting, draft.accepting.data() + accepting,
                       [&](Accepting entry) { return holds(entry.state); });
  }

  // See epsilon_mark_start().
  void drop_epsilon_mark() {
    DraftTable& draft = collector_.draft;
    const AttSection before = sections_.empty() ? AttSection{} : sections_.back();
    if (draft.arcs.size() == before.arcs || draft.arcs.back().source + 1 != draft.arcs.back().target) return;
    const std::uint32_t marked = draft.arcs.back().source;
    const std::string input(collector_.symbols()[draft.arcs.back().column]);
    const std::string output(is_transducer_ ? collector_.symbols()[details_.back().output] : input);
    const bool spells_epsilon = input == output ? input == kFomaEpsilon || input == kNamedEpsilon
                                                : std::set<std::string_view>{input, output} ==
                                                      std::set<std::string_view>{"0", kNamedEpsilon};
    const auto is_near = [marked](std::uint64_t state) { return state + 2 > marked; };
    if (!spells_epsilon || is_near(first_state_) ||
        mentions(before, draft.arcs.size() - 1, draft.accepting.size(), is_near))
      return;
    signs_.epsilon_mark = {input, output};
    draft.arcs.pop_back();
    if (is_transducer_) details_.pop_back();
  }

  void end_section() {
    drop_epsilon_mark();
    const DraftTable& draft = collector_.draft;
    sections_.push_back({draft.arcs.size(), draft.accepting.size(), collector_.declared.size(),
                         first_line_ == 0 ? kNone : first_state_, first_line_});
    first_line_ = 0;
  }

  void settle_start(const AttDialect& dialect, std::size_t index) {
    AttSection& section = sections_[index];
    if (section.start == kNone || section.start == 0 || dialect.format() == Format::att_openfst) return;
    if (dialect.is_surely_foma()) {
      section.start = 0;
      return;
    }
    const AttSection before = index == 0 ? AttSection{} : sections_[index - 1];
    if (mentions(before, section.arcs, section.accepting, [](std::uint32_t own) { return own == 0; })) {
      reader_.fail_at(section.first_line, say("the initial state is {} to OpenFst but 0 to foma{}",
                                              collector_.state_name(section.start), name_the_dialect()));
    }
  }

  bool has_blanks_of_foma() const {
    return has_raw_blank_ && !signs_.hfst_weights && !signs_.openfst_weights && !signs_.ends_moves_in_tabs;
  }

  Sections transducers(const AttDialect& dialect) {
    const auto flag =
        dialect.find([](std::string_view name) { return is_flag_diacritic(name, FlagRules::foma); });
    if (flag && options_.flag_diacritics == FlagDiacritics::obey)
      dialect.refuse(*flag, say("a transducer keeps its flag diacritics, which apply obeys; leave out "
                                "{ReadOptions::flag_diacritics = FlagDiacritics::obey}"));
    const bool is_spaced =
        dialect.format() == Format::att_openfst || (dialect.format() == Format::att && !first_move_has_tabs_);
    Sections sections = sections_of(
        operation_, {collector_, details_, sections_, dialect, options_.semiring.value_or(Semiring::tropical),
                     is_spaced ? Tape::Numbers::made_up_spaced : Tape::Numbers::made_up});
    if (dialect.format() == Format::att_openfst) sections.dialect = Format::att_openfst;
    if (has_blanks_of_foma()) sections.dialect = Format::att_foma;
    return sections;
  }

  AutomatonData automaton(const AttDialect& dialect) {
    collector_.draft.initial.push_back(sections_[0].start == kNone ? 0 : sections_[0].start);
    const AttSide& side = dialect.side(0);
    for (const std::string_view name : side.epsilons) {
      if (side.has(name)) collector_.make_epsilon(collector_.symbols().find(name));
    }
    SymbolOrigin origin{.has_labels = side.has_numbers || side.table != nullptr,
                        .has_raw_blanks = has_blanks_of_foma(),
                        .has_one_label = signs_.labels == LabelCount::one};
    if (options_.format == Format::att_foma) origin.flag_rules = FlagRules::foma;
    if (signs_.hfst_weights) origin.flag_rules = FlagRules::hfst;
    AutomatonData automaton = std::move(collector_).finish();
    if (side.table != nullptr) {
      origin.input = origin.output = Tape::of_table(*side.table);
      automaton = over_table(automaton, side);
    }
    automaton.alphabet = with_origin(automaton.alphabet, std::make_shared<const SymbolOrigin>(origin));
    return automaton;
  }

  // The table is the alphabet.
  AutomatonData over_table(const AutomatonData& automaton, const AttSide& side) const {
    const LabelsByName labels = labels_by_name(*side.table);
    return with_symbols_renamed(
        operation_, automaton, alphabet_of(*side.table), [&](const std::string& text) {
          return side.table->at(side.has_numbers ? std::stoll(text) : labels.at(text));
        });
  }

  const ReadOptions& options_;
  AttFields fields_{reader_};
  AttSigns signs_;
  bool is_transducer_;            // details_ then has an entry for each arc
  bool has_five_fields_ = false;  // these two show that a fourth field is no weight
  bool has_named_outputs_ = false;
  bool has_raw_blank_ = false;  // as foma writes it
  bool first_move_has_tabs_ = false;
  std::uint64_t first_move_line_ = 0;
  std::uint64_t first_short_line_ = 0;  // of three fields, after moves of four
  std::uint64_t first_line_ = 0;        // of this section
  std::uint32_t first_state_ = 0;
  std::vector<AttSection> sections_;
};

}  // namespace

ParsedInput read_att(Operation& operation, Input& input, const ReadOptions& options) {
  return AttParser(operation, input, options).read();
}

bool is_att_line(std::string_view line) {
  // foma writes the symbol "space" as it is, and trimming has then left only the states.
  return parse_unsigned(take_field(line)) && parse_unsigned(take_field(line));
}

}  // namespace nerode::detail
