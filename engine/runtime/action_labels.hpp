// The syntax of the labels of a transition system.
//
// mCRL2's label is a bag of actions, such as `get(1, 2)|put`. CADP's is a gate and its offers, such as
// `PUT !1 !"a|b"`. Only CADP's can have a ! outside all brackets.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "runtime/text.hpp"

namespace nerode::detail {

inline constexpr std::string_view kTauLabel = "tau";  // mCRL2's silent label
inline constexpr std::string_view kCadpSilentLabel = "i";

bool has_offers(std::string_view label);
// A gate with its offers is one action.
std::vector<std::string_view> actions_of(std::string_view label);
// Without its arguments or offers.
std::string_view action_name(std::string_view action);
// The one spelling that mCRL2 gives to all orders of the same actions.
std::string with_sorted_actions(std::string_view label);

}  // namespace nerode::detail
