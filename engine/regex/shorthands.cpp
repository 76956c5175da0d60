#include "regex/shorthands.hpp"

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

// A choice of look-arounds stands within one more, so that it is a single move wherever it is used.
constexpr std::pair<std::string_view, std::string_view> kShorthands[] = {
    {R"(\b)", R"((?=(?<=\w)(?!\w)|(?<!\w)(?=\w)))"},
    {R"(\B)", R"((?=(?<=\w)(?=\w)|(?<!\w)(?!\w)))"},
    {"^", R"((?=\A|(?<=\n)))"},  // only with the flag m, as is the next
    {"$", R"((?=\z|\n))"},
    {R"(\R)", R"((?>\r\n|[\n-\r\x85\x{2028}\x{2029}]))"},
    {R"(\X)", kCluster},
    {R"(\K)", "()"},  // it moves only the start of what is reported
};

}  // namespace

std::optional<std::string_view> take_shorthand(Cursor& cursor, Flags flags) {
  if (flags.is_token && cursor.sees(R"(\K)"))
    cursor.fail(R"(\K would leave a gap between two tokens; leave it out)");
  for (const auto& [text, meaning] : kShorthands) {
    if (cursor.skip(text)) return meaning;
  }
  return std::nullopt;
}

}  // namespace nerode::detail
