// compose, invert, project and apply, and what the other commands do with a transducer.
#pragma once

#include "cli/session.hpp"

namespace nerode::cli {

using Optimizer = Transducer(Transducer&& transducer, const transducers::Options& options,
                             const Context& context);
// Runs minimize or determinize. Nothing if the input is an automaton, which Session::read() then has.
std::optional<ExitStatus> optimize_if_transducer(Session& session, Optimizer* optimize);
ExitStatus describe_transducer(Session& session, std::span<const Transducer> sections);
// Delivers what the function makes of each section, which it may use up.
ExitStatus deliver_each(Session& session, std::vector<Transducer> sections,
                        const std::function<Transducer(Transducer&)>& function);

}  // namespace nerode::cli
