// All of Nerode. The library never prints, exits or keeps global state, and may be called from many threads.
#pragma once

#include <string_view>

#include "nerode/alphabet.hpp"
#include "nerode/automaton.hpp"
#include "nerode/bisimulation.hpp"
#include "nerode/builder.hpp"
#include "nerode/choices.hpp"
#include "nerode/context.hpp"
#include "nerode/decide.hpp"
#include "nerode/error.hpp"
#include "nerode/explain.hpp"
#include "nerode/explore.hpp"
#include "nerode/files.hpp"
#include "nerode/flex_file.hpp"
#include "nerode/generate.hpp"
#include "nerode/io.hpp"
#include "nerode/language.hpp"
#include "nerode/lexer.hpp"
#include "nerode/lexer_io.hpp"
#include "nerode/message.hpp"
#include "nerode/minimize.hpp"
#include "nerode/operations.hpp"
#include "nerode/options.hpp"
#include "nerode/regex.hpp"
#include "nerode/table.hpp"
#include "nerode/transducer.hpp"
#include "nerode/two_way.hpp"
#include "nerode/wording.hpp"
#include "nerode/words.hpp"

namespace nerode {

// Such as "0.2.0".
std::string_view version();

}  // namespace nerode
