// The JSON form of transducers. Its keys may come in any order.
#include <fmt/core.h>

#include <set>

#include "formats/native/json_events.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {
namespace {

class JsonSectionParser final : public JsonEvents {
 public:
  JsonSectionParser(Operation& operation, Input& input)
      : JsonEvents(operation, input), arcs_(operation), finals_(operation) {}

  Sections read(std::span<const char> text) && {
    parse(text);
    if (tables_.empty()) fail("\"sections\" is missing or empty");
    Sections sections;
    const Tape input = tape_of(0);
    const Tape output = tape_of(1);
    for (ArcTable& table : tables_) {
      table.semiring = semiring_;
      sections.parts.push_back({share(std::move(table)), input, output.has_names_of(input) ? input : output});
      for (const Side side : {Side::input, Side::output}) {
        if (const std::optional<std::uint32_t> label = unnamed_label(operation_, sections.parts.back(), side))
          input_.fail(0, fmt::format("the label {} is not in \"{}\"", *label,
                                     kTableKeys[side == Side::input ? 0 : 1]));
      }
    }
    return sections;
  }

  bool null() override { return is_skipped() || (place() == kSection && key_ == "initial") || refuse(); }
  bool boolean(bool value) override {
    if (is_skipped()) return true;
    (key_ == "spaced" ? is_spaced_ : made_up_) = value;
    return (place() == kFile && (key_ == "match_by_name" || key_ == "spaced")) || refuse();
  }
  bool number_integer(number_integer_t value) override { return add_number(static_cast<double>(value)); }
  bool number_unsigned(number_unsigned_t value) override { return add_number(static_cast<double>(value)); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return add_number(value); }
  bool binary(binary_t& /*bytes*/) override { return refuse(); }
  bool string(string_t& text) override {
    if (is_skipped()) return true;
    if (place() == kTable) return add_name(text);
    if (place() != kFile) return refuse();
    if (key_ == "format") return text == kJsonTransducerFormat || refuse();
    if (key_ != "semiring" || (text != "log" && text != "tropical")) return refuse();
    semiring_ = text == "log" ? Semiring::log : Semiring::tropical;
    return true;
  }

  bool key(string_t& name) override {
    if (place() == kRemark) return true;
    key_ = name;
    if (place() == kTable) return true;
    return keys_[place() == kFile ? 0 : 1].insert(name).second || refuse();
  }

  bool start_object(std::size_t /*size*/) override {
    if (is_skipped()) return enter(kRemark);
    if (place() == kOutside) return enter(kFile);
    if (place() == kSectionList) return enter(kSection);
    side_ = key_ == kTableKeys[0] ? 0 : 1;
    if (place() != kFile || key_ != kTableKeys[side_]) return refuse();
    names_[side_].emplace();
    return enter(kTable);
  }
  bool end_object() override {
    if (place() == kSection) end_section();
    return leave();
  }

  bool start_array(std::size_t /*size*/) override {
    numbers_.clear();
    if (is_skipped()) return enter(kRemark);
    if (place() == kFile && key_ == "sections") return enter(kSectionList);
    if (place() == kSection && (key_ == "arcs" || key_ == "final")) return enter(kRowList);
    return place() == kRowList ? enter(kRow) : refuse();
  }
  bool end_array() override {
    if (place() == kRow) end_row();
    return leave();
  }

 private:
  enum Place { kOutside, kFile, kTable, kSectionList, kSection, kRowList, kRow, kRemark };
  struct Final {
    std::uint32_t state;
    float weight;
  };
  static constexpr std::array<std::string_view, 2> kTableKeys{"input_symbols", "output_symbols"};

  bool has_ended() const override { return places_.empty() && !keys_[0].empty(); }
  Place place() const { return places_.empty() ? kOutside : places_.back(); }
  bool is_skipped() {
    pace();
    return place() == kRemark || ((place() == kFile || place() == kSection) && is_remark_key(key_));
  }
  bool enter(Place place) {
    constexpr std::size_t kDeepest = 1000;
    if (places_.size() == kDeepest) fail("this is nested over 1,000 deep");
    places_.push_back(place);
    return true;
  }
  bool leave() {
    places_.pop_back();
    return true;
  }

