// Writes a term as a pattern. It keeps a stack of the pieces still to write, so a deep term needs no
// recursion.
#include <fmt/core.h>
#include <unicode/uchar.h>

#include <variant>

#include "automata/symbol_sets.hpp"
#include "regex/symbol_names.hpp"
#include "regex/terms.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {
namespace {

// How tightly a written piece binds. It needs brackets where a tighter binding is wanted.
enum Binding { kLoose, kInSequence, kRepeated, kAtomic };

bool is_visible(char32_t character) {
  return character <= kLastCodePoint && u_isgraph(static_cast<UChar32>(character)) != 0 &&
         (U_GET_GC_MASK(static_cast<UChar32>(character)) & (U_GC_M_MASK | U_GC_C_MASK)) == 0;
}

std::string standard_character(char32_t character, std::string_view special, Syntax syntax) {
  if (character > kLastCodePoint) return spell_symbol_name(character_name(character), syntax);
  if (character == '\n' || character == '\t') return character == '\n' ? "\\n" : "\\t";
  if (is_visible(character)) return escaped(character_name(character), special);
  // Past U+FF there is no escape that Python, PCRE and RE2 all know.
  return character <= 0xff ? fmt::format("\\x{:02x}", std::uint32_t{character}) : character_name(character);
}

class Printer {
 public:
  Printer(Terms& terms, const AutomatonData& automaton, const ToRegexOptions& options)
      : terms_(terms),
        automaton_(automaton),
        options_(options),
        textbook_(options.syntax == Syntax::textbook) {}

  std::string print(Term whole) {
    std::string text;
    for (pending_.emplace_back(Wanted{{whole}, kLoose, std::max(options_.max_count, 1U)});
         !pending_.empty();) {
      const Piece piece = std::move(pending_.back());
      pending_.pop_back();
      if (const Wanted* wanted = std::get_if<Wanted>(&piece)) {
        expand(*wanted);
      } else if ((text += std::get<std::string>(piece)).size() > options_.max_size) {
        refuse_size(options_);
      }
    }
    return !textbook_ && refusal_of_slashes(text) ? "\\" + text : text;
  }

 private:
  using Factors = std::vector<Term>;
  struct Wanted {
    Factors factors;  // a sequence
    Binding binding;
    std::uint32_t room;  // the greatest count within it; RE2 limits the product of nested counts
  };
  using Piece = std::variant<std::string, Wanted>;
  using Pieces = std::vector<Piece>;

  // `length` factors that stand `least` times in a row, and then up to `further` more times.
  struct Run {
    std::size_t length = 1;
    std::uint64_t least = 1;
    std::uint64_t further = 0;
    std::size_t taken = 1;  // factors in all
  };
  static constexpr std::uint64_t kEndless = std::numeric_limits<std::uint64_t>::max();

  void expand(const Wanted& wanted) {
    Pieces pieces;
    room_ = wanted.room;
    const bool bracketed =
        (wanted.factors.size() == 1 ? pieces_of(wanted.factors[0], pieces)
                                    : sequence_pieces(wanted.factors, pieces)) < wanted.binding;
    if (bracketed) pending_.emplace_back(")");
    pending_.insert(pending_.end(), pieces.rbegin(), pieces.rend());
    if (bracketed) pending_.emplace_back("(");
  }

  Binding pieces_of(Term term, Pieces& pieces) {
    switch (terms_[term].kind) {
      case Terms::kNothing:
        pieces = {textbook_ ? "∅" : "[^\\s\\S]"};
        return kAtomic;
      case Terms::kEmptyWord:
        pieces = {textbook_ ? "ε" : "()"};
        return kAtomic;
      case Terms::kSet:
        return textbook_ ? textbook_set(term, pieces) : standard_set(term, pieces);
      case Terms::kStar:
        pieces = {Wanted{{terms_[term].left}, kAtomic, room_}, "*"};
        return kRepeated;
      case Terms::kUpTo:
        return repeat_pieces({terms_[term].left}, 0, terms_[term].right, pieces) == 1 ? kRepeated
                                                                                      : kInSequence;
      case Terms::kSequence:
        return sequence_pieces(terms_.parts(term, Terms::kSequence), pieces);
      default:
        return choice_pieces(terms_.parts(term, Terms::kChoice), pieces);
    }
  }

