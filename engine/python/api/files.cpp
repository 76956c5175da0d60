// Reading and writing automata, transducers and symbol tables.
#include <sstream>

#include "python/api/api.hpp"
#include "python/symbols.hpp"

namespace nerode::python {
namespace {

Format format_in(const Argument& given, std::vector<std::string_view> (*names)()) {
  const std::string name = given.choice_name();
  if (name == "auto") return Format::automatic;
  const std::optional<Format> format = format_named(name);
  if (!format) given.refuse_choice(names());
  return *format;
}

// The keywords of every reader, and then those for automata and those for transducers.
const std::string read_keywords =
    "format='auto', encoding=None, alphabet=None, syntax='standard', search=False, symbols=None, "
    "acceptor=False, epsilon=None";
const std::string automaton_keywords =
    read_keywords + ", flag_diacritics='auto', tagged=True, minimize_words=False, LIMITS";
const std::string transducer_keywords = read_keywords + ", output_symbols=None, semiring=None, LIMITS";

// A dict, or the path of a table.
std::optional<SymbolTable> symbols_in(const Call& call, std::string_view name) {
  const Argument given = call[name];
  if (given.is_none() || py::hasattr(given.object(), "items")) return given.optional(symbol_table_in);
  return call.run([path = given.path()](const Context& context) { return read_symbols(path, context); });
}

ReadOptions read_options(const Call& call) {
  return {.format = format_in(call["format"], choices::readable_format_names),
          .alphabet = call["alphabet"].optional(alphabet_in),
          .encoding = call["encoding"].optional(&Argument::text).value_or(""),
          .syntax = call["syntax"].choice(choices::kSyntaxes),
          .symbols = symbols_in(call, "symbols"),
          .search = call["search"].flag(),
          .acceptor = call["acceptor"].flag(),
          .epsilon = call["epsilon"].optional(&Argument::text).value_or("")};
}

ReadOptions automaton_options(const Call& call) {
  ReadOptions options = read_options(call);
  options.flag_diacritics = call["flag_diacritics"].choice(choices::kFlagTreatments);
  options.tag_patterns = call["tagged"].flag();
  options.minimize_words = call["minimize_words"].flag();
  return options;
}

ReadOptions transducer_options(const Call& call) {
  ReadOptions options = read_options(call);
  options.output_symbols = symbols_in(call, "output_symbols");
  if (!call["semiring"].is_none()) options.semiring = call["semiring"].choice(choices::kSemirings);
  return options;
}

bool is_open_file(const Argument& given, const char* method) { return py::hasattr(given.object(), method); }

// For messages, and for its extension.
std::string name_of_open_file(const Argument& file) {
  const Argument name(py::getattr(file.object(), "name", py::none()), "name");
  return name.is_str() ? name.text() : "<file>";
}

// A str has been decoded already, whatever ReadOptions::encoding says.
std::string_view content_for(const Argument& given, ReadOptions& options) {
  if (given.is_str()) options.encoding.clear();
  return given.content();
}

// Calls read(context, path), or read(context, stream, name) on all that an open file has left.
template <class Read>
auto read_from(const Call& call, ReadOptions& options, const Read& read) {
  const Argument file = call["file"];
  if (!is_open_file(file, "read"))
    return call.run([&, path = file.path()](const Context& context) { return read(context, path); });
  std::istringstream stream{std::string(content_for({file.object().attr("read")(), "file.read()"}, options))};
  return call.run(
      [&, name = name_of_open_file(file)](const Context& context) { return read(context, stream, name); });
}

std::vector<Transducer> sections_from(const Call& call) {
  ReadOptions options = transducer_options(call);
  return read_from(call, options, [&](const Context& context, auto&... source) {
    return read_sections(source..., options, context);
  });
}

void define_readers(const Scope& module) {
  module.define("read(file, *, " + automaton_keywords + ")",
                R"(An automaton from a path or an open file, which may be gzipped.

      format           told from the content and the extension, or 'mata', 'ba', 'att', 'att-foma', 'att-openfst',
                       'fst', 'aut', 'jff', 'json', 'csv', 'tsv', 'grammar', 'timbuk', '2dfa', 're', 'words', 'nrd'
      encoding         of a text that is not UTF-8 or UTF-16, such as 'ISO-8859-2'
      alphabet         that of the result, which has every symbol that a move uses; by default, the file's
      syntax, search, tagged  for a file of patterns, as in regex()
      symbols          the table of an AT&T text's names or of a .fst file's labels: a dict, or a path
      acceptor         AT&T text has one label on a move, so a fourth field is a weight
      epsilon          how AT&T text spells the empty word, where it leaves a doubt
      flag_diacritics  'obey' or 'keep' those of foma and HFST
      minimize_words   a word list gives its minimal DFA in place of its trie, which is far quicker

      A file with outputs or weights is for read_transducer().)",
                [](const Call& call) {
                  ReadOptions options = automaton_options(call);
                  return read_from(call, options, [&](const Context& context, auto&... source) {
                    return read_nfa(source..., options, context);
                  });
                });
  module.define("parse(content, *, " + automaton_keywords + ")", "As read(), from a str or a bytes.",
                [](const Call& call) {
                  ReadOptions options = automaton_options(call);
                  const Argument given = call["content"];
                  return call.run([&, content = content_for(given, options)](const Context& context) {
                    return parse_nfa(content, options, context);
                  });
                });
  module.define("read_all(paths, *, " + automaton_keywords + ")",
                "As read(), for the operands of one job. Those in Mata's @NFA-bits get one alphabet.",
                [](const Call& call) {
                  ReadOptions options = automaton_options(call);
                  std::vector<std::filesystem::path> paths;
                  call["paths"].for_items([&](const Argument& path) { paths.push_back(path.path()); });
                  return call.run([&](const Context& context) { return read_nfas(paths, options, context); });
                });
  module.define("read_transducer(file, *, " + transducer_keywords + ")",
                R"(A transducer from a path or an open file. Any automaton will do too.

      output_symbols  names for the output side; `symbols` is then for the input side
      semiring        'tropical' or 'log'; by default the file's, and 'tropical' for AT&T text

      The other keywords are as in read().)",
                [](const Call& call) {
                  ReadOptions options = transducer_options(call);
                  return read_from(call, options, [&](const Context& context, auto&... source) {
                    return read_transducer(source..., options, context);
                  });
                });
  module.define("parse_transducer(content, *, " + transducer_keywords + ")",
                "As read_transducer(), from a str or a bytes.", [](const Call& call) {
                  ReadOptions options = transducer_options(call);
                  const Argument given = call["content"];
                  return call.run([&, content = content_for(given, options)](const Context& context) {
                    return parse_transducer(content, options, context);
                  });
                });
  module.define("read_sections(file, *, " + transducer_keywords + ")",
                "As read_transducer(), for a file that may have several, as lt-print writes them.",
                sections_from);
}

