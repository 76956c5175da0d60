// The JSON form of an automaton. Its keys may come in any order.
#include <fmt/core.h>

#include <cmath>
#include <numeric>
#include <set>

#include "automata/symbol_sets.hpp"
#include "formats/collector.hpp"
#include "formats/native/json_events.hpp"
#include "formats/transducer_formats.hpp"
#include "io/text_reader.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// The collector's symbols are marked as names or as ranges, and get their meaning at the end.
class JsonParser final : public JsonEvents {
 public:
  JsonParser(Operation& operation, Input& input)
      : JsonEvents(operation, input),
        collector_(operation),
        states_(operation),
        facts_(operation),
        tags_(operation) {}

  AutomatonData read(std::span<const char> text) && {
    parse(text);
    for (const char* key : {"initial", "accepting", "transitions"}) {
      if (!keys_.contains(key)) fail(fmt::format("the key \"{}\" is missing", key));
    }
    for (std::size_t id = 0; id < facts_.size() && keys_.contains("states"); ++id) {
      if (!facts_[id].declared)
        input_.fail(facts_[id].line, "the state " + quote(states_[id]) + " is not among \"states\"");
    }
    collector_.draft.accepting.append(tags_);
    const Alphabet alphabet = checked_alphabet().with_silent_i(has_silent_i_);
    return renamed(operation_, std::move(collector_).finish(), alphabet,
                   [&](const std::string& mark) { return symbols_of(mark, alphabet); });
  }

  bool null() override { return add({Value::kNull}); }
  bool boolean(bool /*value*/) override { return add({Value::kOther}); }
  bool number_integer(number_integer_t /*value*/) override { return add({Value::kOther}); }
  bool number_unsigned(number_unsigned_t value) override {
    return add({Value::kNumber, std::to_string(value), value});
  }
  bool number_float(number_float_t value, const string_t& /*text*/) override {
    const bool whole = value >= 0 && value < 0x1p53 && value == std::floor(value);
    return whole ? number_unsigned(static_cast<number_unsigned_t>(value)) : add({Value::kOther});
  }
  bool string(string_t& text) override { return add({text.empty() ? Value::kOther : Value::kName, text}); }
  bool binary(binary_t& /*bytes*/) override { return add({Value::kOther}); }

  bool start_object(std::size_t /*size*/) override {
    if (depth_ > 0 && !is_remark() && !(depth_ == 1 && key_ == "tags")) refuse();
    return deepen();
  }
  bool end_object() override {
    --depth_;
    return true;
  }
  bool start_array(std::size_t /*size*/) override {
    std::size_t deepest = 1;  // how many lists may lie in one another
    if (key_ == "alphabet") deepest = 2;
    if (key_ == "transitions") deepest = 3;
    if (!is_remark() && (depth_ == 0 || depth_ > deepest || !is_list())) refuse();
    if (depth_ >= 2) (in_range(depth_ + 1) ? range_ : move_).clear();
    return deepen();
  }
  bool end_array() override {
    const bool range = in_range(depth_--);
    if (is_remark() || depth_ == 1) return true;
    return range ? add(take_range()) : add_move();
  }
  bool key(string_t& name) override {
    if (depth_ > 1) {
      tagged_ = name;
      return true;
    }
    if (!keys_.insert(key_ = name).second) fail("the key " + quote(name) + " is there twice");
    if (!is_remark() && !is_list() && key_ != "tags" && key_ != "format" && key_ != "version")
      fail("the key " + quote(name) +
           " is not known, and might change the meaning; docs/formats.md lists the keys");
    return true;
  }

 private:
  struct Value {
    enum Kind { kName, kNumber, kNull, kRange, kOther };
    Kind kind;
    std::string text = {};
    std::uint64_t number = 0;
  };
  struct StateFacts {
    std::uint32_t key;
    bool declared;
    std::uint64_t line;
  };