  // How many more rounds of the body a term allows, if it is such a repeat.
  std::uint64_t further_rounds(Term term, std::span<const Term> body) {
    if (!terms_[term].nullable || terms_[term].kind == Terms::kSequence) return 0;
    const std::optional<Terms::Optional> optional = terms_.as_optional(term);
    if (!optional && terms_[term].kind != Terms::kStar) return 0;
    if (!std::ranges::equal(terms_.parts(optional ? optional->body : terms_[term].left, Terms::kSequence),
                            body))
      return 0;
    return optional ? optional->most : kEndless;
  }

  // The repeat at the start of `rest` that saves most, if any is worth writing.
  Run longest_run(std::span<const Term> rest) {
    constexpr std::size_t kLongestBody = 32;
    constexpr double kLeastSaved = 3;  // sets
    Run best;
    double most_saved = 0;
    double body_size = 0;
    for (std::size_t length = 1; length <= std::min(kLongestBody, rest.size() - 1) && !textbook_; ++length) {
      body_size += terms_[rest[length - 1]].size;
      const std::span<const Term> body = rest.first(length);
      const std::size_t alike = std::ranges::mismatch(rest.subspan(length), rest).in2 - rest.begin();
      Run run{length, 1 + alike / length};
      run.taken = run.least * length;
      if (run.taken < rest.size()) run.further = further_rounds(rest[run.taken], body);
      run.taken += run.further != 0 ? 1 : 0;
      const double saved = static_cast<double>(run.least - 1) * body_size +
                           (run.further != 0 ? 2 * kLeastSaved + body_size : 0);
      // A body of several factors needs brackets, and then reads less easily.
      if (saved < (length == 1 ? kLeastSaved : 2 * kLeastSaved) || saved <= most_saved) continue;
      best = run;
      most_saved = saved;
      if (run.taken >= 2 * kLongestBody) break;  // a longer body would be a power of this one
    }
    return best;
  }

  // The standard syntax has r+ for r r*, and counts for a long run.
  Binding sequence_pieces(std::span<const Term> factors, Pieces& pieces) {
    std::size_t items = 0;
    while (!factors.empty()) {
      const Run run = longest_run(factors);
      items += repeat_pieces({factors.begin(), factors.begin() + static_cast<std::ptrdiff_t>(run.length)},
                             run.least, run.further, pieces);
      factors = factors.subspan(run.taken);
    }
    return items == 1 ? kRepeated : kInSequence;
  }

  // Adds `least` rounds of the body and up to `further` more, split where a count would exceed room_. Returns
  // how many repeats it added.
  std::size_t repeat_pieces(const Factors& body, std::uint64_t least, std::uint64_t further,
                            Pieces& pieces) const {
    const std::uint32_t room = textbook_ ? 1 : room_;
    std::size_t items = 0;
    for (; least != 0 || further != 0; ++items) {
      if (items > options_.max_size) refuse_size(options_);
      const std::uint64_t sure = std::min<std::uint64_t>(least, room);
      least -= sure;
      const bool is_open = least == 0 && further == kEndless;
      const std::uint64_t more = least != 0 || is_open ? 0 : std::min(further, room - sure);
      further = is_open ? 0 : further - more;
      const std::string count = count_text(sure, is_open ? kEndless : sure + more);
      const auto inner_room = static_cast<std::uint32_t>(room_ / (sure + more));
      if (textbook_ && sure == 0) {
        pieces.insert(pieces.end(), {"(ε+", Wanted{body, kLoose, inner_room}, ")"});
        continue;
      }
      pieces.emplace_back(Wanted{body, count.empty() ? kInSequence : kAtomic, inner_room});
      pieces.emplace_back(count);
    }
    return items;
  }

  static std::string count_text(std::uint64_t least, std::uint64_t most) {
    if (most == kEndless) return least == 1 ? "+" : fmt::format("{{{},}}", least);
    if (most == 1) return least == 1 ? "" : "?";
    return least == most ? fmt::format("{{{}}}", least) : fmt::format("{{{},{}}}", least, most);
  }

  Binding choice_pieces(std::vector<Term> options, Pieces& pieces) const {
    const bool optional = !textbook_ && std::erase(options, Terms::kEmptyWord) != 0;
    for (const Term option : options) {
      if (!pieces.empty()) pieces.emplace_back(textbook_ ? "+" : "|");
      pieces.emplace_back(Wanted{{option}, optional && options.size() == 1 ? kAtomic : kLoose, room_});
    }
    if (!optional) return kLoose;
    if (options.size() > 1) pieces.emplace(pieces.begin(), "(");
    pieces.emplace_back(options.size() > 1 ? ")?" : "?");
    return kRepeated;
  }

