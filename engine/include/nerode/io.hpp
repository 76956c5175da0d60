// Reading and writing automata and transducers. docs/formats.md describes each format.
//
// A file means what its own tool makes of it. Readers throw ParseError if a file is malformed, or if it has
// two plausible meanings. What a writer writes reads back as the same automaton. If the format cannot hold
// the automaton, the writer throws FormatError before it writes anything.
//
// What is read from .fst keeps that file's labels, symbol tables and arc type through every operation, and is
// written to .fst with them.
#pragma once

#include <array>
#include <filesystem>
#include <functional>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"
#include "nerode/files.hpp"
#include "nerode/language.hpp"
#include "nerode/regex.hpp"
#include "nerode/symbol_table.hpp"
#include "nerode/transducer.hpp"
#include "nerode/two_way.hpp"

namespace nerode {

enum class Format {
  automatic,  // reading: told from the content; writing: from the extension, and Mata for a stream
  mata,
  ba,
  att,  // reading: either dialect; writing: foma's
  att_foma,
  att_openfst,
  nrd,
  words,  // read only
  dot,    // written only
  grammar,
  timbuk,   // read only
  regex,    // read only; its name is "re"
  two_way,  // read only; its name is "2dfa"
  fst,      // OpenFst's binary form
  aut,      // Aldebaran
  jflap,    // its name is "jff"
  json,
  csv,  // a transition table
  tsv,
  svg,  // written only: a picture of a small automaton
};

struct FormatInfo {
  bool is_read;
  bool is_written;
  bool holds_transducers;
  bool holds_flags;     // a symbol such as @P.CASE.GEN@ is a flag diacritic in it
  bool holds_silent_i;  // it loses nothing of Alphabet::has_silent_i()
};

// Format::automatic gets what Mata has.
FormatInfo info_of(Format format);
bool is_binary(Format format);
// A format's name is its extension without the dot, such as "mata", or "att-foma" and "att-openfst".
std::string_view format_name(Format format);
std::optional<Format> format_named(std::string_view name);
std::optional<Format> format_of_path(const std::filesystem::path& path);
// The format in which write() would write an automaton to that path: `format`, or else that of the extension,
// or Mata if there is none. Throws InputError for an unknown extension.
Format output_format(const std::filesystem::path& path, Format format = Format::automatic);

// The dialect in which an automaton goes back to the tool that it came from: Format::att_openfst if it stems
// from AT&T text with one label a line, and otherwise Format::att.
Format att_dialect_of(const Automaton& automaton);

// What becomes of symbols such as @P.CASE.GEN@, when AT&T text or .fst is read as an automaton.
enum class FlagDiacritics {
  automatic,  // the same as `obey`
  obey,       // the automaton has only the paths that the flags allow, and ε-moves in their place
  keep,       // the flags stay symbols, for a result that goes back to foma or HFST
};

// Whether some symbol has the form of a flag diacritic.
bool has_flag_diacritics(const Alphabet& alphabet);

// Which kind of contents the caller of read() can use.
enum class Wanted {
  either,       // transducers only if no automaton can stand for the file
  automaton,    // a transducer or a weight is a ParseError, which names its line
  transducers,  // an automaton becomes a transducer
};

struct ReadOptions {
  Format format = Format::automatic;
  // The alphabet of the result, which must have every symbol that a move uses. By default, the file's.
  std::optional<Alphabet> alphabet = {};
  // The encoding of a text that is not UTF-8 and has no byte-order mark, such as "ISO-8859-2".
  std::string encoding = {};
  Syntax syntax = Syntax::standard;  // of a .re file
  // The table of an AT&T text's names, as with fstcompile --isymbols, or of a .fst file's labels. It
  // overrides a table in the file.
  std::optional<SymbolTable> symbols = {};
  // If this points to an empty value, that value receives the table that an automaton was read with.
  std::optional<SymbolTable>* found_symbols = nullptr;
  FlagDiacritics flag_diacritics = FlagDiacritics::automatic;
  // For a .re file, these two are RegexOptions::search and RegexOptions::tagged.
  bool search = false;
  bool tag_patterns = true;
  // A word list gives its minimal DFA in place of its trie, which is never built. That is several times as
  // quick as reading and then minimizing, in a fraction of the memory.
  bool minimize_words = false;
  // For a transducer, `symbols` names the input side and this table the output side. Without this table,
  // `symbols` names both sides of an acceptor, and of a text whose outputs are no numbers.
  std::optional<SymbolTable> output_symbols = {};
  // The semiring of a transducer. By default it is the file's, and tropical for AT&T text, which does not
  // say.
  std::optional<Semiring> semiring = {};
  // Each move of AT&T text has one label, so a fourth field is a weight, as with fstcompile --acceptor.
  bool acceptor = false;
  // How AT&T text spells ε besides @0@, such as "ε" or "eps". It is needed only where the text leaves a
  // doubt.
  std::string epsilon = {};
  Wanted wanted = Wanted::either;  // only read() heeds this; the other readers know what they want
  // Called as soon as the format is known, with a copy of these options that names it. The rest is read by
  // that copy, so the function may adjust it to the format. It may also throw, to spare a long read.
  std::function<void(ReadOptions&)> on_format = {};
};

// What read() has found in a file: an automaton, a pattern, a two-way DFA, or one or more transducers. It is
// an immutable value, and cheap to copy.
class Contents {
 public:
  // The contents of a .re file that has this language.
  explicit Contents(const Language& language);

