// The formats that hold transducers. Each also holds automata, and a file's content tells which it has.
#pragma once

#include "formats/formats.hpp"

namespace nerode::detail {

// With Wanted::automaton it refuses a transducer, and with Wanted::transducers it makes one of an automaton.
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

// For a reader that has made transducers, whatever is wanted. One plain acceptor becomes an automaton, unless
// transducers are wanted.
ParsedInput as_wanted(Operation& operation, const Input& input, Sections sections, Wanted wanted);

// With the tables of the options in place of the transducer's own. ReadOptions::symbols serves the output
// side of an acceptor too.
TransducerData with_given_tables(Operation& operation, const Input& input, TransducerData transducer,
                                 const ReadOptions& options);

// The shortest text that reads back as that weight.
std::string weight_text(float weight);

}  // namespace nerode::detail
