// Reads OpenFst's binary files of the types vector and const.
#include <fmt/core.h>

#include "formats/formats.hpp"
#include "formats/openfst/fst_binary.hpp"
#include "runtime/text.hpp"
#include "transducers/weights.hpp"

namespace nerode::detail {
namespace {

class FstReader {
 public:
  FstReader(Operation& operation, Input& input)
      : operation_(operation), input_(input), in_(operation, input), table_(operation, Semiring::tropical) {}

  TransducerData read(const ReadOptions& options) && {
    read_header();
    const Tape input = take_tape(kInputSymbols);
    Tape output = take_tape(kOutputSymbols);
    if (input.stored && output.stored && input.stored->bytes == output.stored->bytes) output = input;
    if (constant_) {
      read_constant();
    } else {
      read_vector();
    }
    if (!in_.at_end())
      in_.fail("something follows the automaton's end; put each automaton in a file of its own");
    if (start_ < -1 || start_ >= std::int64_t{table_.states()})
      in_.fail("the initial state is not among the states");
    if (bound_ > table_.states())
      in_.fail(fmt::format("a move leads to state {}, which is not among the states", bound_ - 1));
    if (start_ >= 0) table_.start = static_cast<std::uint32_t>(start_);
    if (options.semiring) table_.semiring = *options.semiring;
    table_.arcs.shrink();
    sort_rows(operation_, table_);
    TransducerData transducer{share(std::move(table_)), input, output, precision_};
    name_all_labels(transducer);
    return with_given_tables(std::move(transducer), options);
  }

 private:
  void read_header() {
    if (input_.peek(kFstMagic.size()) != kFstMagic)
      in_.fail(
          say("this is not a binary file of OpenFst; for its text, use {ReadOptions::format = Format::att}"));
    in_.take<std::int32_t>();
    const std::string type = in_.take_string();
    const std::string arcs = in_.take_string();
    const auto version = in_.take<std::int32_t>();
    constant_ = type == "const";
    doubles_ = arcs == "log64" || arcs == "tropical64";
    if ((type != "vector" && !constant_) || (version != kFstVersion && !(constant_ && version == 1)))
      in_.fail(
          fmt::format("the type {} in version {} is not read; convert it with fstconvert --fst_type=vector",
                      quote(type), version));
    if (arcs != "standard" && arcs != "log" && !doubles_)
      in_.fail("the arc type " + quote(arcs) + " is not read");
    if (arcs.starts_with("log")) table_.semiring = Semiring::log;
    if (doubles_) precision_.wide = table_.semiring;
    flags_ = in_.take<std::int32_t>() | (version == 1 ? kAligned : 0);
    in_.take<std::uint64_t>();  // properties, which are not trusted
    start_ = in_.take<std::int64_t>();
    states_ = in_.take<std::int64_t>();
    in_.take<std::int64_t>();  // the number of arcs, which a vector need not state
    if (states_ < (constant_ ? 0 : -1) || states_ > std::int64_t{kMaxLabel})
      in_.fail("the number of states is damaged");
  }

  Tape take_tape(FstFlags side) {
    if ((flags_ & side) == 0) return {};
    std::string bytes;
    Tape tape = Tape::of_table(in_.take_symbols(bytes));
    tape.stored = std::make_shared<const Tape::Stored>(Tape::Stored{tape.table, std::move(bytes)});
    return tape;
  }

  float take_weight(std::uint32_t state) {
    if (!doubles_) return checked(in_.take<float>(), state);
    const auto weight = in_.take<double>();
    const float narrow = checked(weight, state);
    precision_.is_rounded |= narrow != weight;
    return narrow;
  }

  float checked(double weight, std::uint32_t state) const {
    if (!is_weight(weight) || (weight > std::numeric_limits<float>::max() && weight != kNoPath)) [[unlikely]]
      in_.fail(
          fmt::format("state {} has {} for a weight, which is no finite number of 32 bits", state, weight));
    return static_cast<float>(weight) + 0.0F;
  }

  void take_state() {
    table_.finals.push_back(take_weight(checked_transducer_states(table_.states() + std::uint64_t{1}) - 1));
  }

