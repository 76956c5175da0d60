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
#include "runtime/text.hpp"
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

// The options that these get never say Format::automatic. To a reader, ReadOptions::wanted is only a hint, by
// which it may save work or name the line that is at fault.
using Reader = ParsedInput(Operation& operation, Input& input, const ReadOptions& options);
using Writer = void(Operation& operation, const AutomatonData& automaton, Output& output,
                    const WriteOptions& options);
// The sections share their tapes.
using SectionWriter = void(Operation& operation, std::span<const TransducerData> sections, Output& output,
                           const WriteOptions& options);
// Says whether a line, trimmed and not empty, shows that a file has the format.
using Recognizer = bool(std::string_view line);

struct FormatEntry {
  enum Trait : unsigned {
    kVague = 1,       // other formats' lines may pass for its own, so an extension overrides them
    kMisleading = 2,  // its lines may pass for another format's too, so its own extension is final
    kHoldsFlags = 4,  // these two are as in FormatInfo
    kHoldsSilentI = 8,
  };

  Format format;
  std::string_view name;
  Reader* read;                   // null if the format is only written
  Writer* write;                  // null if it is only read
  SectionWriter* write_sections;  // null if it holds only automata
  Recognizer* recognizes;         // null if no line of text shows it
  unsigned traits = 0;
  std::string_view magic = {};  // how a binary file begins; empty for text
};

constexpr bool is_att(Format format) {
  return format == Format::att || format == Format::att_foma || format == Format::att_openfst;
}

std::span<const FormatEntry> format_table();
const FormatEntry& entry_of(Format format);

Reader read_mata, read_ba, read_nrd, read_words, read_grammar, read_timbuk, read_pattern_file, read_two_way,
    read_aut, read_jflap, read_table, read_att, read_fst, read_either_nrd, read_json;
Writer write_mata, write_ba, write_att, write_nrd, write_dot, write_svg, write_grammar, write_fst, write_aut,
    write_jflap, write_json, write_table;
SectionWriter write_att_sections, write_fst_sections, write_nrd_sections, write_json_sections,
    write_dot_sections, write_svg_sections;
Recognizer is_mata_line, is_ba_line, is_att_line, is_grammar_line, is_timbuk_line, is_two_way_line,
    is_aut_line, is_jflap_line, is_json_line, is_table_line;

// BA with no move among these lines, which are all that is known of the file.
bool is_ba_state_list(std::span<const std::string_view> lines);

inline constexpr std::string_view kNrdMagic = "\x89NRD\r\n\x1a\n";
inline constexpr std::string_view kFstMagic = "\xd6\xfd\xb2\x7e";

inline constexpr const char* kSecondAutomaton =
    "a second automaton begins here; put each in a file of its own";

// The format that a line, trimmed and not empty, shows.
std::optional<Format> format_of_line(std::string_view line);
// From an input's first bytes, which stay unread. A file of another tool that Nerode knows of is refused by
// name.
std::optional<Format> binary_format(Input& input);
// From the first lines of a decoded input, and its name. Throws ParseError if nothing tells.
Format text_format(Operation& operation, Input& input);

// Tells the format, decodes the text, and applies the options. `options` ends up as the input was read by it.
ParsedInput parse_input(Operation& operation, Input input, ReadOptions& options);
// Turns the operands of one operation into automata. None is Sections. See resolve_formulas() for
// `assignments`.
std::vector<AutomatonData> settle(Operation& operation, std::span<ParsedInput> inputs,
                                  const std::vector<std::string*>& assignments = {});
// Both steps, for one input that must be an automaton.
AutomatonData read_input(Operation& operation, Input input, ReadOptions options);

// Whether an automaton can stand for the sections, and if not, the reason.
bool is_one_automaton(Operation& operation, std::span<const TransducerData> sections);
std::string why_no_automaton(Operation& operation, std::span<const TransducerData> sections);
// What follows that reason in a message.
inline Message advice_for_transducer() {
  return say(
      "; where an automaton is needed, keep one side with {transducers::project()}, and drop weights with "
      "{transducers::remove_weights()}");
}

// Leaves bare labels on that side, for AT&T text whose table is written apart. Throws FormatError if they
// would be read back as its names.
void drop_names(Operation& operation, std::span<TransducerData> sections, Side side);

// The shortest text that reads back as that weight.
inline std::string weight_text(float weight) { return fmt::format("{}", weight); }

}  // namespace nerode::detail
