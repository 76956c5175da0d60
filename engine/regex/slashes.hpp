// Patterns that still have the slashes of another language around them.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace nerode::detail {

// What to say if the pattern looks like /.../i, pasted from JavaScript, Perl or a Snort rule.
std::optional<std::string> doubt_about_slashes(std::string_view pattern);

}  // namespace nerode::detail
