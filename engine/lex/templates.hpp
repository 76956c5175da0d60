// The parts of a scanner that do not depend on its rules, in the order of the file. source_text.hpp has their
// notation.
//
// The user's code may have any name that flex's own scanner for the same options lacks, as a variable or as a
// macro. So every other name here has the private prefix, even that of a parameter or a label.
#pragma once

#include <string_view>

namespace nerode::lex::templates {

// NOLINTBEGIN(readability-identifier-naming)
// interface_templates.cpp
extern const std::string_view kTypes;      // which the header has too
extern const std::string_view kFunctions;  // likewise: those for buffers
extern const std::string_view kActionMacros;
extern const std::string_view kAccessors;  // after the user's first section, which may have their types
extern const std::string_view kLexDeclaration;
// scan_templates.cpp
extern const std::string_view kTokenMacros;
extern const std::string_view kState;
extern const std::string_view kHooks;  // what the user may have defined
extern const std::string_view kLexBegin;
extern const std::string_view kLexLoop;
extern const std::string_view kLexEnd;
// input_templates.cpp
extern const std::string_view kMoving;
extern const std::string_view kReading;
extern const std::string_view kConditionStack;
// buffer_templates.cpp
extern const std::string_view kBuffers;
extern const std::string_view kMemoryBuffers;
// lifetime_templates.cpp
extern const std::string_view kLifetime;
extern const std::string_view kEarlyMembers;
extern const std::string_view kClassMembers;
extern const std::string_view kForEpilogue;
// The text of include/FlexLexer.h.
extern const std::string_view kFlexLexerHeader;
// NOLINTEND(readability-identifier-naming)

}  // namespace nerode::lex::templates
