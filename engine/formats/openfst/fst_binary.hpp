// The fields of OpenFst's binary files: little-endian numbers, strings after their lengths, and symbol
// tables.
#pragma once

#include <cstring>

#include "automata/automaton_data.hpp"
#include "io/input.hpp"
#include "nerode/io.hpp"
#include "transducers/transducer_data.hpp"

namespace nerode::detail {

enum FstFlags : std::int32_t { kInputSymbols = 1, kOutputSymbols = 2, kAligned = 4 };
inline constexpr std::int32_t kFstVersion = 2;

class BinaryReader {
 public:
  BinaryReader(Operation& operation, Input& input)
      : operation_(operation), input_(input), block_(operation, 1 << 16) {}

  template <class T>
  T take() {
    T value;
    if (rest_.size() < sizeof value) refill(sizeof value);
    std::memcpy(&value, rest_.data(), sizeof value);
    rest_.remove_prefix(sizeof value);
    return value;
  }
  std::string take_string();
  // `bytes` receives them as they were.
  SymbolTable take_symbols(std::string& bytes);
  // Moves on to a multiple of that many bytes.
  void align(std::uint64_t bytes) {
    while ((read_ - rest_.size()) % bytes != 0) take<char>();
  }
  bool at_end() { return rest_.empty() && input_.peek(1).empty(); }

  [[noreturn]] void fail(const Message& cause) const { input_.fail(0, cause); }

 private:
  void refill(std::size_t least);

  Operation& operation_;
  Input& input_;
  Buffer<char> block_;
  std::string_view rest_;
  std::uint64_t read_ = 0;
};

template <class... Numbers>
void put_binary(std::string& out, Numbers... numbers) {
  (out.append(reinterpret_cast<const char*>(&numbers), sizeof numbers), ...);
}
void put_binary_string(std::string& out, std::string_view text);
// The tape has a table.
void put_binary_symbols(std::string& out, const Tape& tape);

// As read_symbols().
SymbolTable read_symbol_input(Operation& operation, Input input);
// Where its labels were made up, those of WriteOptions::symbols take their place.
TransducerData with_given_labels(Operation& operation, const TransducerData& transducer,
                                 const WriteOptions& options);

}  // namespace nerode::detail
