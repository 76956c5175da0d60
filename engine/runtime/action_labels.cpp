#include "runtime/action_labels.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/text.hpp"

namespace nerode::detail {

std::vector<std::string_view> split_outside_brackets(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  std::size_t begin = 0;
  bool is_quoted = false;
  for (std::size_t at = 0, depth = 0; at < text.size(); ++at) {
    const char byte = text[at];
    is_quoted ^= byte == '"';
    if (is_quoted) continue;
    if (byte == '(' || byte == '[' || byte == '{') ++depth;
    if ((byte == ')' || byte == ']' || byte == '}') && depth != 0) --depth;
    if (byte != separator || depth != 0) continue;
    parts.push_back(text.substr(begin, at - begin));
    begin = at + 1;
  }
  parts.push_back(text.substr(begin));
  return parts;
}

bool has_offers(std::string_view label) { return split_outside_brackets(label, '!').size() > 1; }

std::vector<std::string_view> actions_of(std::string_view label) {
  return has_offers(label) ? std::vector{label} : split_outside_brackets(label, '|');
}

std::string_view action_name(std::string_view action) {
  return trim(action.substr(0, action.find_first_of("(!")));
}

std::string with_sorted_actions(std::string_view label) {
  if (label.find('|') == std::string_view::npos || label.ends_with('|')) return std::string(label);
  std::vector<std::string_view> actions = actions_of(label);
  std::ranges::sort(actions);
  return fmt::to_string(fmt::join(actions, "|"));
}

}  // namespace nerode::detail