  void take_row(std::uint32_t source, std::uint64_t count) {
    for (; count > 0; --count) {
      const auto [input, output] = in_.take<std::array<std::uint32_t, 2>>();
      if ((input | output) > kMaxLabel) [[unlikely]]
        in_.fail(fmt::format("a move of state {} has a negative label", source));
      const float weight = take_weight(source);
      const auto target = in_.take<std::uint32_t>();
      if (constant_ && doubles_) in_.take<std::uint32_t>();  // padding
      if (weight != kNoPath) table_.arcs.push_back({input, output, weight, target});
      bound_ = std::max(bound_, target + std::uint64_t{1});
    }
    table_.offsets.push_back(table_.arcs.size());
  }

  // A file that was written to a pipe may not state its size.
  void read_vector() {
    while (states_ < 0 ? !in_.at_end() : table_.states() < states_) {
      take_state();
      take_row(table_.states() - 1, in_.take<std::uint64_t>());
    }
  }

  void read_constant() {
    const std::uint64_t alignment = (flags_ & kAligned) != 0 ? 16 : 1;
    in_.align(alignment);
    Buffer<std::uint32_t> counts(operation_);
    for (std::uint64_t arcs = 0; table_.states() < states_; arcs += counts.back()) {
      take_state();
      const auto [first, count, input_epsilons, output_epsilons] = in_.take<std::array<std::uint32_t, 4>>();
      if (first != arcs) in_.fail("the table of states is damaged");
      counts.push_back(count);
    }
    in_.align(alignment);
    for (std::uint32_t state = 0; state < counts.size(); ++state) take_row(state, counts[state]);
  }

  // OpenFst computes with labels that a table lacks. Here they are named by their numbers.
  void name_all_labels(TransducerData& transducer) const {
    const bool is_one_table = transducer.input.table == transducer.output.table;
    for (const Side side : {Side::input, Side::output}) {
      if (!unnamed_label(operation_, transducer, side)) continue;
      Tape tape = transducer.tape(side);
      SymbolTable table = *tape.table;
      const LabelsByName taken = labels_by_name(*tape.table);
      for (const std::uint32_t label : used_labels(operation_, *transducer.table, side)) {
        std::string name = std::to_string(label);
        while (taken.contains(name)) name += '_';
        table.try_emplace(label, name);
      }
      tape.table = std::make_shared<const SymbolTable>(std::move(table));
      tape.stored = std::make_shared<const Tape::Stored>(Tape::Stored{tape.table, tape.stored->bytes});
      if (is_one_table || side == Side::input) transducer.input = tape;
      if (is_one_table || side == Side::output) transducer.output = tape;
    }
  }

  // The tables of the options take the place of the file's. ReadOptions::symbols serves the output side of an
  // acceptor too.
  TransducerData with_given_tables(TransducerData transducer, const ReadOptions& options) const {
    if (!options.symbols && !options.output_symbols) return transducer;
    const bool is_one_table = !options.output_symbols && is_acceptor(operation_, transducer);
    if (options.symbols) transducer.input = Tape::of_table(options.symbols);
    if (options.output_symbols) transducer.output = Tape::of_table(options.output_symbols);
    if (is_one_table) transducer.output = transducer.input;
    for (const Side side : {Side::input, Side::output}) {
      if (const std::optional<std::uint32_t> label = unnamed_label(operation_, transducer, side))
        in_.fail(fmt::format("the label {} is not in the symbol table{}", *label,
                             side == Side::output ? " of the output side" : ""));
    }
    return transducer;
  }

  Operation& operation_;
  Input& input_;
  BinaryReader in_;
  Precision precision_;
  bool constant_ = false;
  bool doubles_ = false;
  std::int32_t flags_ = 0;
  std::int64_t start_ = 0;
  std::int64_t states_ = 0;
  std::uint64_t bound_ = 0;  // above every target
  ArcTable table_;
};

}  // namespace

ParsedInput read_fst(Operation& operation, Input& input, const ReadOptions& options) {
  return Sections{{FstReader(operation, input).read(options)}};
}

}  // namespace nerode::detail
