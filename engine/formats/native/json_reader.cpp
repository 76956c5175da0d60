// Reads the JSON forms of an automaton and of transducers, in one pass. The two have no key in common but
// "format" and "version", so the keys of both are taken, and "format" decides at the end.
#include <fmt/core.h>

#include <numeric>

#include "automata/symbol_sets.hpp"
#include "formats/collector.hpp"
#include "formats/formats.hpp"
#include "formats/native/json_events.hpp"
#include "io/text_reader.hpp"
#include "runtime/text.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {
namespace {

// The alphabet may come last. So until finish(), the collector's symbols are marks: "n" before a name, or "r"
// before the two ends of a range.
class JsonAutomaton {
 public:
  JsonAutomaton(Operation& operation, const JsonEvents& json) : operation_(operation), json_(json) {}

  std::vector<JsonKey> keys() {
    const auto states = [this](std::string_view key, JsonKey::Shape shape, auto add) {
      return JsonKey{key, shape, quote(key) + " is a list of states, each a name or a whole number",
                     [=, this](const JsonValue& value) {
                       if (is_name(value)) add(state(value, /*declares=*/key == "states"));
                       return is_name(value);
                     }};
    };
    return {
        states("states", JsonKey::kList, [this](std::uint32_t key) { collector_.declared.push_back(key); }),
        states("initial", JsonKey::kScalarOrList,
               [this](std::uint32_t key) { collector_.draft.initial.push_back(key); }),
        states("accepting", JsonKey::kList,
               [this](std::uint32_t key) {
                 collector_.draft.accepting.push_back({key, 0});
               }),
        {"transitions", JsonKey::kList,
         "a transition is [source, symbol, target], where the symbol is a name, null, or [first, last]",
         std::bind_front(&JsonAutomaton::add_move, this)},
        {"alphabet", JsonKey::kList,
         R"("alphabet" is a list of names, and of ranges [first, last] of code points)",
         std::bind_front(&JsonAutomaton::declare_symbol, this)},
        {"tags", JsonKey::kMap,
         fmt::format(R"("tags" is an object with a number from 0 to {} for some states)", kMaxTag),
         std::bind_front(&JsonAutomaton::add_tag, this)},
        {"silent", JsonKey::kList, R"("silent" is ["i"], for CADP's silent label)",
         [this](const JsonValue& value) { return has_silent_i_ = value.text == "i"; }}};
  }

  AutomatonData finish() && {
    json_.require({"initial", "accepting", "transitions"});
    for (std::size_t id = 0; id < facts_.size(); ++id) {
      if (!facts_[id].declared && json_.has("states"))
        json_.fail(facts_[id].line, "the state " + quote(states_[id]) + " is not among \"states\"");
    }
    collector_.draft.accepting.append(tags_);
    const Alphabet alphabet = checked_alphabet().with_silent_i(has_silent_i_);
    return renamed(operation_, std::move(collector_).finish(), alphabet,
                   [&](const std::string& mark) { return symbols_of(mark, alphabet); });
  }

 private:
  struct StateFacts {
    std::uint32_t key;
    bool declared;
    std::uint64_t line;
  };

  static bool is_name(const JsonValue& value) { return value.whole || !value.text.empty(); }
  static std::string name_of(const JsonValue& value) {
    return value.whole ? std::to_string(*value.whole) : value.text;
  }
  static bool is_range(const JsonValue& value) {
    const std::vector<JsonValue>& ends = value.parts;
    return ends.size() == 2 && ends[0].whole && ends[0].whole <= ends[1].whole &&
           ends[1].whole <= byte_character(0xff);
  }

  std::uint32_t state(const JsonValue& value, bool declares = false) {
    const std::string name = name_of(value);
    const std::uint32_t id = states_.add(name);
    if (id == facts_.size()) facts_.push_back({collector_.state(name), false, json_.line()});
    facts_[id].declared |= declares;
    return facts_[id].key;
  }

  // Returns kNoColumn for what is neither a name nor a range.
  ColumnId symbol(const JsonValue& value) {
    if (is_name(value)) return collector_.symbol("n" + name_of(value), json_.line());
    if (!is_range(value)) return kNoColumn;
    return collector_.symbol(fmt::format("r{} {}", name_of(value.parts[0]), name_of(value.parts[1])),
                             json_.line());
  }

  bool declare_symbol(const JsonValue& value) {
    return declared_symbols_.emplace_back(symbol(value)) != kNoColumn;
  }

  bool add_move(const JsonValue& move) {
    const std::vector<JsonValue>& parts = move.parts;
    if (parts.size() != 3 || !is_name(parts[0]) || !is_name(parts[2])) return false;
    const ColumnId column = parts[1].kind == JsonValue::kNull ? collector_.epsilon() : symbol(parts[1]);
    collector_.draft.arcs.push_back({state(parts[0]), column, state(parts[2])});
    return column != kNoColumn;
  }

