// Patterns that still have the slashes of another language around them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace nerode::detail {

// If the pattern looks like /.../i, pasted from JavaScript, Perl or a Snort rule, returns why it is refused.
std::optional<std::string> refusal_of_slashes(std::string_view pattern);

}  // namespace nerode::detail
