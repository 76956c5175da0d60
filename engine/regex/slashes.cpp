// Recognizes patterns that still have the slashes of another language around them.
#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "regex/program.hpp"
#include "runtime/text.hpp"

namespace nerode::detail {

std::optional<std::string> refusal_of_slashes(std::string_view pattern) {
  const std::size_t last = pattern.rfind('/');
  if (!pattern.starts_with('/') || last < 2) return std::nullopt;
  const std::string_view inside = pattern.substr(1, last - 1);
  const std::string_view flags = pattern.substr(last + 1);
  if (flags.find_first_not_of("dgimsuvxyABCDEGHIKMOPRSUY") != std::string_view::npos) return std::nullopt;
  if (std::set(flags.begin(), flags.end()).size() != flags.size()) return std::nullopt;
  const bool is_path = inside.find_first_of("\\[(*+?|^${") == std::string_view::npos;
  const bool is_c_comment = inside.starts_with("\\*") || inside.starts_with("[*]");
  if (flags.empty() && (is_path || is_c_comment)) return std::nullopt;
  bool in_class = false;
  for (std::size_t at = 0; at < inside.size(); at += inside[at] == '\\' ? 2 : 1) {
    if (inside[at] == '[' || inside[at] == ']') in_class = inside[at] == '[';
    if (inside[at] == '/' && !in_class) return std::nullopt;
  }
  std::string known;
  std::ranges::copy_if("imsx", std::back_inserter(known),
                       [&](char flag) { return flag != 0 && flags.find(flag) != std::string_view::npos; });
  return fmt::format(
      "the slashes{} may only mark off the pattern; if so, leave them out{}, and if they are to be matched, "
      "write the first as \\/",
      flags.empty() ? "" : " and " + quote(flags), known.empty() ? "" : " and begin with (?" + known + ")");
}

}  // namespace nerode::detail