  bool add_tag(const JsonValue& tag) {
    if (!tag.whole || *tag.whole > kMaxTag || json_.member().empty()) return false;
    tags_.push_back(
        {state({.kind = JsonValue::kText, .text = json_.member()}), static_cast<Tag>(*tag.whole)});
    return true;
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
      if (mark.starts_with('n')) names.emplace_back(mark.substr(1));
      if (mark.starts_with('r')) ranges.push_back(range_of(mark));
    }
    return Alphabet::of_ranges(std::move(ranges)).united(Alphabet::of_names(std::move(names)));
  }

  Alphabet checked_alphabet() const {
    std::vector<std::uint32_t> all(collector_.symbols().size());
    std::iota(all.begin(), all.end(), 0);
    Alphabet alphabet = alphabet_of(json_.has("alphabet") ? declared_symbols_ : all);
    for (const std::uint32_t id : all) {
      const std::string_view mark = collector_.symbols()[id];
      if (mark.empty()) continue;  // ε
      const SymbolSet within = mark[0] == 'n' ? SymbolSet() : symbols_of(mark, alphabet);
      const std::size_t size = within.empty() ? 0 : index_of(within[0].last) - index_of(within[0].first) + 1;
      if (mark[0] == 'n' ? !alphabet.find(mark.substr(1)) : size != alphabet_of({&id, 1}).size())
        json_.fail(collector_.first_line(id),
                   "the symbol " + quote(mark.substr(1)) + " is not in \"alphabet\"");
    }
    return alphabet;
  }

  Operation& operation_;
  const JsonEvents& json_;
  Collector collector_{operation_};
  NameTable states_{operation_};
  Buffer<StateFacts> facts_{operation_};  // by id in states_
  Buffer<Accepting> tags_{operation_};
  std::vector<std::uint32_t> declared_symbols_;
  bool has_silent_i_ = false;
};

class JsonTransducers {
 public:
  JsonTransducers(Operation& operation, const JsonEvents& json) : operation_(operation), json_(json) {}

  std::vector<JsonKey> keys() {
    const auto flag = [](std::string_view key, bool& is_set) {
      return JsonKey{key, JsonKey::kScalar, quote(key) + " is true or false",
                     [&is_set](const JsonValue& value) {
                       is_set = value.number != 0;
                       return value.kind == JsonValue::kBoolean;
                     }};
    };
    const auto table = [this](int side) {
      return JsonKey{kTableKeys[side], JsonKey::kMap,
                     R"(a symbol table has a name for each label, once, as in {"1": "a"})",
                     std::bind_front(&JsonTransducers::add_name, this, side)};
    };
    const auto number = [this](std::string_view key, std::uint32_t& place) {
      return JsonKey{
          key, JsonKey::kScalar, quote(key) + " is a number", [=, this, &place](const JsonValue& value) {
            if (value.kind == JsonValue::kNumber) place = whole(value);
            return value.kind == JsonValue::kNumber || (value.kind == JsonValue::kNull && key == "initial");
          }};
    };
    std::vector<JsonKey> of_section{
        number("states", states_),
        number("initial", start_),
        {"final", JsonKey::kList, R"(an entry of "final" is [state] or [state, weight])",
         std::bind_front(&JsonTransducers::add_row, this, 1)},
        {"arcs", JsonKey::kList,
         "an arc is [source, target, input, output] or has a weight too, and all are numbers",
         std::bind_front(&JsonTransducers::add_row, this, 4)}};
    return {{"sections", JsonKey::kObjects, R"("sections" is a list of objects)",
             [this](const JsonValue&) { return end_section(); }, std::move(of_section)},
            {"semiring", JsonKey::kScalar, R"("semiring" is "tropical" or "log")",
             [this](const JsonValue& value) {
               return (is_log_ = value.text == "log") || value.text == "tropical";
             }},
            flag("match_by_name", is_made_up_),
            flag("spaced", is_spaced_),
            table(0),
            table(1)};
  }

  Sections finish() && {
    if (tables_.empty()) json_.fail("\"sections\" is missing or empty");
    Sections sections;
    const Tape input = tape_of(0);
    const Tape output = tape_of(1);
    for (ArcTable& table : tables_) {
      table.semiring = is_log_ ? Semiring::log : Semiring::tropical;
      sections.parts.push_back({share(std::move(table)), input, output.has_names_of(input) ? input : output});
      for (const Side side : {Side::input, Side::output}) {
        if (const std::optional<std::uint32_t> label = unnamed_label(operation_, sections.parts.back(), side))
          json_.fail(0, fmt::format("the label {} is not in \"{}\"", *label,
                                    kTableKeys[side == Side::input ? 0 : 1]));
      }
    }
    return sections;
  }

 private:
  struct Final {
    std::uint32_t state;
    float weight;
  };
  static constexpr std::array<std::string_view, 2> kTableKeys{"input_symbols", "output_symbols"};

  std::uint32_t whole(const JsonValue& value) const {
    if (!value.whole || *value.whole > kMaxLabel)
      json_.fail(fmt::format("a state or a label is a whole number from 0 to {}, but this is {}", kMaxLabel,
                             value.number));
    return static_cast<std::uint32_t>(*value.whole);
  }

