// Reading and writing automata. docs/formats.md describes each format.
//
// A file means what its own tool makes of it. Readers throw ParseError if it is malformed, or if it has two
// plausible meanings. What a writer writes reads back as the same automaton; if the format cannot hold it,
// the writer throws FormatError before it writes anything.
//
// What is read from .fst keeps that file's labels, symbol tables and arc type through every operation, and is
// written to .fst with them.
#pragma once

#include <filesystem>
#include <iosfwd>
#include <optional>
#include <string>
#include <string_view>

#include "nerode/automaton.hpp"
#include "nerode/context.hpp"
#include "nerode/regex.hpp"
#include "nerode/symbol_table.hpp"
#include "nerode/transducer.hpp"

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

// A format's name is its extension without the dot, such as "mata", or "att-foma" and "att-openfst".
std::string_view format_name(Format format);
std::optional<Format> format_named(std::string_view name);
std::optional<Format> format_of_path(const std::filesystem::path& path);
bool is_binary(Format format);

// What becomes of symbols such as @P.CASE.GEN@, when AT&T text or .fst is read as an automaton.
enum class FlagDiacritics {
  automatic,  // `obey`
  obey,       // the automaton has only the paths that they allow, and ε-moves in their place
  keep,       // they stay symbols, for a result that goes back to those tools
};

struct ReadOptions {
  Format format = Format::automatic;
  // The alphabet of the result, which must have every symbol that a move uses. By default, the file's.
  std::optional<Alphabet> alphabet = {};
  // The encoding of a text that is not UTF-8 or UTF-16, such as "ISO-8859-2".
  std::string encoding = {};
  Syntax syntax = Syntax::standard;  // of a .re file
  // The table of an AT&T text's names, as with fstcompile --isymbols, or of a .fst file's labels. It
  // overrides a table in the file.
  std::optional<SymbolTable> symbols = {};
  // If this points to an empty value, that receives the table that an automaton was read with.
  std::optional<SymbolTable>* found_symbols = nullptr;
  FlagDiacritics flag_diacritics = FlagDiacritics::automatic;
  // For a .re file, as RegexOptions::search and RegexOptions::tagged.
  bool search = false;
  bool tag_patterns = true;
  // A word list gives its minimal DFA in place of its trie, which is never built. That is several times as
  // quick as reading and then minimizing, in a fraction of the memory.
  bool minimize_words = false;
  // For a transducer, `symbols` names the input side and this the output side. Without this, `symbols` names
  // both sides of an acceptor, and of a text whose outputs are no numbers.
  std::optional<SymbolTable> output_symbols = {};
  // For a transducer. By default it is the file's, and tropical for AT&T text, which does not say.
  std::optional<Semiring> semiring = {};
  // Each move of AT&T text has one label, so a fourth field is a weight, as with fstcompile --acceptor.
  bool acceptor = false;
  // How AT&T text spells ε besides @0@, such as "ε" or "eps". It is needed only where the text leaves a
  // doubt.
  std::string epsilon = {};
};

Nfa read_nfa(const std::filesystem::path& path, const ReadOptions& options = {}, const Context& context = {});
// `name` stands for the stream in messages.
Nfa read_nfa(std::istream& stream, const std::string& name, const ReadOptions& options = {},
             const Context& context = {});
Nfa parse_nfa(std::string_view content, const ReadOptions& options = {}, const Context& context = {});
// The operands of one operation. Those in Mata's @NFA-bits get one alphabet, over the variables of all.
std::vector<Nfa> read_nfas(const std::vector<std::filesystem::path>& paths, const ReadOptions& options = {},
                           const Context& context = {});
// As read_nfa(), but throws InputError if the automaton is not deterministic.
Dfa read_dfa(const std::filesystem::path& path, const ReadOptions& options = {}, const Context& context = {});

// These take any automaton too. The functions above refuse a transducer, and an automaton with weights.
Transducer read_transducer(const std::filesystem::path& path, const ReadOptions& options = {},
                           const Context& context = {});
Transducer read_transducer(std::istream& stream, const std::string& name, const ReadOptions& options = {},
                           const Context& context = {});
Transducer parse_transducer(std::string_view content, const ReadOptions& options = {},
                            const Context& context = {});
// For a file that may have several transducers, as lt-print writes them. There is at least one.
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
  // The labels for .fst and OpenFst's AT&T text, which then has them in place of names. Symbols that it lacks
  // get further ones.
  std::optional<SymbolTable> symbols = {};
};

// The file is written beside `path`, synced and renamed, so after a failure or a power cut `path` has the old
// file or the new one, whole. A device or a pipe is written in place.
void write(const Automaton& automaton, const std::filesystem::path& path, const WriteOptions& options = {},
           const Context& context = {});
void write(const Automaton& automaton, std::ostream& stream, const WriteOptions& options = {},
           const Context& context = {});
std::string to_string(const Automaton& automaton, const WriteOptions& options = {},
                      const Context& context = {});

// A transducer goes to AT&T text, .fst, .nrd, JSON, Graphviz or SVG; and to the other formats if an automaton
// can stand for it. The default is AT&T text, and in the log semiring JSON. WriteOptions::symbols gives
// labels to a transducer that was read as names alone.
void write(const Transducer& transducer, const std::filesystem::path& path, const WriteOptions& options = {},
           const Context& context = {});
std::string to_string(const Transducer& transducer, const WriteOptions& options = {},
                      const Context& context = {});
void write_sections(std::span<const Transducer> sections, const std::filesystem::path& path,
                    const WriteOptions& options = {}, const Context& context = {});
void write_sections(std::span<const Transducer> sections, std::ostream& stream,
                    const WriteOptions& options = {}, const Context& context = {});

struct FileContent {
  std::filesystem::path path;
  std::string content;
};

// For a program that makes several files from some `sources`. It replaces them as write() does, all or none.
// Throws InputError if two of them are one file, or if one of them is a source.
void write_files(std::span<const FileContent> files, std::span<const std::filesystem::path> sources = {});

}  // namespace nerode