  bool has_ended() const override { return depth_ == 0 && !keys_.empty(); }
  [[noreturn]] void refuse() const {
    if (key_ == "transitions")
      fail("a transition is [source, symbol, target], where the symbol is a name, null, or [first, last]");
    if (key_ == "alphabet")
      fail("\"alphabet\" is a list of names, and of ranges [first, last] of code points");
    if (key_ == "silent") fail(R"("silent" is ["i"], for CADP's silent label)");
    if (key_ == "tags")
      fail("\"tags\" is an object with a number from 0 to " + std::to_string(kMaxTag) + " for some states");
    if (key_ == "format" || key_ == "version")
      fail("the format is \"nerode-automaton\" in version 1; this is another, or needs a newer Nerode");
    fail(depth_ == 0 ? "an automaton is one JSON object"
                     : quote(key_) + " is a list of states, each a name or a whole number");
  }

  bool is_remark() const { return depth_ > 0 && is_remark_key(key_); }
  bool is_list() const {
    return key_ == "transitions" || key_ == "alphabet" || key_ == "states" || key_ == "initial" ||
           key_ == "accepting" || key_ == "silent";
  }
  bool in_range(std::size_t depth) const { return depth == (key_ == "alphabet" ? 3 : 4); }
  bool deepen() {
    constexpr std::size_t kDeepest = 1000;
    if (++depth_ > kDeepest) fail("this is nested over 1,000 deep");
    return true;
  }

  std::uint32_t state(const Value& value) {
    if (value.kind != Value::kName && value.kind != Value::kNumber) refuse();
    const std::uint32_t id = states_.add(value.text);
    if (id == facts_.size()) facts_.push_back({collector_.state(value.text), false, line()});
    facts_[id].declared |= key_ == "states";
    return facts_[id].key;
  }

  ColumnId symbol(const Value& value) {
    if (value.kind == Value::kOther || (value.kind == Value::kNull && key_ == "alphabet")) refuse();
    if (value.kind == Value::kNull) return collector_.epsilon();
    return collector_.symbol((value.kind == Value::kRange ? "r" : "n") + value.text, line());
  }

  Value take_range() const {
    const auto is_character = [](const Value& end) {
      return end.kind == Value::kNumber && end.number <= byte_character(0xff);
    };
    if (range_.size() != 2 || !std::ranges::all_of(range_, is_character) ||
        range_[0].number > range_[1].number)
      refuse();
    return {Value::kRange, range_[0].text + ' ' + range_[1].text};
  }

  bool add_move() {
    if (move_.size() != 3) refuse();
    collector_.draft.arcs.push_back({state(move_[0]), symbol(move_[1]), state(move_[2])});
    return true;
  }

  bool add(Value value) {
    pace();
    if (is_remark()) return true;
    if (depth_ > 2) {
      std::vector<Value>& parts = in_range(depth_) ? range_ : move_;
      if (parts.size() == 3) refuse();
      parts.push_back(std::move(value));
    } else if (key_ == "format" || key_ == "version") {
      if (value.text != (key_ == "format" ? "nerode-automaton" : "1")) refuse();
    } else if (depth_ == 0 || key_ == "transitions" || (depth_ == 1 && key_ != "initial")) {
      refuse();
    } else {
      add_member(value);
    }
    return true;
  }

  void add_member(const Value& value) {
    if (key_ == "silent") {
      if (value.text != "i") refuse();
      has_silent_i_ = true;
      return;
    }
    if (key_ == "alphabet") return declared_symbols_.push_back(symbol(value));
    if (key_ == "accepting") return collector_.draft.accepting.push_back({state(value), 0});
    if (key_ != "tags")
      return (key_ == "states" ? collector_.declared : collector_.draft.initial).push_back(state(value));
    if (value.kind != Value::kNumber || value.number > kMaxTag || tagged_.empty()) refuse();
    tags_.push_back({state({Value::kName, tagged_}), static_cast<Tag>(value.number)});
  }