  SymbolSet symbols_of(Term set) const {
    SymbolSet symbols;
    for (const std::uint32_t column : terms_.columns(set)) {
      for (const std::uint32_t span : automaton_.columns->spans_of(ColumnId{column}))
        symbols.push_back(automaton_.columns->range(span));
    }
    const std::size_t size = automaton_.alphabet.size();
    return complemented(complemented(std::move(symbols), size), size);  // sorted and merged
  }

  Binding textbook_set(Term set, Pieces& pieces) const {
    std::string text;
    std::size_t count = 0;
    for (const auto [first, last] : symbols_of(set)) {
      for (std::uint32_t symbol = index_of(first);
           symbol <= index_of(last) && text.size() <= options_.max_size; ++symbol) {
        const std::string name = automaton_.alphabet.name(Symbol{symbol});
        const bool special = is_textbook_sign(name);
        if (count++ != 0) text += '+';
        text += !is_visible(named_character(name).value_or(0))
                    ? spell_symbol_name(name, options_.syntax)
                    : std::string(special ? "\\" : "").append(name);
      }
    }
    pieces = {text};
    return count == 1 ? kAtomic : kLoose;
  }

  std::string class_members(const SymbolSet& symbols) const {
    const Alphabet& alphabet = automaton_.alphabet;
    const auto member = [&](char32_t character) {
      return standard_character(character, "\\[]^-", options_.syntax);
    };
    std::string text;
    for (const auto [first, last] : symbols) {
      for (const auto [from, to] : characters_in(alphabet, {first, last}))
        text += member(from) + (to > from + 1 ? "-" : "") + (to > from ? member(to) : "");
      const std::size_t first_name = alphabet.size() - alphabet.long_names().size();
      for (std::size_t symbol = std::max<std::size_t>(index_of(first), first_name); symbol <= index_of(last);
           ++symbol) {
        text += spell_symbol_name(alphabet.long_names()[symbol - first_name], options_.syntax);
      }
    }
    return text;
  }

  Binding standard_set(Term set, Pieces& pieces) {
    std::string& text = set_texts_[set];
    if (text.empty()) text = standard_set_text(symbols_of(set));
    pieces = {text};
    return kAtomic;
  }

  std::string standard_set_text(const SymbolSet& symbols) const {
    const Alphabet& alphabet = automaton_.alphabet;
    if (symbols.size() == 1 && symbols[0].first == symbols[0].last) {
      const std::optional<char32_t> character = alphabet.character(symbols[0].first);
      // In brackets, a mark cannot join what stands before it, nor U+FEFF pass for a file's first bytes.
      if (character && *character > 0xff && *character <= kLastCodePoint && !is_visible(*character))
        return "[" + character_name(*character) + "]";
      return character ? standard_character(*character, "\\.[]{}()*+?|^$&~", options_.syntax)
                       : spell_symbol_name(alphabet.name(symbols[0].first), options_.syntax);
    }
    std::string listed = fmt::format("[{}]", class_members(symbols));
    // A negated class would mean more over the alphabet that the pattern is read back with.
    if (alphabet != Alphabet::unicode()) return listed;
    const std::string others = class_members(complemented(symbols, alphabet.size()));
    if (others.empty() || others == "\\n") return others.empty() ? "[\\s\\S]" : ".";
    return others.size() + 3 < listed.size() ? fmt::format("[^{}]", others) : listed;
  }

  Terms& terms_;
  const AutomatonData& automaton_;
  const ToRegexOptions& options_;
  bool textbook_;
  std::uint32_t room_ = 1;  // Wanted::room of the piece at hand
  Pieces pending_;          // the next on top
  std::map<Term, std::string> set_texts_;
};

}  // namespace

void refuse_size(const ToRegexOptions& options) {
  throw BudgetError(BudgetError::Reason::size,
                    say("the expression is longer than {}; raise {ToRegexOptions::max_size}",
                        counted(options.max_size, "byte")));
}

std::string print_term(Terms& terms, Term term, const AutomatonData& automaton,
                       const ToRegexOptions& options) {
  return Printer(terms, automaton, options).print(term);
}

}  // namespace nerode::detail
