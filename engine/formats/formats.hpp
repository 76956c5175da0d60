// The table of formats. A new format is a file with its functions, a value of Format, and a row in
// formats.cpp.
#pragma once

#include <span>
#include <variant>

#include "automata/automaton_data.hpp"
#include "io/input.hpp"
#include "io/output.hpp"
#include "language/conjunction.hpp"
#include "nerode/io.hpp"
#include "nerode/two_way.hpp"
#include "transducers/transducer_data.hpp"

namespace nerode::detail {

// An automaton whose symbols are still Boolean formulas.
struct OverFormulas {
  AutomatonData automaton;
};
// The transducers of one file, which share their tapes. Only AT&T text, .nrd and JSON can have several.
struct Sections {
  std::vector<TransducerData> parts;
  Format dialect = Format::automatic;  // of an AT&T text that only one dialect can give back
};
// Patterns come as Conditions.
using ParsedInput = std::variant<AutomatonData, OverFormulas, TwoWayDfa, Conditions, Sections>;

// With `either`, a file gives Sections only if no automaton can stand for it.
enum class Wanted { automaton, either, transducers };

// The options that these get never say Format::automatic.
using Reader = ParsedInput(Operation& operation, Input& input, const ReadOptions& options);
using Writer = void(Operation& operation, const AutomatonData& automaton, Output& output,
                    const WriteOptions& options);
// Says whether a line, trimmed and not empty, shows that a file has the format.
using Recognizer = bool(std::string_view line);

struct FormatEntry {
  Format format;
  std::string_view name;
  Reader* read;            // null if it is only written
  Writer* write;           // null if it is only read
  Recognizer* recognizes;  // for text
  std::string_view magic;  // how a binary file begins; empty for text
  // How far its lines can be trusted to show it.
  enum Signs {
    kClear,
    kVague,       // other formats' lines may pass for its own, so an extension overrides them
    kMisleading,  // its lines may pass for another format's too, so its own extension is final
  } signs = kClear;
};

constexpr bool is_att(Format format) {
  return format == Format::att || format == Format::att_foma || format == Format::att_openfst;
}

// Whether a symbol such as @P.CASE.GEN@ is a flag diacritic in an automaton of that format.
constexpr bool holds_flags(Format format) { return is_att(format) || format == Format::fst; }

// Whether a file of that format can say that its `i` is silent. A picture is never read back, so it need not.
constexpr bool holds_silent_i(Format format) {
  return format == Format::automatic || format == Format::aut || format == Format::mata ||
         format == Format::nrd || format == Format::json || format == Format::dot || format == Format::svg;
}

std::span<const FormatEntry> format_table();
const FormatEntry& entry_of(Format format);
// Throws FormatError if the format is only read.
Writer& writer_of(Format format);
// For messages, such as "mata, ba or att".
std::string format_list(bool written);

Reader read_mata, read_ba, read_nrd, read_words, read_grammar, read_timbuk, read_pattern_file, read_two_way,
    read_aut, read_jflap, read_table;
Writer write_mata, write_ba, write_att, write_nrd, write_dot, write_svg, write_grammar, write_fst, write_aut,
    write_jflap, write_json, write_table;
Recognizer is_mata_line, is_ba_line, is_att_line, is_grammar_line, is_timbuk_line, is_two_way_line,
    is_aut_line, is_jflap_line, is_json_line, is_table_line;

// BA with no move among these lines, which are all that is known of the file.
bool is_ba_state_list(std::span<const std::string_view> lines);

inline constexpr std::string_view kNrdMagic = "\x89NRD\r\n\x1a\n";
inline constexpr std::string_view kFstMagic = "\xd6\xfd\xb2\x7e";

// `format`, unless it is Format::automatic. A path without an extension, such as a device, gets Mata.
Format output_format(const std::filesystem::path& path, Format format);

// The format that a line, trimmed and not empty, shows.
std::optional<Format> format_of_line(std::string_view line);
// From an input's first bytes, which stay unread. A file of another tool that Nerode knows of is refused by
// name.
std::optional<Format> binary_format(Input& input);
// From the first lines of a decoded input, and its name. Throws ParseError if nothing tells.
Format text_format(Operation& operation, Input& input);

// Tells the format, decodes the text, and applies the options. Once ReadOptions::format is known, `adjust`
// may change the others.
ParsedInput parse_input(Operation& operation, Input input, const ReadOptions& options,
                        Wanted wanted = Wanted::automaton,
                        const std::function<void(ReadOptions&)>& adjust = {});
// Turns the operands of one operation into automata. See resolve_formulas() for `assignments`.
std::vector<AutomatonData> settle(Operation& operation, std::span<ParsedInput> inputs,
                                  const std::vector<std::string*>& assignments = {});
// The same for one operand that is wanted as transducers.
Sections settle_sections(Operation& operation, ParsedInput parsed, const ReadOptions& options);
// Both steps, for one input.
AutomatonData read_input(Operation& operation, Input input, const ReadOptions& options);

// As the public write(). It commits the output.
void write_automaton(Operation& operation, const AutomatonData& automaton, Output& output,
                     WriteOptions options);

}  // namespace nerode::detail