  static CharacterRange range_of(std::string_view mark) {
    mark.remove_prefix(1);
    const auto first = static_cast<char32_t>(*parse_unsigned(take_field(mark)));
    return {first, static_cast<char32_t>(*parse_unsigned(take_field(mark)))};
  }

  static SymbolSet symbols_of(std::string_view mark, const Alphabet& alphabet) {
    if (mark[0] == 'n') return {{alphabet.at(mark.substr(1)), alphabet.at(mark.substr(1))}};
    const std::optional<SymbolRange> range = alphabet.find(range_of(mark));
    return range ? SymbolSet{*range} : SymbolSet{};
  }

  Alphabet alphabet_of(std::span<const std::uint32_t> ids) const {
    std::vector<std::string> names;
    std::vector<CharacterRange> ranges;
    for (const std::uint32_t id : ids) {
      const std::string_view mark = collector_.symbols()[id];
      if (!mark.empty()) {
        if (mark[0] == 'n') {
          names.emplace_back(mark.substr(1));
        } else {
          ranges.push_back(range_of(mark));
        }
      }
    }
    return Alphabet::of_ranges(std::move(ranges)).united(Alphabet::of_names(std::move(names)));
  }

  Alphabet checked_alphabet() const {
    std::vector<std::uint32_t> all(collector_.symbols().size());
    std::iota(all.begin(), all.end(), 0);
    Alphabet alphabet = alphabet_of(keys_.contains("alphabet") ? declared_symbols_ : all);
    for (const std::uint32_t id : all) {
      const std::string_view mark = collector_.symbols()[id];
      if (mark.empty()) continue;
      const SymbolSet within = mark[0] == 'n' ? SymbolSet() : symbols_of(mark, alphabet);
      const std::size_t size = within.empty() ? 0 : index_of(within[0].last) - index_of(within[0].first) + 1;
      if (mark[0] == 'n' ? !alphabet.find(mark.substr(1)) : size != alphabet_of({&id, 1}).size())
        input_.fail(collector_.first_line(id),
                    "the symbol " + quote(mark.substr(1)) + " is not in \"alphabet\"");
    }
    return alphabet;
  }

  Collector collector_;
  NameTable states_;
  Buffer<StateFacts> facts_;
  Buffer<Accepting> tags_;
  std::vector<std::uint32_t> declared_symbols_;
  bool has_silent_i_ = false;
  std::set<std::string> keys_;
  std::string key_;
  std::string tagged_;  // the state whose tag comes next
  std::size_t depth_ = 0;
  std::vector<Value> move_;
  std::vector<Value> range_;
};

// Whether the key "format" says so. In an automaton, no key but a remark has a string for its value.
bool has_transducers(std::string_view text) {
  const std::string value = fmt::format("\"{}\"", kJsonTransducerFormat);
  const auto without_last_blanks = [](std::string_view part) {
    return part.substr(0, part.find_last_not_of(" \t\r\n") + 1);
  };
  for (std::size_t at = text.find(value); at != std::string_view::npos; at = text.find(value, at + 1)) {
    const std::string_view before = without_last_blanks(text.substr(0, at));
    if (before.ends_with(':') &&
        without_last_blanks(before.substr(0, before.size() - 1)).ends_with("\"format\""))
      return true;
  }
  return false;
}

}  // namespace

ParsedInput read_either_json(Operation& operation, Input& input, const ReadOptions& /*options*/,
                             Wanted /*wanted*/) {
  const Buffer<char> text = TextReader(operation, input).whole();
  if (!has_transducers({text.data(), text.size()})) return JsonParser(operation, input).read(text);
  return parse_json_sections(operation, input, text);
}

bool is_json_line(std::string_view line) {
  return line == "{" || (line.starts_with('{') && trim(line.substr(1)).starts_with('"') &&
                         line.find(':') != std::string_view::npos);
}

}  // namespace nerode::detail
