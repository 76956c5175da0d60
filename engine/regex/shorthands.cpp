// The escapes and anchors that are short for a pattern, such as \b.
#include "regex/classes.hpp"
#include "regex/properties.hpp"

namespace nerode::detail {
namespace {

// An extended grapheme cluster, by Unicode Standard Annex #29.
constexpr std::string_view kCluster = R"re((?x)(?>
    \r\n | [\p{GCB=Control}\r\n]
  | \p{GCB=Prepend}*
    (?: \p{GCB=L}* (?: \p{GCB=V}+ | \p{GCB=LV}\p{GCB=V}* | \p{GCB=LVT} ) \p{GCB=T}* | \p{GCB=L}+ | \p{GCB=T}+
      | \p{GCB=Regional_Indicator}{2}
      | \p{Extended_Pictographic} (?: \p{GCB=Extend}* \p{GCB=ZWJ} \p{Extended_Pictographic} )*
      | [^\p{GCB=Control}\r\n] )
    [\p{GCB=Extend}\p{GCB=ZWJ}\p{GCB=SpacingMark}]* ))re";

constexpr std::string_view kWordStart = R"((?=(?<!\w)(?=\w)))";
constexpr std::string_view kWordEnd = R"((?=(?<=\w)(?!\w)))";

// Several look-arounds stand within one more, so that they are a single move wherever they are used.
constexpr std::pair<std::string_view, std::string_view> kWordEdges[] = {
    {"[[:<:]]", kWordStart},  // as in PCRE and BSD
    {"[[:>:]]", kWordEnd},
    {R"(\b{start})", kWordStart},  // as in Rust
    {R"(\b{end})", kWordEnd},
    {R"(\b{start-half})", R"((?<!\w))"},
    {R"(\b{end-half})", R"((?!\w))"},
    {R"(\b)", R"((?=(?<=\w)(?!\w)|(?<!\w)(?=\w)))"},
    {R"(\B)", R"((?=(?<=\w)(?=\w)|(?<!\w)(?!\w)))"},
};

constexpr std::pair<std::string_view, std::string_view> kShorthands[] = {
    {"^", R"((?=\A|(?<=\n)))"},  // only with the flag m, as is the next
    {"$", R"((?=\z|\n))"},      {R"(\R)", R"((?>\r\n|[^\V]))"},
    {R"(\X)", kCluster},        {R"(\K)", "()"},  // it moves only the start of what is reported
};

}  // namespace

std::optional<std::string_view> take_shorthand(Cursor& cursor, Flags flags) {
  if (flags.is_token && cursor.sees(R"(\K)"))
    cursor.fail(R"(\K would leave a gap between two tokens; leave it out)");
  const std::size_t column = cursor.column();
  if (flags.bytes && cursor.sees(R"(\X)")) refuse_over_bytes(R"(\X)", column);
  for (const auto& [text, meaning] : kWordEdges) {
    if (!cursor.skip(text)) continue;
    check_letters(flags, column);
    if (text.size() == 2 && cursor.sees("{")) {
      throw RegexError(
          column, R"(of the edges with a name, only \b{start}, \b{end}, \b{start-half} and \b{end-half} )"
                  R"(are supported; for a brace after \b, write \{)");
    }
    return meaning;
  }
  for (const auto& [text, meaning] : kShorthands) {
    if (cursor.skip(text)) return meaning;
  }
  return std::nullopt;
}

}  // namespace nerode::detail
