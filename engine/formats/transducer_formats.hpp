// The formats that hold transducers. Each also holds automata, and a file's content tells which it has.
#pragma once

#include "formats/formats.hpp"

namespace nerode::detail {

// `wanted` is a hint, by which a reader may save work or name the line that is at fault. See as_wanted().
using EitherReader = ParsedInput(Operation& operation, Input& input, const ReadOptions& options,
                                 Wanted wanted);
// The sections share their tapes.
using SectionWriter = void(Operation& operation, std::span<const TransducerData> sections, Output& output,
                           const WriteOptions& options);

struct TransducerFormat {
  Format format;
  EitherReader* read;  // null if it is only written
  SectionWriter* write;
};

// Null if the format holds only automata.
const TransducerFormat* transducer_format(Format format);

EitherReader read_either_att, read_either_fst, read_either_nrd, read_either_json;
SectionWriter write_att_sections, write_fst_sections, write_nrd_sections, write_json_sections,
    write_dot_sections, write_svg_sections;

// What follows the cause where an automaton is wanted and the file has none.
inline constexpr std::string_view kNeedsAnAutomaton =
    "; where an automaton is needed, keep one side with transducers::project(), and drop weights with "
    "transducers::remove_weights()";

// One plain acceptor becomes an automaton, unless transducers are wanted. Throws ParseError if an automaton
// is wanted and none can stand for the sections.
ParsedInput as_wanted(Operation& operation, const Input& input, Sections sections, Wanted wanted);

// As the public write_sections(). It commits the output.
void write_sections_to(Operation& operation, std::vector<TransducerData> sections, Output& output,
                       WriteOptions options, FlagDiacritics flags = FlagDiacritics::obey);
// Leaves bare labels on that side, for AT&T text whose table is written apart. Throws FormatError if they
// would be read back as its names.
void drop_names(Operation& operation, std::span<TransducerData> sections, Side side);

// The shortest text that reads back as that weight.
std::string weight_text(float weight);

}  // namespace nerode::detail
