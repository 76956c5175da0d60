#include "transducers/residual/refusals.hpp"

#include <fmt/core.h>

#include "automata/word_text.hpp"
#include "runtime/text.hpp"
#include "transducers/lookup/tape_text.hpp"

namespace nerode::detail {

// As `nerode apply` takes it, and whole, so that it can be tried.
std::string Refusals::spoken(const Word& word, Side side) const {
  if (word.empty()) return "ε";
  const Tape& tape = transducer_.tape(side);
  const auto is_pair = [&](const std::string& name) {
    return !options_.sequential && name.size() > 1 && name.find(':') != std::string::npos;
  };
  const std::string text =
      std::ranges::any_of(word, is_pair)
          ? joined_names(word, " ")
          : TapeText(tape, tape.word(labels_[side == Side::input ? 0 : 1])).join_surely(word);
  return "'" + escaped(text) + "'";
}

Word Refusals::word_of_inputs(const Labels& inputs) const {
  Word word;
  for (const std::uint32_t input : inputs) {
    if (input == kEndOfInput) continue;
    const TransducerArc arc = codes_ != nullptr ? codes_->arc(input, 0) : TransducerArc{input, 0, 0, 0};
    const std::string read = arc.input == 0 ? "ε" : transducer_.input.name(arc.input);
    const std::string written = arc.output == 0 ? "ε" : transducer_.output.name(arc.output);
    if (!options_.sequential && read != written) {
      word.push_back(fmt::format("{}:{}", read, written));
    } else if (arc.input != 0) {
      word.push_back(read);
    }
  }
  return word;
}

void Refusals::refuse(const TwoOutputs& reason) const {
  const Tape& tape = transducer_.output;
  const transducers::NotFunctionalError::Witness witness{
      word_of_inputs(reason.input), {tape.word(reason.outputs[0]), tape.word(reason.outputs[1])}};
  throw transducers::NotFunctionalError(
      say("the transducer is not functional: the input {} has the outputs {} and {}; leave out "
          "{Options::sequential}, and a pair of labels is one symbol",
          spoken(witness.input), spoken(witness.outputs[0], Side::output),
          spoken(witness.outputs[1], Side::output)),
      witness);
}

void Refusals::refuse(const Drift& reason, Semiring semiring) const {
  const transducers::DriftError::Witness witness{word_of_inputs(reason.word),
                                                 word_of_inputs(reason.cycle),
                                                 {State{reason.states[0]}, State{reason.states[1]}},
                                                 reason.in_outputs};
  Message cause =
      say("their outputs drift further apart with each round; leave out {Options::sequential}, and a pair of "
          "labels is one symbol");
  if (!reason.in_outputs) {
    const bool is_log = semiring == Semiring::log;
    cause = fmt::format("it weighs {:g} at the one and {:g} at the other; ", reason.cycle_weights[0],
                        reason.cycle_weights[1]);
    if (options_.encode_weights) {
      cause +=
          say("the number of paths is what drifts, and with {ReadOptions::semiring = Semiring::tropical} "
              "only the lightest counts");
    } else {
      cause += say("with {Options::encode_weights}, a weight is part of its symbol");
      if (is_log)
        cause +=
            say(", and with {ReadOptions::semiring = Semiring::tropical} as well, the number of paths cannot "
                "drift");
    }
  }
  throw transducers::DriftError(
      say("determinization would never end: {} reaches the states {} and {}, both have the cycle {}, and {}",
          spoken(witness.word), reason.states[0], reason.states[1], spoken(witness.cycle), cause),
      witness);
}

void Refusals::refuse_negative_cycle(const Labels& word) const {
  const Word inputs = word_of_inputs(word);
  throw InputError(
      say("{} leads to a negative cycle, so the weights cannot be pushed; with {Options::encode_weights}, "
          "they stay where they are",
          inputs.empty() ? "the start" : spoken(inputs)));
}

}  // namespace nerode::detail
