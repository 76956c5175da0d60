// All of Nerode. The library never prints, exits or keeps global state, and may be called from many threads.
#pragma once

#include <string_view>

#include "nerode/alphabet.hpp"
#include "nerode/automaton.hpp"
#include "nerode/builder.hpp"
#include "nerode/context.hpp"
#include "nerode/error.hpp"
#include "nerode/generate.hpp"
#include "nerode/io.hpp"
#include "nerode/minimize.hpp"

namespace nerode {

// Such as "0.1.0".
std::string_view version();

}  // namespace nerode