WriteOptions write_options(const Call& call) {
  return {format_in(call["format"], choices::writable_format_names), call["lossy"].flag(),
          symbols_in(call, "symbols")};
}

// Many text files are no io.TextIOBase, such as those of tempfile.
bool is_for_text(const Argument& file) {
  try {
    file.object().attr("write")(py::bytes());
    return false;
  } catch (const py::error_already_set& error) {
    if (!error.matches(PyExc_TypeError)) throw;
    return true;
  }
}

// Calls write(path or stream, options, context).
template <class Write>
void write_to(const Call& call, const Write& write) {
  WriteOptions options = write_options(call);
  const Argument file = call["file"];
  if (!is_open_file(file, "write"))
    return call.run([&, path = file.path()](const Context& context) { write(path, options, context); });
  if (options.format == Format::automatic)
    options.format = format_of_path(name_of_open_file(file)).value_or(Format::automatic);
  const bool takes_text = is_for_text(file);
  if (takes_text && is_binary(options.format))
    throw InputError("this format is binary; open the file with 'wb'");
  std::ostringstream stream;
  call.run([&](const Context& context) { write(stream, options, context); });
  file.object().attr("write")(takes_text ? str_of(stream.view()) : py::bytes(stream.view()));
}

const Nfa& written_value(const Nfa& automaton) { return automaton; }
const Transducer& written_value(const CachedTransducer& transducer) { return transducer.value; }

