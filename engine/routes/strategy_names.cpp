// The names of the strategies, such as "reverse+simulation", whose parts may come in any order.
#include <set>
#include <sstream>

#include "nerode/choices.hpp"
#include "routes/route.hpp"

namespace nerode::choices {
namespace {

// Returns the parts between the name's plus signs, with "forward" added if it names no direction.
std::multiset<std::string> parts_of_name(std::string_view name) {
  std::multiset<std::string> parts;
  std::istringstream stream{std::string(name)};
  for (std::string part; std::getline(stream, part, '+');) parts.insert(part);
  if (!parts.contains("reverse") && !parts.contains("forward") && !parts.empty()) parts.insert("forward");
  return parts;
}

}  // namespace

std::optional<Strategy> strategy_named(std::string_view name) {
  if (name == "auto") return Strategy::automatic;
  for (const detail::RoutePlan& plan : detail::route_plans()) {
    if (plan.name == name) return plan.strategy;
  }
  const std::multiset<std::string> parts = parts_of_name(name);
  for (const detail::RoutePlan& plan : detail::route_plans()) {
    if (parts_of_name(plan.name) == parts) return plan.strategy;
  }
  return std::nullopt;
}

std::vector<std::string_view> plain_strategy_names() {
  std::vector<std::string_view> names{"auto"};
  for (const detail::RoutePlan& plan : detail::route_plans()) {
    if (std::string_view(plan.name).find('+') == std::string_view::npos) names.emplace_back(plan.name);
  }
  return names;
}

}  // namespace nerode::choices