  bool add_name(int side, const JsonValue& name) {
    const std::optional<std::uint64_t> label = parse_unsigned(json_.member());
    return name.kind == JsonValue::kText && label && *label <= kMaxLabel &&
           names_[side].emplace(*label, name.text).second;
  }

  // Takes a final state or an arc, which is that many integers and perhaps a weight.
  bool add_row(std::size_t integers, const JsonValue& row) {
    const std::vector<JsonValue>& parts = row.parts;
    const auto is_number = [](const JsonValue& part) { return part.kind == JsonValue::kNumber; };
    if ((parts.size() != integers && parts.size() != integers + 1) || !std::ranges::all_of(parts, is_number))
      return false;
    const double exact = parts.size() > integers ? parts.back().number : 0;
    if (!fits_float(exact)) json_.fail(fmt::format("the weight {} is beyond 3.4e38", exact));
    const float weight = static_cast<float>(exact) + 0.0F;
    const std::uint32_t source = whole(parts[0]);
    const std::uint32_t target = integers == 1 ? source : whole(parts[1]);
    bound_ = std::max({bound_, source + 1, target + 1});
    if (integers == 1) {
      finals_.push_back({source, weight});
    } else {
      arcs_.push_back({source, {whole(parts[2]), whole(parts[3]), weight, target}});
    }
    return true;
  }

  bool end_section() {
    json_.require({"states", "initial", "final", "arcs"});
    if (const std::uint32_t bound = std::max(std::exchange(bound_, 0), start_ + 1); bound > states_)
      json_.fail(
          fmt::format("this section has {}, but mentions state {}", counted(states_, "state"), bound - 1));
    ArcTable& table = tables_.emplace_back(operation_, Semiring::tropical);
    table.start = std::exchange(start_, kNone);
    table.finals = Buffer<float>::filled(operation_, states_, kNoPath);
    for (const auto [state, weight] : finals_) table.finals[state] = weight;
    gather_arcs(operation_, table, arcs_.size(), [&](std::size_t at) { return arcs_[at]; });
    arcs_.release();
    finals_.release();
    return true;
  }

  Tape tape_of(int side) const {
    if (!json_.has(kTableKeys[side])) return {};
    if (const std::optional<std::string> fault = fault_in(names_[side]))
      json_.fail(0, fmt::format("in \"{}\", {}", kTableKeys[side], *fault));
    Tape tape = Tape::of_table(names_[side]);
    if (is_made_up_) tape.numbers = is_spaced_ ? Tape::Numbers::made_up_spaced : Tape::Numbers::made_up;
    return tape;
  }

  Operation& operation_;
  const JsonEvents& json_;
  bool is_log_ = false;
  bool is_made_up_ = false;
  bool is_spaced_ = false;
  std::array<SymbolTable, 2> names_;  // by side
  std::vector<ArcTable> tables_;
  // The rest is of the section that is being read.
  std::uint32_t states_ = 0;
  std::uint32_t start_ = kNone;
  std::uint32_t bound_ = 0;  // above every state that a row mentions
  Buffer<LooseArc> arcs_{operation_};
  Buffer<Final> finals_{operation_};
};

}  // namespace

ParsedInput read_json(Operation& operation, Input& input, const ReadOptions& /*options*/) {
  JsonEvents json(operation, input);
  JsonAutomaton automaton(operation, json);
  JsonTransducers transducers(operation, json);
  bool has_transducers = false;
  const std::string form =
      R"(the format is "nerode-automaton" or "nerode-transducer", in version 1; this is another, or needs a newer Nerode)";
  const std::array own_keys{automaton.keys(), transducers.keys()};
  std::vector<JsonKey> keys{{"format", JsonKey::kScalar, form,
                             [&](const JsonValue& value) {
                               return (has_transducers = value.text == "nerode-transducer") ||
                                      value.text == "nerode-automaton";
                             }},
                            {"version", JsonKey::kScalar, form,
                             [](const JsonValue& value) { return value.whole == 1 || value.text == "1"; }}};
  for (const std::vector<JsonKey>& own : own_keys) keys.insert(keys.end(), own.begin(), own.end());

  const Buffer<char> text = TextReader(operation, input).whole();
  json.parse(text, keys);
  for (const JsonKey& foreign : own_keys[has_transducers ? 0 : 1]) {
    if (json.has(foreign.name))
      json.fail(0, fmt::format(R"(the key {} needs "format": "nerode-{}")", quote(foreign.name),
                               has_transducers ? "automaton" : "transducer"));
  }
  if (has_transducers) return std::move(transducers).finish();
  return std::move(automaton).finish();
}

bool is_json_line(std::string_view line) {
  return line == "{" || (line.starts_with('{') && trim(line.substr(1)).starts_with('"') &&
                         line.find(':') != std::string_view::npos);
}

}  // namespace nerode::detail
