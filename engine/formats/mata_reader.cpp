// Mata's text format (AUTOMATAFORMAT.md in github.com/VeriFIT/mata), with the key %Tag added.
#include <fmt/core.h>

#include <unordered_map>

#include "automata/columns.hpp"
#include "automata/text.hpp"
#include "formats/formats.hpp"
#include "formats/formulas.hpp"
#include "formats/line_parser.hpp"
#include "formats/mata_intervals.hpp"
#include "formats/mata_syntax.hpp"

namespace nerode::detail {
namespace {

class MataParser final : public LineParser {
 public:
  MataParser(Run& run, Input& input) : LineParser(run, input), marks_(run), mentions_(run) {}

  Parsed read() && {
    parse_all();
    if (!pending_.empty()) reader_.fail("the last line ends in a backslash; the file is truncated");
    if (kind_ == kUnopened)
      reader_.input().fail(std::max<std::uint64_t>(reader_.line, 1),
                           "there is no automaton; a Mata file begins with @NFA-explicit");
    check_symbols();
    check_states();
    // Mata itself leaves out a key that lists nothing. But with no move either, the file may well be cut
    // short.
    const bool has_moves = !collector_.sketch.arcs.empty();
    if (!has_initial_ && !has_moves)
      reader_.fail("there is no %Initial line; if no state is initial, add the key alone");
    if (!has_final_ && !has_moves)
      reader_.fail("there is no %Final line; if no state accepts, add the key alone");
    collector_.sketch.accepting.append(tags_);
    Machine machine = std::move(collector_).finish();
    if (kind_ == kBits) return OverFormulas{std::move(machine)};
    if (kind_ == kIntervals) return over_intervals(machine);
    return unicode_ ? over_alphabet(run_, machine, machine.alphabet.united(Alphabet::unicode())) : machine;
  }

 private:
  enum Kind { kUnopened, kExplicit, kBits, kIntervals };
  // From this arc on, arcs lie on consecutive lines.
  struct Mark {
    std::uint64_t arc;
    std::uint64_t line;
  };
  struct Mention {
    std::uint32_t key;
    std::uint64_t line;
  };

  int mode() const override { return kind_ != kUnopened && pending_.empty() ? 1 : 0; }

  const char* scan(const char* begin, const char* end, Haul& haul) const override {
    return scan_lines(begin, end, [&](const char*& at) {
      Arc arc{};
      if (!collector_.scan_state(at, arc.source) || !scan_blanks(at) || *at == '"') return false;
      arc.column = collector_.symbols().find(scan_field(at));
      if (arc.column == kNone || !scan_blanks(at) || !collector_.scan_state(at, arc.target) ||
          !scan_line_end(at))
        return false;
      haul.arcs.push_back(arc);
      return true;
    });
  }

  void before_haul() override { mark(reader_.line + 1); }

  void mark(std::uint64_t line) {
    const std::uint64_t arc = collector_.sketch.arcs.size();
    if (marks_.empty() || line - marks_.back().line != arc - marks_.back().arc) marks_.push_back({arc, line});
  }

  void parse(std::string_view line) override {
    line = trim(line);
    if (pending_.empty() && (line.empty() || line[0] == '#')) return;
    if (line.ends_with('\\')) {
      pending_.append(line.substr(0, line.size() - 1)).push_back(' ');
      return;
    }
    std::string joined;
    if (!pending_.empty()) line = trim(joined = std::exchange(pending_, {}).append(line));
    if (line.empty()) return;

    MataTokens tokens(line, reader_);
    if (line[0] == '@') return parse_section(tokens);
    if (kind_ == kUnopened) reader_.fail("a Mata file begins with @NFA-explicit, not with " + quote(line));
    line[0] == '%' ? parse_key(tokens) : parse_move(tokens, line);
  }

  void parse_section(MataTokens& tokens) {
    const std::string_view kind = tokens.next().value_or("");
    if (kind_ != kUnopened) reader_.fail("a second automaton begins here; put each in a file of its own");
    constexpr std::pair<std::string_view, Kind> kKinds[] = {
        {"@NFA-explicit", kExplicit}, {"@NFA", kExplicit},  {"@DFA-explicit", kExplicit},
        {"@DFA", kExplicit},          {"@NFA-bits", kBits}, {"@NFA-intervals", kIntervals}};
    for (const auto& [name, known] : kKinds) {
      if (equal_ignoring_case(kind, name)) kind_ = known;
    }
    if (kind_ == kUnopened)
      reader_.fail(quote(kind) + " is not @NFA-explicit, @NFA-bits or @NFA-intervals, which Nerode reads");
    if (const auto extra = tokens.next(); extra && !extra->starts_with('#'))
      reader_.fail(quote(*extra) + " must be on a line of its own");
  }

