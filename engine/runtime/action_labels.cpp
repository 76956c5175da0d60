#include "runtime/action_labels.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "runtime/text.hpp"

namespace nerode::detail {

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
