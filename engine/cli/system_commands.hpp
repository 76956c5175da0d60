// reduce, and equal and included with --by.
#pragma once

#include "cli/session.hpp"

namespace nerode::cli {

Command reduce_command();
// Throws InputError for a mistake that should not wait for a long read.
void check_reduce_arguments(const Arguments& arguments);
// Reduces a system, which it may use up. The map is needed only for --map.
using Reducer = std::function<MappedNfa(Nfa& system, const RelationOptions& options)>;
// That command, once its input is read.
ExitStatus reduce_and_deliver(Session& session, Nfa&& input, const Reducer& reducer);

enum class Question { equivalence, inclusion };

Parameters comparison_options(Question question);
// Whether --by is given. Throws InputError if only the options that go with it are.
bool compares_systems(const Arguments& arguments);
ExitStatus compare_systems(Session& session, const std::vector<std::string>& operands, Question question);

}  // namespace nerode::cli