  void parse_key(MataTokens& tokens) {
    const std::string key(tokens.next().value_or(""));
    const auto is = [&](auto... names) { return (equal_ignoring_case(key, names) || ...); };
    if (is("%Initial")) {
      has_initial_ = true;
      if (parse_states(tokens, [&](std::uint32_t state) { collector_.sketch.initial.push_back(state); })) {
        reader_.fail("%Initial cannot be negated; list the initial states");
      }
    } else if (is("%Final")) {
      parse_final(tokens);
    } else if (is("%Tag")) {
      parse_tag(tokens);
    } else if (is("%Epsilon")) {
      while (const auto name = tokens.next()) collector_.make_epsilon(collector_.symbol(*name, reader_.line));
    } else if (is("%Alphabet", "%Alphabet-enum")) {
      declares_symbols_ = true;
      while (const auto name = tokens.next()) {
        declared_symbols_.push_back(
            label(kind_ == kIntervals && tokens.quoted() ? mata_token(*name) : *name));
      }
    } else if (is("%States", "%States-enum")) {
      declares_states_ = true;
      while (const auto name = tokens.next()) collector_.declared.push_back(state(*name));
    } else if (is("%Alphabet-auto", "%Alphabet-marked", "%Alphabet-numbers", "%Alphabet-chars",
                  "%Alphabet-utf", "%States-auto", "%States-marked")) {
      if (tokens.next()) reader_.fail(key + " takes no values");
      unicode_ |= is("%Alphabet-utf");
    } else if (!is("%Name")) {
      reader_.fail("the key " + quote(key) +
                   " is unknown, and might change the automaton's meaning; correct or remove it");
    }
  }

  std::uint32_t state(std::string_view name) {
    if (name.size() == 1 && !is_utf8(name)) reader_.fail("the name " + quote(name) + " is not UTF-8");
    return collector_.state(name);
  }

  // A list may have millions of states. This takes one that is numbered, and not so near the end that
  // scanning could run past it.
  bool scan_listed_state(MataTokens& tokens, std::uint32_t& key) const {
    const std::string_view rest = tokens.rest();
    const char* at = rest.data();
    if (rest.size() < TextReader::kSlack + 1 || *at++ != ' ' || !collector_.scan_state(at, key) || *at != ' ')
      return false;
    tokens.skip(at - rest.data());
    return true;
  }

  // Reads `a b`, `a | b` or `\false`, and returns false. Or reads `!a & !b` or `\true`, and returns true.
  template <class Add>
  bool parse_states(MataTokens& tokens, const Add& add) {
    std::array<bool, 2> signs{};  // whether it has had a positive part, and a negative one
    bool negated = false;
    const auto found = [&](std::uint32_t key) {
      signs[std::exchange(negated, false) ? 1 : 0] = true;
      mentions_.push_back({key, reader_.line});
      add(key);
    };
    for (;;) {
      for (std::uint32_t key = 0; scan_listed_state(tokens, key);) found(key);
      const std::optional<std::string_view> token = tokens.next("!&|");
      if (!token) break;
      const auto is = [&](std::string_view text) { return !tokens.quoted() && *token == text; };
      if (is("!") && !negated) {
        negated = true;
      } else if (is("!") || is("&") || is("|") || is("\\true") || is("\\false")) {
        if (negated) break;
        signs[is("&") || is("\\true") ? 1 : 0] = true;
      } else {
        if (!tokens.quoted() && (token->starts_with('(') != token->ends_with(')'))) {
          reader_.fail("brackets around states are not read; list the states, or quote a name such as " +
                       quote(*token));
        }
        found(state(*token));
      }
    }
    if (negated || (signs[0] && signs[1]))
      reader_.fail("this formula is not read; write the states as 'a b' or as '!a & !b'");
    return signs[1];
  }

  void parse_final(MataTokens& tokens) {
    const bool negated = parse_states(tokens, [&](std::uint32_t state) {
      collector_.sketch.accepting.push_back({state, 0});
    });
    if ((negated && has_final_) || collector_.inverted)
      reader_.fail("a negated %Final must be the only list of accepting states");
    collector_.inverted = negated;
    has_final_ = true;
  }

  void parse_tag(MataTokens& tokens) {
    const std::optional<std::uint64_t> tag = parse_unsigned(tokens.next().value_or(""));
    if (!tag || *tag > kMaxTag)
      reader_.fail(fmt::format("%Tag takes a number up to {}, and then states", kMaxTag));
    const auto add = [&](std::uint32_t state) {
      if (tagged_.emplace(state, *tag).first->second != *tag)
        reader_.fail("the state " + quote(collector_.state_name(state)) + " has two tags");
      tags_.push_back({state, static_cast<Tag>(*tag)});
    };
    if (parse_states(tokens, add) || collector_.inverted)
      reader_.fail("%Tag cannot go with a negated list of states");
    has_final_ = true;
  }

  void parse_move(MataTokens& tokens, std::string_view line) {
    const auto field = [&] {
      const auto token = tokens.next();
      if (!token) reader_.fail("a move is 'source symbol target', but this line is " + quote(line));
      return *token;
    };
    const Arc arc{state(field()), label(kind_ == kExplicit ? field() : take_label(tokens)), state(field())};
    if (const auto extra = tokens.next(); extra && (tokens.quoted() || !extra->starts_with('#'))) {
      reader_.fail("a move is 'source symbol target', but " + quote(*extra) +
                   " follows; quote a name that has spaces");
    }
    mark(reader_.line);
    collector_.sketch.arcs.push_back(arc);
  }