template <class Native>
void define_serialization(const Scope& scope, const std::string& text_format) {
  const auto content = [](const Call& call, const WriteOptions& options) {
    return call.run([&, &self = written_value(call.self<Native>())](const Context& context) {
      return to_string(self, options, context);
    });
  };
  scope.define("to_string(self, format='" + text_format + "', *, lossy=False, symbols=None, LIMITS)",
               "What write() would write, in a format that is text.", [content](const Call& call) {
                 const WriteOptions options = write_options(call);
                 if (is_binary(options.format)) throw InputError("this format is binary; use to_bytes()");
                 return content(call, options);
               });
  scope.define("to_bytes(self, format='nrd', *, lossy=False, symbols=None, LIMITS)",
               "What write() would write.",
               [content](const Call& call) { return py::bytes(content(call, write_options(call))); });
}

void write_sections_of(const Call& call, const std::vector<Transducer>& sections) {
  write_to(call, [&](auto& target, const WriteOptions& options, const Context& context) {
    write_sections(sections, target, options, context);
  });
}

void define_writers(const Scope& module) {
  const std::string keywords = "*, format='auto', lossy=False, symbols=None, LIMITS)";
  module["Nfa"].define(
      "write(self, file, " + keywords,
      R"(Writes it to a path or an open file. After a failure, a path has its old file, whole.

      format   told from the extension, or 'mata', 'nrd', 'ba', 'att', 'att-foma', 'att-openfst', 'fst', 'aut',
               'jff', 'json', 'csv', 'tsv', 'grammar', 'dot', 'svg'. An open file whose name does not tell gets Mata.
      lossy    keep only the language where the format cannot hold more; otherwise that is a FormatError
      symbols  the labels for OpenFst's formats: a dict, or the path of a symbol table)",
      [](const Call& call) {
        write_to(call,
                 [&self = call.self()](auto& target, const WriteOptions& options, const Context& context) {
                   write(self, target, options, context);
                 });
      });
  module["Transducer"].define(
      "write(self, file, " + keywords,
      "As Nfa.write(), in 'att', 'att-foma', 'att-openfst', 'fst', 'nrd', 'json', 'dot' or 'svg'.",
      [](const Call& call) { write_sections_of(call, {call.self<CachedTransducer>().value}); });
  module.define("write_sections(sections, file, " + keywords,
                "Writes several transducers to one file. With `lossy` they are united if need be.",
                [](const Call& call) { write_sections_of(call, transducers_in(call["sections"])); });
  define_serialization<Nfa>(module["Nfa"], "mata");
  define_serialization<CachedTransducer>(module["Transducer"], "auto");
}

void define_symbol_tables(const Scope& module) {
  module.define("read_symbols(path, *, LIMITS)", "A symbol table of OpenFst, as a dict from label to name.",
                [](const Call& call) {
                  return call.run([path = call["path"].path()](const Context& context) {
                    return read_symbols(path, context);
                  });
                });
  module.define("write_symbols(symbols, path)", "Writes a dict from label to name as OpenFst's text.",
                [](const Call& call) {
                  call.run([table = symbol_table_in(call["symbols"]),
                            path = call["path"].path()](const Context&) { write_symbols(table, path); });
                });
  module["Alphabet"].define(
      "symbol_table(self, symbols=None)",
      "That dict from label to name, with further labels for ε and the symbols that it lacks.",
      [](const Call& call) {
        return covering(call.self<Alphabet>(),
                        call["symbols"].optional(symbol_table_in).value_or(SymbolTable()));
      });
}

}  // namespace

void define_files(const Scope& module) {
  define_readers(module);
  define_writers(module);
  define_symbol_tables(module);
}

}  // namespace nerode::python