  [[noreturn]] bool refuse() const {
    if (place() == kTable) fail("a symbol table has a name for each label, once, as in {\"1\": \"a\"}");
    if (key_ == "arcs")
      fail("an arc is [source, target, input, output] or has a weight too, and all are numbers");
    if (key_ == "final") fail("an entry of \"final\" is [state] or [state, weight]");
    if (key_ == "format" || key_ == "version")
      fail("the format is \"nerode-transducer\" in version 1; this is another, or needs a newer Nerode");
    fail("the key " + quote(key_) +
         " is not known here, is there twice, or has a wrong value; see docs/formats.md");
  }

  std::uint32_t whole(double number) const {
    if (!(number >= 0 && number <= kMaxLabel) || number != std::floor(number))
      fail(fmt::format("a state or a label is a whole number from 0 to {}, but this is {}", kMaxLabel,
                       number));
    return static_cast<std::uint32_t>(number);
  }

  bool add_name(const std::string& name) {
    const std::optional<std::uint64_t> label = parse_unsigned(key_);
    return (label && *label <= kMaxLabel && names_[side_]->emplace(*label, name).second) || refuse();
  }

  bool add_number(double number) {
    constexpr std::size_t kLongestRow = 5;
    if (is_skipped()) return true;
    if (place() == kRow && numbers_.size() < kLongestRow) {
      numbers_.push_back(number);
    } else if (place() == kSection && (key_ == "states" || key_ == "initial")) {
      (key_ == "states" ? states_ : start_) = whole(number);
    } else if (place() != kFile || key_ != "version" || number != 1) {
      refuse();
    }
    return true;
  }

  void end_row() {
    const std::size_t integers = key_ == "arcs" ? 4 : 1;
    if (numbers_.size() != integers && numbers_.size() != integers + 1) refuse();
    const double weight = numbers_.size() > integers ? numbers_.back() : 0;
    if (!fits_float(weight)) fail(fmt::format("the weight {} is beyond 3.4e38", weight));
    const std::uint32_t state = whole(numbers_[0]);
    bound_ = std::max(bound_, state + 1);
    if (integers == 1) return finals_.push_back({state, static_cast<float>(weight) + 0.0F});
    arcs_.push_back(
        {state, {whole(numbers_[2]), whole(numbers_[3]), static_cast<float>(weight), whole(numbers_[1])}});
    bound_ = std::max(bound_, arcs_.back().arc.target + 1);
  }

  void end_section() {
    for (const char* key : {"states", "initial", "final", "arcs"}) {
      if (!keys_[1].contains(key)) fail(fmt::format("the key \"{}\" is missing", key));
    }
    if (const std::uint32_t bound = std::max(bound_, start_ + 1); bound > states_)
      fail(fmt::format("this section has {}, but mentions state {}", counted(states_, "state"), bound - 1));
    ArcTable& table = tables_.emplace_back(operation_, Semiring::tropical);
    table.start = std::exchange(start_, kNone);
    table.finals = Buffer<float>::filled(operation_, states_, kNoPath);
    for (const auto [state, weight] : finals_) table.finals[state] = weight;
    gather_arcs(operation_, table, arcs_.size(), [&](std::size_t at) { return arcs_[at]; });
    arcs_.release();
    finals_.release();
    keys_[1].clear();
    bound_ = 0;
  }

  Tape tape_of(int side) const {
    if (!names_[side]) return {};
    if (const std::optional<std::string> fault = fault_in(*names_[side]))
      input_.fail(0, fmt::format("in \"{}\", {}", kTableKeys[side], *fault));
    Tape tape = Tape::of_table(names_[side]);
    if (made_up_) tape.numbers = is_spaced_ ? Tape::Numbers::made_up_spaced : Tape::Numbers::made_up;
    return tape;
  }

  std::vector<Place> places_;
  std::string key_;
  std::array<std::set<std::string>, 2> keys_;  // of the file, and of this section
  Semiring semiring_ = Semiring::tropical;
  bool made_up_ = false;
  bool is_spaced_ = false;
  std::array<std::optional<SymbolTable>, 2> names_;
  int side_ = 0;  // of the table that is being read
  std::vector<ArcTable> tables_;
  // Of this section.
  std::uint32_t states_ = 0;
  std::uint32_t start_ = kNone;
  std::uint32_t bound_ = 0;  // above every state that a row mentions
  Buffer<LooseArc> arcs_;
  Buffer<Final> finals_;
  std::vector<double> numbers_;  // of this row
};

}  // namespace

Sections parse_json_sections(Operation& operation, Input& input, std::span<const char> text) {
  return JsonSectionParser(operation, input).read(text);
}

}  // namespace nerode::detail