  Format format() const;
  // For transducers in AT&T text that only one dialect can give back, that dialect. Otherwise the same as
  // format().
  Format dialect() const;

  // If it has transducers, then language() and automaton() throw ParseError.
  bool has_transducers() const;
  // Whether its symbols are Boolean formulas, as in Mata's @NFA-bits. See languages_of().
  bool has_formulas() const;
  // Null unless the file has a two-way DFA. The functions below convert it.
  const TwoWayDfa* two_way_dfa() const;

  Language language(const Context& context = {}) const;
  Nfa automaton(const Context& context = {}) const;
  // One transducer, or several, as lt-print writes them. An automaton becomes one.
  std::vector<Transducer> sections(const Context& context = {}) const;

 private:
  friend Contents read(const Source& source, const ReadOptions& options, const Context& context);
  friend std::vector<Language> languages_of(std::span<const Contents> operands, const Context& context,
                                            std::span<Word> words);
  struct Data;
  explicit Contents(Data data);

  std::shared_ptr<const Data> data_;
};

// Reads a file of any kind and format. All the other readers are short for this one.
Contents read(const Source& source, const ReadOptions& options = {}, const Context& context = {});

// The languages of the operands of one operation, with their symbols made to agree. Bare labels get the names
// of another operand's symbol table, and operands with formulas get one alphabet, over the variables of all.
// Each symbol of `words` is then an assignment to those variables, and is replaced by its name in that
// alphabet.
std::vector<Language> languages_of(std::span<const Contents> operands, const Context& context = {},
                                   std::span<Word> words = {});

// These five refuse a transducer, and an automaton with weights. `name` stands for a stream in messages.
Nfa read_nfa(const std::filesystem::path& path, const ReadOptions& options = {}, const Context& context = {});
Nfa read_nfa(std::istream& stream, const std::string& name, const ReadOptions& options = {},
             const Context& context = {});
Nfa parse_nfa(std::string_view content, const ReadOptions& options = {}, const Context& context = {});
// The operands of one operation, as languages_of() makes them agree.
std::vector<Nfa> read_nfas(const std::vector<std::filesystem::path>& paths, const ReadOptions& options = {},
                           const Context& context = {});
// Throws InputError if the automaton is not deterministic.
Dfa read_dfa(const std::filesystem::path& path, const ReadOptions& options = {}, const Context& context = {});

// These take any automaton too. The first four throw ParseError if the file has several transducers.
Transducer read_transducer(const Source& source, const ReadOptions& options = {},
                           const Context& context = {});
Transducer read_transducer(const std::filesystem::path& path, const ReadOptions& options = {},
                           const Context& context = {});
Transducer read_transducer(std::istream& stream, const std::string& name, const ReadOptions& options = {},
                           const Context& context = {});
Transducer parse_transducer(std::string_view content, const ReadOptions& options = {},
                            const Context& context = {});
std::vector<Transducer> read_sections(const std::filesystem::path& path, const ReadOptions& options = {},
                                      const Context& context = {});
std::vector<Transducer> read_sections(std::istream& stream, const std::string& name,
                                      const ReadOptions& options = {}, const Context& context = {});

struct WriteOptions {
  Format format = Format::automatic;
  // Keep only the language where the format cannot hold more: drop tags, unused symbols and isolated states,
  // and add a helper state if one is needed. For a transducer: unite sections, round weights of 64 bits, and
  // write AT&T text though it cannot name the log semiring.
  bool lossy = false;
  // The labels for .fst and OpenFst's AT&T text, which then has labels in place of names. Symbols that the
  // table lacks get further labels.
  std::optional<SymbolTable> symbols = {};
  // What becomes of a transducer's flag diacritics in a format that holds only automata.
  FlagDiacritics flag_diacritics = FlagDiacritics::automatic;
};

// After a failure or a power cut, a path has its old file or the new one, whole. An Output is committed.
void write(const Automaton& automaton, Output& output, const WriteOptions& options = {},
           const Context& context = {});
void write(const Automaton& automaton, const std::filesystem::path& path, const WriteOptions& options = {},
           const Context& context = {});
void write(const Automaton& automaton, std::ostream& stream, const WriteOptions& options = {},
           const Context& context = {});
std::string to_string(const Automaton& automaton, const WriteOptions& options = {},
                      const Context& context = {});

// A transducer goes to AT&T text, .fst, .nrd, JSON, Graphviz or SVG; and to the other formats if an automaton
// can stand for it. The default is AT&T text, and in the log semiring JSON. WriteOptions::symbols gives
// labels to a transducer that was read as names alone.
void write_sections(std::span<const Transducer> sections, Output& output, const WriteOptions& options = {},
                    const Context& context = {});
void write_sections(std::span<const Transducer> sections, const std::filesystem::path& path,
                    const WriteOptions& options = {}, const Context& context = {});
void write_sections(std::span<const Transducer> sections, std::ostream& stream,
                    const WriteOptions& options = {}, const Context& context = {});
void write(const Transducer& transducer, const std::filesystem::path& path, const WriteOptions& options = {},
           const Context& context = {});
std::string to_string(const Transducer& transducer, const WriteOptions& options = {},
                      const Context& context = {});

// OpenFst keeps symbol tables in files of their own. Each of these two returns the tables to write beside a
// result, and prepares the result to be written with their labels. The first changes WriteOptions::symbols,
// which may have labels to begin with. The second returns a table for each of `sides`.
SymbolTable set_symbols_apart(const Alphabet& alphabet, WriteOptions& options);
std::vector<SymbolTable> set_symbols_apart(std::vector<Transducer>& sections, std::span<const Side> sides,
                                           Format format, const Context& context = {});

// Writes the `map` of minimize_with_map() or reduce_with_map(). Each state of `input` gets a line with its
// name, a tab, and `-` or the state that it became. That is named as in a file of `result` in that format.
void write_map(const Automaton& input, std::span<const std::optional<State>> map, const Automaton& result,
               Format format, Output& output, const Context& context = {});

// For a person at a terminal: a transition table, in which -> marks initial states and * accepting ones.
// Nothing if it would not fit a screen, unless `at_any_size`.
std::optional<std::string> to_table_text(const Automaton& automaton, bool at_any_size = false);
// For the same: the symbols in ranges, such as "0-9, a-z". Past `longest` bytes the text ends in "...".
std::string to_text(const Alphabet& alphabet, std::size_t longest = 60);

}  // namespace nerode
