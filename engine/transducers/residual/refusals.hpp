// Words the reasons for which a transducer cannot be determinized or minimized.
#pragma once

#include "transducers/coding.hpp"
#include "transducers/residual/determinize.hpp"
#include "transducers/transducer_data.hpp"

namespace nerode::detail {

class Refusals {
 public:
  // The labels that are in use on the input side and on the output side.
  using UsedLabels = std::array<Buffer<std::uint32_t>, 2>;

  // `codes` is what the search's inputs stand for, or null if they are the transducer's own.
  Refusals(const TransducerData& transducer, const UsedLabels& labels, const Codes* codes,
           const transducers::Options& options)
      : transducer_(transducer), labels_(labels), codes_(codes), options_(options) {}

  [[noreturn]] void refuse(const TwoOutputs& reason) const;
  [[noreturn]] void refuse(const Drift& reason, Semiring semiring) const;
  // `word` leads from the start to the negative cycle.
  [[noreturn]] void refuse_negative_cycle(const Labels& word) const;

 private:
  std::string spoken(const Word& word, Side side = Side::input) const;
  Word word_of_inputs(const Labels& inputs) const;

  const TransducerData& transducer_;
  const UsedLabels& labels_;
  const Codes* codes_;
  const transducers::Options& options_;
};

}  // namespace nerode::detail
