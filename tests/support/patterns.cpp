#include "tests/support/patterns.hpp"

namespace nerode::test {
namespace {

using Found = std::function<bool(std::size_t)>;

Pattern random_leaf(Random& random, bool may_be_anchor) {
  constexpr const char* kAnchors[] = {"^", "\\z", "(?m:^)", "(?m:$)", "\\b", "\\B"};
  constexpr std::pair<const char*, const char*> kSets[] = {
      {"a", "a"},   {"a", "a"},    {"b", "b"},       {"[ ]", " "},       {"\\n", "\n"},
      {".", "ab "}, {"\\w", "ab"}, {"[^a]", "b \n"}, {"(?s:.)", "ab \n"}};
  if (may_be_anchor && below(random, 5) == 0)
    return {Pattern::kAnchor, kAnchors[below(random, std::size(kAnchors))]};
  if (may_be_anchor && below(random, 16) == 0) return {Pattern::kSequence, "(?:)"};
  const auto [text, members] = kSets[below(random, std::size(kSets))];
  return {Pattern::kSet, text, {}, members};
}

Pattern joined(Pattern::Kind kind, const Pattern& left, const char* sign, const Pattern& right) {
  return {kind, "(?:" + left.text + sign + right.text + ")", {left, right}};
}

Pattern random_repeat(Random& random, const Pattern& body, bool may_be_possessive) {
  constexpr std::tuple<const char*, int, int> kCounts[] = {{"*", 0, -1},    {"*", 0, -1},   {"+", 1, -1},
                                                           {"?", 0, 1},     {"{2}", 2, 2},  {"{0,2}", 0, 2},
                                                           {"{2,3}", 2, 3}, {"{2,}", 2, -1}};
  const auto [sign, least, most] = kCounts[below(random, std::size(kCounts))];
  const bool is_lazy = below(random, 3) == 0;
  Pattern repeat{Pattern::kRepeat,
                 "(?:" + body.text + ")" + sign + (is_lazy ? "?" : ""),
                 {body},
                 "",
                 is_lazy,
                 least,
                 most};
  if (is_lazy || !may_be_possessive || below(random, 5) != 0) return repeat;
  return {Pattern::kAtomic, repeat.text + "+", {repeat}};
}

Pattern random_look(Random& random, Dialect dialect, int depth) {
  const bool is_ahead = below(random, 2) == 0;
  const bool is_negative = below(random, 2) == 0;
  Pattern inner = random_pattern(random, dialect, depth - 1);
  if (!is_ahead && dialect == Dialect::python) {
    inner = random_leaf(random, true);
    if (below(random, 2) == 0) inner = joined(Pattern::kSequence, inner, "", random_leaf(random, true));
  }
  const std::string opening = std::string(is_ahead ? "(?" : "(?<") + (is_negative ? "!" : "=");
  return {
      is_ahead ? Pattern::kAhead : Pattern::kBehind, opening + inner.text + ")", {inner}, "", is_negative};
}

bool anchor_holds(const std::string& anchor, std::string_view text, std::size_t at) {
  const auto is_word = [&](std::size_t place) { return place < text.size() && text[place] >= 'a'; };
  if (anchor == "^") return at == 0;
  if (anchor == "\\z") return at == text.size();
  if (anchor == "(?m:^)") return at == 0 || text[at - 1] == '\n';
  if (anchor == "(?m:$)") return at == text.size() || text[at] == '\n';
  return (is_word(at - 1) != is_word(at)) == (anchor == "\\b");
}

bool spans(const Pattern& pattern, std::string_view text, std::size_t start, std::size_t end) {
  return for_matches(pattern, text, start, [&](std::size_t own) { return own == end; });
}

bool look_holds(const Pattern& look, std::string_view text, std::size_t at) {
  bool is_seen =
      look.kind == Pattern::kAhead && for_matches(look.parts[0], text, at, [](std::size_t) { return true; });
  for (std::size_t start = 0; look.kind == Pattern::kBehind && start <= at; ++start)
    is_seen |= spans(look.parts[0], text, start, at);
  return is_seen != look.turned;
}

bool for_rounds(const Pattern& repeat, std::string_view text, std::size_t start, int done,
                const Found& found) {
  const auto go_on = [&] {
    return done != repeat.most && for_matches(repeat.parts[0], text, start, [&](std::size_t end) {
             return end == start && done >= repeat.least ? found(end)
                                                         : for_rounds(repeat, text, end, done + 1, found);
           });
  };
  if (done < repeat.least) return go_on();
  return repeat.turned ? found(start) || go_on() : go_on() || found(start);
}

}  // namespace

Pattern random_pattern(Random& random, Dialect dialect, int depth) {
  if (depth <= 0) return random_leaf(random, true);
  const int choice = below(random, dialect == Dialect::re2 ? 8 : 12);
  if (choice == 8 || choice == 9) return random_look(random, dialect, depth);
  const Pattern one = random_pattern(random, dialect, depth - 1);
  const bool has_atomic = dialect == Dialect::python || dialect == Dialect::nerode;
  if (choice < 3) return random_repeat(random, one, has_atomic);
  const Pattern other = random_pattern(random, dialect, below(random, depth));
  if (choice == 3 || choice == 4) return joined(Pattern::kChoice, one, "|", other);
  if (choice == 5) return joined(Pattern::kSequence, other, "", one);
  if (choice < 8) return joined(Pattern::kSequence, one, "", other);
  if (!has_atomic)
    return choice == 10 ? joined(Pattern::kBoth, one, "&", other)
                        : Pattern{Pattern::kNot, "(?:~(?:" + one.text + "))", {one}};
  if (choice == 10 || dialect == Dialect::python) return {Pattern::kAtomic, "(?>" + one.text + ")", {one}};
  const Pattern look = random_look(random, dialect, depth - 1);
  return {Pattern::kIf, "(?" + look.text + one.text + "|" + other.text + ")", {look, one, other}};
}

std::vector<std::string> pattern_texts(std::size_t longest) {
  std::vector<std::string> texts{""};
  for (std::size_t at = 0; texts[at].size() < longest; ++at) {
    for (const char letter : kPatternLetters) texts.push_back(texts[at] + letter);
  }
  return texts;
}

bool for_matches(const Pattern& pattern, std::string_view text, std::size_t start, const Found& found) {
  const std::vector<Pattern>& parts = pattern.parts;
  switch (pattern.kind) {
    case Pattern::kSet:
      return start < text.size() && pattern.members.find(text[start]) != std::string::npos &&
             found(start + 1);
    case Pattern::kAnchor:
      return anchor_holds(pattern.text, text, start) && found(start);
    case Pattern::kSequence:
      if (parts.empty()) return found(start);
      return for_matches(parts[0], text, start,
                         [&](std::size_t middle) { return for_matches(parts[1], text, middle, found); });
    case Pattern::kChoice:
      return for_matches(parts[0], text, start, found) || for_matches(parts[1], text, start, found);
    case Pattern::kRepeat:
      return for_rounds(pattern, text, start, 0, found);
    case Pattern::kAhead:
    case Pattern::kBehind:
      return look_holds(pattern, text, start) && found(start);
    case Pattern::kIf:
      return for_matches(parts[look_holds(parts[0], text, start) ? 1 : 2], text, start, found);
    case Pattern::kAtomic: {
      std::size_t first = 0;
      return for_matches(parts[0], text, start,
                         [&](std::size_t end) {
                           first = end;
                           return true;
                         }) &&
             found(first);
    }
    default:
      for (std::size_t end = text.size() + 1; end-- > start;) {
        const bool first = spans(parts[0], text, start, end);
        if ((pattern.kind == Pattern::kNot ? !first : first && spans(parts[1], text, start, end)) &&
            found(end))
          return true;
      }
      return false;
  }
}

bool matches_whole(const Pattern& pattern, std::string_view text) {
  return spans(pattern, text, 0, text.size());
}

bool matches_somewhere(const Pattern& pattern, std::string_view text) {
  for (std::size_t start = 0; start <= text.size(); ++start) {
    if (for_matches(pattern, text, start, [](std::size_t) { return true; })) return true;
  }
  return false;
}

}  // namespace nerode::test
