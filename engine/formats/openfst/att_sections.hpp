// Makes transducers of what att_reader.cpp has gathered from a text, once its dialect is settled.
#pragma once

#include "formats/collector.hpp"
#include "formats/formats.hpp"
#include "formats/line_parser.hpp"
#include "formats/openfst/att_dialect.hpp"

namespace nerode::detail {

// Where a section's lines end in the collector's lists.
struct AttSection {
  std::size_t arcs;
  std::size_t accepting;
  std::size_t declared;
  std::uint32_t start;  // kNone if it has no line
  std::uint64_t first_line;
};

// A final weight stands in the collector in the place of a tag.
inline Tag tag_of_weight(float weight) { return std::bit_cast<Tag>(weight + 0.0F); }

struct AttText {
  const Collector& collector;
  std::span<const ArcDetail> details;  // for each arc
  std::span<const AttSection> sections;
  const AttDialect& dialect;
  Semiring semiring;
  Tape::Numbers made_up;  // for the sides that have names and no table
};

Sections sections_of(Operation& operation, const AttText& text);

}  // namespace nerode::detail
