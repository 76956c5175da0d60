// The labels of a Mata file, and the keys about them. Until the end each label is a symbol of the collector,
// whatever it stands for, since the keys that say so may come last.
#pragma once

#include "formats/collector.hpp"
#include "formats/formats.hpp"
#include "formats/mata/mata_syntax.hpp"

namespace nerode::detail {

enum class MataLabels { names, formulas, intervals, cubes };

class MataSymbols {
 public:
  MataSymbols(Operation& operation, TextReader& reader, Collector& collector)
      : operation_(operation), reader_(reader), collector_(collector) {}

  // The collector's symbol for a move's label.
  ColumnId label(std::string_view text);

  // These come after all moves, in this order. The middle two take what follows their keys.
  void end_moves() { used_ = static_cast<std::uint32_t>(collector_.symbols().size()); }
  void parse_declared(MataTokens& tokens, bool may_be_ranked);
  void parse_epsilon(MataTokens& tokens);
  ParsedInput finish();

  MataLabels kind = MataLabels::names;
  bool unicode = false;                // %Alphabet-utf
  bool numbers = false;                // %Alphabet-numbers
  bool characters = false;             // %Alphabet-chars
  bool automatic = false;              // %Alphabet-auto
  std::optional<std::uint64_t> width;  // %Symbol-Vars

 private:
  // Throws ParseError at the line where that label was first seen.
  [[noreturn]] void refuse(std::uint32_t id, const Message& cause) const;
  void check_declared() const;
  void check_epsilon_variables() const;
  bool are_cubes();
  AutomatonData over_intervals();
  AutomatonData over_vectors();

  Operation& operation_;
  TextReader& reader_;
  Collector& collector_;
  std::uint32_t used_ = 0;  // the collector's symbols below this are on moves
  bool declares_ = false;
  std::vector<std::uint32_t> declared_;
  std::vector<std::string> epsilons_;
};

}  // namespace nerode::detail
