// The .2dfa format, which has the tokens and the look of Mata's.
#include "automata/name_table.hpp"
#include "formats/formats.hpp"
#include "formats/mata/mata_syntax.hpp"
#include "language/two_way.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

class TwoWayParser {
 public:
  TwoWayParser(Operation& operation, Input& input) : reader_(operation, input), states_(operation) {}

  TwoWayDfa read(const ReadOptions& options) && {
    reader_.for_lines([&](std::string_view line) { parse(trim(line)); });
    reader_.line = std::max<std::uint64_t>(reader_.line, 1);
    if (!has_initial_) reader_.fail("there is no %Initial line");
    if (!has_accepting_) reader_.fail("there is no %Accept line");
    if (!declares_symbols_) {
      for (const Line& line : lines_) {
        if (!line.marker) names_.push_back(line.symbol);
      }
    }
    definition_.alphabet = options.alphabet.value_or(Alphabet::of_names(names_));
    definition_.states = static_cast<std::uint32_t>(states_.size());
    for (const Line& line : lines_) add_move(line);
    return TwoWayDfa(std::move(definition_));
  }

 private:
  using Marker = TwoWayDfa::Marker;
  using Direction = TwoWayDfa::Direction;

  struct Line {
    std::uint64_t number;
    State source;
    std::string symbol;
    std::optional<Marker> marker;
    TwoWayDfa::Step step;
  };

  State state(std::string_view name) { return State{states_.add(name)}; }

  static std::optional<Marker> marker_named(std::string_view name) {
    if (name == "⊢" || name == "|-" || name == "<") return Marker::left;
    if (name == "⊣" || name == "-|" || name == ">") return Marker::right;
    return std::nullopt;
  }

  // Beside ⊢, the sign < is more likely a symbol.
  void check_spelling(Marker marker, const std::string& name) {
    const std::string& first = spellings_.try_emplace(marker, name).first->second;
    if (first != name && (first.size() == 1 || name.size() == 1)) {
      reader_.fail(quote(first) + " and " + quote(name) +
                   " are the same end marker; spell it in one way, or quote the one that is a symbol");
    }
  }

  void parse(std::string_view line) {
    if (line.empty() || line[0] == '#') return;
    if (line[0] == '@' && opened_) reader_.fail(kSecondAutomaton);
    if (!std::exchange(opened_, true)) {
      if (!is_two_way_line(line)) reader_.fail("a two-way DFA begins with @2DFA, not with " + quote(line));
      return;
    }
    MataTokens tokens(line, reader_);
    if (line[0] == '%') {
      parse_key(tokens);
    } else {
      parse_move(tokens, line);
    }
  }

  void parse_key(MataTokens& tokens) {
    const std::string key(tokens.next().value_or(""));
    const auto is = [&](const char* name) { return equal_ignoring_case(key, name); };
    if (!is_among(key, {"%Initial", "%Accept", "%Reject", "%Alphabet"}))
      reader_.fail("the key " + quote(key) + " is not %Alphabet, %Initial, %Accept or %Reject");
    has_accepting_ |= is("%Accept");
    declares_symbols_ |= is("%Alphabet");
    while (const auto value = tokens.next()) {
      const bool is_comment = !tokens.quoted() && value->starts_with('#');
      if (is_comment && !is("%Alphabet")) return;
      if (is("%Alphabet")) {
        if (!tokens.quoted() && marker_named(*value))
          reader_.fail(quote(*value) +
                       " is an end marker; leave it out, or quote it everywhere if it is a symbol");
        if (is_comment && !trim(tokens.rest()).empty())
          reader_.fail(
              "this # may be a symbol or begin a comment; quote it, or give the comment a line of its own");
        names_.emplace_back(*value);
      } else if (is("%Initial")) {
        if (std::exchange(has_initial_, true)) reader_.fail("a two-way DFA has one initial state");
        definition_.initial = state(*value);
      } else {
        (is("%Accept") ? definition_.accepting : rejecting_).insert(state(*value));
        if (definition_.accepting.contains(state(*value)) && rejecting_.contains(state(*value)))
          reader_.fail(quote(*value) + " cannot both accept and reject");
      }
    }
  }

  void parse_move(MataTokens& tokens, std::string_view text) {
    const auto refuse = [&] {
      reader_.fail("a move is 'source symbol target L' or 'source symbol target R', but this line is " +
                   quote(text));
    };
    const auto field = [&] {
      const auto token = tokens.next();
      if (!token) refuse();
      return token.value_or("");
    };
    Line line{reader_.line, state(field()), std::string(field()), {}, {}};
    if (!tokens.quoted()) line.marker = marker_named(line.symbol);
    if (line.marker) check_spelling(*line.marker, line.symbol);
    line.step.target = state(field());
    const std::string_view direction = field();
    if (!is_among(direction, {"L", "R"})) refuse();
    line.step.direction = equal_ignoring_case(direction, "L") ? Direction::left : Direction::right;
    if (const auto extra = tokens.next(); extra && !extra->starts_with('#')) refuse();
    lines_.push_back(std::move(line));
  }

  void add_move(const Line& line) {
    reader_.line = line.number;
    const auto halts = [&](State own) {
      return definition_.accepting.contains(own) || rejecting_.contains(own);
    };
    if (halts(line.source)) return;
    TwoWayDfa::Step step = line.step;
    if (line.marker == (step.direction == Direction::left ? Marker::left : Marker::right)) {
      if (!halts(step.target)) reader_.fail("this move passes the end marker");
      step.direction = step.direction == Direction::left ? Direction::right : Direction::left;
    }
    const std::optional<Symbol> symbol = definition_.alphabet.find(line.symbol);
    if (!line.marker && !symbol) reader_.fail("the symbol " + quote(line.symbol) + " is not in the alphabet");
    const TwoWayDfa::Cell cell = line.marker ? TwoWayDfa::Cell(*line.marker) : symbol.value_or(Symbol{});
    if (definition_.moves.try_emplace({line.source, cell}, step).first->second != step) {
      reader_.fail("the state " + quote(states_[index_of(line.source)]) + " has two moves on " +
                   quote(line.symbol));
    }
  }

  TextReader reader_;
  NameTable states_;
  TwoWayDfa::Definition definition_;
  std::set<State> rejecting_;
  std::map<Marker, std::string> spellings_;
  std::vector<std::string> names_;
  std::vector<Line> lines_;
  bool opened_ = false;
  bool has_initial_ = false;
  bool has_accepting_ = false;
  bool declares_symbols_ = false;
};

}  // namespace

ParsedInput read_two_way(Operation& operation, Input& input, const ReadOptions& options) {
  return TwoWayParser(operation, input).read(options);
}

bool is_two_way_line(std::string_view line) { return equal_ignoring_case(line, "@2DFA"); }

}  // namespace nerode::detail