  // A formula or a list of intervals is all that comes before the last token. It is a symbol's name until the
  // end.
  std::string_view take_label(MataTokens& tokens) const {
    const std::string_view rest = tokens.rest();
    std::size_t last = 0;
    for (MataTokens ahead(rest, reader_); !ahead.rest().empty(); ahead.next())
      last = rest.size() - ahead.rest().size();
    if (last == 0) reader_.fail("a move is 'source label target', but this line lacks one of them");
    tokens.skip(last);
    return trim(rest.substr(0, last));
  }

  std::uint32_t label(std::string_view text) {
    if (kind_ == kIntervals && collector_.symbols().find(text) == kNone) parse_intervals(text, reader_);
    try {
      if (kind_ == kBits && collector_.symbols().find(text) == kNone) check_formula(text);
    } catch (const InputError& error) {
      reader_.fail(error.what());
    }
    return collector_.symbol(text, reader_.line);
  }

  Machine over_intervals(const Machine& machine) {
    std::vector<Intervals> labels;
    Intervals all;
    for (std::uint32_t label = 0; label < machine.alphabet.size(); ++label) {
      const Intervals& own =
          labels.emplace_back(parse_intervals(machine.alphabet.name(Symbol{label}), reader_));
      all.ranges.insert(all.ranges.end(), own.ranges.begin(), own.ranges.end());
      all.names.insert(all.names.end(), own.names.begin(), own.names.end());
      unicode_ |= own.negated && !declares_symbols_;
    }
    if (unicode_) all.ranges.push_back({0, kLastCodePoint});
    const Alphabet alphabet = Alphabet::of_ranges(all.ranges).united(Alphabet::of_names(all.names));
    std::vector<SymbolSet> sets;
    sets.reserve(labels.size());
    for (const Intervals& own : labels) sets.push_back(own.symbols_in(alphabet));
    return relabelled(run_, machine, alphabet, columns_for(run_, alphabet.size(), sets));
  }

  void check_symbols() {
    if (kind_ != kExplicit) return;
    std::ranges::sort(declared_symbols_);
    for (std::uint32_t id = 0; declares_symbols_ && id < collector_.symbols().size(); ++id) {
      if (collector_.is_epsilon(id) || std::ranges::binary_search(declared_symbols_, id)) continue;
      if (unicode_ && named_character(collector_.symbols()[id])) continue;
      reader_.input().fail(collector_.first_line(id), "the symbol " + quote(collector_.symbols()[id]) +
                                                          " is not in the declared alphabet");
    }
  }

  void check_states() {
    if (!declares_states_) return;
    Buffer<std::uint32_t>& declared = collector_.declared;
    std::ranges::sort(declared);
    declared.resize(std::unique(declared.begin(), declared.end()) - declared.begin());
    const auto known = [&](std::uint32_t key) {
      return (key < declared.size() && declared[key] == key) || std::ranges::binary_search(declared, key);
    };
    const auto refuse = [&](std::uint32_t key, std::uint64_t line) {
      reader_.input().fail(
          line, "the state " + quote(collector_.state_name(key)) + " is not among the declared states");
    };
    for (const auto [key, line] : mentions_) {
      if (!known(key)) refuse(key, line);
    }
    const Buffer<Arc>& arcs = collector_.sketch.arcs;
    for (std::size_t at = 0; at < arcs.size(); ++at) {
      for (const std::uint32_t key : {arcs[at].source, arcs[at].target}) {
        if (known(key)) continue;
        const Mark mark = std::ranges::upper_bound(marks_, at, {}, &Mark::arc)[-1];
        refuse(key, mark.line + (at - mark.arc));
      }
    }
  }

  Kind kind_ = kUnopened;
  bool unicode_ = false;
  bool has_initial_ = false;
  bool has_final_ = false;
  bool declares_symbols_ = false;
  bool declares_states_ = false;
  std::string pending_;  // lines that ended in a backslash
  std::vector<std::uint32_t> declared_symbols_;
  std::vector<Accepting> tags_;
  std::unordered_map<std::uint32_t, std::uint64_t> tagged_;
  // These two give the line of a state that turns out not to be declared.
  Buffer<Mark> marks_;
  Buffer<Mention> mentions_;
};

}  // namespace

Parsed read_mata(Run& run, Input& input, const ReadOptions& /*options*/) {
  return MataParser(run, input).read();
}

bool is_mata_line(std::string_view line) {
  const std::string_view kind = line.substr(std::min<std::size_t>(line.size(), 2), 2);
  return (line[0] == '@' && equal_ignoring_case(kind, "FA")) ||
         equal_ignoring_case(line.substr(0, 8), "%Initial") || equal_ignoring_case(line.substr(0, 4), "@NFT");
}

}  // namespace nerode::detail
